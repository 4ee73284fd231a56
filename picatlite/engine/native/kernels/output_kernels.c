// Writing to standard output, and C-style formats. Nothing is written until the text is whole, so
// a kernel can decline at any point before that.
#include "kernels/kernels.h"
#include "terms/arithmetic.h"
#include "terms/printing.h"

#define WIDEST_FIELD 10000

// Hands the text above `base` to `emit` in builtins/io/streams.py.
static Outcome emit(Core *core, Primitive *primitive, size_t base) {
    static PyObject *stdout_name;
    if (stdout_name == NULL) stdout_name = allocated(PyUnicode_InternFromString("stdout"));
    if (primitive->remembered == NULL) {
        if (resolve_primitive(core, primitive) == RAISED) return discarding(core, base, RAISED);
        PyObject *streams = PyImport_ImportModule("picatlite.builtins.io.streams");
        primitive->remembered = streams ? PyObject_GetAttrString(streams, "emit") : NULL;
        Py_XDECREF(streams);
        if (primitive->remembered == NULL) return discarding(core, base, RAISED);
    }
    PyObject *text = atom_from_text(core, base);
    PyObject *arguments[] = {PyObject_GetAttr(primitive->context, stdout_name), text};
    PyObject *result =
        arguments[0] ? PyObject_Vectorcall(primitive->remembered, arguments, 2, NULL) : NULL;
    Py_XDECREF(arguments[0]);
    Py_DECREF(text);
    work_until_poll -= WORK_OF_PYTHON_CALL;
    return truth_of(result) == RAISED ? RAISED : SUCCEEDED;
}

static Outcome show(Core *core, Primitive *primitive, Value term, Style style, bool ends_line) {
    size_t base = core->scratch.count;
    if (!spell_term(core, term, style)) return discarding(core, base, DECLINED);
    if (ends_line) push(&core->scratch, '\n');
    return emit(core, primitive, base);
}

KERNEL(new_line) {
    push(&core->scratch, '\n');
    return emit(core, primitive, core->scratch.count - 1);
}

KERNEL(print_term) { return show(core, primitive, in[0], PRINT, false); }
KERNEL(print_line) { return show(core, primitive, in[0], PRINT, true); }
KERNEL(write_term) { return show(core, primitive, in[0], WRITE, false); }
KERNEL(write_line) { return show(core, primitive, in[0], WRITE, true); }

// A directive is `%[-|0][width][.precision]letter`.
typedef struct {
    Walk format;
    Py_UCS4 letter, flag; // `letter` is the last character read: 0 if there is none
    int width, precision; // -1 if absent
} Directive;

static Py_UCS4 advance(Directive *directive) {
    PyObject *item = next_of(&directive->format);
    bool is_read = item && is_character(item = deref(item));
    directive->letter = is_read ? PyUnicode_READ_CHAR(item, 0) : 0;
    if (item && directive->letter == 0) directive->format.rest = Py_False; // so it is declined
    return directive->letter;
}

static int read_count(Directive *directive) {
    int count = 0;
    for (; directive->letter - '0' < 10 && count < WIDEST_FIELD; advance(directive)) {
        count = 10 * count + (int)(directive->letter - '0');
    }
    return count;
}

static bool spell_field(Core *core, const Directive *directive, Value value, Style style) {
    double real;
    if (directive->letter == 'f' || directive->letter == 'e') {
        int precision = directive->precision < 0 ? 6 : directive->precision;
        return exact_real(value, &real) &&
               spell_real(core, real, (char)directive->letter, precision);
    }
    if (directive->precision >= 0) return false;
    if (directive->letter == 'd') return is_small(value) && spell_term(core, value, PRINT);
    if (directive->flag == '0') return false;
    if (directive->letter == 'w') return spell_term(core, value, style);
    if (directive->letter == 's') return spell_string(core, value);
    return directive->letter == 'c' && is_character(shape_of(value)) &&
           spell_term(core, value, PRINT);
}

// Widens the field that starts at `first`. It must be ASCII, since `%s` counts bytes.
static bool pad(Buffer *text, size_t first, const Directive *directive) {
    size_t length = text->count - first, width = (size_t)directive->width;
    for (size_t i = first; width && i < text->count; i++) {
        if (text->items[i] > 127) return false;
    }
    if (length >= width) return true;
    size_t gap = width - length;
    for (size_t i = 0; i < gap; i++) push(text, ' ');
    if (directive->flag == '-') return true;
    Value *field = text->items + first;
    size_t sign = directive->flag == '0' && field[0] == '-';
    memmove(field + sign + gap, field + sign, (length - sign) * sizeof(Value));
    for (size_t i = 0; i < gap; i++) field[sign + i] = directive->flag == '0' ? '0' : ' ';
    return true;
}

// As `_render` in builtins/text/formatting.py. The format is the first input.
static bool render(Core *core, const Value *in, int count, Style plain, Style padded) {
    Directive directive = {.format = walk_of(in[0])};
    int used = 1;
    while (advance(&directive)) {
        if (directive.letter != '%' || advance(&directive) == '%') {
            push(&core->scratch, directive.letter);
        } else if (directive.letter == 'n') {
            push(&core->scratch, '\n');
        } else {
            Style style = directive.letter == 'w' ? plain : padded;
            directive.flag =
                directive.letter == '-' || directive.letter == '0' ? directive.letter : 0;
            if (directive.flag && advance(&directive) == '0') return false;
            directive.width = read_count(&directive);
            bool has_precision = directive.letter == '.' && advance(&directive);
            directive.precision = has_precision ? read_count(&directive) : -1;
            size_t first = core->scratch.count;
            if (used == count) return false;
            if (!spell_field(core, &directive, in[used++], style)) return false;
            if (!pad(&core->scratch, first, &directive)) return false;
        }
    }
    return used == count && is_nil(directive.format.rest);
}

static Outcome show_formatted(Core *core, Primitive *primitive, const Value *in, Style plain) {
    size_t base = core->scratch.count;
    bool is_rendered = render(core, in, primitive->input_count, plain, PADDED);
    return is_rendered ? emit(core, primitive, base) : discarding(core, base, DECLINED);
}

KERNEL(print_formatted) { return show_formatted(core, primitive, in, PRINT); }
KERNEL(write_formatted) { return show_formatted(core, primitive, in, WRITE); }

KERNEL(to_fstring) {
    size_t base = core->scratch.count;
    bool is_rendered = render(core, in, primitive->input_count, TO_STRING, TO_STRING);
    return is_rendered ? give(out, string_from_text(core, base)) : discarding(core, base, DECLINED);
}

#define ANY_COUNT(name, kernel) \
    {name "/1", kernel}, {name "/2", kernel}, {name "/3", kernel}, {name "/4", kernel}, \
        {name "/5", kernel}, {name "/6", kernel}, {name "/7", kernel}, { \
        name "/8", kernel \
    }

const KernelEntry output_kernels[] = {
    {"io.nl/0", new_line},
    {"io.print/1", print_term},
    {"io.println/1", print_line},
    {"io.write/1", write_term},
    {"io.writeln/1", write_line},
    ANY_COUNT("io.printf", print_formatted),
    ANY_COUNT("io.writef", write_formatted),
    ANY_COUNT("basic.to_fstring", to_fstring),
    {NULL, NULL},
};
