// Making terms from terms: copies, flat keys and lists. The twin of terms/copying.py and keys.py.
#include "terms/core.h"

PyObject *list_from_scratch(Core *core, size_t base, PyObject *taken_tail) {
    Buffer *scratch = &core->scratch;
    work_until_poll -= (intptr_t)(scratch->count - base);
    while (scratch->count > base) {
        taken_tail = new_cell(new_reference(scratch->items[--scratch->count]), taken_tail);
    }
    return taken_tail;
}

// A cell that nothing else refers to is turned round where it is.
PyObject *reverse_onto(PyObject *taken_items, PyObject *taken_tail) {
    PyObject *rest = taken_items, *reversed = taken_tail;
    while (is_cell(rest) && Py_REFCNT(rest) == 1) {
        PyObject *cell = rest;
        rest = tail_of(cell);
        tuple_items(cell)[1] = reversed;
        if (needs_tracking(reversed) && !is_tracked(cell)) PyObject_GC_Track(cell);
        reversed = cell;
    }
    for (PyObject *cell = deref(rest); is_cell(cell); cell = deref(tail_of(cell))) {
        reversed = new_cell(Py_NewRef(head_of(cell)), reversed);
        work_until_poll--;
    }
    release_object(rest);
    return reversed;
}

typedef struct {
    Core *core;
    PyObject *renamed; // each unbound variable's copy; NULL until there is one
} Copier;

static PyObject *renaming(Copier *copier) {
    if (copier->renamed == NULL) copier->renamed = allocated(PyDict_New());
    return copier->renamed;
}

static PyObject *copy_variable(Copier *copier, PyObject *variable) {
    PyObject *fresh = new_variable();
    PyObject *copy = allocated(PyDict_SetDefault(renaming(copier), variable, fresh));
    Py_INCREF(copy);
    release_object(fresh);
    return copy;
}

// Nothing could tell a copy of such a term from the term itself.
INLINE bool is_own_copy(Core *core, PyObject *term) {
    return is_atomic(term) || (!core->terms_may_change && !is_tracked(term));
}

static PyObject *copy_at(Copier *copier, PyObject *term, int depth);

static PyObject *copy_structure(Copier *copier, PyObject *structure, int depth) {
    Py_ssize_t size = Py_SIZE(structure);
    PyObject *copy = blank_structure(size);
    bool has_raised = false;
    for (Py_ssize_t i = 0; i < size; i++) {
        PyObject *part = has_raised ? NULL : copy_at(copier, list_items(structure)[i], depth + 1);
        has_raised = part == NULL;
        list_items(copy)[i] = has_raised ? Py_NewRef(Py_None) : part;
    }
    if (!has_raised) return finished_structure(copy);
    release_object(copy);
    return NULL;
}

static PyObject *copy_list(Copier *copier, PyObject *list, int depth) {
    Buffer *heads = &copier->core->scratch;
    size_t base = heads->count;
    PyObject *copy = list;
    for (CycleWatch watch = {0}; copy && is_cell(list) && !is_own_copy(copier->core, list);) {
        if (has_come_round(&watch, list)) depth = DEEPEST_WALK;
        if (depth >= DEEPEST_WALK) break;
        if ((copy = copy_at(copier, head_of(list), depth + 1))) push(heads, value_of(copy));
        list = deref(tail_of(list));
    }
    if (copy) copy = copy_at(copier, list, depth + 1);
    while (heads->count > base) {
        PyObject *head = object_of(heads->items[--heads->count]);
        if (copy) {
            copy = new_cell(head, copy);
        } else {
            release_object(head);
        }
    }
    return copy;
}

static PyObject *copy_at(Copier *copier, PyObject *term, int depth) {
    if (is_interrupted()) return NULL;
    term = deref(term);
    if (is_own_copy(copier->core, term)) return Py_NewRef(term);
    if (is_variable(term)) return copy_variable(copier, term);
    if (!is_compound(term) || depth > DEEPEST_WALK) {
        return call_twin("terms.copying", "copy_term", "OO", term, renaming(copier));
    }
    return is_cell(term) ? copy_list(copier, term, depth) : copy_structure(copier, term, depth);
}

PyObject *copy_term(Core *core, PyObject *term, bool *has_variables) {
    Copier copier = {core, NULL};
    PyObject *copy = copy_at(&copier, term, 0);
    if (has_variables) *has_variables = copier.renamed && PyDict_GET_SIZE(copier.renamed) > 0;
    Py_XDECREF(copier.renamed);
    return copy;
}

#define MOST_TOKENS (1 << 20)

// Pushes a term's tokens. Returns false for one that holds an unbound variable or a map, or is
// too large for this walk, and also if it is interrupted.
static bool flatten(Buffer *tokens, PyObject *term, int depth) {
    while (depth <= DEEPEST_WALK && tokens->count < MOST_TOKENS && !is_interrupted()) {
        term = deref(term);
        if (is_integer(term) || is_atom(term)) {
            count_digits(term);
            push(tokens, value_of(term));
            return true;
        }
        push(tokens, value_of((PyObject *)Py_TYPE(term)));
        if (is_real(term)) {
            push(tokens, value_of(term));
            return true;
        }
        if (is_structure(term)) {
            push(tokens, small(Py_SIZE(term)));
            for (Py_ssize_t i = 0; i < Py_SIZE(term); i++) {
                if (!flatten(tokens, list_items(term)[i], depth + 1)) return false;
            }
            return true;
        }
        if (!is_cell(term) || !flatten(tokens, head_of(term), depth + 1)) return false;
        term = tail_of(term);
    }
    return false;
}

// The twin of `to_key`. Gives NULL where `flatten` returns false.
PyObject *flat_key(Core *core, Value term) {
    term = deref_value(term);
    if (is_small(term) || is_integer(object_of(term)) || is_atom(object_of(term))) {
        if (!is_small(term)) count_digits(object_of(term));
        return new_reference(term);
    }
    Buffer *tokens = &core->scratch;
    size_t base = tokens->count;
    PyObject *key = NULL;
    if (flatten(tokens, object_of(term), 0)) {
        Py_ssize_t count = (Py_ssize_t)(tokens->count - base);
        key = blank_tuple(count);
        for (Py_ssize_t i = 0; i < count; i++) {
            tuple_items(key)[i] = new_reference(tokens->items[base + (size_t)i]);
        }
    }
    tokens->count = base;
    return key;
}
