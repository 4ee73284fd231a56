// What the kernels of the built-ins share. Each kernel is the twin of a function in builtins/.
#ifndef PICATLITE_KERNELS_H
#define PICATLITE_KERNELS_H

#include "terms/lists.h"

typedef struct Primitive Primitive;

// The inputs are dereferenced and unboxed. A kernel sets its outputs only if it succeeds.
typedef Outcome (*Kernel)(Core *core, Primitive *primitive, const Value *in, Value *out);

#define KERNEL(name) \
    static Outcome name(Core *core UNUSED, Primitive *primitive UNUSED, const Value *in UNUSED, \
                        Value *out UNUSED)

#define MOST_KERNEL_INPUTS 8
#define MOST_KERNEL_OUTPUTS 4
#define WORK_OF_PYTHON_CALL 500

typedef struct {
    const char *name; // `module.name/inputs`
    Kernel kernel;
} KernelEntry;

struct Primitive {
    PyObject_HEAD
    Kernel kernel; // or NULL
    bool can_fail;
    int input_count;      // for a kernel that takes any number
    PyObject *origin;     // what the bridge needs to find the Python function
    PyObject *function;   // NULL until that is needed
    PyObject *context;    // the argument that it takes before its own, or NULL
    PyObject *remembered; // for the kernel's own use, or NULL
    Py_ssize_t python_calls;
};

Outcome resolve_primitive(Core *core, Primitive *primitive);
// Gives the Python function's result as it is.
PyObject *call_python(Core *core, Primitive *primitive, const Value *inputs, Py_ssize_t count);
// The goals that the bindings above `mark` wake, if nothing else watches those variables.
Outcome frozen_goals(Core *core, Py_ssize_t mark, Value *out);
bool prepare_search_types(void);

#endif
