// Calling the Python function of a built-in, which is imported when it is first needed.
#include "kernels/kernels.h"

#define FEW_ARGUMENTS 8

Outcome resolve_primitive(Core *core, Primitive *primitive) {
    if (primitive->function) return SUCCEEDED;
    PyObject *found = PyObject_CallMethod(core->bridge, "resolve", "(O)", primitive->origin);
    if (found == NULL) return RAISED;
    Py_XSETREF(primitive->function, Py_NewRef(PyTuple_GET_ITEM(found, 0)));
    if (PyTuple_GET_SIZE(found) > 1) {
        Py_XSETREF(primitive->context, Py_NewRef(PyTuple_GET_ITEM(found, 1)));
    }
    Py_DECREF(found);
    return SUCCEEDED;
}

PyObject *call_python(Core *core, Primitive *primitive, const Value *inputs, Py_ssize_t count) {
    if (resolve_primitive(core, primitive) == RAISED) return NULL;
    PyObject *few[FEW_ARGUMENTS], **arguments = few;
    if (count >= FEW_ARGUMENTS) arguments = allocate((size_t)count + 1, sizeof(PyObject *));
    arguments[0] = primitive->context;
    for (Py_ssize_t i = 0; i < count; i++) arguments[1 + i] = new_reference(inputs[i]);
    bool has_context = primitive->context != NULL;
    PyObject *result = PyObject_Vectorcall(primitive->function, arguments + !has_context,
                                           (size_t)count + has_context, NULL);
    for (Py_ssize_t i = 0; i < count; i++) release_object(arguments[1 + i]);
    if (arguments != few) PyMem_Free((void *)arguments);
    work_until_poll -= WORK_OF_PYTHON_CALL;
    primitive->python_calls++;
    return result;
}
