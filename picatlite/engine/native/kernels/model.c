// Picat's variables as the solver's, and the kernel of `wake`.
#include "kernels/model.h"

// The model keeps its attributes alive.
static PyObject *borrowed_attribute(PyObject *object, const char *text, PyObject **name) {
    if (*name == NULL) *name = allocated(PyUnicode_InternFromString(text));
    PyObject *found = allocated(PyObject_GetAttr(object, *name));
    Py_DECREF(found);
    return found;
}

static void read_parts(PyObject *object, Model *model) {
    static PyObject *owners, *untyped, *solver;
    *model = (Model){object, borrowed_attribute(object, "owners", &owners),
                     borrowed_attribute(object, "untyped", &untyped),
                     (Solver *)borrowed_attribute(object, "solver", &solver)};
}

bool open_model(PyObject *object, Model *model) {
    static PyObject *is_direct;
    if (borrowed_attribute(object, "is_direct", &is_direct) != Py_True) return false;
    read_parts(object, model);
    return true;
}

static int64_t stored_number(PyObject *variable) {
    return small_number(unboxed(value_of(watching(variable, WATCHING_NUMBER))));
}

int64_t number_in(const Model *model, PyObject *variable) {
    if (watching(variable, WATCHING_MODEL) != model->object) return NO_VARIABLE;
    PyObject *number = watching(variable, WATCHING_NUMBER);
    bool is_untyped = PyDict_GET_SIZE(model->untyped) && PyDict_Contains(model->untyped, number);
    return is_untyped ? NO_VARIABLE : stored_number(variable);
}

PyObject *owner_of(const Model *model, int64_t number) {
    PyObject *owner = number < Py_SIZE(model->owners) ? list_items(model->owners)[number] : Py_None;
    bool is_current = owner != Py_None && watching(owner, WATCHING_MODEL) == model->object &&
                      stored_number(owner) == number;
    return is_current ? owner : NULL;
}

Outcome name_variable(Core *core, const Model *model, PyObject *variable, int64_t number) {
    Interval bounds = solver_bounds(model->solver, number);
    if (bounds.low == bounds.high) {
        bind(core, variable, boxed_number(bounds.low));
        return SUCCEEDED;
    }
    if (watching(variable, WATCHING_GOALS) != Py_False) return DECLINED;
    if (watchers_of(variable) == NULL) {
        PyObject *fields = allocated(PyList_New(WATCHING_FIELDS));
        for (int i = 0; i < WATCHING_FIELDS; i++) list_items(fields)[i] = Py_NewRef(Py_False);
        ((VarObject *)variable)->watchers = fields;
    }
    set_argument(core, watchers_of(variable), WATCHING_MODEL, Py_NewRef(model->object));
    PyList_SetItem(watchers_of(variable), WATCHING_NUMBER, boxed_number(number));
    while (Py_SIZE(model->owners) <= number) {
        if (PyList_Append(model->owners, Py_None) < 0) lack_of_memory();
    }
    PyList_SetItem(model->owners, number, Py_NewRef(variable));
    return SUCCEEDED;
}

void trail_solver(Core *core, const Model *model) {
    PyObject *height = boxed_number((intptr_t)solver_height(model->solver));
    trail_update(core, (PyObject *)model->solver, boxed_number(0), height);
}

static void bind_fixed(Core *core, const Model *model) {
    size_t count;
    const Value *fixed = solver_take_fixed(model->solver, &count);
    for (size_t i = 0; i < count; i++) {
        PyObject *owner = owner_of(model, (int64_t)fixed[i]);
        if (owner && is_variable(owner = deref(owner))) {
            bind(core, owner, boxed_number(solver_bounds(model->solver, (int64_t)fixed[i]).low));
        }
    }
}

PyObject *bind_fixed_for_python(PyObject *core, PyObject *object) {
    Model model;
    read_parts(object, &model);
    bind_fixed((Core *)core, &model);
    Py_RETURN_NONE;
}

// Actors, and values that are no integers, are left to Python.
Outcome end_change(Core *core, const Model *model) {
    if (solver_has_changes(model->solver) || PyDict_GET_SIZE(model->untyped)) {
        PyObject *result = PyObject_CallMethod(model->object, "end_change", NULL);
        return truth_of(result) == RAISED ? RAISED : SUCCEEDED;
    }
    bind_fixed(core, model);
    return SUCCEEDED;
}

static Outcome take_value(Core *core, const Model *model, PyObject *variable) {
    int64_t number = number_in(model, variable);
    Value value = unboxed(value_of(deref(variable)));
    if (number == NO_VARIABLE || !is_small(value)) return DECLINED;
    Interval wanted = {small_number(value), small_number(value)};
    Interval bounds = solver_bounds(model->solver, number);
    if (!solver_contains(model->solver, number, wanted.low)) return FAILED;
    if (bounds.low == bounds.high) return SUCCEEDED;
    trail_solver(core, model);
    Outcome outcome = solver_restrict(model->solver, number, &wanted, 1);
    return outcome == SUCCEEDED ? end_change(core, model) : outcome;
}

// It may decline half way, since a variable that has only a domain can be woken twice.
KERNEL(woken) {
    Model model = {0};
    for (Py_ssize_t i = small_number(in[0]); i < trail_mark(core); i++) {
        PyObject *variable = list_items(core->trail)[i];
        if (!is_variable(variable) || !watchers_of(variable)) continue;
        if (watching(variable, WATCHING_GOALS) != Py_False ||
            watching(variable, WATCHING_ATTRIBUTES) != Py_False) {
            return frozen_goals(core, small_number(in[0]), out);
        }
        if (is_plain(variable)) continue;
        PyObject *holder = watching(variable, WATCHING_MODEL);
        bool is_open = model.object && holder == model.object;
        if (!is_open && !open_model(holder, &model)) return DECLINED;
        Outcome outcome = take_value(core, &model, variable);
        if (outcome != SUCCEEDED) return outcome;
    }
    return give(out, new_nil());
}

static Outcome bounds_of(Value term, Interval *bounds) {
    if (is_small(term)) {
        *bounds = (Interval){small_number(term), small_number(term)};
        return SUCCEEDED;
    }
    Model model;
    PyObject *variable = object_of(term);
    if (!is_variable(variable) || is_plain(variable)) return DECLINED;
    if (!open_model(watching(variable, WATCHING_MODEL), &model)) return DECLINED;
    int64_t number = number_in(&model, variable);
    if (number == NO_VARIABLE) return DECLINED;
    *bounds = solver_bounds(model.solver, number);
    return SUCCEEDED;
}

KERNEL(least) {
    Interval bounds;
    return bounds_of(in[0], &bounds) == DECLINED ? DECLINED : give_number(out, bounds.low);
}

KERNEL(greatest) {
    Interval bounds;
    return bounds_of(in[0], &bounds) == DECLINED ? DECLINED : give_number(out, bounds.high);
}

const KernelEntry model_kernels[] = {
    {"basic.$woken/1", woken},
    {"cp.fd_min/1", least},
    {"cp.fd_max/1", greatest},
    {NULL, NULL},
};
