// Characters and strings.
#include "kernels/kernels.h"

#define LAST_CODE_POINT 0x10FFFF

INLINE bool is_character(PyObject *term) {
    return is_atom(term) && PyUnicode_GET_LENGTH(term) == 1;
}

KERNEL(character) {
    if (!is_small(in[0]) || (size_t)small_number(in[0]) > LAST_CODE_POINT) return DECLINED;
    return give(out, character_atom((Py_UCS4)small_number(in[0])));
}

KERNEL(code_point) {
    PyObject *atom = shape_of(in[0]);
    return is_character(atom) ? give_number(out, PyUnicode_READ_CHAR(atom, 0)) : DECLINED;
}

KERNEL(to_string) {
    if (!is_small(in[0])) return DECLINED;
    intptr_t number = small_number(in[0]), rest = number < 0 ? -number : number;
    PyObject *string = new_nil();
    do {
        string = new_cell(character_atom((Py_UCS4)('0' + rest % 10)), string);
    } while (rest /= 10);
    return give(out, number < 0 ? new_cell(character_atom('-'), string) : string);
}

KERNEL(split) {
    size_t separators = core->scratch.count;
    if (!gather_list(core, in[1])) return DECLINED;
    size_t text = core->scratch.count;
    if (!gather_list(core, in[0])) return discarding(core, separators, DECLINED);
    for (size_t i = separators; i < text; i++) {
        if (!is_atom(scratch_item(core, i))) return discarding(core, separators, DECLINED);
    }
    PyObject *tokens = new_nil(), *token = NULL;
    for (size_t place = core->scratch.count; place > text; place--) {
        PyObject *item = scratch_item(core, place - 1);
        size_t i = separators;
        while (i < text && !is_this_atom(item, scratch_item(core, i))) i++;
        work_until_poll -= (intptr_t)(i - separators);
        if (is_interrupted()) {
            Py_XDECREF(token);
            release_object(tokens);
            return discarding(core, separators, RAISED);
        }
        if (i == text) {
            token = new_cell(Py_NewRef(item), token ? token : new_nil());
        } else if (token) {
            tokens = new_cell(token, tokens);
            token = NULL;
        }
    }
    return discarding(core, separators, give(out, token ? new_cell(token, tokens) : tokens));
}

INLINE bool is_empty_atom(PyObject *term) {
    return is_atom(term) && PyUnicode_GET_LENGTH(term) == 0;
}

KERNEL(join) {
    size_t base = core->scratch.count;
    bool has_separator = is_cell(shape_of(in[1]));
    if (has_separator ? !gather_list(core, in[1]) : !is_empty_atom(shape_of(in[1]))) {
        return DECLINED;
    }
    for (size_t i = base; i < core->scratch.count; i++) {
        if (!is_character(scratch_item(core, i))) return discarding(core, base, DECLINED);
    }
    core->scratch.count = base;
    Walk walk = walk_of(in[0]);
    bool is_first = true;
    for (PyObject *token; (token = next_of(&walk)); is_first = false) {
        bool is_separated = !has_separator || is_first || gather_list(core, in[1]);
        if (!is_separated || !gather_list(core, value_of(token))) {
            return discarding(core, base, DECLINED);
        }
    }
    if (!is_nil(walk.rest)) return discarding(core, base, DECLINED);
    return give(out, list_from_scratch(core, base, new_nil()));
}

const KernelEntry text_kernels[] = {
    {"basic.chr/1", character},
    {"basic.ord/1", code_point},
    {"basic.to_string/1", to_string},
    {"basic.number_chars/1", to_string},
    {"util.$split/2", split},
    {"util.join/2", join},
    {NULL, NULL},
};
