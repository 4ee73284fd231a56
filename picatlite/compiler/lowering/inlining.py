"""The built-ins that become instructions of their caller: tests, comparisons and subscripts."""

from collections.abc import Sequence

from picatlite.builtins.abilities import SHARE_TERMS
from picatlite.builtins.registry import Builtin
from picatlite.compiler.analysis import questions
from picatlite.compiler.core.clauses import Term, Variable
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.conditions import Condition, both, opposite, shortcut
from picatlite.compiler.ir.instructions import Update
from picatlite.compiler.ir.operands import Register
from picatlite.compiler.lowering import arithmetic
from picatlite.compiler.lowering.building import has_kind, inspect
from picatlite.compiler.lowering.path import Path, Value
from picatlite.compiler.lowering.unifying import identity, unify

# Questions about the program, which only the compiler can answer.
COMPILE_TIME = questions.QUESTIONS

_KIND_TESTS = {
    "integer": kinds.INT,
    "int": kinds.INT,
    "float": kinds.FLOAT,
    "real": kinds.FLOAT,
    "number": kinds.NUMBER,
    "atom": kinds.ATOM,
    "atomic": kinds.ATOMIC,
    "var": kinds.VAR,
}
_TERM_ORDER = {
    "@<": op.LESS,
    "@>": op.GREATER,
    "@=<": op.AT_MOST,
    "@<=": op.AT_MOST,
    "@>=": op.AT_LEAST,
}


def lower_in_line(path: Path, builtin: Builtin, args: Sequence[Term]) -> bool:
    """Return whether the call was lowered."""
    if builtin.module not in ("basic", "math"):
        return False
    if builtin.is_function:
        result = _function_value(path, builtin, args[:-1])
        if result is not None:
            unify(path, args[-1], result)
        return result is not None
    if builtin.name == "$update":
        _update(path, builtin, args)
    elif builtin.name == "=":
        unify(path, *args)
    elif builtin.name == "is" and kinds.within(path.kind(inspect(path, args[1])), kinds.NUMBER):
        if not isinstance(path.resolve(args[0]), Variable):
            return False
        unify(path, *args)
    elif (condition := _condition(path, builtin, args)) is not None:
        path.require(condition)
        if builtin.name in _KIND_TESTS and builtin.name != "var":
            path.narrow(inspect(path, args[0]), _KIND_TESTS[builtin.name])
    else:
        return False
    return True


def _function_value(path: Path, builtin: Builtin, args: Sequence[Term]) -> Register | None:
    if builtin.name == "$subscript":
        array, index = inspect(path, args[0]), inspect(path, args[1])
        general = op.BUILTIN(builtin, array, index)
        element = shortcut(_is_in_array(path, array, index), op.ARGUMENT(array, index), general)
        return path.put(element, kinds.part_of(path.kind(array)))
    if builtin.name in ("len", "length"):
        value = inspect(path, args[0])
        general = op.BUILTIN(builtin, value)
        length = shortcut(has_kind(path, value, kinds.STRUCT), op.ARITY(value), general)
        return path.put(length, kinds.INT)
    return arithmetic.function_value(path, builtin, args)


def _is_in_array(path: Path, array: Value, index: Value) -> Condition:
    is_structure, is_integer = has_kind(path, array, kinds.STRUCT), has_kind(path, index, kinds.INT)
    return both(is_structure, is_integer, op.HAS_ARGUMENT(array, index))


def _update(path: Path, builtin: Builtin, args: Sequence[Term]) -> None:
    array, index, value = (inspect(path, arg) for arg in args)
    if not kinds.is_ground(path.kind(value)):
        path.specialiser.note_unseen_code()
    is_own = not path.specialiser.survey.allows(SHARE_TERMS) or op.NOT(op.IS_SHARED(array))
    is_plain = both(_is_in_array(path, array, index), is_own)
    path.note_binding()
    path.emit(Update([array, index], value, None if is_plain is False else is_plain, builtin))


def _condition(path: Path, builtin: Builtin, args: Sequence[Term]) -> Condition | None:
    name = builtin.name
    if name in COMPILE_TIME:
        return questions.answer(path.specialiser.program, name, args, path.specialiser.optimises)
    if name in _KIND_TESTS or name == "nonvar":
        if isinstance(path.resolve(args[0]), Variable):
            return name == "var"
        if name == "nonvar":
            return opposite(has_kind(path, inspect(path, args[0]), kinds.VAR))
        return has_kind(path, inspect(path, args[0]), _KIND_TESTS[name])
    if name in ("==", "!==", "!=", "\\=") or name in _TERM_ORDER:
        left, right = (inspect(path, arg, is_kept=False) for arg in args)
        return _term_comparison(path, builtin, left, right)
    return arithmetic.comparison(path, builtin, args)


def _term_comparison(path: Path, builtin: Builtin, left: Value, right: Value) -> Condition:
    name, left_kind, right_kind = builtin.name, path.kind(left), path.kind(right)
    are_integers = both(has_kind(path, left, kinds.INT), has_kind(path, right, kinds.INT))
    general = op.BUILTIN(builtin, left, right)
    if name in _TERM_ORDER:
        return shortcut(are_integers, _TERM_ORDER[name](left, right), general)
    if name == "==":
        return identity(path, left, right)
    if name == "!==" or kinds.is_ground(left_kind | right_kind):
        return opposite(identity(path, left, right))
    # A plain variable unifies with any constant, but one with a domain may not.
    has_constant = kinds.within(left_kind, kinds.ATOMIC) or kinds.within(right_kind, kinds.ATOMIC)
    if has_constant and not path.specialiser.survey.watches:
        are_bound = [opposite(has_kind(path, value, kinds.VAR)) for value in (left, right)]
        return both(opposite(identity(path, left, right)), *are_bound)
    return shortcut(are_integers, op.UNEQUAL(left, right), general)
