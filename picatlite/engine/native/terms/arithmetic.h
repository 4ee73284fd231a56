// Arithmetic on small integers as they are tagged, and the way on to reals and large integers.
#ifndef PICATLITE_ARITHMETIC_H
#define PICATLITE_ARITHMETIC_H

#include "terms/core.h"

// Each of these says whether the result is small too.

INLINE bool add_small(Value left, Value right, Value *sum) {
    *sum = left + (right - 1);
    return (intptr_t)((*sum ^ left) & (*sum ^ right)) >= 0;
}

INLINE bool subtract_small(Value left, Value right, Value *difference) {
    *difference = left - (right - 1);
    return (intptr_t)((left ^ right) & (left ^ *difference)) >= 0;
}

INLINE bool multiply_small(Value left, Value right, Value *product) {
    intptr_t one = small_number(left), doubled = (intptr_t)(right - 1), result;
#ifdef __GNUC__
    if (__builtin_mul_overflow(one, doubled, &result)) return false;
#else
    if (one != (int32_t)one || doubled != (int32_t)doubled) return false;
    result = one * doubled;
#endif
    *product = (Value)result | 1;
    return true;
}

// Dividing 32 bits is much quicker on many processors.
INLINE intptr_t natural_quotient(intptr_t dividend, intptr_t divisor) {
    if ((dividend | divisor) >> 32) return dividend / divisor;
    return (uint32_t)dividend / (uint32_t)divisor;
}

// A real, or a small integer that a real holds exactly.
INLINE bool exact_real(Value number, double *real) {
    if (has_type(number, &PyFloat_Type)) {
        *real = PyFloat_AS_DOUBLE(object_of(number));
        return true;
    }
    *real = (double)small_number(number);
    return is_small(number) && fabs(*real) < 0x1p53;
}

INLINE bool is_number(Value value) {
    return is_small(value) || is_integer(object_of(value)) || is_real(object_of(value));
}

typedef enum { SUM, DIFFERENCE, PRODUCT } Arithmetic;

// These take unboxed numbers. A Value that they give is 0 after an exception.
Value by_python(binaryfunc operation, Value left, Value right);
Value calculated(Arithmetic operation, Value left, Value right);
Outcome compare_numbers(Value left, Value right, int relation);
bool are_equal(Value left, Value right); // or any other terms, of which one is atomic
Value evaluated(Value term, bool wants_integer, PyObject *operator_name);

#endif
