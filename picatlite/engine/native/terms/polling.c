// Calls Python often enough for it to check limits, handle signals and run other threads.
#include "terms/polling.h"
#include <time.h>

#define WORK_BETWEEN_CLOCK_READINGS 20000
#define NANOSECONDS_BETWEEN_POLLS 1000000

intptr_t work_until_poll;
PyObject *poll_function;

bool poll_host(void) {
    static uint64_t last_poll;
    struct timespec now;
    work_until_poll = WORK_BETWEEN_CLOCK_READINGS;
    timespec_get(&now, TIME_UTC);
    uint64_t nanoseconds = (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
    if (nanoseconds - last_poll < NANOSECONDS_BETWEEN_POLLS) return true;
    last_poll = nanoseconds;
    PyObject *frame = (PyObject *)PyEval_GetFrame();
    PyObject *result = PyObject_CallOneArg(poll_function, frame ? frame : Py_None);
    Py_XDECREF(result);
    return result != NULL;
}
