"""Every operation of the instruction set, declared once."""

from picatlite.builtins import registry
from picatlite.builtins.registry import Builtin
from picatlite.compiler.ir.kinds import is_ground
from picatlite.compiler.ir.operands import (
    AnswerTable,
    Effect,
    FactIndex,
    Op,
    Operand,
    Operation,
    Register,
    Representation,
    Variant,
)

_TERM, _SMALL_INTEGER = Representation.TERM, Representation.SMALL_INTEGER
_REAL, _FLAG = Representation.REAL, Representation.FLAG
_SEQUENCE, _BAG = Representation.SEQUENCE, Representation.BAG
_FAILS, _THROWS, _BINDS, _ALLOCATES = Effect.FAILS, Effect.THROWS, Effect.BINDS, Effect.ALLOCATES
_ANYTHING = _FAILS | _THROWS | _BINDS | _ALLOCATES
_ONE, _TWO, _THREE = [_TERM], [_TERM] * 2, [_TERM] * 3

# Connectives. They evaluate their operands from the left, and only as far as they must.
AND = Operation("and", [_FLAG, _FLAG], _FLAG, more=_FLAG)
OR = Operation("or", [_FLAG, _FLAG], _FLAG, more=_FLAG)
NOT = Operation("not", [_FLAG], _FLAG)
IF = Operation("if", [_FLAG, None, None], None)
# shortcut(Condition, Quick, General) is General. Where Condition holds, Quick gives the same
# for less work. A back end that has a quick General of its own may ignore the first two.
SHORTCUT = Operation("shortcut", [_FLAG, None, None], None)

# Building terms.
PUT_VARIABLE = Operation("put_variable", [], _TERM, _ALLOCATES)
PUT_LIST = Operation("put_list", _TWO, _TERM, _ALLOCATES, more=_TERM)  # the items, then the tail
PUT_STRUCTURE = Operation("put_structure", _TWO, _TERM, _ALLOCATES, more=_TERM)  # the name first
COPY = Operation("copy", _ONE, _TERM, _ALLOCATES | _THROWS)
SHARE = Operation("share", _ONE, _TERM, _ALLOCATES)  # the hash-consed copy of a ground term

# Variables and unification.
DEREF = Operation("deref", _ONE, _TERM)
REFERS_TO_INTEGER = Operation("refers_to_integer", _ONE, _FLAG)
REFERENT = Operation("referent", _ONE, _TERM)  # what a variable is directly bound to
BIND = Operation("bind", _TWO, _TERM, _BINDS)  # binds an unbound variable, and gives its value
UNIFY = Operation("unify", _TWO, _FLAG, _FAILS | _BINDS | _THROWS)
UNIFY_BOUND = Operation("unify_bound", _TWO, _FLAG, UNIFY.effects)  # the second is no variable
UNIFY_GROUND = Operation("unify_ground", _TWO, _FLAG, UNIFY.effects)  # the second is ground
TRAIL_LENGTH = Operation("trail_length", [], _SMALL_INTEGER)
IDENTICAL = Operation("identical", _TWO, _FLAG, _FAILS | _THROWS)

# Tests of a term as it is: a bound variable is still a variable.
IS_VARIABLE = Operation("is_variable", _ONE, _FLAG, _FAILS)
IS_INTEGER = Operation("is_integer", _ONE, _FLAG, _FAILS)
IS_FLOAT = Operation("is_float", _ONE, _FLAG, _FAILS)
IS_ATOM = Operation("is_atom", _ONE, _FLAG, _FAILS)
IS_LIST = Operation("is_list", _ONE, _FLAG, _FAILS)
IS_STRUCTURE = Operation("is_structure", _ONE, _FLAG, _FAILS)
IS_SHARED = Operation("is_shared", _ONE, _FLAG)  # whether it is hash-consed
SAME_KIND = Operation("same_kind", _TWO, _FLAG, _FAILS)
# Whether two numbers have one value, or two atoms one name. One operand must be atomic.
EQUAL = Operation("equal", _TWO, _FLAG, _FAILS)
UNEQUAL = Operation("unequal", _TWO, _FLAG, _FAILS)

# Structures and arrays. The first operand must be one.
HAS_FUNCTOR = Operation("has_functor", [_TERM, _TERM, _SMALL_INTEGER], _FLAG, _FAILS)  # name, arity
HAS_ARGUMENT = Operation("has_argument", _TWO, _FLAG, _FAILS)
ARGUMENT = Operation("argument", _TWO, _TERM)  # counted from 1
ARITY = Operation("arity", _ONE, _SMALL_INTEGER)

# The value of an operand of arithmetic, which may be an expression held as data. The second
# operand is the operator for an error to name.
TO_NUMBER = Operation("to_number", _TWO, _TERM, _THROWS | _ALLOCATES)
TO_INTEGER = Operation("to_integer", _TWO, _TERM, _THROWS | _ALLOCATES)

# Arithmetic on numbers of any size. An integer that is too large to become a real throws.
LESS = Operation("less", _TWO, _FLAG, _FAILS)
GREATER = Operation("greater", _TWO, _FLAG, _FAILS)
AT_MOST = Operation("at_most", _TWO, _FLAG, _FAILS)
AT_LEAST = Operation("at_least", _TWO, _FLAG, _FAILS)
ADD = Operation("add", _TWO, _TERM, _THROWS | _ALLOCATES)
SUBTRACT = Operation("subtract", _TWO, _TERM, _THROWS | _ALLOCATES)
MULTIPLY = Operation("multiply", _TWO, _TERM, _THROWS | _ALLOCATES)
DIVIDE = Operation("divide", _TWO, _REAL, _THROWS)  # never by zero
NEGATE = Operation("negate", _ONE, _TERM, _ALLOCATES)
ABSOLUTE = Operation("absolute", _ONE, _TERM, _ALLOCATES)
# These take a number that is moderate: not negative, and below 1.0e15.
IS_MODERATE = Operation("is_moderate", _ONE, _FLAG)
FLOOR = Operation("floor", _ONE, _SMALL_INTEGER)
CEILING = Operation("ceiling", _ONE, _SMALL_INTEGER)
SQUARE_ROOT = Operation("square_root", _ONE, _REAL)

# Arithmetic on integers. No divisor is zero, and no exponent or shift is negative.
FLOOR_DIVIDE = Operation("floor_divide", _TWO, _TERM, _ALLOCATES)
MODULO = Operation("modulo", _TWO, _TERM, _ALLOCATES)
POWER = Operation("power", _TWO, _TERM, _ALLOCATES)
SHIFT_LEFT = Operation("shift_left", _TWO, _TERM, _ALLOCATES)
SHIFT_RIGHT = Operation("shift_right", _TWO, _TERM, _ALLOCATES)
BIT_AND = Operation("bit_and", _TWO, _TERM, _ALLOCATES)
BIT_OR = Operation("bit_or", _TWO, _TERM, _ALLOCATES)
BIT_XOR = Operation("bit_xor", _TWO, _TERM, _ALLOCATES)

# Lists.
CONTAINS = Operation("contains", _TWO, _FLAG, _FAILS)  # a ground list and a ground term
PREFIX = Operation("prefix", _TWO, _TERM, _ALLOCATES)  # so many of a list's first items
WITHOUT_CELL = Operation("without_cell", _TWO, _TERM, _ALLOCATES)  # the cell with this tail
REVERSE_ONTO = Operation("reverse_onto", _TWO, _TERM, _ALLOCATES)  # a proper list, and a tail
ELEMENTS = Operation("elements", _ONE, _TERM, _THROWS | _ALLOCATES)  # the list that `nth` walks

# `findall`.
NEW_BAG = Operation("new_bag", [], _BAG, _ALLOCATES)
BAG_LIST = Operation("bag_list", [_BAG], _TERM, _ALLOCATES)

# Ranges, given the first number, the step and the last. They differ in what they check.
INTEGERS = Operation("integers", _THREE, _SEQUENCE, _FAILS)  # the step is a constant, and not 0
NUMBERS = Operation("numbers", _THREE, _SEQUENCE, _FAILS | _THROWS)
BETWEEN = Operation("between", _THREE, _SEQUENCE, _FAILS | _THROWS)
# The items of a ground list. Those that cannot unify with the second operand may be left out.
CANDIDATES = Operation("candidates", _TWO, _SEQUENCE, _FAILS)

# The facts that agree with those of the keys that are ground. An item has a term for each column.
FACTS = Operation("facts", [Representation.FACT_INDEX], _SEQUENCE, _FAILS | _THROWS, more=_TERM)
# The same, for keys that are all integers or atoms.
FACTS_BY_KEY = Operation("facts_by_key", FACTS.operands, _SEQUENCE, FACTS.effects, more=_TERM)

# The answers of a tabled call, given the variant that evaluates it and the inputs. An item has
# a term for each output. The inputs of `answers` are ground; `open_answers` binds any that are not.
_TABLE = [Representation.ANSWER_TABLE, Representation.VARIANT]
ANSWERS = Operation("answers", _TABLE, _SEQUENCE, _FAILS | _THROWS | _ALLOCATES, more=_TERM)
OPEN_ANSWERS = Operation("open_answers", _TABLE, _SEQUENCE, _ANYTHING, more=_TERM)

# A function's value, a test's outcome or a relation's answers. Other calls are instructions.
BUILTIN = Operation("builtin", [Representation.BUILTIN], None, _ANYTHING, more=_TERM)

# These occur only in the parts of a `shortcut` or an `update` that a back end may ignore.
OPTIONAL = frozenset([
    REFERS_TO_INTEGER, REFERENT, IS_SHARED, HAS_ARGUMENT, ARGUMENT,
    IS_MODERATE, FLOOR, CEILING, SQUARE_ROOT,
])  # fmt: skip
ALL = frozenset(value for value in globals().values() if isinstance(value, Operation))

_BUILTIN_RESULTS = {"function": _TERM, "predicate": _FLAG, "relation": _SEQUENCE}
_OF_TYPE = {
    int: _SMALL_INTEGER,
    float: _REAL,
    Builtin: Representation.BUILTIN,
    Variant: Representation.VARIANT,
    FactIndex: Representation.FACT_INDEX,
    AnswerTable: Representation.ANSWER_TABLE,
}


def representation_of(operand: Operand) -> Representation:
    if type(operand) is Register:
        return operand.representation
    if type(operand) is not Op:
        is_large = type(operand) is int and operand.bit_length() > 30
        return _TERM if is_large else _OF_TYPE.get(type(operand), _TERM)
    if operand.operation.result:
        return operand.operation.result
    if isinstance(builtin := operand.args[0], Builtin):
        return _BUILTIN_RESULTS[builtin.kind]
    first, second = representation_of(operand.args[1]), representation_of(operand.args[2])
    return first if first is second else _TERM


def without_shortcuts(operand: Operand) -> Operand:
    while type(operand) is Op and operand.operation is SHORTCUT:
        operand = operand.args[2]
    return operand


def look_up_in(sequence: Operand) -> Op | None:
    """The look-up of facts or answers that a sequence is, if it is one."""
    general = without_shortcuts(sequence)
    look_ups = (FACTS, FACTS_BY_KEY, ANSWERS, OPEN_ANSWERS)
    return general if type(general) is Op and general.operation in look_ups else None


def may_give_open_answers(sequence: Operand) -> bool:
    """Whether it is a tabled call whose answers may have to be copied or unified when taken."""
    if not isinstance(sequence, Op) or sequence.operation is not ANSWERS:
        return isinstance(sequence, Op) and sequence.operation is OPEN_ANSWERS
    rules = sequence.args[1]
    return isinstance(rules, Variant) and not all(map(is_ground, rules.output_kinds))


def may_bind(operand: Operand) -> bool:
    """Whether evaluating an operand may add to the trail."""
    if type(operand) is Op:
        if operand.operation is not BUILTIN and _BINDS in operand.operation.effects:
            return True
        return True in [may_bind(arg) for arg in operand.args]
    if isinstance(operand, Builtin):
        return operand.effect in (registry.BINDS, registry.UPDATES)
    return isinstance(operand, Variant) and operand.binds
