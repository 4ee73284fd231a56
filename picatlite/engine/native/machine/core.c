// `Core`, the state of one machine, as Python sees it.
#include "kernels/model.h"
#include "machine/code.h"

static PyObject *core_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *bridge, *trail, *entries, *structures;
    if (!PyArg_ParseTuple(arguments, "OO!O!O!", &bridge, &PyList_Type, &trail, &PyDict_Type,
                          &entries, &PyDict_Type, &structures)) {
        return NULL;
    }
    Core *core = (Core *)type->tp_alloc(type, 0);
    if (core == NULL) return NULL;
    core->bridge = Py_NewRef(bridge);
    core->trail = Py_NewRef(trail);
    core->entries = Py_NewRef(entries);
    core->structures = Py_NewRef(structures);
    core->tabling.oldest_read = NO_DEPENDENCY;
    open_store(&core->store);
    return (PyObject *)core;
}

static int core_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Core *)self)->bridge);
    Py_VISIT(((Core *)self)->trail);
    Py_VISIT(((Core *)self)->entries);
    Py_VISIT(((Core *)self)->structures);
    return 0;
}

static void core_dealloc(PyObject *self) {
    Core *core = (Core *)self;
    PyObject_GC_UnTrack(self);
    clear_store(&core->store);
    PyMem_Free(core->scratch.items);
    PyMem_Free(core->tabling.incomplete.items);
    PyMem_Free(core->tabling.evaluations);
    Py_XDECREF(core->bridge);
    Py_XDECREF(core->trail);
    Py_XDECREF(core->entries);
    Py_XDECREF(core->structures);
    Py_TYPE(self)->tp_free(self);
    empty_pools();
}

static PyObject *share_term(PyObject *self, PyObject *term) {
    Value shared = share((Core *)self, value_of(term));
    if (shared) return new_reference(shared);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

static PyObject *core_share(PyObject *self, PyObject *term) {
    return guarded(share_term, self, term);
}

static PyObject *copy_for_python(PyObject *self, PyObject *term) {
    return copy_term((Core *)self, term, NULL);
}

static PyObject *core_copy(PyObject *self, PyObject *term) {
    return guarded(copy_for_python, self, term);
}

static PyObject *core_bind_fixed(PyObject *self, PyObject *model) {
    return guarded(bind_fixed_for_python, self, model);
}

static PyObject *core_is_shared(PyObject *self, PyObject *term) {
    return PyBool_FromLong(is_compound(term) && is_shared((Core *)self, term));
}

static PyObject *core_clear_store(PyObject *self, PyObject *Py_UNUSED(unused)) {
    clear_store(&((Core *)self)->store);
    Py_RETURN_NONE;
}

static PyObject *core_expect_updates(PyObject *self, PyObject *Py_UNUSED(unused)) {
    ((Core *)self)->terms_may_change = structures_may_change = true;
    Py_RETURN_NONE;
}

static PyMethodDef core_methods[] = {
    {"share", core_share, METH_O, "The shared copy of a term, or None if it has none."},
    {"copy", core_copy, METH_O, "A copy of a term, as the machine itself would build it."},
    {"bind_fixed", core_bind_fixed, METH_O, "Bind the variables that a model's solver has fixed."},
    {"is_shared", core_is_shared, METH_O, "Whether this very object is in the store."},
    {"clear_store", core_clear_store, METH_NOARGS, "Forget the shared terms."},
    {"expect_updates", core_expect_updates, METH_NOARGS, "Terms may now be changed in place."},
    {NULL, NULL, 0, NULL},
};

static PyMemberDef core_members[] = {
    {"shared_count", T_PYSSIZET, offsetof(Core, store.count), READONLY, NULL},
    {"incomplete_count", T_PYSSIZET, offsetof(Core, tabling.incomplete.count), READONLY, NULL},
    {"oldest_read", T_PYSSIZET, offsetof(Core, tabling.oldest_read), 0, NULL},
    {"states_stored", T_PYSSIZET, offsetof(Core, states_stored), READONLY, NULL},
    {"was_last_answer", T_BOOL, offsetof(Core, was_last_answer), READONLY, NULL},
    {NULL, 0, 0, 0, NULL},
};

PyTypeObject core_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Core",
    .tp_basicsize = sizeof(Core),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = core_new,
    .tp_traverse = core_traverse,
    .tp_dealloc = core_dealloc,
    .tp_methods = core_methods,
    .tp_members = core_members,
};
