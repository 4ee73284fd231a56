// Hash-consing: one copy of each ground compound term that enters a table.
//
// The twin of tabling/hash_consing.py. A shared term carries a stamp with its hash, so it is
// known without a look-up. Atomic terms are not stored: they are compared by value.
#include "terms/core.h"

void open_store(Store *store) {
    static uint32_t serial_number;
    *store = (Store){.stamp = (uint32_t)(++serial_number << 3 | STAMP_BIT)};
}

INLINE PyObject *term_in(const StoreSlot *slot) {
    PyObject *term;
    memcpy((void *)&term, slot->term, sizeof slot->term);
    return term;
}

void clear_store(Store *store) {
    Store old = *store;
    *store = (Store){.stamp = old.stamp};
    // Every stamp goes first, as releasing one term may free another's last holder.
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].hash) set_stamp(term_in(&old.slots[i]), 0);
    }
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].hash) release_object(term_in(&old.slots[i]));
    }
    PyMem_Free(old.slots);
    PyMem_Free(old.path.items);
    PyMem_Free(old.parts.items);
}

uint64_t hash_of_other(PyObject *atomic) {
    if (is_real(atomic) && isnan(PyFloat_AS_DOUBLE(atomic))) return 0;
    count_digits(atomic);
    return (uint64_t)PyObject_Hash(atomic);
}

bool same_shared_atomics(Value left, Value right) {
    PyObject *one = object_of(left), *other = object_of(right);
    if (Py_TYPE(one) != Py_TYPE(other) || Py_IS_TYPE(one, &PyBaseObject_Type)) return false;
    if (is_real(one) && isnan(PyFloat_AS_DOUBLE(one))) return isnan(PyFloat_AS_DOUBLE(other));
    return same_atomic(one, other);
}

static void grow_store(Store *store) {
    size_t capacity = store->capacity ? store->capacity * 2 : 256;
    StoreSlot *slots = allocate(capacity, sizeof(StoreSlot));
    for (size_t i = 0; i < store->capacity; i++) {
        if (store->slots[i].hash == 0) continue;
        size_t place = store->slots[i].hash & (capacity - 1);
        while (slots[place].hash) place = (place + 1) & (capacity - 1);
        slots[place] = store->slots[i];
    }
    PyMem_Free(store->slots);
    store->slots = slots;
    store->capacity = capacity;
}

INLINE PyObject **parts_of(PyObject *compound) {
    return is_cell(compound) ? tuple_items(compound) : list_items(compound);
}

INLINE bool has_parts(PyObject *compound, const Value *parts) {
    PyObject **own = parts_of(compound);
    for (Py_ssize_t i = 0; i < Py_SIZE(compound); i++) {
        if (value_of(own[i]) == parts[i]) continue;
        if (!same_shared(unboxed(value_of(own[i])), parts[i])) return false;
    }
    return true;
}

// The term to store for one that has these shared parts. If no update could tell, and it is made
// of those very parts, that is the term itself.
static PyObject *term_to_store(Core *core, PyObject *term, const Value *parts) {
    Py_ssize_t size = Py_SIZE(term);
    if (!core->terms_may_change && !(stamp_of(term) & STAMP_BIT) && has_parts(term, parts)) {
        if (is_tracked(term)) PyObject_GC_UnTrack(term);
        return Py_NewRef(term);
    }
    PyObject *copy = is_cell(term) ? blank_tuple(2) : blank_structure(size);
    for (Py_ssize_t i = 0; i < size; i++) parts_of(copy)[i] = new_reference(parts[i]);
    return copy;
}

static Value shared_with_parts(Core *core, PyObject *term, const Value *parts) {
    Store *store = &core->store;
    uint64_t wide_hash = is_cell(term);
    for (Py_ssize_t i = 0; i < Py_SIZE(term); i++) {
        wide_hash = mixed(wide_hash, shared_hash(parts[i]));
    }
    uint32_t hash = (uint32_t)(wide_hash >> 32) ^ (uint32_t)wide_hash;
    hash += hash == 0;
    if (4 * store->count >= 3 * store->capacity) grow_store(store);
    size_t mask = store->capacity - 1, place = hash & mask;
    for (; store->slots[place].hash; place = (place + 1) & mask) {
        if (store->slots[place].hash != hash) continue;
        PyObject *known = term_in(&store->slots[place]);
        bool is_alike = Py_TYPE(known) == Py_TYPE(term) && Py_SIZE(known) == Py_SIZE(term);
        if (is_alike && has_parts(known, parts)) return value_of(known);
    }
    PyObject *stored = term_to_store(core, term, parts);
    set_stamp(stored, (uintptr_t)hash << 32 | store->stamp);
    store->slots[place].hash = hash;
    memcpy(store->slots[place].term, (void *)&stored, sizeof(PyObject *));
    store->count++;
    return value_of(stored);
}

// An object that is no term, and equals only itself.
static PyObject *variable_marker(size_t number) {
    static Buffer markers;
    while (markers.count <= number) {
        push(&markers, value_of(allocated(PyType_GenericAlloc(&PyBaseObject_Type, 0))));
    }
    return object_of(markers.items[number]);
}

// Shares a term from its leaves up, with two stacks in place of recursion. `parts` holds the shared
// copies of finished parts. `path` holds two words for each compound term that is not finished: the
// term, and the place in `parts` of its first part.
Value share_parts(Core *core, PyObject *next, Py_ssize_t *variables) {
    Buffer *path = &core->store.path, *parts = &core->store.parts;
    path->count = parts->count = 0;
    core->store.met_variable = false;
    size_t landmark = 0; // Brent's method: a cyclic term meets this place on the path again
    for (;;) {
        if (is_interrupted()) return 0;
        next = deref(next);
        Value done;
        if (is_atomic(next)) {
            done = unboxed(value_of(next));
        } else if (variables && is_variable(next)) {
            done = value_of(variable_marker((size_t)(*variables)++));
            bind(core, next, Py_NewRef(object_of(done)));
        } else if (!is_compound(next)) {
            core->store.met_variable = is_variable(next);
            return 0;
        } else if (is_shared(core, next)) {
            done = value_of(next);
        } else {
            if (path->count > 2 * landmark + 64 || landmark > path->count) landmark = path->count;
            if (landmark < path->count && path->items[landmark] == value_of(next)) return 0;
            push(path, value_of(next));
            push(path, parts->count);
            next = parts_of(next)[0];
            continue;
        }
        for (;;) {
            if (path->count == 0) return done;
            push(parts, done);
            PyObject *open = object_of(path->items[path->count - 2]);
            size_t start = path->items[path->count - 1], count = parts->count - start;
            if (count < (size_t)Py_SIZE(open)) {
                next = parts_of(open)[count];
                break;
            }
            done = shared_with_parts(core, open, parts->items + start);
            parts->count = start;
            path->count -= 2;
        }
    }
}

Value share_variant(Core *core, PyObject *term, Py_ssize_t *variables) {
    Py_ssize_t mark = trail_mark(core);
    *variables = 0;
    Value key = share_parts(core, term, variables);
    undo(core, mark);
    return key;
}
