// Keys and answers that are not ground. With calls.c, the twin of tabling/open_calls.py.
#include "tabling/tables.h"

// A structure with no name to speak of, from the values above `base`, which it pops.
PyObject *row_from_scratch(Core *core, size_t base) {
    push(&core->scratch, EMPTY); // so that no row is the empty array, which is an atom
    return array_from_scratch(core, base);
}

// The key for a term that holds a map, or 0 after an exception, as for a cyclic term.
Value key_from_python(Core *core, Table *table, PyObject *term, bool *is_open) {
    PyObject *described = PyObject_CallMethod(table->helper, "stand_in", "(O)", term);
    if (described == NULL) return 0;
    Value key = share(core, value_of(tuple_items(described)[0]));
    *is_open = tuple_items(described)[1] == Py_True;
    Py_DECREF(described);
    return key;
}

// Equal for two rows exactly when they are variants. Counts the variables, if it can.
Value variant_key(Core *core, Table *table, PyObject *row, Py_ssize_t *variables) {
    bool is_open;
    Value key = share_variant(core, row, variables);
    return key || PyErr_Occurred() ? key : key_from_python(core, table, row, &is_open);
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
