"""Operations as Python expressions.

expressions.py spells the rest: the connectives, calls, and those with any number of operands.
"""

from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.operands import Operation
from picatlite.engine.tabling.hash_consing import IS_SHARED_CODE, TABLE_KEY_CODE

TEMPLATES = {
    op.IF: "{1} if {0} else {2}",
    op.SHORTCUT: "{1} if {0} else {2}",
    op.PUT_VARIABLE: "Var()",
    op.COPY: "fresh_copy({0})",
    op.SHARE: "share({0})",
    op.DEREF: "deref({0}) if type({0}) is Var else {0}",
    op.REFERS_TO_INTEGER: "type({0}) is Var and type({0}.ref) is int",
    op.REFERENT: "{0}.ref",
    op.BIND: "bind({0}, {1}, trail)",
    op.UNIFY: "{0} is {1} or unify({0}, {1}, trail)",
    op.UNIFY_BOUND: "unify({0}, {1}, trail)",
    op.UNIFY_GROUND: "unify_ground({0}, {1}, trail)",
    op.TRAIL_LENGTH: "len(trail)",
    op.IDENTICAL: (
        "{0} == {1} if type({0}) is str else {0} == {1} and type({1}) is int"
        " if type({0}) is int else identical({0}, {1})"
    ),
    op.IS_VARIABLE: "type({0}) is Var",
    op.IS_INTEGER: "type({0}) is int",
    op.IS_FLOAT: "type({0}) is float",
    op.IS_ATOM: "type({0}) is str",
    op.IS_LIST: "type({0}) is tuple",
    op.IS_STRUCTURE: "type({0}) is list",
    op.IS_SHARED: IS_SHARED_CODE,
    op.SAME_KIND: "type({0}) is type({1})",
    op.EQUAL: "{0} == {1}",
    op.UNEQUAL: "{0} != {1}",
    op.HAS_FUNCTOR: "len({0}) == {2} + 1 and {0}[0] == {1}",
    op.HAS_ARGUMENT: "0 < {1} < len({0})",
    op.ARGUMENT: "{0}[{1}]",
    op.ARITY: "len({0}) - 1",
    op.TO_NUMBER: "number({0}, {1})",
    op.TO_INTEGER: "integer({0}, {1})",
    op.LESS: "{0} < {1}",
    op.GREATER: "{0} > {1}",
    op.AT_MOST: "{0} <= {1}",
    op.AT_LEAST: "{0} >= {1}",
    op.ADD: "{0} + {1}",
    op.SUBTRACT: "{0} - {1}",
    op.MULTIPLY: "{0} * {1}",
    op.DIVIDE: "{0} / {1}",
    op.NEGATE: "0 - {0}",
    op.ABSOLUTE: "abs({0})",
    op.IS_MODERATE: "0.0 <= {0} < 1e15",
    op.FLOOR: "floor({0})",
    op.CEILING: "ceil({0})",
    op.SQUARE_ROOT: "sqrt({0})",
    op.FLOOR_DIVIDE: "{0} // {1}",
    op.MODULO: "{0} % {1}",
    op.POWER: "{0} ** {1}",
    op.SHIFT_LEFT: "{0} << {1}",
    op.SHIFT_RIGHT: "{0} >> {1}",
    op.BIT_AND: "{0} & {1}",
    op.BIT_OR: "{0} | {1}",
    op.BIT_XOR: "{0} ^ {1}",
    op.CONTAINS: "contains({0}, {1})",
    op.PREFIX: "prefix({0}, {1})",
    op.WITHOUT_CELL: "without_cell({0}, {1})",
    op.REVERSE_ONTO: "{1} if {0} == '[]' else reverse_onto({0}, {1})",
    op.ELEMENTS: "elements({0})",
    op.NEW_BAG: "[]",
    op.BAG_LIST: "make_list({0})",
    op.NUMBERS: "numbers({0}, {1}, {2})",
    op.BETWEEN: "between({0}, {1}, {2})",
    op.CANDIDATES: "candidates({0}, {1})",
}


def _own(name: str, template: str = "") -> Operation:
    """An operation that only this back end's steps use."""
    operation = Operation(name, (), None)
    if template:
        TEMPLATES[operation] = template
    return operation


TUPLE, CALL = _own("tuple"), _own("call")
META_CALL, ATTEMPT_ALL = _own("meta_call"), _own("attempt_all")
ATTEMPT = _own("attempt", "attempt(machine, {0}, {1}, {2})")
AT = _own("at")  # an expression, and the number of its own site: see lines.py
SUCCEEDED = _own("succeeded", "{0} is not None")
WAKE = _own("wake", "{1} if len(trail) > {0} else '[]'")
APPEND = _own("append", "{0}.append({1})")
HAS_ITEMS = _own("has_items", "{0}")
FIRST = _own("first", "{0}[0]")
CELLS = _own("cells", "cells({0})")
LIVE_ITEMS = _own("live_items", "live_items({0})")
ITERATOR = _own("iterator", "iter({0})")
NO_FACT_IS_LEFT = _own("no_fact_is_left", "not length_hint({0}, 1)")
# The answers of an incomplete table are a list, which may still grow.
NO_ANSWER_IS_LEFT = _own("no_answer_is_left", "type({0}) is TupleIterator and not length_hint({0})")
ACCEPT = _own("accept", "{0}.accept(trail) if type({0}) is Offer else {0}")
TABLE_KEY = _own("table_key", TABLE_KEY_CODE)
SHARE_AS_KEY = _own("share_as_key", "key_of({0})")
_COMPLETE = "found if (found := {0}.complete.get({1})) is not None else "
TABLE_MEMO = _own("table_memo", _COMPLETE + "{0}.solve_one({1}, {2}, {3})")
TABLE_CALL = _own("table_call", _COMPLETE + "{0}.solve({1}, {2}, 1, {3})")
TABLE_GENERAL_CALL = _own("table_general_call", "{0}.solve_any({1}, {2}, {3})")

# Operations whose first operand alone is sure to be evaluated, and only once.
SHORT_CIRCUITS = frozenset([op.AND, op.OR, op.IF, op.SHORTCUT])
# Operations that evaluate each operand once, in order.
STRICT = frozenset([
    op.NOT, op.EQUAL, op.UNEQUAL, op.LESS, op.GREATER, op.AT_MOST, op.AT_LEAST, op.ADD,
    op.SUBTRACT, op.MULTIPLY, op.DIVIDE, op.FLOOR_DIVIDE, op.MODULO, op.POWER, op.NEGATE,
    op.ABSOLUTE, op.SHIFT_LEFT, op.SHIFT_RIGHT, op.BIT_AND, op.BIT_OR, op.BIT_XOR, op.BAG_LIST,
    op.COPY, op.PUT_LIST, op.PUT_STRUCTURE, op.BUILTIN, SUCCEEDED, APPEND, FIRST, TUPLE, CALL, AT,
])  # fmt: skip

# Where the names in the templates and in the emitted statements come from.
RUNTIME = {
    "math": ["floor", "ceil", "sqrt"],
    "_operator": ["length_hint"],
    "picatlite.builtins.registry": ["load"],
    "picatlite.engine.terms": ["Var", "deref", "make_list"],
    "picatlite.engine.terms.copying": ["fresh_copy"],
    "picatlite.engine.terms.unification": ["bind", "unify", "unify_ground", "identical"],
    "picatlite.engine.arithmetic": ["number", "integer"],
    "picatlite.engine.terms.trail": ["undo", "restore", "tidy", "TIDY_INTERVAL"],
    "picatlite.engine.control": ["resume", "resume_to_last", "attempt", "attempt_all", "meta_call"],
    "picatlite.engine.iteration": [
        *("numbers", "between", "cells", "live_items", "elements", "grow_list", "candidates"),
        *("prefix", "reverse_onto", "contains", "without_cell"),
    ],
    "picatlite.engine.facts": ["FactBase"],
    "picatlite.engine.tabling.answers": ["Offer"],
    "picatlite.engine.tabling.hash_consing": ["Store"],
    "picatlite.engine.tabling.tables": ["Tables"],
}
BINDINGS = {
    "trail": "machine.trail",
    "failed": "machine.failures.append",
    "share": "machine.part(Store).share",
    "shared_addresses": "machine.part(Store).addresses",
    "key_of": "machine.part(Store).key_of",
    "TupleIterator": "type(iter(()))",
}
