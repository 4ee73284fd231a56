// The extension module.
#include "machine/code.h"
#include <structmember.h>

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
        has_slot_at(map_type, "kind", offsetof(MapObject, kind)) &&
        has_slot_at(map_type, "order", offsetof(MapObject, order))) {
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
