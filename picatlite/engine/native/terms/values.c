// Allocating and freeing terms.
#include "terms/values.h"

#ifndef POOL_LIMIT // 0 under a sanitizer, which can check only what is really freed
#define POOL_LIMIT (1 << 18)
#endif
#define SMALL_POOL_LIMIT (POOL_LIMIT >> 6)
#define DEEPEST_DISPOSAL 32

PyTypeObject *var_type, *map_type;
PyObject *nil_atom, *array_atom;
bool structures_may_change;
PyObject *cached_integers[CACHED_COUNT];
Pool tuple_pools[LARGEST_POOLED + 1];

static Pool structure_pools[LARGEST_POOLED + 1];

// Numbers and variables have no spare word to link through. A pooled variable stays tracked.
typedef struct {
    PyObject *objects[SMALL_POOL_LIMIT + 1];
    int count;
} Spares;

static Spares spare_integers, spare_reals, spare_variables;

bool spelt_alike(PyObject *atom, PyObject *other) {
    Py_ssize_t length = PyUnicode_GET_LENGTH(atom);
    size_t width = PyUnicode_KIND(atom);
    if (length != PyUnicode_GET_LENGTH(other) || width != PyUnicode_KIND(other)) return false;
    const char *left = PyUnicode_DATA(atom), *right = PyUnicode_DATA(other);
    count_characters(atom);
    return left[0] == right[0] && memcmp(left, right, (size_t)length * width) == 0;
}

PyObject *new_integer(intptr_t number) {
    size_t place = (size_t)number - (size_t)LEAST_CACHED;
    if (place < CACHED_COUNT) {
        cached_integers[place] = allocated(PyLong_FromSsize_t(number));
        return Py_NewRef(cached_integers[place]);
    }
    if (spare_integers.count == 0 || number <= -(intptr_t)PyLong_BASE || number >= PyLong_BASE) {
        return allocated(PyLong_FromSsize_t(number));
    }
    PyObject *integer = spare_integers.objects[--spare_integers.count];
    set_one_digit(integer, number);
    return integer;
}

PyObject *new_real(double number) {
    if (spare_reals.count == 0) return allocated(PyFloat_FromDouble(number));
    PyObject *real = spare_reals.objects[--spare_reals.count];
    set_real(real, number);
    return real;
}

// Arithmetic and kernels unbox all their inputs, so this counts the work on large ones for them.
Value unboxed_wide(PyObject *integer) {
    count_digits(integer);
    if (digit_count(integer) > 3) return value_of(integer);
    int overflow;
    long long number = PyLong_AsLongLongAndOverflow(integer, &overflow);
    return overflow || !fits_small(number) ? value_of(integer) : small(number);
}

PyObject *allocate_tuple(Py_ssize_t size) {
    PyObject *tuple = allocated((PyObject *)PyObject_GC_NewVar(PyTupleObject, &PyTuple_Type, size));
    reset_tuple(tuple);
    work_until_poll--;
    return tuple;
}

PyObject *blank_structure(Py_ssize_t size) {
    if (size > LARGEST_POOLED || structure_pools[size].first == NULL) {
        PyObject *fresh = allocated(PyList_New(size));
        PyObject_GC_UnTrack(fresh);
        work_until_poll -= size;
        return fresh;
    }
    PyObject *structure = structure_pools[size].first;
    structure_pools[size].first = list_items(structure)[0];
    structure_pools[size].count--;
    return structure;
}

PyObject *finished_structure(PyObject *structure) {
    bool tracks = structures_may_change;
    for (Py_ssize_t i = 1; !tracks && i < Py_SIZE(structure); i++) {
        tracks = needs_tracking(list_items(structure)[i]);
    }
    if (tracks) PyObject_GC_Track(structure);
    return structure;
}

PyObject *new_variable(void) {
    if (spare_variables.count) return spare_variables.objects[--spare_variables.count];
    PyObject *variable = allocated((PyObject *)PyObject_GC_New(VarObject, var_type));
    ((VarObject *)variable)->ref = Py_NewRef(Py_None);
    ((VarObject *)variable)->watchers = NULL;
    PyObject_GC_Track(variable);
    work_until_poll--;
    return variable;
}

PyObject *character_atom(Py_UCS4 code) { return allocated(PyUnicode_FromOrdinal((int)code)); }

// Frees a term by a loop over its last parts. Deep in other parts, CPython's own deallocator
// takes over, which is as safe and slower.
static void dispose_at(PyObject *object, int depth) {
    for (;;) {
        PyObject *last;
        if (is_variable(object) && !watchers_of(object) &&
            spare_variables.count < SMALL_POOL_LIMIT) {
            last = referent(object);
            ((VarObject *)object)->ref = Py_NewRef(Py_None);
            spare_variables.objects[spare_variables.count++] = object;
        } else if (is_compound(object) && depth < DEEPEST_DISPOSAL) {
            Py_ssize_t size = Py_SIZE(object);
            bool is_tuple = is_cell(object);
            if (size == 0 || size > LARGEST_POOLED) break;
            if (!is_tuple && list_capacity(object) != size) break;
            PyObject **parts = is_tuple ? tuple_items(object) : list_items(object);
            if (is_tracked(object)) PyObject_GC_UnTrack(object);
            for (Py_ssize_t i = 0; i < size - 1; i++) {
                if (Py_REFCNT(parts[i]) == 1) {
                    dispose_at(parts[i], depth + 1);
                } else {
                    drop_reference(parts[i]);
                }
            }
            last = parts[size - 1];
            Pool *pool = is_tuple ? &tuple_pools[size] : &structure_pools[size];
            if (pool->count + 1 <= (size == 2 ? POOL_LIMIT : SMALL_POOL_LIMIT * 16)) {
                parts[0] = pool->first;
                pool->first = object;
                pool->count++;
            } else {
                free_container(object);
            }
        } else if (is_integer(object) && has_one_digit(object) &&
                   spare_integers.count < SMALL_POOL_LIMIT) {
            spare_integers.objects[spare_integers.count++] = object;
            return;
        } else if (is_real(object) && spare_reals.count < SMALL_POOL_LIMIT) {
            spare_reals.objects[spare_reals.count++] = object;
            return;
        } else {
            break;
        }
        if (Py_REFCNT(last) != 1) {
            drop_reference(last);
            return;
        }
        object = last;
    }
    Py_DECREF(object);
}

void dispose(PyObject *last_reference) { dispose_at(last_reference, 0); }

static void empty_pool(Pool *pool) {
    for (; pool->count; pool->count--) {
        PyObject *object = pool->first;
        PyObject **parts = is_cell(object) ? tuple_items(object) : list_items(object);
        pool->first = parts[0];
        free_container(object);
    }
}

void empty_pools(void) {
    for (int size = 1; size <= LARGEST_POOLED; size++) {
        empty_pool(&tuple_pools[size]);
        empty_pool(&structure_pools[size]);
    }
    while (spare_integers.count) Py_DECREF(spare_integers.objects[--spare_integers.count]);
    while (spare_reals.count) Py_DECREF(spare_reals.objects[--spare_reals.count]);
    while (spare_variables.count) Py_DECREF(spare_variables.objects[--spare_variables.count]);
}

PyObject *guarded(PyCFunction action, PyObject *self, PyObject *argument) {
    jmp_buf here, *outer = on_lack_of_memory;
    if (setjmp(here)) {
        on_lack_of_memory = outer;
        empty_pools();
        return PyErr_NoMemory();
    }
    on_lack_of_memory = &here;
    PyObject *result = action(self, argument);
    on_lack_of_memory = outer;
    return result;
}
