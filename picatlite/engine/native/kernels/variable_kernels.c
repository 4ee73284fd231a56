// Finding the variables of a term, and the goals that wait for one.
#include "kernels/model.h"

// A walk this long may be in a cycle, or in shared parts. Python's remembers where it has been.
#define LONGEST_BLIND_WALK (1 << 20)

// Adds each unbound variable to the dict `found`, from the left. With no dict, fails at the first.
static Outcome find_variables(Core *core, Value root, PyObject *found) {
    Buffer *pending = &core->scratch;
    size_t base = pending->count;
    intptr_t steps = 0;
    if (!is_small(root)) push(pending, root);
    while (pending->count > base) {
        PyObject *term = deref(object_of(pending->items[--pending->count]));
        if (is_interrupted() || steps > LONGEST_BLIND_WALK) return discarding(core, base, DECLINED);
        if (is_atomic(term) || (!core->terms_may_change && !is_tracked(term))) continue;
        if (is_compound(term)) {
            PyObject **parts = PySequence_Fast_ITEMS(term);
            for (Py_ssize_t i = Py_SIZE(term) - 1; i >= 0; i--, steps++) {
                if (!is_atomic(parts[i])) push(pending, value_of(parts[i]));
            }
            work_until_poll -= Py_SIZE(term) >> 2;
        } else if (found == NULL || !is_variable(term)) {
            return discarding(core, base, found ? DECLINED : FAILED);
        } else {
            allocated(PyDict_SetDefault(found, term, Py_None));
        }
    }
    return SUCCEEDED;
}

// Pushes a term's variables on the scratch stack.
static bool gather_variables(Core *core, Value term) {
    PyObject *found = allocated(PyDict_New()), *variable;
    bool is_whole = find_variables(core, term, found) == SUCCEEDED;
    for (Py_ssize_t place = 0; is_whole && PyDict_Next(found, &place, &variable, NULL);) {
        push(&core->scratch, value_of(variable));
    }
    Py_DECREF(found);
    return is_whole;
}

KERNEL(is_ground) { return find_variables(core, in[0], NULL); }

KERNEL(variables) {
    size_t base = core->scratch.count;
    return gather_variables(core, in[0]) ? give(out, list_from_scratch(core, base, new_nil()))
                                         : DECLINED;
}

KERNEL(bind_variables) {
    size_t base = core->scratch.count;
    if (!gather_variables(core, in[0])) return DECLINED;
    for (size_t i = base; i < core->scratch.count; i++) {
        if (core->scratch.items[i] != in[1]) {
            bind(core, scratch_item(core, i), new_reference(in[1]));
        }
    }
    return discarding(core, base, SUCCEEDED);
}

static PyObject *value_port(void) {
    static PyObject *port;
    if (port == NULL) port = allocated(PyUnicode_InternFromString("value"));
    return port;
}

KERNEL(freeze) {
    if (!has_type(in[0], var_type)) return DECLINED;
    VarObject *variable = (VarObject *)object_of(in[0]);
    if (variable->watchers == NULL) {
        variable->watchers = allocated(Py_BuildValue("[OOOi]", Py_False, Py_False, Py_False, 0));
    }
    PyObject **fields = list_items(variable->watchers);
    if (fields[WATCHING_MODEL] != Py_False) return DECLINED;
    PyObject *waiting = new_cell(Py_NewRef(value_port()), new_reference(in[1]));
    set_argument(core, variable->watchers, WATCHING_GOALS,
                 new_cell(waiting, Py_NewRef(fields[WATCHING_GOALS])));
    return SUCCEEDED;
}

// Python takes over at a domain, an actor, or a binding to another variable.
Outcome frozen_goals(Core *core, Py_ssize_t mark, Value *out) {
    size_t base = core->scratch.count;
    for (Py_ssize_t i = mark; i < trail_mark(core); i++) {
        PyObject *variable = list_items(core->trail)[i];
        if (!is_variable(variable) || !watchers_of(variable)) continue;
        PyObject **fields = list_items(watchers_of(variable)), *cell = fields[WATCHING_GOALS];
        if (fields[WATCHING_MODEL] != Py_False || is_variable(deref(variable))) {
            return discarding(core, base, DECLINED);
        }
        size_t first = core->scratch.count;
        for (; is_cell(cell); cell = tail_of(cell)) {
            if (!same_atom(head_of(head_of(cell)), value_port())) {
                return discarding(core, base, DECLINED);
            }
            push(&core->scratch, value_of(tail_of(head_of(cell))));
        }
        reverse_scratch(core, first);
    }
    return give(out, list_from_scratch(core, base, new_nil()));
}

const KernelEntry variable_kernels[] = {
    {"basic.ground/1", is_ground},
    {"basic.vars/1", variables},
    {"basic.bind_vars/2", bind_variables},
    {"basic.$freeze/2", freeze},
    {NULL, NULL},
};
