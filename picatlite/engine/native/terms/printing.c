// The twin of terms/printing.py, which prints variables, maps, prefix operators and escapes.
#include "terms/printing.h"

#define WHOLE_TERM 1200
#define ARGUMENT 999
#define LONGEST_TEXT (1 << 22)

static bool spell_ascii(Core *core, const char *text) {
    for (; *text; text++) push(&core->scratch, (Value)*text);
    return true;
}

static bool spell_integer(Core *core, intptr_t number) {
    if (number < 0) push(&core->scratch, '-');
    size_t first = core->scratch.count;
    intptr_t rest = number < 0 ? -number : number;
    do {
        push(&core->scratch, (Value)('0' + rest % 10));
    } while (rest /= 10);
    reverse_scratch(core, first);
    return true;
}

bool spell_real(Core *core, double real, char letter, int precision) {
    if (!isfinite(real)) return false;
    char *text = PyOS_double_to_string(real, letter, precision, 0, NULL);
    if (text == NULL) lack_of_memory();
    spell_ascii(core, text);
    PyMem_Free(text);
    work_until_poll -= 100;
    return true;
}

// As `format_real` and `format_real_in_full`.
static bool spell_usual_real(Core *core, double real, Style style) {
    Buffer *text = &core->scratch;
    size_t first = text->count;
    if (!spell_real(core, real, 'f', 15)) return false;
    while (text->items[text->count - 1] == '0' && text->items[text->count - 2] != '.') {
        text->count--;
    }
    if (style & REALS_IN_FULL || text->count - first <= 9) return true;
    text->count = first;
    spell_real(core, real, 'g', 6);
    while (first < text->count && text->items[first] != '.') first++;
    return first < text->count;
}

static bool is_plain_word(PyObject *atom) {
    if (!PyUnicode_IS_ASCII(atom)) return false;
    const Py_UCS1 *text = PyUnicode_1BYTE_DATA(atom);
    for (Py_ssize_t i = 0; i < PyUnicode_GET_LENGTH(atom); i++) {
        if (!Py_ISALNUM(text[i]) && text[i] != '_') return false;
    }
    return Py_ISLOWER(text[0]);
}

static bool spell_atom(Core *core, PyObject *atom, Style style) {
    bool is_quoted = style & QUOTES_ATOMS && !is_plain_word(atom);
    if (is_quoted) push(&core->scratch, '\'');
    for (Py_ssize_t i = 0; i < PyUnicode_GET_LENGTH(atom); i++) {
        Py_UCS4 code = PyUnicode_READ_CHAR(atom, i);
        if (is_quoted && (code < ' ' || code == '\'' || code == '\\')) return false;
        push(&core->scratch, code);
    }
    work_until_poll -= PyUnicode_GET_LENGTH(atom);
    if (is_quoted) push(&core->scratch, '\'');
    return true;
}

bool spell_string(Core *core, Value string) {
    Walk walk = walk_of(string);
    for (PyObject *item; (item = next_of(&walk));) {
        if (!is_character(item = deref(item))) return false;
        push(&core->scratch, PyUnicode_READ_CHAR(item, 0));
    }
    return is_nil(walk.rest);
}

static bool spell(Core *core, PyObject *term, Style style, long level, int depth);

static bool spell_list(Core *core, PyObject *list, Style style, int depth) {
    size_t first = core->scratch.count;
    if (!(style & STRINGS_AS_LISTS) && spell_string(core, value_of(list))) return true;
    if (PyErr_Occurred()) return false;
    core->scratch.count = first;
    Walk walk = {.rest = list};
    for (PyObject *item; (item = next_of(&walk));) {
        push(&core->scratch, core->scratch.count == first ? '[' : ',');
        if (!spell(core, item, style, ARGUMENT, depth + 1)) return false;
    }
    return is_nil(walk.rest) && spell_ascii(core, "]");
}

static bool spell_structure(Core *core, PyObject *term, Style style, long level, int depth) {
    enum { INFIX, PREFIX, RIGHT_ASSOCIATIVE };
    static PyObject *tables;
    if (!tables && !(tables = call_twin("terms.printing", "operator_tables", "()"))) return false;
    PyObject **parts = list_items(term), *name = parts[0], **operators = tuple_items(tables);
    PyObject *infix = Py_SIZE(term) == 3 ? PyDict_GetItem(operators[INFIX], name) : NULL;
    if (infix) {
        long own = one_digit_value(infix);
        bool to_right = PySet_Contains(operators[RIGHT_ASSOCIATIVE], name) > 0;
        Py_UCS4 first = PyUnicode_READ_CHAR(name, 0);
        bool encloses = own > level || (first == ',' && level != own);
        const char *space = first == ',' || first == ';' ? "" : " ";
        return spell_ascii(core, encloses ? "(" : "") &&
               spell(core, parts[1], style, own - to_right, depth + 1) &&
               spell_ascii(core, space) && spell_atom(core, name, PRINT) &&
               spell_ascii(core, space) &&
               spell(core, parts[2], style, own - !to_right, depth + 1) &&
               spell_ascii(core, encloses ? ")" : "");
    }
    if (!is_array(term)) {
        if (!is_plain_word(name) || PyDict_GetItem(operators[PREFIX], name)) return false;
        spell_atom(core, name, PRINT);
    }
    for (Py_ssize_t i = 1; i < Py_SIZE(term); i++) {
        push(&core->scratch, i > 1 ? ',' : is_array(term) ? '{' : '(');
        if (!spell(core, parts[i], style, ARGUMENT, depth + 1)) return false;
    }
    return Py_SIZE(term) > 1 && spell_ascii(core, is_array(term) ? "}" : ")");
}

static bool spell(Core *core, PyObject *term, Style style, long level, int depth) {
    if (depth > DEEPEST_WALK || core->scratch.count > LONGEST_TEXT || is_interrupted()) {
        return false;
    }
    term = deref(term);
    Value number = unboxed(value_of(term));
    if (is_small(number)) return spell_integer(core, small_number(number));
    if (is_atom(term)) return spell_atom(core, term, style);
    if (is_real(term)) return spell_usual_real(core, PyFloat_AS_DOUBLE(term), style);
    if (is_cell(term)) return spell_list(core, term, style, depth);
    return is_structure(term) && spell_structure(core, term, style, level, depth);
}

bool spell_term(Core *core, Value term, Style style) {
    if (is_small(term)) return spell_integer(core, small_number(term));
    return spell(core, object_of(term), style, WHOLE_TERM, 0);
}

PyObject *atom_from_text(Core *core, size_t base) {
    const Value *codes = core->scratch.items;
    size_t end = core->scratch.count;
    Value greatest = 0;
    for (size_t i = base; i < end; i++) greatest = Py_MAX(greatest, codes[i]);
    core->scratch.count = base;
    if (end - base == 1) return character_atom((Py_UCS4)greatest);
    PyObject *atom = allocated(PyUnicode_New((Py_ssize_t)(end - base), (Py_UCS4)greatest));
    for (size_t i = base; i < end; i++) {
        PyUnicode_WRITE(PyUnicode_KIND(atom), PyUnicode_DATA(atom), (Py_ssize_t)(i - base),
                        (Py_UCS4)codes[i]);
    }
    return atom;
}

PyObject *string_from_text(Core *core, size_t base) {
    PyObject *string = new_nil();
    while (core->scratch.count > base) {
        Py_UCS4 code = (Py_UCS4)core->scratch.items[--core->scratch.count];
        string = new_cell(character_atom(code), string);
    }
    return string;
}
