// The numeric built-ins. Each declines what is unusual, such as a division by zero.
#include "kernels/kernels.h"
#include "terms/arithmetic.h"

INLINE bool can_divide(const Value *in) {
    return is_small(in[0] & in[1]) && in[1] != small(0) && in[1] != small(-1);
}

KERNEL(divide_down) {
    if (!can_divide(in)) return DECLINED;
    intptr_t x = small_number(in[0]), y = small_number(in[1]);
    return give_number(out, x / y - (x % y != 0 && (x < 0) != (y < 0)));
}

KERNEL(modulo) {
    if (!can_divide(in)) return DECLINED;
    intptr_t y = small_number(in[1]), remainder = small_number(in[0]) % y;
    return give_number(out,
                       remainder != 0 && (remainder < 0) != (y < 0) ? remainder + y : remainder);
}

KERNEL(divide_toward_zero) {
    return can_divide(in) ? give_number(out, small_number(in[0]) / small_number(in[1])) : DECLINED;
}

KERNEL(remainder_of) {
    return can_divide(in) ? give_number(out, small_number(in[0]) % small_number(in[1])) : DECLINED;
}

KERNEL(divide) {
    double x, y;
    if (!exact_real(in[0], &x) || !exact_real(in[1], &y) || y == 0) return DECLINED;
    return give(out, new_real(x / y));
}

KERNEL(power) {
    if (!is_small(in[0] & in[1]) || (size_t)small_number(in[1]) > 62) return DECLINED;
    Value result = small(1);
    for (intptr_t n = small_number(in[1]); n > 0; n--) {
        if (!multiply_small(result, in[0], &result)) return DECLINED;
    }
    return give_number(out, small_number(result));
}

// Models keep sets as the bits of integers, which are often large.
static Outcome on_bits(binaryfunc operation, const Value *in, Value *out) {
    for (int i = 0; i < 2; i++) {
        if (!is_small(in[i]) && !is_integer(object_of(in[i]))) return DECLINED;
    }
    return (*out = by_python(operation, in[0], in[1])) ? SUCCEEDED : RAISED;
}

INLINE bool is_short_shift(Value bits) {
    return is_small(bits) && (size_t)small_number(bits) < 4096;
}

KERNEL(bit_and) { return on_bits(PyNumber_And, in, out); }
KERNEL(bit_or) { return on_bits(PyNumber_Or, in, out); }
KERNEL(shift_left) {
    return is_short_shift(in[1]) ? on_bits(PyNumber_Lshift, in, out) : DECLINED;
}
KERNEL(shift_right) {
    return is_short_shift(in[1]) ? on_bits(PyNumber_Rshift, in, out) : DECLINED;
}

KERNEL(bit_xor) {
    if (is_small(in[0] & in[1])) return give_number(out, small_number(in[0] ^ in[1]));
    return on_bits(PyNumber_Xor, in, out);
}

KERNEL(negate) {
    if (!is_number(in[0])) return DECLINED;
    if (!is_small(in[0]) || !subtract_small(small(0), in[0], out)) {
        *out = calculated(DIFFERENCE, small(0), in[0]);
    }
    return *out ? SUCCEEDED : RAISED;
}

KERNEL(absolute) {
    if (!has_type(in[0], &PyFloat_Type)) return DECLINED;
    return give(out, new_real(fabs(PyFloat_AS_DOUBLE(object_of(in[0])))));
}

enum { DOWN = -1, TOWARD_ZERO, UP };

INLINE Outcome rounded(int direction, Value number, Value *out) {
    double x;
    if (is_small(number)) return give_number(out, small_number(number));
    if (!exact_real(number, &x) || !(fabs(x) < 1e15)) return DECLINED;
    intptr_t whole = (intptr_t)x;
    return give_number(out, (x - (double)whole) * direction > 0 ? whole + direction : whole);
}

KERNEL(floor_of) { return rounded(DOWN, in[0], out); }
KERNEL(truncated) { return rounded(TOWARD_ZERO, in[0], out); }
KERNEL(ceiling_of) { return rounded(UP, in[0], out); }

KERNEL(common_logarithm) {
    double x;
    return exact_real(in[0], &x) && x > 0 ? give(out, new_real(log10(x))) : DECLINED;
}

// Miller and Rabin's test. No composite below 2**32 passes it for all of these witnesses.
KERNEL(is_prime) {
    static const uint64_t witnesses[] = {2, 7, 61};
    if (!is_small(in[0]) || (uint64_t)small_number(in[0]) >> 32) return DECLINED;
    uint32_t n = (uint32_t)small_number(in[0]), odd = n - 1;
    for (uint32_t factor = 2; factor < 62; factor += 1 + (factor > 2)) {
        if (factor * factor > n || n % factor == 0) return factor * factor > n && n > 1;
    }
    while (odd % 2 == 0) odd /= 2;
    for (int i = 0; i < 3; i++) {
        uint64_t residue = 1, square = witnesses[i];
        for (uint32_t bits = odd; bits; bits /= 2, square = square * square % n) {
            if (bits % 2) residue = residue * square % n;
        }
        if (residue == 1) continue;
        for (uint64_t exponent = odd; residue != n - 1; residue = residue * residue % n) {
            if ((exponent *= 2) >= n - 1) return FAILED;
        }
    }
    return SUCCEEDED;
}

KERNEL(square_root) {
    double x;
    return exact_real(in[0], &x) && x > 0 ? give(out, new_real(sqrt(x))) : DECLINED;
}

KERNEL(to_integer) {
    if (has_type(in[0], &PyUnicode_Type) && PyUnicode_GET_LENGTH(object_of(in[0])) == 1) {
        Py_UCS4 digit_value = PyUnicode_READ_CHAR(object_of(in[0]), 0) - '0';
        return digit_value < 10 ? give_number(out, digit_value) : DECLINED;
    }
    if (!has_type(in[0], &PyTuple_Type)) return rounded(TOWARD_ZERO, in[0], out);
    intptr_t number = 0;
    PyObject *rest = object_of(in[0]);
    for (int digits = 0; is_cell(rest) && digits < 18; rest = tail_of(rest), digits++) {
        PyObject *character = head_of(rest);
        if (!is_atom(character) || PyUnicode_GET_LENGTH(character) != 1) return DECLINED;
        Py_UCS4 digit_value = PyUnicode_READ_CHAR(character, 0) - '0';
        if (digit_value > 9) return DECLINED;
        number = 10 * number + digit_value;
    }
    return is_nil(rest) ? give_number(out, number) : DECLINED;
}

KERNEL(numbers_equal) { return is_small(in[0] & in[1]) ? in[0] == in[1] : DECLINED; }
KERNEL(numbers_differ) { return is_small(in[0] & in[1]) ? in[0] != in[1] : DECLINED; }

static Outcome has_lowest_bit(Value number, unsigned long bit) {
    if (is_small(number)) return (number >> 1 & 1) == bit;
    if (!is_integer(object_of(number))) return DECLINED;
    return (PyLong_AsUnsignedLongMask(object_of(number)) & 1) == bit;
}

KERNEL(is_even) { return has_lowest_bit(in[0], 0); }
KERNEL(is_odd) { return has_lowest_bit(in[0], 1); }

KERNEL(check_range) {
    return is_small(in[0] & in[1] & in[2]) && in[1] != small(0) ? SUCCEEDED : DECLINED;
}

KERNEL(is_within) {
    if (!is_small(in[0] & in[1] & in[2])) return DECLINED;
    intptr_t number = small_number(in[0]), last = small_number(in[2]);
    return small_number(in[1]) > 0 ? number <= last : number >= last;
}

KERNEL(nearest) {
    double x;
    if (is_small(in[0]) || !exact_real(in[0], &x)) return rounded(DOWN, in[0], out);
    return fabs(x) < 1e15 ? give_number(out, (intptr_t)round(x)) : DECLINED;
}

// Python calls the same functions of the C library.
static Outcome real_function(double (*function)(double), Value number, Value *out) {
    double x;
    if (!exact_real(number, &x) || !isfinite(x = function(x))) return DECLINED;
    return give(out, new_real(x));
}

KERNEL(sine) { return real_function(sin, in[0], out); }
KERNEL(cosine) { return real_function(cos, in[0], out); }
KERNEL(exponential) { return real_function(exp, in[0], out); }
KERNEL(logarithm) { return real_function(log, in[0], out); }

// As `Generator.draw` in builtins/numbers/randomness.py. Gives -1 after an exception.
static intptr_t draw(Core *core, Primitive *primitive) {
    enum { LONG_LAG = 31, SHORT_LAG = 3 };
    static PyObject *name;
    if (name == NULL) name = allocated(PyUnicode_InternFromString("words"));
    if (resolve_primitive(core, primitive) == RAISED) return -1;
    PyObject *list = allocated(PyObject_GetAttr(primitive->context, name));
    PyObject **words = list_items(list), *oldest = words[0];
    Py_DECREF(list);
    uint32_t word =
        (uint32_t)(PyLong_AsSize_t(oldest) + PyLong_AsSize_t(words[LONG_LAG - SHORT_LAG]));
    PyObject *newest = boxed_number(word);
    memmove((void *)words, (void *)(words + 1), (LONG_LAG - 1) * sizeof(PyObject *));
    words[LONG_LAG - 1] = newest;
    release_object(oldest);
    return word >> 1;
}

KERNEL(random_integer) {
    intptr_t number = draw(core, primitive);
    return number < 0 ? RAISED : give_number(out, number);
}

KERNEL(random_between) {
    intptr_t low = small_number(in[0]), span = small_number(in[1]) - low;
    if (!is_small(in[0] & in[1]) || !fits_small(span) || span < 0) return DECLINED;
    intptr_t number = draw(core, primitive);
    return number < 0 ? RAISED : give_number(out, low + number % (span + 1));
}

const KernelEntry number_kernels[] = {
    {"basic.div/2", divide_down},
    {"basic.mod/2", modulo},
    {"basic.///2", divide_toward_zero},
    {"basic.rem/2", remainder_of},
    {"basic.//2", divide},
    {"basic.**/2", power},
    {"basic./\\/2", bit_and},
    {"basic.\\//2", bit_or},
    {"basic.<</2", shift_left},
    {"basic.>>/2", shift_right},
    {"basic.^/2", bit_xor},
    {"basic.-/1", negate},
    {"math.abs/1", absolute},
    {"math.floor/1", floor_of},
    {"math.truncate/1", truncated},
    {"math.ceiling/1", ceiling_of},
    {"math.log10/1", common_logarithm},
    {"math.prime/1", is_prime},
    {"math.sqrt/1", square_root},
    {"basic.to_int/1", to_integer},
    {"basic.to_integer/1", to_integer},
    {"basic.=:=/2", numbers_equal},
    {"basic.=\\=/2", numbers_differ},
    {"math.even/1", is_even},
    {"math.odd/1", is_odd},
    {"basic.$check_range/3", check_range},
    {"basic.$within/3", is_within},
    {"math.round/1", nearest},
    {"math.sin/1", sine},
    {"math.cos/1", cosine},
    {"math.exp/1", exponential},
    {"math.log/1", logarithm},
    {"math.pow/2", power},
    {"math.random/0", random_integer},
    {"math.random/2", random_between},
    {NULL, NULL},
};
