// Maps and sets. A map's entries are a Python dict from flat keys to values.
#include "kernels/kernels.h"

// The flat key for a call whose first two inputs are a map and a ground key, or else NULL.
static PyObject *key_in(Core *core, const Value *in) {
    return has_type(in[0], map_type) ? flat_key(core, in[1]) : NULL;
}

INLINE MapObject *map_in(const Value *in) { return (MapObject *)object_of(in[0]); }

static Outcome look_up(Core *core, const Value *in, PyObject **value) {
    PyObject *key = key_in(core, in);
    if (key == NULL) return DECLINED;
    *value = PyDict_GetItemWithError(map_in(in)->entries, key);
    release_object(key);
    return *value != NULL;
}

static Outcome get_value(Core *core, const Value *in, Value *out) {
    PyObject *value;
    Outcome outcome = look_up(core, in, &value);
    if (outcome != SUCCEEDED) return outcome;
    if (map_in(in)->copies == Py_True) return give(out, copy_term(core, value, NULL));
    return give_borrowed(out, value);
}

KERNEL(has_key) {
    PyObject *value;
    return look_up(core, in, &value);
}

KERNEL(get) {
    Outcome outcome = get_value(core, in, out);
    return outcome == FAILED ? DECLINED : outcome;
}

KERNEL(get_or_default) {
    Outcome outcome = get_value(core, in, out);
    if (outcome == FAILED) *out = retained(in[2]);
    return outcome == FAILED ? SUCCEEDED : outcome;
}

// As `rank_new_key` in terms/maps.py.
static void rank_new_key(Core *core, PyObject *order, PyObject *key) {
    enum { RANKS, NEW_RANKS };
    PyObject *ranks = list_items(order)[RANKS], *old = PyDict_GetItemWithError(ranks, key);
    trail_update(core, ranks, Py_NewRef(key), Py_NewRef(old ? old : Py_None));
    PyObject *rank = allocated(PyIter_Next(list_items(order)[NEW_RANKS]));
    int status = PyDict_SetItem(ranks, key, rank);
    Py_DECREF(rank);
    if (status < 0) lack_of_memory();
}

static Outcome put_value(Core *core, const Value *in, Value given) {
    PyObject *key = key_in(core, in);
    if (key == NULL) return DECLINED;
    MapObject *map = map_in(in);
    PyObject *value = new_reference(given);
    if (is_backtrackable(map)) {
        PyObject *old = PyDict_GetItemWithError(map->entries, key);
        trail_update(core, map->entries, Py_NewRef(key), Py_NewRef(old ? old : Py_None));
        if (old == NULL && map->order != Py_None) rank_new_key(core, map->order, key);
    } else { // the value must outlast backtracking, so it is copied
        bool has_variables;
        Py_SETREF(value, copy_term(core, value, &has_variables));
        if (has_variables) Py_SETREF(map->copies, Py_NewRef(Py_True));
    }
    Outcome outcome = value && PyDict_SetItem(map->entries, key, value) == 0 ? SUCCEEDED : RAISED;
    Py_XDECREF(value);
    release_object(key);
    return outcome;
}

KERNEL(put) { return put_value(core, in, in[2]); }

static PyObject *set_member(void) {
    static PyObject *atom;
    if (atom == NULL) atom = allocated(PyUnicode_InternFromString("not_a_value"));
    return atom;
}

KERNEL(put_member) { return put_value(core, in, value_of(set_member())); }

KERNEL(size) {
    return has_type(in[0], map_type) ? give_number(out, PyDict_GET_SIZE(map_in(in)->entries))
                                     : DECLINED;
}

// The default heap, global or table map of a machine is always the same one.
KERNEL(default_map) {
    if (primitive->remembered == NULL) primitive->remembered = call_python(core, primitive, in, 0);
    return primitive->remembered ? give_borrowed(out, primitive->remembered) : RAISED;
}

// So is the one for each name. This remembers those whose names are atoms.
KERNEL(named_map) {
    if (!is_atom(shape_of(in[0]))) return DECLINED;
    if (primitive->remembered == NULL) primitive->remembered = allocated(PyDict_New());
    PyObject *map = PyDict_GetItemWithError(primitive->remembered, object_of(in[0]));
    if (map) return give_borrowed(out, map);
    map = call_python(core, primitive, in, 1);
    if (map && PyDict_SetItem(primitive->remembered, object_of(in[0]), map) < 0) lack_of_memory();
    return give(out, map);
}

static Outcome listed(Core *core, const Value *in, Value *out, Listing listing) {
    return has_type(in[0], map_type) ? give(out, list_map(core, map_in(in), listing)) : DECLINED;
}

KERNEL(keys) { return listed(core, in, out, KEYS); }
KERNEL(values) { return listed(core, in, out, VALUES); }
KERNEL(pairs) { return listed(core, in, out, PAIRS); }

static bool add_entry(Core *core, PyObject *entries, PyObject *item, bool is_set) {
    bool is_pair = is_structure(item) && Py_SIZE(item) == 3 &&
                   PyUnicode_CompareWithASCIIString(list_items(item)[0], "=") == 0;
    if (!is_set && !is_pair) return false;
    PyObject *key = flat_key(core, value_of(is_set ? item : list_items(item)[1]));
    if (key == NULL) return false;
    int status = PyDict_SetItem(entries, key, is_set ? set_member() : list_items(item)[2]);
    release_object(key);
    if (status < 0) lack_of_memory();
    return true;
}

// `source` is a capacity, or a list of the contents.
static Outcome make_map(Core *core, Value source, Value *out, bool is_set) {
    enum { DEFAULT_CAPACITY = 7 };
    static PyObject *kind;
    if (kind == NULL) kind = allocated(PyUnicode_InternFromString("map"));
    PyObject *entries = allocated(PyDict_New()), *item;
    Walk walk = walk_of(source);
    while ((item = next_of(&walk)) && add_entry(core, entries, deref(item), is_set)) continue;
    if (is_small(source) ? small_number(source) < 0 : item || !is_nil(walk.rest)) {
        Py_DECREF(entries);
        return DECLINED;
    }
    MapObject *map = (MapObject *)allocated(PyType_GenericAlloc(map_type, 0));
    map->capacity = boxed(is_small(source) ? source : small(DEFAULT_CAPACITY));
    map->copies = Py_NewRef(Py_False);
    map->entries = entries;
    map->kind = Py_NewRef(kind);
    map->order = Py_NewRef(Py_None);
    work_until_poll -= 10;
    return give(out, (PyObject *)map);
}

KERNEL(new_empty_map) { return make_map(core, value_of(nil_atom), out, false); }
KERNEL(new_map) { return make_map(core, in[0], out, false); }
KERNEL(new_set) { return make_map(core, in[0], out, true); }
KERNEL(is_map) { return has_type(in[0], map_type); }

const KernelEntry map_kernels[] = {
    {"basic.has_key/2", has_key},
    {"basic.get/2", get},
    {"basic.get/3", get_or_default},
    {"basic.put/2", put_member},
    {"basic.put/3", put},
    {"basic.size/1", size},
    {"basic.get_heap_map/0", default_map},
    {"basic.get_global_map/0", default_map},
    {"basic.get_table_map/0", default_map},
    {"basic.get_heap_map/1", named_map},
    {"basic.get_global_map/1", named_map},
    {"basic.get_table_map/1", named_map},
    {"basic.keys/1", keys},
    {"basic.values/1", values},
    {"basic.map_to_list/1", pairs},
    {"basic.new_map/0", new_empty_map},
    {"basic.new_set/0", new_empty_map},
    {"basic.new_map/1", new_map},
    {"basic.new_set/1", new_set},
    {"basic.map/1", is_map},
    {NULL, NULL},
};
