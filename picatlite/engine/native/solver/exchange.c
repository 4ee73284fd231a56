// Domains as Python objects, and the two propagators that need them: the one that logs changes to a
// watched variable, and the one that leaves a sum of very long numbers to its twin.
#include "solver/propagators.h"

static PyObject *intervals_as_list(const Interval *intervals, size_t count) {
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyObject *pair =
            Py_BuildValue("LL", (long long)intervals[i].low, (long long)intervals[i].high);
        PyList_SET_ITEM(list, (Py_ssize_t)i, pair);
        if (pair == NULL) Py_CLEAR(list);
    }
    return list;
}

PyObject *domain_as_list(Solver *solver, const Variable *x) {
    size_t count = list_intervals(solver, x);
    return intervals_as_list(solver->workspace.start, count);
}

bool read_clamped(PyObject *integer, int64_t *value) {
    int overflow;
    long long read = PyLong_AsLongLongAndOverflow(integer, &overflow);
    *value = clamped(overflow ? overflow * NO_BOUND : read);
    return read != -1 || !PyErr_Occurred();
}

Py_ssize_t read_intervals(Solver *solver, PyObject *pairs) {
    PyObject *items = PySequence_Fast(pairs, "a domain is a sequence of pairs");
    Py_ssize_t count = items ? PySequence_Fast_GET_SIZE(items) : -1;
    Interval *intervals = reserved(&solver->arguments, (size_t)(count + 1), sizeof(Interval));
    for (Py_ssize_t i = 0; i < count; i++) {
        PyObject *pair = PySequence_Fast_GET_ITEM(items, i);
        if (!(PyTuple_Check(pair) || PyList_Check(pair)) || Py_SIZE(pair) != 2) {
            PyErr_SetString(PyExc_TypeError, "a domain is a sequence of pairs");
            count = -1;
        } else if (!read_clamped(PySequence_Fast_GET_ITEM(pair, 0), &intervals[i].low) ||
                   !read_clamped(PySequence_Fast_GET_ITEM(pair, 1), &intervals[i].high)) {
            count = -1;
        }
    }
    Py_XDECREF(items);
    return count;
}

typedef struct {
    Propagator base;
    const Interval *seen;
    size_t seen_count;
} Watch;

static void remember_domain(Solver *solver, Watch *self) {
    size_t count = list_intervals(solver, self->base.variables[0]);
    Interval *seen = in_arena(solver, count, sizeof(Interval));
    SET_TRAILED(solver, self->seen,
                memcpy(seen, solver->workspace.start, count * sizeof(Interval)));
    SET_TRAILED(solver, self->seen_count, count);
}

static void propagate_watch(Solver *solver, Propagator *base) {
    Watch *self = (Watch *)base;
    const Variable *x = base->variables[0];
    size_t count = 0;
    for (const Interval *seen = self->seen; seen < self->seen + self->seen_count; seen++) {
        for (int64_t low = seen->low; low <= seen->high;) {
            int64_t kept =
                low > x->high ? seen->high + 1 : Py_MIN(value_from(x, low), seen->high + 1);
            if (low < kept) {
                Interval *removed = reserved(&solver->workspace, count + 1, sizeof(Interval));
                removed[count++] = (Interval){low, kept - 1};
            }
            low = kept > seen->high ? kept : end_of_run(x, kept) + 1;
        }
    }
    if (count == 0) return;
    if (solver->changes == NULL) solver->changes = allocated(PyList_New(0));
    PyObject *change = Py_BuildValue(
        "INLL", x->number, intervals_as_list(solver->workspace.start, count),
        (long long)self->seen[0].low, (long long)self->seen[self->seen_count - 1].high);
    if (change == NULL || PyList_Append(solver->changes, change) < 0) solver->state = HAS_EXCEPTION;
    Py_XDECREF(change);
    remember_domain(solver, self);
}

void post_watch(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_watch, .is_deferred = true};
    for (const Subscription *woken = xs[0]->woken[ON_DOMAIN]; woken; woken = woken->next) {
        if (woken->propagator->kind == &kind) return;
    }
    Watch *self = new_propagator(solver, sizeof *self, &kind, xs, count);
    remember_domain(solver, self);
    subscribe_all(solver, &self->base, ON_DOMAIN);
}

typedef struct {
    Propagator base;
    PyObject *constraint; // the solver's `long_constraints` owns it
    bool is_reified;
} LongLinear;

static void propagate_long_linear(Solver *solver, Propagator *base) {
    const LongLinear *self = (LongLinear *)base;
    PyObject *domains = allocated(PyList_New(base->count));
    for (size_t i = 0; i < base->count; i++) {
        PyList_SET_ITEM(domains, i, allocated(domain_as_list(solver, base->variables[i])));
    }
    PyObject **parts = tuple_items(self->constraint);
    const char *kind = self->is_reified ? "reified_linear" : "linear";
    domains = call_twin("solver.solver", "narrowed", "sNOOO", kind, domains, parts[0], parts[1],
                        parts[2]);
    if (domains == NULL) solver->state = HAS_EXCEPTION;
    if (domains == Py_None) wipe_out(solver);
    for (size_t i = 0; i < base->count && !has_failed(solver); i++) {
        Py_ssize_t count = read_intervals(solver, PyList_GET_ITEM(domains, i));
        if (count < 0) {
            solver->state = HAS_EXCEPTION;
        } else {
            keep_intervals(solver, base->variables[i], solver->arguments.start, (size_t)count);
        }
    }
    Py_XDECREF(domains);
}

void post_long_linear(Solver *solver, Variable **xs, size_t count, bool is_reified,
                      PyObject *constraint) {
    static const Kind kind = {.propagate = propagate_long_linear};
    if (solver->long_constraints == NULL) solver->long_constraints = allocated(PyList_New(0));
    Py_ssize_t in_use = (Py_ssize_t)solver->long_count;
    if (PyList_SetSlice(solver->long_constraints, in_use, PY_SSIZE_T_MAX, NULL) < 0 ||
        PyList_Append(solver->long_constraints, constraint) < 0) {
        lack_of_memory();
    }
    SET_TRAILED(solver, solver->long_count, solver->long_count + 1);
    LongLinear *self = new_propagator(solver, sizeof *self, &kind, xs, count);
    self->constraint = constraint, self->is_reified = is_reified;
    subscribe_all(solver, &self->base, ON_DOMAIN);
}
