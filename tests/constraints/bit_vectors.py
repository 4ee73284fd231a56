"""The constraints on bit vectors, which only `sat` has."""

import operator

from constraints.definitions import definer

BIT_VECTOR_CONSTRAINTS = []
define = definer(BIT_VECTOR_CONSTRAINTS)


def number(vector):
    if isinstance(vector, int):
        return vector
    return sum(bit << place for place, bit in enumerate(vector))


def _near(scope, n):
    """A vector that is `n` apart from a few open bits, and perhaps a leading one."""
    random = scope.random
    if random.random() < 0.2:
        return n
    bits = [n >> place & 1 for place in range(max(n.bit_length(), 1) + random.randint(0, 1))]
    for place in random.sample(range(len(bits)), min(len(bits), 3)):
        if not isinstance(bit := scope.boolean(), int):
            bits[place] = bit
    return tuple(bits)


def _numbers(scope, count):
    width = scope.random.choice([2, 3, 3, 17, 70])
    return [scope.random.getrandbits(scope.random.choice([width, width, 3])) for _ in range(count)]


def _define_comparison(name, test):
    def arguments(scope):
        a, b = _numbers(scope, 2)
        return [_near(scope, a), _near(scope, scope.random.choice([a, b]))]

    define(arguments, name)(lambda a, b: test(number(a), number(b)))


def _define_operation(name, operation):
    def arguments(scope):
        a, b = _numbers(scope, 2)
        b = b % 4 if name == "bv_pow" else b
        return [_near(scope, n) for n in (a, b, operation(a, b or 1))]

    @define(arguments, name)
    def holds(a, b, c):
        try:
            return operation(number(a), number(b)) == number(c)
        except ZeroDivisionError:
            return False


_define_comparison("bv_eq", operator.eq)
_define_comparison("bv_neq", operator.ne)
_define_comparison("bv_ge", operator.ge)
_define_comparison("bv_gt", operator.gt)
_define_comparison("bv_le", operator.le)
_define_comparison("bv_lt", operator.lt)
_define_operation("bv_add", operator.add)
_define_operation("bv_mul", operator.mul)
_define_operation("bv_div", operator.floordiv)
_define_operation("bv_mod", operator.mod)
_define_operation("bv_pow", operator.pow)
_define_operation("bv_and", operator.and_)
_define_operation("bv_or", operator.or_)
_define_operation("bv_xor", operator.xor)


def _addends_and_sum(scope):
    addends = _numbers(scope, scope.length())
    total = _near(scope, sum(addends))
    return [[_near(scope, n) for n in addends], total]


@define(_addends_and_sum)
def bv_sum(addends, total):
    return sum(map(number, addends)) == number(total)
