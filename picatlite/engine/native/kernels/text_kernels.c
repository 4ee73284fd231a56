// Characters and strings.
#include "kernels/kernels.h"
#include "terms/printing.h"

#define LAST_CODE_POINT 0x10FFFF

KERNEL(character) {
    if (!is_small(in[0]) || (size_t)small_number(in[0]) > LAST_CODE_POINT) return DECLINED;
    return give(out, character_atom((Py_UCS4)small_number(in[0])));
}

KERNEL(code_point) {
    PyObject *atom = shape_of(in[0]);
    return is_character(atom) ? give_number(out, PyUnicode_READ_CHAR(atom, 0)) : DECLINED;
}

KERNEL(to_string) {
    size_t base = core->scratch.count;
    return spell_term(core, in[0], TO_STRING) ? give(out, string_from_text(core, base))
                                              : discarding(core, base, DECLINED);
}

KERNEL(number_chars) { return is_small(in[0]) ? to_string(core, primitive, in, out) : DECLINED; }

KERNEL(atom_chars) {
    return is_atom(shape_of(in[0])) ? to_string(core, primitive, in, out) : DECLINED;
}

KERNEL(to_codes) {
    Buffer *text = &core->scratch;
    size_t base = text->count;
    if (!spell_term(core, in[0], TO_STRING)) return discarding(core, base, DECLINED);
    for (size_t i = base; i < text->count; i++) text->items[i] = small((intptr_t)text->items[i]);
    return give(out, list_from_scratch(core, base, new_nil()));
}

KERNEL(atom_codes) {
    return is_atom(shape_of(in[0])) ? to_codes(core, primitive, in, out) : DECLINED;
}

KERNEL(number_codes) { return is_small(in[0]) ? to_codes(core, primitive, in, out) : DECLINED; }

KERNEL(to_atom) {
    size_t base = core->scratch.count;
    return spell_string(core, in[0]) ? give(out, atom_from_text(core, base))
                                     : discarding(core, base, DECLINED);
}

KERNEL(is_string) {
    size_t base = core->scratch.count;
    bool is_spelt = spell_string(core, in[0]);
    Walk walk = walk_of(is_spelt ? EMPTY : in[0]);
    while (!PyErr_Occurred() && next_of(&walk)) continue;
    return discarding(core, base, PyErr_Occurred() || was_cyclic(&walk) ? DECLINED : is_spelt);
}

// Moves the 26 letters that start at `from` to `to`.
static Outcome change_case(Core *core, Value text, Value *out, Value from, Value to) {
    size_t base = core->scratch.count;
    bool is_one = is_character(shape_of(text));
    if (is_one ? !spell_term(core, text, PRINT) : !spell_string(core, text)) {
        return discarding(core, base, DECLINED);
    }
    for (size_t i = base; i < core->scratch.count; i++) {
        if (core->scratch.items[i] - from < 26) core->scratch.items[i] += to - from;
    }
    return give(out, is_one ? atom_from_text(core, base) : string_from_text(core, base));
}

KERNEL(to_lowercase) { return change_case(core, in[0], out, 'A', 'a'); }
KERNEL(to_uppercase) { return change_case(core, in[0], out, 'a', 'A'); }

// 0 for anything but an ASCII character.
static char ascii_of(Value term) {
    bool is_ascii = is_character(shape_of(term)) && PyUnicode_IS_ASCII(object_of(term));
    return (char)(is_ascii ? PyUnicode_READ_CHAR(object_of(term), 0) : 0);
}

KERNEL(is_char) { return is_character(shape_of(in[0])); }
KERNEL(is_digit) { return Py_ISDIGIT(ascii_of(in[0])) != 0; }
KERNEL(is_lowercase) { return Py_ISLOWER(ascii_of(in[0])) != 0; }
KERNEL(is_uppercase) { return Py_ISUPPER(ascii_of(in[0])) != 0; }
KERNEL(is_letter) { return Py_ISALPHA(ascii_of(in[0])) != 0; }
KERNEL(is_letter_or_digit) { return Py_ISALNUM(ascii_of(in[0])) != 0; }

static bool is_white_space(PyObject *item) {
    char code = ascii_of(value_of(item));
    return code == ' ' || code == '\t' || code == '\n' || code == '\r';
}

static Outcome stripped(Core *core, Value text, Value *out, bool strips_start) {
    size_t base = core->scratch.count, first = base, *end = &core->scratch.count;
    if (!gather_list(core, text)) return DECLINED;
    while (*end > first && is_white_space(scratch_item(core, *end - 1))) --*end;
    while (strips_start && first < *end && is_white_space(scratch_item(core, first))) first++;
    return discarding(core, base, give(out, list_from_scratch(core, first, new_nil())));
}

KERNEL(strip) { return stripped(core, in[0], out, true); }
KERNEL(rstrip) { return stripped(core, in[0], out, false); }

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

KERNEL(join_words) {
    Value inputs[] = {in[0], value_of(new_cell(character_atom(' '), new_nil()))};
    Outcome outcome = join(core, primitive, inputs, out);
    release(inputs[1]);
    return outcome;
}

const KernelEntry text_kernels[] = {
    {"basic.chr/1", character},
    {"basic.ord/1", code_point},
    {"basic.to_string/1", to_string},
    {"basic.number_chars/1", number_chars},
    {"util.$split/2", split},
    {"util.join/2", join},
    {"util.join/1", join_words},
    {"util.strip/1", strip},
    {"util.rstrip/1", rstrip},
    {"basic.atom_chars/1", atom_chars},
    {"basic.to_codes/1", to_codes},
    {"basic.atom_codes/1", atom_codes},
    {"basic.number_codes/1", number_codes},
    {"basic.to_atom/1", to_atom},
    {"basic.string/1", is_string},
    {"basic.to_lowercase/1", to_lowercase},
    {"basic.to_uppercase/1", to_uppercase},
    {"basic.char/1", is_char},
    {"basic.digit/1", is_digit},
    {"basic.ascii_digit/1", is_digit},
    {"basic.lowercase/1", is_lowercase},
    {"basic.ascii_lowercase/1", is_lowercase},
    {"basic.uppercase/1", is_uppercase},
    {"basic.ascii_uppercase/1", is_uppercase},
    {"basic.ascii_alpha/1", is_letter},
    {"basic.ascii_alpha_digit/1", is_letter_or_digit},
    {NULL, NULL},
};
