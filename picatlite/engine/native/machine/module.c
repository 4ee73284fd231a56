// The extension module.
#include "machine/code.h"
#include "solver/solver.h"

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

static bool has_slot_at(PyTypeObject *type, const char *name, size_t offset) {
    PyObject *slot = PyObject_GetAttrString((PyObject *)type, name);
    bool is_there = slot && is_slot_at(slot, offset);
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
        has_slot_at(map_type, "kind", offsetof(MapObject, kind)) &&
        has_slot_at(map_type, "order", offsetof(MapObject, order))) {
        return true;
    }
    PyErr_SetString(PyExc_ImportError, "the native machine was built for other terms");
    return false;
}

static bool find_poll_function(void) {
    PyObject *watchdog = PyImport_ImportModule("picatlite.engine.limits.watchdog");
    poll_function = watchdog ? PyObject_GetAttrString(watchdog, "poll") : NULL;
    Py_XDECREF(watchdog);
    return poll_function != NULL;
}

// The machine's types, pools and classes of terms are global, so one import of picatlite owns them.
static const char *why_unavailable(void) {
    if (PyInterpreterState_Get() != PyInterpreterState_Main()) {
        return "it runs only in the main interpreter";
    }
    return set_head_function ? "another import of picatlite in this process has it" : NULL;
}

static int fill_module(PyObject *module) {
    PyTypeObject *types[] = {&core_type,  &code_type,      &run_type,         &primitive_type,
                             &table_type, &open_call_type, &open_answer_type, &solver_type};
    if (why_unavailable()) {
        PyErr_SetString(PyExc_ImportError, why_unavailable());
        return -1;
    }
    if (!find_terms() || !find_poll_function() || !prepare_search_types()) return -1;
    for (size_t i = 0; i < sizeof types / sizeof(PyTypeObject *); i++) {
        if (PyModule_AddType(module, types[i]) < 0) return -1;
    }
    if (PyModule_AddStringConstant(module, "FINGERPRINT", OPCODE_FINGERPRINT) < 0) return -1;
    return (set_head_function = PyObject_GetAttrString(module, "set_head")) ? 0 : -1;
}

// With this slot Python runs `fill_module` on every import. Without, it would give a
// sub-interpreter a copy of the first import's module.
static PyModuleDef_Slot slots[] = {{Py_mod_exec, (void *)fill_module}, {0, NULL}};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "picatlite.engine.native._machine",
    .m_doc = "The native machine.",
    .m_methods = functions,
    .m_slots = slots,
};

PyMODINIT_FUNC PyInit__machine(void) { return PyModuleDef_Init(&definition); }
