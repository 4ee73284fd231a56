// Turns the inputs of a tabled call into keys. If some inputs hold unbound variables, the call goes
// to a wider table, in which those inputs are outputs.
#include "tabling/tables.h"

// Gives the table in which the open inputs are outputs, and its `sources`. Borrowed.
static PyObject *wider_table(Table *table, PyObject *taken_shape) {
    if (table->wider == NULL) table->wider = allocated(PyDict_New());
    PyObject *wider = PyDict_GetItemWithError(table->wider, taken_shape);
    if (wider == NULL &&
        (wider = PyObject_CallMethod(table->helper, "wider", "(O)", taken_shape))) {
        if (PyDict_SetItem(table->wider, taken_shape, wider) < 0) lack_of_memory();
        Py_DECREF(wider);
    }
    Py_DECREF(taken_shape);
    return wider;
}

// Pushes the key of each closed input, and marks the open ones in `shape`.
static bool push_closed_keys(Core *core, Table *table, Value *inputs, char *shape) {
    for (Py_ssize_t i = 0; i < table->input_count; i++) {
        shape[i] = false;
        if (!table->is_key[i]) continue;
        Value key = share(core, inputs[i]);
        if (key == 0 && PyErr_Occurred()) return false;
        bool is_open = key == 0 && core->store.met_variable;
        if (key) {
            assign(&inputs[i], retained(key));
        } else if (!is_open) {
            key = key_from_python(core, table, object_of(inputs[i]), &is_open);
            if (key == 0) return false;
        }
        shape[i] = (char)is_open;
        if (!is_open) push(&core->scratch, key);
    }
    return true;
}

// The rules bind copies of the open inputs, so that the caller's own stay as they are.
static Outcome give_copies(Core *core, OpenCall *open, const char *shape, Value *inputs,
                           Py_ssize_t count) {
    if ((open->copies = copy_term(core, open->originals, NULL)) == NULL) return RAISED;
    for (Py_ssize_t i = 0, next = 1; i < count; i++) {
        if (shape[i]) assign(&inputs[i], loaded(list_items(open->copies)[next++]));
    }
    return DECLINED;
}

// A shape has a byte for each input, and then one that says whether the call has a variant key.
// It has none if its open inputs are distinct variables, as then the compiler may have made it.
static Outcome look_up_shape(Core *core, Table *table, Value *inputs, PyObject *shape,
                             LookUp *look_up) {
    Buffer *keys = &core->scratch;
    size_t base = keys->count;
    char *is_open = PyBytes_AS_STRING(shape);
    if (!push_closed_keys(core, table, inputs, is_open)) return RAISED;
    size_t closed_end = keys->count;
    Py_ssize_t bare = 0, variables = -1;
    for (Py_ssize_t i = 0; i < table->input_count; i++) {
        if (is_open[i]) push(keys, deref_value(inputs[i]));
        bare += is_open[i] && has_type(deref_value(inputs[i]), var_type);
    }
    Py_ssize_t open_count = (Py_ssize_t)(keys->count - closed_end);
    if (open_count == 0) {
        return look_up_keys(core, table, keys->items + base, NULL, look_up);
    }
    OpenCall *open = (OpenCall *)allocated(PyType_GenericAlloc(&open_call_type, 0));
    open->originals = row_from_scratch(core, closed_end);
    open->own = table->width;
    Value variant = variant_key(core, table, open->originals, &variables);
    is_open[table->input_count] = (char)(bare < open_count || variables < open_count);
    PyObject *wider = variant ? wider_table(table, Py_NewRef(shape)) : NULL;
    Outcome outcome = RAISED;
    if (wider) {
        push(keys, variant);
        open->sources = Py_NewRef(tuple_items(wider)[1]);
        Table *target = (Table *)tuple_items(wider)[0];
        outcome = look_up_keys(core, target, keys->items + base, open, look_up);
    }
    if (outcome == DECLINED) outcome = give_copies(core, open, is_open, inputs, table->input_count);
    Py_DECREF(open);
    return outcome;
}

static Outcome look_up_open(Core *core, Table *table, Value *inputs, LookUp *look_up) {
    size_t base = core->scratch.count;
    look_up->rules = NULL;
    PyObject *shape = allocated(PyBytes_FromStringAndSize(NULL, table->input_count + 1));
    Outcome outcome = look_up_shape(core, table, inputs, shape, look_up);
    Py_DECREF(shape);
    return discarding(core, base, outcome);
}

Outcome table_look_up(Core *core, PyObject *object, Value *inputs, LookUp *look_up) {
    Table *table = (Table *)object;
    Buffer *keys = &core->scratch;
    size_t base = keys->count;
    push(keys, EMPTY);
    for (Py_ssize_t i = 0; i < table->input_count; i++) {
        if (!table->is_key[i]) continue;
        Value shared = share(core, inputs[i]);
        if (shared == 0) {
            keys->count = base;
            return PyErr_Occurred() ? RAISED : look_up_open(core, table, inputs, look_up);
        }
        if (shared != inputs[i]) assign(&inputs[i], retained(shared));
        push(keys, shared);
    }
    keys->count = base;
    return look_up_keys(core, table, keys->items + base + 1, NULL, look_up);
}
