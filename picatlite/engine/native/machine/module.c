// The extension module, its calls back to Python, and `Core`: the state of one machine.
#include "machine/code.h"
#include "tabling/tables.h"
#include <structmember.h>

PyObject *call_twin(const char *module, const char *function, const char *format, ...) {
    va_list values;
    va_start(values, format);
    PyObject *arguments = Py_VaBuildValue(format, values);
    va_end(values);
    PyObject *name = arguments ? PyUnicode_FromFormat("picatlite.engine.%s", module) : NULL;
    PyObject *imported = name ? PyImport_Import(name) : NULL;
    PyObject *twin = imported ? PyObject_GetAttrString(imported, function) : NULL;
    PyObject *result = twin ? PyObject_Call(twin, arguments, NULL) : NULL;
    Py_XDECREF(twin);
    Py_XDECREF(imported);
    Py_XDECREF(name);
    Py_XDECREF(arguments);
    work_until_poll -= 1000;
    return result;
}

Outcome truth_of(PyObject *taken_result) {
    if (taken_result == NULL) return RAISED;
    int truth = PyObject_IsTrue(taken_result);
    Py_DECREF(taken_result);
    return (Outcome)truth;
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
    return shared ? new_reference(shared) : Py_NewRef(Py_None);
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

static PyObject *release_spare_memory(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    empty_pools();
    Py_RETURN_NONE;
}

static PyObject *use_huge_pages(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    use_huge_pages_for_objects();
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
    {"use_huge_pages", use_huge_pages, METH_NOARGS, "Keep Python's objects in huge pages."},
    {"set_head", set_head, METH_VARARGS, "Replace the head of a list cell."},
    {"kernel_names", kernel_names, METH_NOARGS, "The built-ins that have a kernel."},
    {"release_spare_memory", release_spare_memory, METH_NOARGS, "Free the pooled objects."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,          .m_name = "picatlite.engine.native._machine",
    .m_doc = "The native machine.", .m_size = -1,
    .m_methods = functions,
};

static bool has_slot_at(PyTypeObject *type, const char *name, size_t offset) {
    PyObject *slot = PyObject_GetAttrString((PyObject *)type, name);
    bool is_there = slot && Py_IS_TYPE(slot, &PyMemberDescr_Type) &&
                    ((PyMemberDescrObject *)slot)->d_member->offset == (Py_ssize_t)offset;
    Py_XDECREF(slot);
    return is_there;
}

// The classes and atoms of engine/terms, which must be laid out as cpython.h says.
static bool find_terms(void) {
    PyObject *terms = PyImport_ImportModule("picatlite.engine.terms");
    if (terms == NULL) return false;
    bool found = (var_type = (PyTypeObject *)PyObject_GetAttrString(terms, "Var")) &&
                 (map_type = (PyTypeObject *)PyObject_GetAttrString(terms, "Map")) &&
                 (nil_atom = PyObject_GetAttrString(terms, "NIL")) &&
                 (array_atom = PyObject_GetAttrString(terms, "ARRAY"));
    Py_DECREF(terms);
    if (!found) return false;
    // Python has one object for each of these characters. Its hash then tells it from the rest.
    for (int code = 0; code < 256; code++) {
        PyObject *character = PyUnicode_FromOrdinal(code);
        if (character == NULL) return false;
        text_hash(character);
        Py_DECREF(character);
    }
    PyUnicode_InternInPlace(&nil_atom);
    PyUnicode_InternInPlace(&array_atom);
    if (var_type->tp_basicsize == sizeof(VarObject) &&
        map_type->tp_basicsize == sizeof(MapObject) &&
        has_slot_at(map_type, "copies", offsetof(MapObject, copies)) &&
        has_slot_at(map_type, "entries", offsetof(MapObject, entries)) &&
        has_slot_at(map_type, "kind", offsetof(MapObject, kind))) {
        return true;
    }
    PyErr_SetString(PyExc_ImportError, "the native machine was built for other terms");
    return false;
}

PyMODINIT_FUNC PyInit__machine(void) {
    PyTypeObject *types[] = {&core_type,  &code_type,      &run_type,        &primitive_type,
                             &table_type, &open_call_type, &open_answer_type};
    PyObject *module = find_terms() && prepare_search_types() ? PyModule_Create(&definition) : NULL;
    for (size_t i = 0; module && i < sizeof types / sizeof(PyTypeObject *); i++) {
        if (PyModule_AddType(module, types[i]) < 0) Py_CLEAR(module);
    }
    if (module && (PyModule_AddStringConstant(module, "FINGERPRINT", OPCODE_FINGERPRINT) < 0 ||
                   !(set_head_function = PyObject_GetAttrString(module, "set_head")))) {
        Py_CLEAR(module);
    }
    return module;
}
