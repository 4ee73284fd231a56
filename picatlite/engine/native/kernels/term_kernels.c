// Unifying, copying and testing terms of any kind.
#include "kernels/kernels.h"

INLINE Outcome opposite(Outcome outcome) { return outcome == RAISED ? RAISED : !outcome; }

KERNEL(unifies) { return unify_values(core, in[0], in[1]); }
KERNEL(are_identical) { return identical_values(in[0], in[1]); }
KERNEL(are_not_identical) { return opposite(identical_values(in[0], in[1])); }

KERNEL(cannot_unify) {
    Py_ssize_t mark = trail_mark(core);
    return opposite(end_trial(core, mark, unify_values(core, in[0], in[1])));
}

KERNEL(copy) {
    if (is_small(in[0])) return give_number(out, small_number(in[0]));
    return give(out, copy_term(core, object_of(in[0]), NULL));
}

KERNEL(shared) {
    Value found = share(core, in[0]);
    if (found == 0 && PyErr_Occurred()) return RAISED;
    *out = retained(found ? found : in[0]); // the look-up reports a cyclic term
    return SUCCEEDED;
}

KERNEL(is_list) { return is_cell(shape_of(in[0])) || is_nil(shape_of(in[0])); }
KERNEL(is_an_array) {
    return is_array(shape_of(in[0])) || is_this_atom(shape_of(in[0]), array_atom);
}
KERNEL(is_struct) { return is_structure(shape_of(in[0])) || has_type(in[0], map_type); }
KERNEL(is_a_compound) { return is_compound(shape_of(in[0])) || has_type(in[0], map_type); }

KERNEL(argument) {
    PyObject *term = shape_of(in[1]);
    if (!is_small(in[0]) || small_number(in[0]) < 1 || !is_structure(term)) return DECLINED;
    intptr_t index = small_number(in[0]);
    return index < Py_SIZE(term) ? give_borrowed(out, list_items(term)[index]) : FAILED;
}

KERNEL(evaluate) {
    if (!is_small(in[1])) return DECLINED;
    return has_type(in[0], var_type) ? unify_values(core, in[0], in[1]) : in[0] == in[1];
}

KERNEL(name_of) {
    PyObject *term = shape_of(in[0]);
    return is_structure(term) ? give_borrowed(out, list_items(term)[0]) : DECLINED;
}

KERNEL(arity_of) {
    PyObject *term = shape_of(in[0]);
    return is_structure(term) ? give_number(out, Py_SIZE(term) - 1) : DECLINED;
}

KERNEL(functor) {
    PyObject *term = shape_of(in[0]);
    if (!is_structure(term)) return DECLINED;
    Outcome outcome = unify_values(core, in[1], value_of(list_items(term)[0]));
    return outcome == SUCCEEDED ? unify_values(core, in[2], small(Py_SIZE(term) - 1)) : outcome;
}

KERNEL(new_struct) {
    size_t base = core->scratch.count;
    PyObject *name = shape_of(in[0]);
    if (!is_atom(name) || PyUnicode_CompareWithASCIIString(name, ".") == 0) return DECLINED;
    if (!is_cell(shape_of(in[1])) || !gather_list(core, in[1])) return DECLINED;
    PyObject *structure = array_from_scratch(core, base);
    Py_SETREF(list_items(structure)[0], Py_NewRef(name));
    return give(out, structure);
}

KERNEL(univ) {
    PyObject *term = shape_of(in[0]);
    if (!is_structure(term)) return DECLINED;
    PyObject *parts = new_nil();
    for (Py_ssize_t i = Py_SIZE(term) - 1; i >= 0; i--, work_until_poll--) {
        parts = new_cell(Py_NewRef(list_items(term)[i]), parts);
    }
    Outcome outcome = unify_values(core, in[1], value_of(parts));
    release_object(parts);
    return outcome;
}

const KernelEntry term_kernels[] = {
    {"basic.=/2", unifies},
    {"basic.==/2", are_identical},
    {"basic.!==/2", are_not_identical},
    {"basic.!=/2", cannot_unify},
    {"basic.\\=/2", cannot_unify},
    {"basic.copy_term/1", copy},
    {"basic.list/1", is_list},
    {"basic.array/1", is_an_array},
    {"basic.struct/1", is_struct},
    {"basic.compound/1", is_a_compound},
    {"basic.arg/2", argument},
    {"basic.is/2", evaluate},
    {"operation.copy/1", copy},
    {"operation.share/1", shared},
    {"basic.name/1", name_of},
    {"basic.arity/1", arity_of},
    {"basic.functor/3", functor},
    {"basic.new_struct/2", new_struct},
    {"basic.=../2", univ},
    {NULL, NULL},
};
