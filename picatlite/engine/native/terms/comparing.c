// Unifying, testing for identity and ordering. The twin of terms/unification.py and order.py.
#include "terms/core.h"

bool same_atomic(PyObject *left, PyObject *right) {
    if (is_atom(left)) return same_atom(left, right);
    if (is_real(left)) return PyFloat_AS_DOUBLE(left) == PyFloat_AS_DOUBLE(right);
    if (has_one_digit(left) && has_one_digit(right)) {
        return one_digit_value(left) == one_digit_value(right);
    }
    count_digits(left);
    return PyObject_RichCompareBool(left, right, Py_EQ) > 0;
}

INLINE bool have_one_functor(PyObject *left, PyObject *right) {
    return Py_SIZE(left) == Py_SIZE(right) && same_atom(list_items(left)[0], list_items(right)[0]);
}

// Opens two cells, or two structures of one size. Returns the index of their last parts.
INLINE Py_ssize_t open_both(PyObject *left, PyObject *right, PyObject ***lefts,
                            PyObject ***rights) {
    if (is_cell(left)) {
        *lefts = tuple_items(left);
        *rights = tuple_items(right);
        return 1;
    }
    *lefts = list_items(left) + 1;
    *rights = list_items(right) + 1;
    work_until_poll -= Py_SIZE(left) >> 2;
    return Py_SIZE(left) - 2;
}

INLINE bool are_short_integers(PyObject *left, PyObject *right) {
    return is_integer(left) && is_integer(right) && has_one_digit(left) && has_one_digit(right);
}

// Most unifications fail, and at the first two atoms or integers that they meet.
INLINE bool plainly_differ(PyObject *left, PyObject *right) {
    if (are_short_integers(left, right)) return one_digit_value(left) != one_digit_value(right);
    return is_atom(left) && is_atom(right) && hashes_differ(left, right);
}

static int walk_deep(Core *core, PyObject *left, PyObject *right, bool orders);

// Unifies, or with no core, only tests for identity.
static Outcome equate(Core *core, PyObject *left, PyObject *right, int depth) {
    for (CycleWatch watch = {0};;) {
        if (is_variable(left) || is_variable(right)) {
            left = deref(left);
            right = deref(right);
            if (is_interrupted()) return RAISED;
            if (core && left != right && (is_variable(left) || is_variable(right))) {
                bool binds_left = is_variable(left);
                bind(core, binds_left ? left : right, Py_NewRef(binds_left ? right : left));
                return SUCCEEDED;
            }
        }
        if (left == right) return SUCCEEDED;
        if (Py_TYPE(left) != Py_TYPE(right) || is_variable(left)) return FAILED;
        if (is_atomic(left)) return is_interrupted() ? RAISED : same_atomic(left, right);
        if (is_structure(left) && !have_one_functor(left, right)) return FAILED;
        if (!is_compound(left) || depth > DEEPEST_WALK || has_come_round(&watch, left)) break;
        if (depth == DEEPEST_WALK) return (Outcome)walk_deep(core, left, right, false);
        if (is_interrupted()) return RAISED;
        PyObject **lefts, **rights;
        Py_ssize_t last = open_both(left, right, &lefts, &rights);
        for (Py_ssize_t i = 0; i < last; i++) {
            if (lefts[i] == rights[i]) continue;
            if (plainly_differ(deref(lefts[i]), rights[i])) return FAILED;
            Outcome outcome = equate(core, lefts[i], rights[i], depth + 1);
            if (outcome != SUCCEEDED) return outcome;
        }
        left = lefts[last];
        right = rights[last];
    }
    if (core) {
        return truth_of(call_twin("terms.unification", "unify", "OOO", left, right, core->trail));
    }
    return truth_of(call_twin("terms.unification", "identical", "OO", left, right));
}

Outcome unify(Core *core, PyObject *left, PyObject *right) { return equate(core, left, right, 0); }

Outcome identical(PyObject *left, PyObject *right) { return equate(NULL, left, right, 0); }

Outcome end_trial(Core *core, Py_ssize_t mark, Outcome unified) {
    if (unified == SUCCEEDED && has_bound_watched(core, mark)) {
        unified = truth_of(call_twin("terms.watchers", "domains_allow", "On", core->trail, mark));
    }
    return unified == RAISED || undo(core, mark) == RAISED ? RAISED : unified;
}

Outcome unifiable(Core *core, PyObject *left, PyObject *right) {
    Py_ssize_t mark = trail_mark(core);
    return end_trial(core, mark, unify(core, left, right));
}

INLINE Outcome equate_values(Core *core, Value left, Value right) {
    if (!is_small(left) && !is_small(right)) {
        if (plainly_differ(deref(object_of(left)), object_of(right))) return FAILED;
        return equate(core, object_of(left), object_of(right), 0);
    }
    Value number = is_small(left) ? left : right;
    Value other = deref_value(is_small(left) ? right : left);
    if (core && has_type(other, var_type)) {
        bind(core, object_of(other), boxed(number));
        return SUCCEEDED;
    }
    return unboxed(other) == number;
}

Outcome unify_values(Core *core, Value left, Value right) {
    return equate_values(core, left, right);
}

Outcome identical_values(Value left, Value right) { return equate_values(NULL, left, right); }

#define ORDER_OF(left, right) (((left) > (right)) - ((left) < (right)))

// The place of a term's kind in the standard order.
static int rank(PyObject *term) {
    if (is_integer(term) || is_real(term)) return 1;
    if (is_atom(term)) return 2;
    return is_variable(term) ? 0 : is_structure(term) ? 3 : is_cell(term) ? 5 : 4;
}

static int compare_atomics(PyObject *left, PyObject *right) {
    if (is_atom(left)) {
        count_characters(left);
        return PyUnicode_Compare(left, right);
    }
    if (is_real(left) && is_real(right)) {
        return ORDER_OF(PyFloat_AS_DOUBLE(left), PyFloat_AS_DOUBLE(right));
    }
    count_digits(left);
    return (PyObject_RichCompareBool(left, right, Py_GT) > 0) -
           (PyObject_RichCompareBool(left, right, Py_LT) > 0);
}

static int compare_at(PyObject *left, PyObject *right, int depth);

_Thread_local bool has_mixed_shapes;

// Structures go by arity and then by name. Two arrays go element by element, as lists do.
static int compare_shapes(PyObject *left, PyObject *right, int depth) {
    if (is_array(left) != is_array(right)) has_mixed_shapes = true;
    if (is_array(left) && is_array(right)) {
        work_until_poll -= Py_MIN(Py_SIZE(left), Py_SIZE(right)) >> 2;
        for (Py_ssize_t i = 1; i < Py_MIN(Py_SIZE(left), Py_SIZE(right)); i++) {
            int order = compare_at(list_items(left)[i], list_items(right)[i], depth + 1);
            if (order) return order;
        }
    }
    if (Py_SIZE(left) != Py_SIZE(right)) return ORDER_OF(Py_SIZE(left), Py_SIZE(right));
    return PyUnicode_Compare(list_items(left)[0], list_items(right)[0]);
}

static int compare_at(PyObject *left, PyObject *right, int depth) {
    for (CycleWatch watch = {0};;) {
        if (is_variable(left) || is_variable(right)) {
            left = deref(left);
            right = deref(right);
            if (is_interrupted()) return ORDER_RAISED;
        }
        if (left == right) return 0;
        if (are_short_integers(left, right)) {
            return ORDER_OF(one_digit_value(left), one_digit_value(right));
        }
        if (Py_TYPE(left) != Py_TYPE(right) && rank(left) != rank(right)) {
            return ORDER_OF(rank(left), rank(right));
        }
        if (is_interrupted()) return ORDER_RAISED;
        if (is_atomic(left)) return compare_atomics(left, right);
        if (!is_compound(left) || depth > DEEPEST_WALK || has_come_round(&watch, left)) break;
        if (is_structure(left) && !have_one_functor(left, right)) {
            return compare_shapes(left, right, depth);
        }
        if (depth == DEEPEST_WALK) return walk_deep(NULL, left, right, true);
        PyObject **lefts, **rights;
        Py_ssize_t last = open_both(left, right, &lefts, &rights);
        for (Py_ssize_t i = 0; i < last; i++) {
            if (lefts[i] == rights[i]) continue;
            int order = are_short_integers(lefts[i], rights[i])
                            ? ORDER_OF(one_digit_value(lefts[i]), one_digit_value(rights[i]))
                            : compare_at(lefts[i], rights[i], depth + 1);
            if (order) return order;
        }
        left = lefts[last];
        right = rights[last];
    }
    PyObject *result = call_twin("terms.order", "compare", "OO", left, right);
    if (result == NULL) return ORDER_RAISED;
    int order = (int)PyLong_AsLong(result);
    Py_DECREF(result);
    return order;
}

// Goes on with `compare_at` or `equate` on a stack in the heap. It leaves them each pair that it
// cannot open, and at the depth that it gives them they leave a cyclic term to the twin.
static int walk_deep(Core *core, PyObject *left, PyObject *right, bool orders) {
    Buffer pending = {0};
    int alike = orders ? 0 : SUCCEEDED, result = alike;
    for (CycleWatch watch = {0};;) {
        left = deref(left);
        right = deref(right);
        bool opens = left != right && is_compound(left) && Py_TYPE(left) == Py_TYPE(right) &&
                     (is_cell(left) || have_one_functor(left, right));
        if (is_interrupted()) {
            result = orders ? ORDER_RAISED : RAISED;
        } else if (opens && !has_come_round(&watch, left)) {
            PyObject **lefts, **rights;
            for (Py_ssize_t i = open_both(left, right, &lefts, &rights); i >= 0; i--) {
                if (lefts[i] == rights[i]) continue;
                push(&pending, value_of(lefts[i]));
                push(&pending, value_of(rights[i]));
            }
        } else {
            result = orders ? compare_at(left, right, DEEPEST_WALK + 1)
                            : equate(core, left, right, DEEPEST_WALK + 1);
        }
        if (result != alike || pending.count == 0) break;
        right = object_of(pending.items[--pending.count]);
        left = object_of(pending.items[--pending.count]);
    }
    PyMem_Free(pending.items);
    return result;
}

int compare(PyObject *left, PyObject *right) { return compare_at(left, right, 0); }
