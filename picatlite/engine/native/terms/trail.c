// Undoing and shrinking the trail, and the updates that go on it. The twin of terms/trail.py.
#include "terms/core.h"

#define TIDY_INTERVAL (1 << 12)   // small enough for the entries to be still in the cache
#define FARTHEST_UPDATE (1 << 24) // a cyclic list has any index, and Python can be interrupted

PyObject *set_head_function;

void grow_trail(Core *core, PyObject *entry) {
    int status = PyList_Append(core->trail, entry);
    Py_DECREF(entry);
    if (status < 0) lack_of_memory();
}

static void replace(PyObject **place, PyObject *taken) {
    PyObject *old = *place;
    *place = taken;
    release_object(old);
}

// Stands in a cell's entry on the trail, for the Python engine's `restore` to call.
PyObject *set_head(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *cell, *head;
    if (!PyArg_ParseTuple(arguments, "O!O", &PyTuple_Type, &cell, &head)) return NULL;
    if (Py_SIZE(cell) != 2) return PyErr_Format(PyExc_TypeError, "a cell has two items");
    replace(tuple_items(cell), Py_NewRef(head));
    Py_RETURN_NONE;
}

static int restore(PyObject *update) {
    PyObject *container = tuple_items(update)[0], *key = tuple_items(update)[1];
    PyObject *old = tuple_items(update)[2];
    if (is_cell(container)) {
        replace(tuple_items(container), Py_NewRef(old));
    } else if (old == Py_None) {
        if (PyObject_DelItem(container, key) == 0) return 0;
        if (!PyErr_ExceptionMatches(PyExc_KeyError)) return -1;
        PyErr_Clear();
    } else if (is_structure(container) && has_one_digit(key) &&
               (size_t)one_digit_value(key) < (size_t)Py_SIZE(container)) {
        replace(&list_items(container)[one_digit_value(key)], Py_NewRef(old));
    } else {
        return PyObject_SetItem(container, key, old);
    }
    return 0;
}

Outcome undo_entries(Core *core, Py_ssize_t mark) {
    PyObject *trail = core->trail;
    while (Py_SIZE(trail) > mark) {
        Py_SET_SIZE(trail, Py_SIZE(trail) - 1);
        PyObject *entry = list_items(trail)[Py_SIZE(trail)];
        int status = 0;
        if (is_variable(entry)) {
            replace(&((VarObject *)entry)->ref, Py_NewRef(Py_None));
        } else {
            status = restore(entry);
        }
        release_object(entry);
        if (status < 0) return RAISED;
    }
    return SUCCEEDED;
}

void trail_update(Core *core, PyObject *container, PyObject *taken_key, PyObject *taken_old) {
    PyObject *update = blank_tuple(3);
    tuple_items(update)[0] = Py_NewRef(container);
    tuple_items(update)[1] = taken_key;
    tuple_items(update)[2] = taken_old;
    push_trail(core, update);
}

void set_argument(Core *core, PyObject *structure, Py_ssize_t index, PyObject *taken) {
    PyObject *key = boxed_number(index), *old = list_items(structure)[index];
    list_items(structure)[index] = taken;
    trail_update(core, structure, key, old);
}

static Outcome update_head(Core *core, PyObject *list, intptr_t index, Value value,
                           bool is_trailed) {
    // The new head may close a cycle, which the collector sees only through tracked cells.
    bool tracks = !is_small(value) && !is_atomic(object_of(value));
    if (index > FARTHEST_UPDATE) return DECLINED;
    work_until_poll -= index >> 3;
    for (; is_cell(list); list = deref(tail_of(list))) {
        if (tracks && !is_tracked(list) && !(stamp_of(list) & STAMP_BIT)) PyObject_GC_Track(list);
        if (--index == 0) break;
    }
    if (index || is_shared(core, list)) return DECLINED;
    PyObject *head = new_reference(value), *old = head_of(list);
    tuple_items(list)[0] = head;
    if (is_trailed) {
        trail_update(core, list, Py_NewRef(set_head_function), old);
    } else {
        release_object(old);
    }
    return SUCCEEDED;
}

Outcome update_element(Core *core, Value compound, Value index, Value value, bool is_trailed) {
    index = unboxed(index);
    if (is_small(compound) || !is_small(index) || small_number(index) < 1) return DECLINED;
    PyObject *term = object_of(compound);
    intptr_t position = small_number(index);
    if (is_cell(term)) return update_head(core, term, position, value, is_trailed);
    if (!is_structure(term) || position >= Py_SIZE(term) || is_shared(core, term)) return DECLINED;
    if (is_trailed) {
        set_argument(core, term, position, new_reference(value));
    } else {
        replace(&list_items(term)[position], new_reference(value));
    }
    return SUCCEEDED;
}

// Tidying. It sets each entry that it drops to None, and then closes the gaps.

typedef struct {
    PyObject *container, *key; // a NULL key stands for the container as a whole
    Py_ssize_t updates;
} Place;

static Place *find_place(Place *places, size_t mask, PyObject *container, PyObject *key) {
    // A key is an integer, an atom, a flat tuple or an object that equals only itself.
    uint64_t hash = mixed((uint64_t)container, key ? (uint64_t)PyObject_Hash(key) : 0);
    for (Place *place = &places[hash & mask];; place = &places[++hash & mask]) {
        if (place->container == NULL) {
            *place = (Place){container, key, 0};
            return place;
        }
        if (place->container != container || !place->key != !key) continue;
        if (place->key == key || PyObject_RichCompareBool(place->key, key, Py_EQ) > 0) return place;
    }
}

// Of several updates to one place only the oldest matters, and none to what only the trail holds.
static void drop_needless_updates(PyObject **entries, Py_ssize_t count, size_t updates) {
    size_t capacity = 8;
    while (capacity < 3 * updates) capacity *= 2;
    Place *places = allocate(capacity, sizeof(Place));
    for (Py_ssize_t i = 0; i < count; i++) {
        if (!is_cell(entries[i])) continue;
        PyObject **update = tuple_items(entries[i]);
        if (find_place(places, capacity - 1, update[0], update[1])->updates++) {
            replace(&entries[i], Py_NewRef(Py_None));
        } else {
            find_place(places, capacity - 1, update[0], NULL)->updates++;
        }
    }
    // No place is looked up by its key from here on, so its key may be freed.
    for (Py_ssize_t i = 0; i < count; i++) {
        if (!is_cell(entries[i])) continue;
        PyObject *container = tuple_items(entries[i])[0];
        Place *whole = find_place(places, capacity - 1, container, NULL);
        if (Py_REFCNT(container) == whole->updates) {
            whole->updates--;
            replace(&entries[i], Py_NewRef(Py_None));
        }
    }
    PyMem_Free(places);
}

Py_ssize_t tidy_trail(Core *core, Py_ssize_t mark, bool keeps_entries) {
    PyObject **entries = list_items(core->trail) + mark;
    Py_ssize_t count = trail_mark(core) - mark, kept = 0;
    size_t updates = 0;
    for (Py_ssize_t i = 0; keeps_entries && i < count; i++) updates += is_cell(entries[i]);
    if (updates) drop_needless_updates(entries, count, updates);
    // The oldest goes first, as dropping it often frees the younger variables that it holds.
    Py_SET_SIZE(core->trail, mark);
    for (Py_ssize_t i = 0; i < count; i++) {
        PyObject *entry = entries[i];
        if (keeps_entries && (is_cell(entry) || (is_variable(entry) && Py_REFCNT(entry) > 1))) {
            entries[kept++] = entry;
        } else {
            release_object(entry);
        }
    }
    Py_SET_SIZE(core->trail, mark + kept);
    work_until_poll -= count;
    return mark + kept + Py_MAX(TIDY_INTERVAL, 4 * kept);
}
