// What a register holds, and how terms are made and freed.
//
// A Value is a small integer, tagged in its lowest bit, or a reference to a Python object. The
// same integer may appear in either form: it is boxed when it enters a term, and unboxed by
// arithmetic. A function borrows its arguments, unless it says that it takes them.
//
// A cell or a structure is left untracked by the cycle collector only if all its parts are too.
// So where no term can be updated, an untracked term is ground and holds no map.
#ifndef PICATLITE_VALUES_H
#define PICATLITE_VALUES_H

#include "terms/polling.h"
#include <setjmp.h>

typedef uintptr_t Value;

#define EMPTY ((Value)1) // needs no release
#define LARGEST_SMALL (INTPTR_MAX >> 1)
#define LEAST_SMALL (-LARGEST_SMALL - 1)

extern PyTypeObject *var_type, *map_type;
extern PyObject *nil_atom, *array_atom;
// Whether any program in the process can update a term, and so close a cycle through a structure.
extern bool structures_may_change;

// No allocation reports failure. It jumps back to the call from Python, which raises MemoryError.
extern _Thread_local jmp_buf *on_lack_of_memory;
_Noreturn void lack_of_memory(void);
// Runs `action(self, argument)` for a call from Python, so that a lack of memory can end it.
PyObject *guarded(PyCFunction action, PyObject *self, PyObject *argument);
NEVER_NULL void *allocate(size_t count, size_t size); // zeroed
NEVER_NULL void *reallocate(void *block, size_t count, size_t size);
void use_huge_pages_for_objects(void); // for the whole process, so only the command does

INLINE PyObject *allocated(PyObject *fresh) {
    if (UNLIKELY(fresh == NULL)) lack_of_memory();
    return fresh;
}

INLINE bool is_small(Value value) { return value & 1; }
INLINE bool fits_small(intptr_t number) { return number >= LEAST_SMALL && number <= LARGEST_SMALL; }
INLINE Value small(intptr_t number) { return ((Value)number << 1) | 1; }
INLINE intptr_t small_number(Value value) { return (intptr_t)value >> 1; }
INLINE PyObject *object_of(Value value) { return (PyObject *)value; }
INLINE Value value_of(PyObject *object) { return (Value)object; }

INLINE bool has_type(Value value, PyTypeObject *type) {
    return !is_small(value) && Py_TYPE(object_of(value)) == type;
}

INLINE bool is_cell(PyObject *term) { return Py_TYPE(term) == &PyTuple_Type; }
INLINE bool is_structure(PyObject *term) { return Py_TYPE(term) == &PyList_Type; }
INLINE bool is_atom(PyObject *term) { return Py_TYPE(term) == &PyUnicode_Type; }
INLINE bool is_integer(PyObject *term) { return Py_TYPE(term) == &PyLong_Type; }
INLINE bool is_real(PyObject *term) { return Py_TYPE(term) == &PyFloat_Type; }
INLINE bool is_variable(PyObject *term) { return Py_TYPE(term) == var_type; }
INLINE bool is_compound(PyObject *term) { return is_cell(term) || is_structure(term); }
INLINE bool is_atomic(PyObject *term) { return !PyType_IS_GC(Py_TYPE(term)); }
INLINE PyObject *head_of(PyObject *cell) { return tuple_items(cell)[0]; }
INLINE PyObject *tail_of(PyObject *cell) { return tuple_items(cell)[1]; }
INLINE PyObject *referent(PyObject *variable) { return ((VarObject *)variable)->ref; }
INLINE PyObject *watchers_of(PyObject *variable) { return ((VarObject *)variable)->watchers; }
INLINE bool needs_tracking(PyObject *part) { return !is_atomic(part) && is_tracked(part); }

INLINE bool is_bound(PyObject *term) { return is_variable(term) && referent(term) != Py_None; }

// A chain of variables can be of any length, so each link after the first counts as work.
INLINE PyObject *deref(PyObject *term) {
    if (!is_bound(term)) return term;
    for (term = referent(term); is_bound(term); term = referent(term)) work_until_poll--;
    return term;
}

INLINE Value deref_value(Value value) {
    return is_small(value) ? value : value_of(deref(object_of(value)));
}

bool spelt_alike(PyObject *atom, PyObject *other);

INLINE bool same_atom(PyObject *atom, PyObject *other) {
    return atom == other || (!hashes_differ(atom, other) && spelt_alike(atom, other));
}

INLINE bool is_this_atom(PyObject *term, PyObject *atom) {
    return term == atom || (is_atom(term) && same_atom(term, atom));
}

INLINE bool is_nil(PyObject *term) { return is_this_atom(term, nil_atom); }

INLINE bool is_array(PyObject *term) {
    return is_structure(term) && same_atom(list_items(term)[0], array_atom);
}

// References.

void dispose(PyObject *last_reference);

INLINE void release_object(PyObject *object) {
    if (Py_REFCNT(object) == 1) {
        dispose(object);
    } else {
        drop_reference(object);
    }
}

INLINE void release(Value value) {
    if (!is_small(value)) release_object(object_of(value));
}

INLINE Value retained(Value value) {
    if (!is_small(value)) Py_INCREF(object_of(value));
    return value;
}

// Takes `value`.
INLINE void assign(Value *place, Value value) {
    Value old = *place;
    *place = value;
    release(old);
}

// Integers.

#define LEAST_CACHED (-256)
#define CACHED_COUNT 4352

extern PyObject *cached_integers[CACHED_COUNT];
PyObject *new_integer(intptr_t number);
PyObject *new_real(double number);
Value unboxed_wide(PyObject *integer);

INLINE PyObject *boxed_number(intptr_t number) {
    size_t place = (size_t)number - (size_t)LEAST_CACHED;
    if (LIKELY(place < CACHED_COUNT && cached_integers[place])) {
        return Py_NewRef(cached_integers[place]);
    }
    return new_integer(number);
}

// Takes a value, and gives it as an object.
INLINE PyObject *boxed(Value value) {
    return is_small(value) ? boxed_number(small_number(value)) : object_of(value);
}

INLINE PyObject *new_reference(Value value) { return boxed(retained(value)); }

// The small form of an integer that has one, and any other value as it is.
INLINE Value unboxed(Value value) {
    if (!has_type(value, &PyLong_Type)) return value;
    PyObject *integer = object_of(value);
    return has_one_digit(integer) ? small(one_digit_value(integer)) : unboxed_wide(integer);
}

// As `unboxed`, but with a reference of its own.
INLINE Value loaded(PyObject *part) { return retained(unboxed(value_of(part))); }

// Cells, structures and variables. Those that are freed wait in pools, to be used again.

typedef struct {
    PyObject *first; // each links to the next through its first item
    size_t count;
} Pool;

#define LARGEST_POOLED 9
extern Pool tuple_pools[LARGEST_POOLED + 1];

PyObject *allocate_tuple(Py_ssize_t size);

// An untracked tuple, whose items the caller must set. The size is not 0.
INLINE PyObject *blank_tuple(Py_ssize_t size) {
    if (size > LARGEST_POOLED || tuple_pools[size].first == NULL) return allocate_tuple(size);
    PyObject *tuple = tuple_pools[size].first;
    tuple_pools[size].first = tuple_items(tuple)[0];
    tuple_pools[size].count--;
    reset_tuple(tuple);
    return tuple;
}

// Takes both parts.
INLINE PyObject *new_cell(PyObject *head, PyObject *tail) {
    PyObject *cell = blank_tuple(2);
    tuple_items(cell)[0] = head;
    tuple_items(cell)[1] = tail;
    if (needs_tracking(head) || needs_tracking(tail)) PyObject_GC_Track(cell);
    return cell;
}

// The caller sets each item, the name first, and then calls `finished_structure`.
PyObject *blank_structure(Py_ssize_t size);
PyObject *finished_structure(PyObject *structure);
PyObject *new_variable(void);
PyObject *character_atom(Py_UCS4 code);
void empty_pools(void);

// A growing array of values or objects. It owns none of them.
typedef struct {
    Value *items;
    size_t count, capacity;
} Buffer;

void grow_buffer(Buffer *buffer);

INLINE void push(Buffer *buffer, Value value) {
    if (UNLIKELY(buffer->count == buffer->capacity)) grow_buffer(buffer);
    buffer->items[buffer->count++] = value;
}

INLINE uint64_t mixed(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15u;
    return hash ^ (hash >> 29);
}

#endif
