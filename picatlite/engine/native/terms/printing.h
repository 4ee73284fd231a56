// Terms as text, gathered on the scratch stack as one code point a word.
#ifndef PICATLITE_PRINTING_H
#define PICATLITE_PRINTING_H

#include "terms/lists.h"

// The `Style` objects of terms/printing.py.
enum { QUOTES_ATOMS = 1, STRINGS_AS_LISTS = 2, REALS_IN_FULL = 4 };
typedef enum {
    PRINT = 0,
    WRITE = QUOTES_ATOMS | STRINGS_AS_LISTS,
    TO_STRING = REALS_IN_FULL,
    PADDED = QUOTES_ATOMS | REALS_IN_FULL,
} Style;

INLINE bool is_character(PyObject *term) {
    return is_atom(term) && PyUnicode_GET_LENGTH(term) == 1;
}

// Each of these returns false if it leaves the term to Python, or is interrupted. The caller must
// then discard what it has pushed.
bool spell_term(Core *core, Value term, Style style);
bool spell_string(Core *core, Value string);
bool spell_real(Core *core, double real, char letter, int precision);

// These pop the text above `base`.
PyObject *atom_from_text(Core *core, size_t base);
PyObject *string_from_text(Core *core, size_t base);

#endif
