// Tabled calls and answers that are not ground. The twin of tabling/open_calls.py.
#include "kernels/kernels.h"
#include "tabling/tables.h"

// A structure with no name to speak of, from the values above `base`, which it pops.
static PyObject *row_from_scratch(Core *core, size_t base) {
    push(&core->scratch, EMPTY); // so that no row is the empty array, which is an atom
    return array_from_scratch(core, base);
}

// The key for a term that holds a map, or 0 after an exception, as for a cyclic term.
static Value key_from_python(Core *core, Table *table, PyObject *term, bool *is_open) {
    PyObject *described = PyObject_CallMethod(table->helper, "stand_in", "(O)", term);
    if (described == NULL) return 0;
    Value key = share(core, value_of(tuple_items(described)[0]));
    *is_open = tuple_items(described)[1] == Py_True;
    Py_DECREF(described);
    return key;
}

// Equal for two rows exactly when they are variants. Counts the variables, if it can.
static Value variant_key(Core *core, Table *table, PyObject *row, Py_ssize_t *variables) {
    bool is_open;
    Value key = share_variant(core, row, variables);
    return key ? key : key_from_python(core, table, row, &is_open);
}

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

Outcome look_up_open(Core *core, Table *table, Value *inputs, LookUp *look_up) {
    size_t base = core->scratch.count;
    look_up->rules = NULL;
    PyObject *shape = allocated(PyBytes_FromStringAndSize(NULL, table->input_count + 1));
    Outcome outcome = look_up_shape(core, table, inputs, shape, look_up);
    Py_DECREF(shape);
    return discarding(core, base, outcome);
}

INLINE Py_ssize_t source_of(OpenCall *open, Py_ssize_t output) {
    return one_digit_value(tuple_items(open->sources)[output]);
}

Outcome add_open_call_answer(Core *core, TabledCall *call, OpenCall *open, const Value *outputs) {
    Py_ssize_t width = call->table->width;
    PyObject *wider = blank_tuple(width);
    for (Py_ssize_t i = 0; i < width; i++) {
        Py_ssize_t source = source_of(open, i), input = source - open->own;
        tuple_items(wider)[i] = input < 0 ? new_reference(outputs[source])
                                          : Py_NewRef(list_items(open->copies)[1 + input]);
    }
    Outcome outcome = add_answer(core, call, (const Value *)tuple_items(wider));
    release_object(wider);
    return outcome;
}

Value new_open_answer(Core *core, TabledCall *call, const Value *outputs) {
    size_t base = core->scratch.count;
    for (Py_ssize_t i = 0; i < call->table->width; i++) push(&core->scratch, outputs[i]);
    PyObject *row = row_from_scratch(core, base), *copy = NULL;
    Py_ssize_t variables;
    Value key = variant_key(core, call->table, row, &variables), answer = 0;
    if (key) {
        if (call->open_answers == NULL) call->open_answers = allocated(PySet_New(NULL));
        Py_ssize_t known = PySet_GET_SIZE(call->open_answers);
        PyObject *address = allocated(PyLong_FromVoidPtr(object_of(key)));
        if (PySet_Add(call->open_answers, address) < 0) lack_of_memory();
        Py_DECREF(address);
        if (PySet_GET_SIZE(call->open_answers) == known) answer = value_of(Py_None);
    }
    if (key && !answer && (copy = copy_term(core, row, NULL))) {
        answer = value_of(allocated(PyType_GenericAlloc(&open_answer_type, 0)));
        ((OpenAnswer *)answer)->row = copy;
    }
    release_object(row);
    return answer;
}

PyObject *accept_offer(Core *core, PyObject *offer, Py_ssize_t index) {
    if (Py_IS_TYPE(offer, &open_answer_type)) {
        return copy_term(core, ((OpenAnswer *)offer)->row, NULL);
    }
    OpenCall *open = (OpenCall *)offer;
    Py_ssize_t width = Py_SIZE(open->sources);
    PyObject *answer = PySequence_Fast_ITEMS(open->found)[index];
    bool is_open = Py_IS_TYPE(answer, &open_answer_type);
    if ((answer = is_open ? accept_offer(core, answer, 0) : Py_NewRef(answer)) == NULL) return NULL;
    PyObject **parts = is_open ? list_items(answer) + 1 : width > 1 ? tuple_items(answer) : &answer;
    size_t base = core->scratch.count;
    Outcome outcome = SUCCEEDED;
    for (Py_ssize_t i = 0; i < width && outcome != RAISED; i++) {
        Py_ssize_t input = source_of(open, i) - open->own;
        if (input < 0) push(&core->scratch, value_of(parts[i]));
        if (input >= 0) outcome = unify(core, list_items(open->originals)[1 + input], parts[i]);
    }
    PyObject *outputs = row_from_scratch(core, base);
    release_object(answer);
    if (outcome == RAISED) Py_CLEAR(outputs);
    return outputs;
}

static void open_call_dealloc(PyObject *self) {
    OpenCall *open = (OpenCall *)self;
    PyObject *parts[] = {open->sources, open->originals, open->copies, open->found};
    for (size_t i = 0; i < sizeof parts / sizeof(PyObject *); i++) {
        if (parts[i]) release_object(parts[i]);
    }
    Py_TYPE(self)->tp_free(self);
}

static void open_answer_dealloc(PyObject *self) {
    release_object(((OpenAnswer *)self)->row);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject open_call_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.OpenCall",
    .tp_basicsize = sizeof(OpenCall),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = open_call_dealloc,
};

PyTypeObject open_answer_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.OpenAnswer",
    .tp_basicsize = sizeof(OpenAnswer),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = open_answer_dealloc,
};
