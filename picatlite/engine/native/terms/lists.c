// Moving items between lists, arrays and the scratch stack.
#include "terms/lists.h"

bool gather_list(Core *core, Value list) {
    size_t base = core->scratch.count;
    Walk walk = walk_of(list);
    for (PyObject *item; (item = next_of(&walk));) push(&core->scratch, value_of(deref(item)));
    if (!is_nil(walk.rest)) core->scratch.count = base;
    return is_nil(walk.rest);
}

bool gather_items(Core *core, Value items) {
    PyObject *array = shape_of(items);
    if (!is_array(array)) return gather_list(core, items);
    size_t base = core->scratch.count;
    for (Py_ssize_t i = 1; i < Py_SIZE(array); i++) {
        if (is_interrupted()) return discarding(core, base, FAILED);
        push(&core->scratch, value_of(deref(list_items(array)[i])));
    }
    return true;
}

PyObject *array_from_scratch(Core *core, size_t base) {
    size_t count = core->scratch.count - base;
    if (count == 0) return Py_NewRef(array_atom);
    PyObject *array = blank_structure((Py_ssize_t)count + 1);
    list_items(array)[0] = Py_NewRef(array_atom);
    for (size_t i = 0; i < count; i++) {
        list_items(array)[1 + i] = new_reference(core->scratch.items[base + i]);
    }
    core->scratch.count = base;
    return finished_structure(array);
}

PyObject *collection_like(Core *core, size_t base, Value model) {
    if (is_structure(shape_of(model))) return array_from_scratch(core, base);
    return list_from_scratch(core, base, new_nil());
}

void reverse_scratch(Core *core, size_t base) {
    for (size_t low = base, high = core->scratch.count; low + 1 < high; low++) {
        Value item = core->scratch.items[low];
        core->scratch.items[low] = core->scratch.items[--high];
        core->scratch.items[high] = item;
    }
}
