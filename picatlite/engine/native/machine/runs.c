// `Run` as Python sees it: starting it, resuming it, and its backtraces.
#include "machine/code.h"

// The search starts at the code where the last one ended, as a caller is usually in the same code.
static PyObject *site_in_any(PyObject *codes, const Word *pc, Py_ssize_t *recent) {
    for (Py_ssize_t tried = 0; tried < PyList_GET_SIZE(codes); tried++) {
        PyObject *site = site_at((Code *)PyList_GET_ITEM(codes, *recent), pc);
        if (site) return site;
        *recent = (*recent + 1) % PyList_GET_SIZE(codes);
    }
    return PyErr_Format(PyExc_SystemError, "a frame of the native machine is in no code");
}

// The sites of the goals under way, innermost first, from at most so many frames.
static PyObject *sites_under_way(Run *run, Py_ssize_t most_frames) {
    PyObject *sites = PyList_New(0), *codes = sites ? PySequence_List(run->codes) : NULL;
    Value *frame = run->frame;
    const Word *pc = run->pc;
    for (Py_ssize_t n = 0, recent = 0; codes && pc && n < most_frames; n++) {
        PyObject *site = site_in_any(codes, pc, &recent);
        if (site == NULL || (site != Py_None && PyList_Append(sites, site) < 0)) Py_CLEAR(codes);
        pc = frame[CALLER] == small(0) ? NULL : untagged(frame[LANDING]);
        frame = caller_of(frame);
    }
    if (codes == NULL) Py_CLEAR(sites);
    Py_XDECREF(codes);
    return sites;
}

static void end_run(Run *run) {
    Value *stack = run->stack, *limit = run->limit;
    run->pc = NULL;
    run->stack = run->limit = run->frame = NULL;
    drop_words(stack, limit);
    PyMem_Free(stack);
}

// Tells the exception which goals were under way. It gets only the innermost if memory is short,
// or if it must stop the run at once, as Ctrl-C must.
static void attach_backtrace(Run *run) {
    Py_ssize_t most_frames = PyErr_ExceptionMatches(PyExc_Exception) ? PY_SSIZE_T_MAX : 100000;
    if (PyErr_ExceptionMatches(PyExc_MemoryError)) most_frames = 100;
    PyObject *exception = take_exception(), *sites = sites_under_way(run, most_frames);
    if (sites == NULL || PyObject_SetAttrString(exception, "native_sites", sites) < 0) {
        PyErr_Clear();
    }
    Py_XDECREF(sites);
    raise_again(exception);
}

static PyObject *hand_over_failures(Core *core, PyObject *result) {
    size_t end = core->failure_count, start = end > FAILURES_KEPT ? end - FAILURES_KEPT : 0;
    core->failure_count = 0;
    if (result == NULL || start == end) return result;
    PyObject *sites = PyList_New((Py_ssize_t)(end - start));
    for (size_t i = start; sites && i < end; i++) {
        PyList_SET_ITEM(sites, (Py_ssize_t)(i - start),
                        Py_NewRef(core->failures[i % FAILURES_KEPT]));
    }
    if (!sites || truth_of(PyObject_CallMethod(core->bridge, "failed", "(N)", sites)) == RAISED) {
        Py_CLEAR(result);
    }
    return result;
}

static PyObject *go_on(PyObject *self, PyObject *Py_UNUSED(unused)) {
    return interpret((Run *)self);
}

static PyObject *run_resume(PyObject *self, PyObject *Py_UNUSED(unused)) {
    Run *run = (Run *)self;
    Core *core = run->core;
    if (run->is_running) return PyErr_Format(PyExc_RuntimeError, "the run is already under way");
    if (run->pc == NULL) Py_RETURN_NONE;
    size_t depth = core->tabling.depth, scratch = core->scratch.count;
    // Runs take turns on the trail, and so the same handle means something else to each.
    memset((void *)core->handles, 0, sizeof core->handles);
    run->is_running = true;
    PyObject *result = guarded(go_on, self, NULL);
    run->is_running = false;
    memset((void *)core->handles, 0, sizeof core->handles);
    core->scratch.count = scratch;
    if (result == NULL) {
        attach_backtrace(run);
        abandon_evaluations(core, depth);
    }
    if (result == NULL || result == Py_None) end_run(run);
    return hand_over_failures(core, result);
}

static PyObject *run_sites(PyObject *self, PyObject *most_frames) {
    Py_ssize_t most = PyLong_AsSsize_t(most_frames);
    return most == -1 && PyErr_Occurred() ? NULL : sites_under_way((Run *)self, most);
}

static PyObject *run_close(PyObject *self, PyObject *Py_UNUSED(unused)) {
    if (!((Run *)self)->is_running) end_run((Run *)self);
    Py_RETURN_NONE;
}

static PyObject *start_run(PyObject *type, PyObject *arguments) {
    static uint64_t serial_number;
    Core *core;
    Code *code;
    PyObject *inputs;
    if (!PyArg_ParseTuple(arguments, "O!O!O!", &core_type, &core, &code_type, &code, &PyTuple_Type,
                          &inputs)) {
        return NULL;
    }
    Py_ssize_t count = PyTuple_GET_SIZE(inputs), words = code->words[1];
    if (DETERMINISTIC_HEADER + count > words) {
        return PyErr_Format(PyExc_TypeError, "too many inputs");
    }
    Run *run = (Run *)allocated(PyType_GenericAlloc((PyTypeObject *)type, 0));
    run->core = (Core *)Py_NewRef((PyObject *)core);
    run->codes = allocated(PySet_New(NULL));
    run->serial_number = ++serial_number;
    keep_code(run, code);
    grow_stack(run, (size_t)words);
    run->stack[CALLER] = small(0);
    for (Py_ssize_t i = 0; i < count; i++) {
        run->stack[DETERMINISTIC_HEADER + i] = loaded(PyTuple_GET_ITEM(inputs, i));
    }
    run->pc = code->words + 2;
    run->top = (size_t)words;
    return (PyObject *)run;
}

static PyObject *run_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    return guarded(start_run, (PyObject *)type, arguments);
}

static int run_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Run *)self)->core);
    Py_VISIT(((Run *)self)->codes);
    return 0;
}

static void run_dealloc(PyObject *self) {
    Run *run = (Run *)self;
    PyObject_GC_UnTrack(self);
    end_run(run);
    Py_XDECREF(run->codes);
    Py_XDECREF(run->core);
    Py_TYPE(self)->tp_free(self);
}

static PyMethodDef run_methods[] = {
    {"resume", run_resume, METH_NOARGS, "The next answer and whether it is the last, or None."},
    {"sites", run_sites, METH_O, "The goals under way, innermost first."},
    {"close", run_close, METH_NOARGS, "Give up the remaining answers."},
    {NULL, NULL, 0, NULL},
};

PyTypeObject run_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Run",
    .tp_basicsize = sizeof(Run),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = run_new,
    .tp_traverse = run_traverse,
    .tp_dealloc = run_dealloc,
    .tp_methods = run_methods,
};
