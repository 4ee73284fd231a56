"""What arithmetic and Boolean constraints mean, and random ones."""

import operator
from math import prod

from constraints.terms import Structure

RELATIONS = {
    "#=": operator.eq,
    "#!=": operator.ne,
    "#<": operator.lt,
    "#=<": operator.le,
    "#<=": operator.le,
    "#>": operator.gt,
    "#>=": operator.ge,
}
CONNECTIVES = {
    "#/\\": operator.and_,
    "#\\/": operator.or_,
    "#^": operator.xor,
    "#=>": operator.le,
    "#<=>": operator.eq,
}


def _truncated(x, y):
    return abs(x) // abs(y) * (-1 if (x < 0) != (y < 0) else 1)


def _power(x, y):
    if y < 0:
        raise ArithmeticError("negative exponent")
    return x**y


def _leaves(term):
    if isinstance(term, list | tuple):
        return [leaf for each in term for leaf in _leaves(each)]
    return [value(term)]


_OF_VALUES = {
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("abs", 1): abs,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _truncated,
    ("//", 2): _truncated,
    ("div", 2): operator.floordiv,
    ("mod", 2): operator.mod,
    ("**", 2): _power,
    ("min", 2): min,
    ("max", 2): max,
    ("cond", 3): lambda test, then, otherwise: then if test else otherwise,
    ("#~", 1): operator.not_,
    **{(name, 2): function for name, function in CONNECTIVES.items()},
}
_OF_COLLECTIONS = {("sum", 1): sum, ("prod", 1): prod, ("min", 1): min, ("max", 1): max}
FUNCTIONS = [key for key in (*_OF_VALUES, *_OF_COLLECTIONS, ("count", 2)) if key[0][0] != "#"]
OPERATORS = [*RELATIONS, *CONNECTIVES, "#~", "::", "notin"]


def value(term):
    """The value of a ground expression. A constraint has the value 1 or 0."""
    if isinstance(term, int):
        return term
    name, args = term.name, term.args
    if name in RELATIONS:
        try:
            return int(RELATIONS[name](*map(value, args)))
        except ArithmeticError:  # An operand with no value makes the nearest constraint false.
            return 0
    if name in ("::", "notin"):
        return int(all((x in args[1]) == (name == "::") for x in _leaves(args[0])))
    if name == "count":
        return _leaves(args[1]).count(value(args[0]))
    if (name, len(args)) in _OF_COLLECTIONS:
        return _OF_COLLECTIONS[name, 1](_leaves(args[0]))
    return int(_OF_VALUES[name, len(args)](*map(value, args)))


def expression(scope, depth):
    roll = scope.random.random()
    if depth == 0 or roll < 0.25:
        return scope.integer()
    if roll < 0.35:
        return constraint(scope, depth - 1)
    if roll < 0.5:
        return _linear(scope)
    return application(scope, scope.random.choice(FUNCTIONS), depth - 1)


def _linear(scope):
    total = scope.integer()
    for _ in range(scope.random.randint(1, 3)):
        term = Structure("*", scope.random.randint(-4, 6), scope.integer())
        total = Structure(scope.random.choice("+-"), total, term)
    return total


def application(scope, function, depth):
    """A call of the function, whose arguments nest to the depth."""
    name, arity = function
    if name in ("**", "prod"):
        depth = 0  # so that no value overflows
    if name == "cond":
        branches = expression(scope, depth), expression(scope, depth)
        return Structure(name, _truth(scope, depth), *branches)
    if name == "count":
        return Structure(name, scope.integer(), _collection(scope, 0, least=0))
    if function in _OF_COLLECTIONS:
        return Structure(name, _collection(scope, depth, least=int(name in ("min", "max"))))
    return Structure(name, *(expression(scope, depth) for _ in range(arity)))


def _collection(scope, depth, least):
    items = [expression(scope, depth) for _ in range(scope.length(least))]
    if len(items) > 2 and scope.random.random() < 0.2:
        items[:2] = [scope.sequence(items[:2])]
    return scope.sequence(items)


def constraint(scope, depth, name=None):
    """A constraint with the named operator at its top, or any."""
    random = scope.random
    name = name or random.choice(OPERATORS if depth else [*RELATIONS, "::", "notin"])
    if name in RELATIONS:
        return Structure(name, expression(scope, depth), expression(scope, depth))
    if name in ("::", "notin"):
        subject = scope.integer() if random.random() < 0.8 else scope.integers(length=2)
        return Structure(name, subject, sorted(random.sample(range(-3, 5), random.randint(1, 6))))
    operands = [_truth(scope, max(depth - 1, 0)) for _ in range(1 if name == "#~" else 2)]
    return Structure(name, *operands)


def _truth(scope, depth):
    return scope.boolean() if scope.random.random() < 0.3 else constraint(scope, depth)
