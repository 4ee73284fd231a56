// Calls from C to its twins in Python, for the cases that the C leaves to them.
#include "terms/core.h"

PyObject *call_twin(const char *module, const char *function, const char *format, ...) {
    va_list values;
    va_start(values, format);
    PyObject *arguments = Py_VaBuildValue(format, values);
    va_end(values);
    PyObject *name = arguments ? PyUnicode_FromFormat("picatlite.engine.%s", module) : NULL;
    PyObject *imported = name ? PyImport_GetModule(name) : NULL;
    if (imported == NULL && !PyErr_Occurred()) imported = PyImport_Import(name);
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
