// Part of the loop in interpreter.c: arithmetic and built-ins.

// Sets `left` and `right` to two operands, and says whether both are small integers.
#define ARE_SMALL(n) \
    (left = VALUE(n), right = VALUE((n) + 1), \
     LIKELY(is_small(left & right)) || \
         is_small((left = unboxed(left)) & (right = unboxed(right))))

OPCODE(EQUAL) { NEXT_IF(ARE_SMALL(1) ? left == right : are_equal(left, right), 3, 3); }
OPCODE(UNEQUAL) { NEXT_IF(ARE_SMALL(1) ? left != right : !are_equal(left, right), 3, 3); }
OPCODE(LESS) {
    if (ARE_SMALL(1)) NEXT_IF((intptr_t)left < (intptr_t)right, 3, 3);
    NEXT_BY(compare_numbers(left, right, Py_LT), 3, 3);
}
OPCODE(AT_MOST) {
    if (ARE_SMALL(1)) NEXT_IF((intptr_t)left <= (intptr_t)right, 3, 3);
    NEXT_BY(compare_numbers(left, right, Py_LE), 3, 3);
}
OPCODE(TO_NUMBER) {
    left = unboxed(deref_value(VALUE(2)));
    if (UNLIKELY(!is_small(left))) {
        if ((left = evaluated(left, pc[3], OBJECT(4))) == 0) goto raised;
    }
    assign(REGISTER(1), left);
    NEXT(4);
}
OPCODE(ADD) {
    Value sum;
    if (!ARE_SMALL(2) || !add_small(left, right, &sum)) {
        if ((sum = calculated(SUM, left, right)) == 0) goto raised;
    }
    assign(REGISTER(1), sum);
    NEXT(3);
}
OPCODE(SUBTRACT) {
    Value difference;
    if (!ARE_SMALL(2) || !subtract_small(left, right, &difference)) {
        if ((difference = calculated(DIFFERENCE, left, right)) == 0) goto raised;
    }
    assign(REGISTER(1), difference);
    NEXT(3);
}
OPCODE(MULTIPLY) {
    Value product;
    if (!ARE_SMALL(2) || !multiply_small(left, right, &product)) {
        if ((product = calculated(PRODUCT, left, right)) == 0) goto raised;
    }
    assign(REGISTER(1), product);
    NEXT(3);
}

// A built-in's inputs start at operand 4. Its one result follows them and their count.
#define GIVE(inputs, value) \
    do { \
        assign(REGISTER(5 + (inputs)), (value)); \
        NEXT(5 + (inputs)); \
    } while (0)

OPCODE(SUBSCRIPT) {
    left = VALUE(4);
    right = unboxed(VALUE(5));
    if (has_type(left, &PyList_Type) && is_small(right) &&
        (size_t)small_number(right) - 1 < (size_t)Py_SIZE(object_of(left)) - 1) {
        GIVE(2, loaded(list_items(object_of(left))[small_number(right)]));
    }
    goto builtin;
}
OPCODE(LENGTH) {
    left = VALUE(4);
    if (has_type(left, &PyList_Type)) GIVE(1, small(Py_SIZE(object_of(left)) - 1));
    goto builtin;
}
OPCODE(FLOOR_DIVIDE) {
    if (ARE_SMALL(4) && (intptr_t)left > 0 && small_number(right) > 0) {
        GIVE(2, small(natural_quotient(small_number(left), small_number(right))));
    }
    goto builtin;
}
OPCODE(MODULO) {
    if (ARE_SMALL(4) && (intptr_t)left > 0 && small_number(right) > 0) {
        intptr_t dividend = small_number(left), divisor = small_number(right);
        GIVE(2, small(dividend - natural_quotient(dividend, divisor) * divisor));
    }
    goto builtin;
}
OPCODE(SHIFT_LEFT) {
    Value product;
    if (ARE_SMALL(4) && (size_t)small_number(right) < 62 &&
        multiply_small(left, small((intptr_t)1 << small_number(right)), &product)) {
        GIVE(2, product);
    }
    goto builtin;
}
OPCODE(SHIFT_RIGHT) {
    if (ARE_SMALL(4) && (size_t)small_number(right) < 63) {
        GIVE(2, small(small_number(left) >> small_number(right)));
    }
    goto builtin;
}
OPCODE(BIT_AND) {
    if (ARE_SMALL(4)) GIVE(2, left & right);
    goto builtin;
}
OPCODE(BIT_OR) {
    if (ARE_SMALL(4)) GIVE(2, left | right);
    goto builtin;
}
OPCODE(MINIMUM) {
    if (ARE_SMALL(4)) GIVE(2, (intptr_t)left < (intptr_t)right ? left : right);
    goto builtin;
}
OPCODE(MAXIMUM) {
    if (ARE_SMALL(4)) GIVE(2, (intptr_t)left > (intptr_t)right ? left : right);
    goto builtin;
}
OPCODE(ABSOLUTE) {
    left = unboxed(VALUE(4));
    if (is_small(left) && left != small(LEAST_SMALL)) {
        GIVE(1, (intptr_t)left < 0 ? small(-small_number(left)) : left);
    }
    goto builtin;
}
OPCODE(WAKE) {
    if (!has_bound_watched(core, small_number(VALUE(4)))) GIVE(1, value_of(Py_NewRef(nil_atom)));
    goto builtin;
}
OPCODE(BUILTIN) {
builtin:
    COUNT_WORK();
    NEXT_BY(call_builtin(core, frame, pc), 2, 4 + pc[3] + pc[4 + pc[3]]);
}
