// A primitive is a built-in as compiled code calls it: a kernel if there is one, and a Python
// function for all that the kernel declines.
#include "machine/code.h"

extern const KernelEntry number_kernels[], term_kernels[], list_kernels[], order_kernels[],
    text_kernels[], map_kernels[], search_kernels[], planning_kernels[], model_kernels[],
    posting_kernels[], relaxation_kernels[], variable_kernels[], output_kernels[];

static const KernelEntry *const families[] = {
    number_kernels,     term_kernels,     list_kernels,     order_kernels, text_kernels,
    map_kernels,        search_kernels,   planning_kernels, model_kernels, posting_kernels,
    relaxation_kernels, variable_kernels, output_kernels,
};

static Kernel kernel_named(const char *name) {
    for (size_t i = 0; i < sizeof families / sizeof *families; i++) {
        for (const KernelEntry *entry = families[i]; entry->name; entry++) {
            if (strcmp(entry->name, name) == 0) return entry->kernel;
        }
    }
    return NULL;
}

PyObject *kernel_names(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    PyObject *names = PyList_New(0);
    for (size_t i = 0; i < sizeof families / sizeof *families; i++) {
        for (const KernelEntry *entry = families[i]; names && entry->name; entry++) {
            PyObject *name = PyUnicode_FromString(entry->name);
            if (name == NULL || PyList_Append(names, name) < 0) Py_CLEAR(names);
            Py_XDECREF(name);
        }
    }
    return names;
}

static PyObject *primitive_new(PyTypeObject *type, PyObject *arguments,
                               PyObject *Py_UNUSED(keywords)) {
    const char *name;
    int can_fail;
    PyObject *origin;
    if (!PyArg_ParseTuple(arguments, "spO", &name, &can_fail, &origin)) return NULL;
    Primitive *primitive = (Primitive *)type->tp_alloc(type, 0);
    if (primitive == NULL) return NULL;
    primitive->kernel = kernel_named(name);
    if (primitive->kernel) primitive->input_count = name[strlen(name) - 1] - '0';
    primitive->can_fail = can_fail;
    primitive->origin = Py_NewRef(origin);
    return (PyObject *)primitive;
}

static int primitive_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Primitive *)self)->function);
    Py_VISIT(((Primitive *)self)->context);
    Py_VISIT(((Primitive *)self)->remembered);
    return 0;
}

static void primitive_dealloc(PyObject *self) {
    Primitive *primitive = (Primitive *)self;
    PyObject_GC_UnTrack(self);
    Py_XDECREF(primitive->origin);
    Py_XDECREF(primitive->function);
    Py_XDECREF(primitive->context);
    Py_XDECREF(primitive->remembered);
    Py_TYPE(self)->tp_free(self);
}

static PyMemberDef primitive_members[] = {
    {"python_calls", T_PYSSIZET, offsetof(Primitive, python_calls), READONLY, NULL},
    {NULL, 0, 0, 0, NULL},
};

PyTypeObject primitive_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Primitive",
    .tp_basicsize = sizeof(Primitive),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = primitive_new,
    .tp_traverse = primitive_traverse,
    .tp_dealloc = primitive_dealloc,
    .tp_members = primitive_members,
};
