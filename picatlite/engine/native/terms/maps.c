// Listing what a map holds, in Picat's order. The twin of terms/maps.py and of `from_key`.
#include "terms/lists.h"

#define HASH_MASK ((1 << 26) - 1)

// Backtracking leaves the other kinds, global and table maps, alone.
bool is_backtrackable(MapObject *map) {
    static PyObject *ordinary;
    if (ordinary == NULL) ordinary = allocated(PyUnicode_InternFromString("map"));
    return same_atom(map->kind, ordinary);
}

// Sets `*next` to NULL at a map, or at a term too deep. The result is then fit only to release.
static PyObject *rebuild(Core *core, PyObject ***next, int depth) {
    size_t base = core->scratch.count;
    while (*next && depth <= DEEPEST_WALK && **next == (PyObject *)&PyTuple_Type) {
        ++*next;
        push(&core->scratch, value_of(rebuild(core, next, depth + 1)));
    }
    if (*next && (depth > DEEPEST_WALK || **next == (PyObject *)map_type)) *next = NULL;
    PyObject *token = *next ? *(*next)++ : NULL, *term;
    if (*next == NULL) {
        term = new_nil();
    } else if (token == (PyObject *)&PyList_Type) {
        term = blank_structure(one_digit_value(*(*next)++));
        for (Py_ssize_t i = 0; i < Py_SIZE(term); i++) {
            list_items(term)[i] = rebuild(core, next, depth + 1);
        }
        finished_structure(term);
    } else {
        term = Py_NewRef(token == (PyObject *)&PyFloat_Type ? *(*next)++ : token);
    }
    while (core->scratch.count > base) {
        term = new_cell(object_of(core->scratch.items[--core->scratch.count]), term);
    }
    return term;
}

static PyObject *from_key(Core *core, PyObject *key) {
    if (!is_cell(key)) return Py_NewRef(key);
    work_until_poll -= Py_SIZE(key);
    PyObject **next = tuple_items(key), *term = rebuild(core, &next, 0);
    if (next) return term;
    release_object(term);
    return call_twin("terms.keys", "from_key", "(O)", key);
}

static size_t prime_above(size_t number) {
    size_t candidate = (Py_MIN(number, HASH_MASK) + 1) | 1;
    for (size_t divisor = 3; divisor * divisor <= candidate; divisor += 2) {
        if (candidate % divisor) continue;
        candidate += 2;
        divisor = 1;
    }
    return candidate;
}

// A stable counting sort of the first `count` keys above `base`.
static void sort_by_bucket(Core *core, size_t base, size_t count, size_t buckets) {
    size_t end = core->scratch.count;
    for (size_t i = 0; i <= buckets + 2 * count; i++) push(&core->scratch, 0);
    Value *keys = core->scratch.items + base, *unsorted = core->scratch.items + end;
    Value *bucket_of = unsorted + count, *starts = bucket_of + count;
    for (size_t i = 0; i < count; i++) {
        uint32_t hash = PyLong_AsUnsignedLongMask(object_of(unsorted[i] = keys[i])) & HASH_MASK;
        starts[(bucket_of[i] = hash % (uint32_t)buckets) + 1]++;
    }
    for (size_t i = 1; i < buckets; i++) starts[i] += starts[i - 1];
    for (size_t i = 0; i < count; i++) keys[starts[bucket_of[i]]++] = unsorted[i];
    core->scratch.count = end;
    work_until_poll -= (intptr_t)(buckets + count);
}

// As `ordered_keys`, which it calls for a map with deletions or with a rarer kind of table.
static PyObject *ordered_keys(Core *core, MapObject *map) {
    size_t base = core->scratch.count, count = (size_t)PyDict_GET_SIZE(map->entries);
    bool is_hashed = count > 1;
    PyObject *key;
    for (Py_ssize_t place = 0; PyDict_Next(map->entries, &place, &key, NULL);) {
        push(&core->scratch, value_of(key));
        is_hashed &= is_integer(key);
    }
    Value capacity = unboxed(value_of(map->capacity));
    bool is_sparse = !is_small(capacity) || (size_t)small_number(capacity) > 64 * count + 1024;
    if (map->order != Py_None || (is_hashed && (is_sparse || !is_backtrackable(map)))) {
        core->scratch.count = base;
        return call_twin("terms.maps", "ordered_keys", "(O)", map);
    }
    for (size_t size = (size_t)small_number(capacity); is_hashed; size = 2 * size + 1) {
        size = prime_above(size);
        sort_by_bucket(core, base, Py_MIN(count, size + 1), size);
        is_hashed = count > size + 1;
    }
    PyObject *keys = allocated(PyList_New((Py_ssize_t)count));
    for (size_t i = 0; i < count; i++) {
        list_items(keys)[i] = Py_NewRef(scratch_item(core, base + i));
    }
    core->scratch.count = base;
    return keys;
}

static PyObject *listed_item(Core *core, MapObject *map, PyObject *key, Listing listing) {
    static PyObject *equals;
    if (listing == KEYS) return from_key(core, key);
    PyObject *value = PyObject_GetItem(map->entries, key);
    if (value && map->copies == Py_True) Py_SETREF(value, copy_term(core, value, NULL));
    if (value == NULL || listing == VALUES) return value;
    if ((key = from_key(core, key)) == NULL) {
        release_object(value);
        return NULL;
    }
    if (equals == NULL) equals = allocated(PyUnicode_InternFromString("="));
    PyObject *pair = blank_structure(3);
    list_items(pair)[0] = Py_NewRef(equals);
    list_items(pair)[1] = key;
    list_items(pair)[2] = value;
    return finished_structure(pair);
}

PyObject *list_map(Core *core, MapObject *map, Listing listing) {
    PyObject *keys = ordered_keys(core, map), *list = keys ? new_nil() : NULL;
    for (Py_ssize_t i = keys ? Py_SIZE(keys) : 0; list && i > 0; i--) {
        PyObject *key = list_items(keys)[i - 1];
        PyObject *item = is_interrupted() ? NULL : listed_item(core, map, key, listing);
        if (item == NULL) release_object(list);
        list = item ? new_cell(item, list) : NULL;
    }
    Py_XDECREF(keys);
    return list;
}
