// Arithmetic beyond small integers.
#include "terms/arithmetic.h"

// Takes the result of Python's own arithmetic.
static Value number_value(PyObject *result) {
    if (result == NULL) return 0;
    Value number = loaded(result);
    release_object(result);
    return number;
}

Value by_python(binaryfunc operation, Value left, Value right) {
    PyObject *one = new_reference(left), *other = new_reference(right);
    PyObject *result = operation(one, other);
    release_object(one);
    release_object(other);
    return number_value(result);
}

Value calculated(Arithmetic operation, Value left, Value right) {
    double x, y;
    if (!is_small(left & right) && exact_real(left, &x) && exact_real(right, &y)) {
        return value_of(new_real(operation == SUM          ? x + y
                                 : operation == DIFFERENCE ? x - y
                                                           : x * y));
    }
    static const binaryfunc in_python[] = {PyNumber_Add, PyNumber_Subtract, PyNumber_Multiply};
    return by_python(in_python[operation], left, right);
}

Outcome compare_numbers(Value left, Value right, int relation) {
    double x, y;
    if (exact_real(left, &x) && exact_real(right, &y)) {
        if (relation == Py_EQ) return x == y;
        return relation == Py_LT ? x < y : relation == Py_LE ? x <= y : x >= y;
    }
    PyObject *one = new_reference(left), *other = new_reference(right);
    Outcome holds = truth_of(PyObject_RichCompare(one, other, relation));
    release_object(one);
    release_object(other);
    return holds;
}

bool are_equal(Value left, Value right) {
    if (is_number(left)) {
        return is_number(right) && compare_numbers(left, right, Py_EQ) == SUCCEEDED;
    }
    return is_atom(object_of(left)) && !is_small(right) &&
           is_this_atom(object_of(right), object_of(left));
}

Value evaluated(Value term, bool wants_integer, PyObject *operator_name) {
    PyObject *object = object_of(term);
    if (is_integer(object) || (is_real(object) && !wants_integer)) return retained(term);
    const char *twin = wants_integer ? "integer" : "number";
    return number_value(call_twin("arithmetic", twin, "OO", object, operator_name));
}
