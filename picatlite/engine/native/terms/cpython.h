// CPython's private object layouts, which differ between releases. No other file names their
// fields. building/build.py lists the releases that this has been tested on.
#ifndef PICATLITE_CPYTHON_H
#define PICATLITE_CPYTHON_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>
#include <stdint.h>
#include <structmember.h>

#if PY_VERSION_HEX < 0x030B0000 || defined(Py_GIL_DISABLED) || defined(PYPY_VERSION)
#error "The native machine needs CPython 3.11 or later, with the global interpreter lock."
#endif
_Static_assert(sizeof(void *) == 8, "The native machine needs 64-bit pointers.");
_Static_assert(PyLong_SHIFT == 30, "The native machine needs 30-bit digits.");

#ifdef __GNUC__
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define INLINE static inline __attribute__((always_inline))
#define UNUSED __attribute__((unused))
#define NEVER_NULL __attribute__((returns_nonnull))
#else
#define LIKELY(condition) (condition)
#define UNLIKELY(condition) (condition)
#define INLINE static inline
#define UNUSED
#define NEVER_NULL
#endif

// The classes `Var` and `Map` of engine/terms. Slots lie in the order of their names.
typedef struct {
    PyObject_HEAD
    PyObject *ref, *watchers; // the second is NULL until something watches the variable
} VarObject;

typedef struct {
    PyObject_HEAD
    PyObject *capacity, *copies, *entries, *kind, *order;
} MapObject;

INLINE bool is_slot_at(PyObject *descriptor, size_t offset) {
    return Py_IS_TYPE(descriptor, &PyMemberDescr_Type) &&
           ((PyMemberDescrObject *)descriptor)->d_member->offset == (Py_ssize_t)offset;
}

// Drops a reference that is not the last. An immortal object is left alone.
INLINE void drop_reference(PyObject *object) { Py_SET_REFCNT(object, Py_REFCNT(object) - 1); }

// An integer of one digit has a magnitude below 2**30.
#if PY_VERSION_HEX >= 0x030C0000
INLINE bool has_one_digit(PyObject *integer) {
    return PyUnstable_Long_IsCompact((PyLongObject *)integer);
}
INLINE intptr_t one_digit_value(PyObject *integer) {
    return PyUnstable_Long_CompactValue((PyLongObject *)integer);
}
INLINE size_t digit_count(PyObject *integer) {
    return ((PyLongObject *)integer)->long_value.lv_tag >> _PyLong_NON_SIZE_BITS;
}
INLINE void set_one_digit(PyObject *integer, intptr_t nonzero) {
    _PyLongValue *value = &((PyLongObject *)integer)->long_value;
    value->lv_tag = (1 << _PyLong_NON_SIZE_BITS) | (nonzero < 0 ? 2 : 0);
    value->ob_digit[0] = (digit)(nonzero < 0 ? -nonzero : nonzero);
}
#else
INLINE bool has_one_digit(PyObject *integer) { return (size_t)(Py_SIZE(integer) + 1) < 3; }
INLINE intptr_t one_digit_value(PyObject *integer) {
    return Py_SIZE(integer) * (intptr_t)((PyLongObject *)integer)->ob_digit[0];
}
INLINE size_t digit_count(PyObject *integer) { return (size_t)Py_ABS(Py_SIZE(integer)); }
INLINE void set_one_digit(PyObject *integer, intptr_t nonzero) {
    Py_SET_SIZE(integer, nonzero < 0 ? -1 : 1);
    ((PyLongObject *)integer)->ob_digit[0] = (digit)(nonzero < 0 ? -nonzero : nonzero);
}
#endif

INLINE void set_real(PyObject *real, double number) { ((PyFloatObject *)real)->ob_fval = number; }

INLINE PyObject **tuple_items(PyObject *tuple) { return ((PyTupleObject *)tuple)->ob_item; }
INLINE PyObject **list_items(PyObject *list) { return ((PyListObject *)list)->ob_item; }
INLINE Py_ssize_t list_capacity(PyObject *list) { return ((PyListObject *)list)->allocated; }

// Frees an untracked tuple or list without releasing its items.
INLINE void free_container(PyObject *container) {
    if (Py_IS_TYPE(container, &PyList_Type)) PyMem_Free((void *)list_items(container));
    PyObject_GC_Del(container);
}

// For a tuple that was not made by `PyTuple_New`, or is being used again.
INLINE void reset_tuple(PyObject *tuple) {
#if PY_VERSION_HEX >= 0x030E0000
    ((PyTupleObject *)tuple)->ob_hash = -1;
#else
    (void)tuple;
#endif
}

// Tells most different texts apart without reading them. A hash of -1 is not yet known.
INLINE bool hashes_differ(PyObject *text, PyObject *other) {
    Py_hash_t one = ((PyASCIIObject *)text)->hash, two = ((PyASCIIObject *)other)->hash;
    return one != two && one != -1 && two != -1;
}

INLINE Py_hash_t text_hash(PyObject *text) {
    Py_hash_t known = ((PyASCIIObject *)text)->hash;
    return known != -1 ? known : PyObject_Hash(text);
}

// The two words before a container link it into the cycle collector's lists. In an untracked
// container the first is 0, and the collector uses only the two lowest bits of the second. The
// rest of that word is free for a stamp, which has bit 2 set, as no link has.
typedef struct {
    uintptr_t next, previous;
} CollectorLinks;

#define STAMP_BIT ((uintptr_t)4)

INLINE CollectorLinks *links_of(PyObject *container) { return (CollectorLinks *)container - 1; }
INLINE bool is_tracked(PyObject *container) { return links_of(container)->next != 0; }
INLINE uintptr_t stamp_of(PyObject *container) { return links_of(container)->previous; }
INLINE void set_stamp(PyObject *untracked, uintptr_t stamp) {
    links_of(untracked)->previous = stamp;
}

#endif
