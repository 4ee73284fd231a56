// Walking along lists, and gathering their items on the scratch stack.
#ifndef PICATLITE_LISTS_H
#define PICATLITE_LISTS_H

#include "terms/core.h"

// An input that should be compound or an atom, as an object. A small integer becomes one that is
// no term, and so passes no test.
INLINE PyObject *shape_of(Value input) { return is_small(input) ? Py_False : object_of(input); }

// Walks along a list. Only through variables can one be its own tail, so only those are watched.
typedef struct {
    PyObject *rest;
    CycleWatch watch;
} Walk;

INLINE Walk walk_of(Value list) { return (Walk){.rest = shape_of(list)}; }

// For a walk that has ended: it stops at a bound variable only in a cycle.
INLINE bool was_cyclic(const Walk *walk) { return deref(walk->rest) != walk->rest; }

// For a walk that has ended: it stops at a cell only if an exception interrupted it.
INLINE bool was_interrupted(const Walk *walk) { return is_cell(walk->rest); }

// The next item, not dereferenced. NULL where the cells end, in a cycle, or if it is interrupted.
INLINE PyObject *next_of(Walk *walk) {
    if (UNLIKELY(!is_cell(walk->rest))) {
        if (!is_variable(walk->rest) || has_come_round(&walk->watch, walk->rest)) return NULL;
        if (!is_cell(walk->rest = deref(walk->rest))) return NULL;
    }
    if (is_interrupted()) return NULL;
    PyObject *item = head_of(walk->rest);
    walk->rest = tail_of(walk->rest);
    return item;
}

// Pushes the dereferenced items of a proper list on the scratch stack. For anything else, or
// if it is interrupted, it pushes nothing and returns false.
bool gather_list(Core *core, Value list);
// The same for a list or an array.
bool gather_items(Core *core, Value items);
void reverse_scratch(Core *core, size_t base);
// Pops what lies above `base` into an array, or into whichever of the two `model` is.
PyObject *array_from_scratch(Core *core, size_t base);
PyObject *collection_like(Core *core, size_t base, Value model);

INLINE PyObject *new_nil(void) { return Py_NewRef(nil_atom); }
INLINE PyObject *scratch_item(Core *core, size_t place) {
    return object_of(core->scratch.items[place]);
}

// Pops what was gathered above `base`, and passes the outcome on.
INLINE Outcome discarding(Core *core, size_t base, Outcome outcome) {
    core->scratch.count = base;
    return outcome;
}

#endif
