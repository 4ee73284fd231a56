// The state of one native machine, and the operations on terms that use it.
#ifndef PICATLITE_CORE_H
#define PICATLITE_CORE_H

#include "terms/values.h"

// How a goal ended. A kernel DECLINES what it leaves to its Python twin, errors above all. It may
// also decline once `is_interrupted`: the twin is then not called, and the exception stands.
typedef enum { RAISED = -1, FAILED = 0, SUCCEEDED = 1, DECLINED = 2 } Outcome;

// A walk over a term recurses this deep, and loops over the last parts. If the term is deeper, or
// proves to be cyclic, it hands the rest to its Python twin, which has no limit and reports cycles.
#define DEEPEST_WALK 200

// Brent's method: a loop that is in a cycle comes back to a term that it met 2**n steps in.
typedef struct {
    PyObject *landmark;
    size_t steps;
} CycleWatch;

INLINE bool has_come_round(CycleWatch *watch, PyObject *term) {
    if (term == watch->landmark) return true;
    watch->steps++;
    if ((watch->steps & (watch->steps - 1)) == 0) watch->landmark = term;
    return false;
}

#define FAILURES_KEPT 1024 // a power of two
#define HANDLES_CACHED 32

// A hash and an address, side by side in twelve bytes.
typedef struct {
    uint32_t hash; // 0 in a free slot
    char term[sizeof(PyObject *)];
} StoreSlot;

typedef struct {
    StoreSlot *slots;
    size_t count, capacity;
    uint32_t stamp; // the low half of the stamp of each of its terms; the high half is the hash
    Buffer path, parts;
    bool met_variable; // whether that is why the last term could not be shared
} Store;

typedef struct TabledCall TabledCall;
typedef struct Evaluation Evaluation;

// The fields of `Tables` in engine/tabling/tables.py, and the evaluations that are under way.
typedef struct {
    Buffer incomplete;
    Py_ssize_t oldest_read;
    bool is_stale;
    size_t forgettings;
    Evaluation *evaluations;
    size_t depth, capacity;
} Tabling;

typedef struct {
    PyObject_HEAD
    PyObject *bridge;     // the `Bridge` of bridge.py, for all that is left to Python
    PyObject *trail;      // the same list that the Python built-ins use
    PyObject *entries;    // the code that `call/N` has needed, by name and then by arity
    PyObject *structures; // those of the searches, by handle
    PyObject *handles[HANDLES_CACHED];
    Py_ssize_t states_stored;
    bool was_last_answer;  // of the goal that last left a `catch`
    bool terms_may_change; // whether a program that it has loaded can update a term
    Buffer scratch;        // a stack, for kernels to gather items on
    Store store;
    Tabling tabling;
    PyObject *failures[FAILURES_KEPT];
    size_t failure_count;
} Core;

INLINE Outcome give(Value *out, PyObject *taken) {
    *out = value_of(taken);
    return taken ? SUCCEEDED : RAISED;
}

INLINE Outcome give_borrowed(Value *out, PyObject *term) {
    *out = loaded(term);
    return SUCCEEDED;
}

INLINE Outcome give_number(Value *out, intptr_t number) {
    *out = small(number);
    return SUCCEEDED;
}

// twins.c

// Calls a function of a module under `picatlite.engine`. The format is that of `Py_BuildValue`.
PyObject *call_twin(const char *module, const char *function, const char *format, ...);
Outcome truth_of(PyObject *taken_result);

// trail.c

void grow_trail(Core *core, PyObject *entry);
Outcome undo_entries(Core *core, Py_ssize_t mark);
Py_ssize_t tidy_trail(Core *core, Py_ssize_t mark, bool keeps_entries);
void trail_update(Core *core, PyObject *container, PyObject *taken_key, PyObject *taken_old);
void set_argument(Core *core, PyObject *structure, Py_ssize_t index, PyObject *taken);
Outcome update_element(Core *core, Value compound, Value index, Value value, bool is_trailed);
extern PyObject *set_head_function;
PyObject *set_head(PyObject *module, PyObject *arguments);

INLINE Py_ssize_t trail_mark(Core *core) { return Py_SIZE(core->trail); }

INLINE void push_trail(Core *core, PyObject *taken_entry) {
    Py_ssize_t length = trail_mark(core);
    if (LIKELY(length < list_capacity(core->trail))) {
        list_items(core->trail)[length] = taken_entry;
        Py_SET_SIZE(core->trail, length + 1);
    } else {
        grow_trail(core, taken_entry);
    }
}

INLINE void bind(Core *core, PyObject *variable, PyObject *taken_value) {
    ((VarObject *)variable)->ref = taken_value;
    drop_reference(Py_None);
    push_trail(core, Py_NewRef(variable));
}

// Whether a variable that was bound since `mark` has ever had a watcher.
INLINE bool has_bound_watched(Core *core, Py_ssize_t mark) {
    for (Py_ssize_t i = mark; i < trail_mark(core); i++) {
        PyObject *entry = list_items(core->trail)[i];
        if (is_variable(entry) && watchers_of(entry)) return true;
    }
    return false;
}

INLINE Outcome undo(Core *core, Py_ssize_t mark) {
    return trail_mark(core) > mark ? undo_entries(core, mark) : SUCCEEDED;
}

// comparing.c

#define ORDER_RAISED 2

bool same_atomic(PyObject *left, PyObject *right); // of one type
Outcome unify(Core *core, PyObject *left, PyObject *right);
Outcome unify_values(Core *core, Value left, Value right);
// Undoes a unification that was only tried, and says whether the variables' domains allow it.
Outcome end_trial(Core *core, Py_ssize_t mark, Outcome unified);
Outcome unifiable(Core *core, PyObject *left, PyObject *right);
Outcome identical(PyObject *left, PyObject *right);
Outcome identical_values(Value left, Value right);
// Set when an array is compared with another structure, as the order is then not transitive.
extern _Thread_local bool has_mixed_shapes;
int compare(PyObject *left, PyObject *right); // -1, 0, 1 or ORDER_RAISED

// copying.c

PyObject *copy_term(Core *core, PyObject *term, bool *has_variables);
PyObject *flat_key(Core *core, Value term);
PyObject *list_from_scratch(Core *core, size_t base, PyObject *taken_tail);
PyObject *reverse_onto(PyObject *taken_items, PyObject *taken_tail);

// maps.c

typedef enum { KEYS, VALUES, PAIRS } Listing;

bool is_backtrackable(MapObject *map);
PyObject *list_map(Core *core, MapObject *map, Listing listing);

// hash_consing.c

void open_store(Store *store);
void clear_store(Store *store);
Value share_parts(Core *core, PyObject *next, Py_ssize_t *variables);
// As `share`, with a numbered marker for each unbound variable. The result is only a key.
Value share_variant(Core *core, PyObject *term, Py_ssize_t *variables);
uint64_t hash_of_other(PyObject *atomic);
bool same_shared_atomics(Value left, Value right);

INLINE bool is_shared(Core *core, PyObject *compound) {
    return (uint32_t)stamp_of(compound) == core->store.stamp;
}

// The shared copy of a term, borrowed. It is 0 if the term is cyclic or holds an unbound variable
// or a map, and also if the walk is interrupted: the caller must then test `PyErr_Occurred`.
INLINE Value share(Core *core, Value term) {
    if (is_small(term) || is_atom(object_of(term))) return term;
    if (is_compound(object_of(term)) && is_shared(core, object_of(term))) return term;
    return is_integer(object_of(term)) ? unboxed(term) : share_parts(core, object_of(term), NULL);
}

INLINE uint64_t shared_hash(Value shared) {
    if (is_small(shared)) return shared;
    PyObject *term = object_of(shared);
    if (is_atom(term)) return (uint64_t)text_hash(term);
    return is_compound(term) ? stamp_of(term) : hash_of_other(term);
}

INLINE bool same_shared(Value left, Value right) {
    if (left == right || is_small(left | right)) return left == right;
    if (is_atom(object_of(left))) return is_this_atom(object_of(right), object_of(left));
    return is_atomic(object_of(left)) && same_shared_atomics(left, right);
}

#endif
