// What the interpreter asks of its run: a larger stack, more code, and a `catch` to go to.
#include "machine/code.h"

void grow_stack(Run *run, size_t least_words) {
    size_t old = (size_t)(run->limit - run->stack), size = Py_MAX(least_words, old + old / 4) + 32;
    size_t frame = old ? (size_t)(run->frame - run->stack) : 0;
    run->stack = reallocate(run->stack, size, sizeof(Value));
    run->frame = run->stack + frame;
    run->limit = run->stack + size;
    for (size_t i = old; i < size; i++) run->stack[i] = EMPTY;
    work_until_poll -= (intptr_t)(size - old);
}

// `cl` may replace code that frames are still in, so a run keeps all that it has entered.
void keep_code(Run *run, Code *code) {
    if (code->last_run == run->serial_number) return;
    if (PySet_Add(run->codes, (PyObject *)code) < 0) lack_of_memory();
    code->last_run = run->serial_number;
}

const Word *entry_for(Run *run, PyObject *name, Py_ssize_t arity, bool is_function) {
    PyObject *by_arity = PyDict_GetItemWithError(run->core->entries, name), *code = NULL;
    Py_ssize_t place = 2 * arity + is_function;
    if (by_arity && place < PyList_GET_SIZE(by_arity)) code = PyList_GET_ITEM(by_arity, place);
    if (code && code != Py_None) {
        Py_INCREF(code);
    } else if (!(code = PyObject_CallMethod(run->core->bridge, "entry", "Onin", name, arity,
                                            is_function, place))) {
        return NULL;
    }
    keep_code(run, (Code *)code);
    Py_DECREF(code);
    return ((Code *)code)->entry;
}

PyObject *take_exception(void) {
    PyObject *type, *exception, *traceback;
    PyErr_Fetch(&type, &exception, &traceback);
    PyErr_NormalizeException(&type, &exception, &traceback);
    if (traceback) PyException_SetTraceback(exception, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return exception;
}

void raise_again(PyObject *taken) {
    PyErr_Restore(Py_NewRef(Py_TYPE(taken)), taken, PyException_GetTraceback(taken));
}

// The LEAVE_CATCH that follows a landing, if one does.
static const Word *handler_after(const Word *landing) {
    const Word *results = *landing == OP_RETURNED ? landing + 2 : landing + 4;
    if (*landing != OP_RETURNED && *landing != OP_ANSWERED) return NULL;
    return results[1 + *results] == OP_LEAVE_CATCH ? results + 1 + *results : NULL;
}

bool unwind_to_handler(Run *run) {
    PyObject *exception = take_exception();
    for (Value *frame = run->frame; frame[CALLER] != small(0); frame = caller_of(frame)) {
        const Word *landing = untagged(frame[LANDING]), *handler = handler_after(landing);
        if (handler == NULL) continue;
        Value *catcher = caller_of(frame);
        Outcome stops =
            truth_of(PyObject_CallMethod(run->core->bridge, "stops", "ONn", exception,
                                         new_reference(fetch(catcher, handler + 2)),
                                         small_number(*register_at(catcher, handler[3]))));
        if (stops == FAILED) continue;
        Py_SETREF(exception, stops == RAISED ? take_exception() : NULL);
        if (stops == RAISED) continue;
        abandon_evaluations(run->core, (size_t)small_number(*register_at(catcher, handler[4])));
        drop_words(frame, run->stack + run->top);
        if (*landing == OP_ANSWERED) assign(register_at(catcher, landing[3]), NO_FRAME);
        assign(register_at(catcher, handler[1]), small(1));
        run->top = (size_t)(frame - run->stack);
        run->frame = catcher;
        run->pc = handler + 5;
        return true;
    }
    raise_again(exception);
    return false;
}
