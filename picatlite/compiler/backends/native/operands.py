"""Chooses the steps that compute an operand, or that jump on a condition."""

from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.backends.native.pool import Pool, Pooled
from picatlite.compiler.backends.native.steps import Steps, temporary
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.instructions import Label
from picatlite.compiler.ir.operands import Constant, Op, Operand, Register
from picatlite.engine.terms import NIL

Value = Register | int | Pooled

# The operations that are one opcode, whose operands follow the target.
OPCODES = {
    op.DEREF: "DEREF",
    op.PUT_VARIABLE: "NEW_VARIABLE",
    op.BIND: "BIND",
    op.TRAIL_LENGTH: "MARK",
    op.REVERSE_ONTO: "REVERSE_ONTO",
    op.ADD: "ADD",
    op.SUBTRACT: "SUBTRACT",
    op.MULTIPLY: "MULTIPLY",
}
# The operations that are a primitive: its kernel, and the module and name of its Python function.
_ITERATION = "picatlite.engine.iteration"
PRIMITIVES = {
    op.COPY: ("operation.copy/1", "picatlite.engine.terms.copying", "fresh_copy"),
    op.SHARE: ("operation.share/1", "", ""),  # its kernel declines nothing
    op.ARITY: ("basic.len/1", "", ""),
    op.CONTAINS: ("operation.contains/2", _ITERATION, "contains"),
    op.PREFIX: ("operation.prefix/2", _ITERATION, "prefix"),
    op.WITHOUT_CELL: ("operation.without_cell/2", _ITERATION, "without_cell"),
    op.ELEMENTS: ("operation.elements/1", _ITERATION, "elements"),
    op.NUMBERS: ("basic.$check_range/3", _ITERATION, "numbers"),  # only its check is wanted
    op.BETWEEN: ("basic.$check_range/3", _ITERATION, "between"),
    op.DIVIDE: ("basic.//2", "_operator", "truediv"),
    op.NEGATE: ("basic.-/1", "_operator", "neg"),
    op.ABSOLUTE: ("math.abs/1", "_operator", "abs"),
    op.FLOOR_DIVIDE: ("basic.div/2", "_operator", "floordiv"),
    op.MODULO: ("basic.mod/2", "_operator", "mod"),
    op.POWER: ("basic.**/2", "_operator", "pow"),
    op.SHIFT_LEFT: ("basic.<</2", "_operator", "lshift"),
    op.SHIFT_RIGHT: ("basic.>>/2", "_operator", "rshift"),
    op.BIT_AND: ("basic./\\/2", "_operator", "and_"),
    op.BIT_OR: ("basic.\\//2", "_operator", "or_"),
    op.BIT_XOR: ("basic.^/2", "_operator", "xor"),
}
# The kernels whose usual case has an opcode of its own.
_IN_LINE = {
    "basic.$subscript/2": "SUBSCRIPT",
    "basic.len/1": "LENGTH",
    "basic.length/1": "LENGTH",
    "basic.div/2": "FLOOR_DIVIDE",
    "basic.///2": "FLOOR_DIVIDE",
    "basic.mod/2": "MODULO",
    "basic.rem/2": "MODULO",
    "basic.<</2": "SHIFT_LEFT",
    "basic.>>/2": "SHIFT_RIGHT",
    "basic./\\/2": "BIT_AND",
    "basic.\\//2": "BIT_OR",
    "basic.min/2": "MINIMUM",
    "basic.max/2": "MAXIMUM",
    "math.abs/1": "ABSOLUTE",
    "basic.$woken/1": "WAKE",
}
TYPE_TESTS = {
    op.IS_VARIABLE: "variable",
    op.IS_FLOAT: "real",
    op.IS_ATOM: "atom",
    op.IS_LIST: "cell",
    op.IS_STRUCTURE: "structure",
}
# The tests of two operands: the opcode, the one for the opposite, and whether to swap the two.
COMPARISONS = {
    op.LESS: ("LESS", "", False),
    op.GREATER: ("LESS", "", True),
    op.AT_MOST: ("AT_MOST", "", False),
    op.AT_LEAST: ("AT_MOST", "", True),
    op.EQUAL: ("EQUAL", "UNEQUAL", False),
    op.UNEQUAL: ("UNEQUAL", "EQUAL", False),
    op.IDENTICAL: ("IDENTICAL", "NOT_IDENTICAL", False),
    op.SAME_KIND: ("IDENTICAL", "NOT_IDENTICAL", False),  # it only ever follows `equal`
    op.UNIFY: ("UNIFY", "", False),
    op.UNIFY_BOUND: ("UNIFY", "", False),
    op.UNIFY_GROUND: ("UNIFY", "", False),
}


class Operands:
    def __init__(self, steps: Steps, pool: Pool) -> None:
        self.steps, self.pool = steps, pool
        self.nowhere = Label()  # where a step that cannot fail fails to

    def value(self, operand: Operand) -> Value:
        if type(operand) is Register:
            return operand
        if type(operand) is Op:
            self.compute(target := temporary(), operand)
            return target
        assert isinstance(operand, (int, float, str, Constant))
        return self.pool.constant(operand)

    def values(self, operands: Sequence[Operand]) -> list[Value]:
        return [self.value(operand) for operand in operands]

    def compute(self, target: Register, operand: Operand) -> None:
        operand, add = op.without_shortcuts(operand), self.steps.add
        if type(operand) is not Op:
            add("MOVE", target, self.value(operand))
            return
        operation, args = operand.operation, operand.args
        match operation:
            case _ if operation in OPCODES:
                add(OPCODES[operation], target, *self.values(args))
            case op.PUT_LIST if len(args) == 2:
                add("NEW_CELL", target, *self.values(args))
            case op.PUT_LIST:
                add("NEW_LIST", target, self.values(args))
            case op.PUT_STRUCTURE:
                add("NEW_STRUCTURE", target, self.values(args))
            case op.TO_NUMBER | op.TO_INTEGER:
                term, operator = self.values(args)
                add("TO_NUMBER", target, term, int(operation is op.TO_INTEGER), operator)
            case op.NEW_BAG:  # a bag is the list of what it has gathered, the latest first
                add("MOVE", target, self.value(NIL))
            case op.BAG_LIST:
                add("REVERSE_ONTO", target, *self.values([args[0], NIL]))
            case op.IF:
                other, done = Label(), Label()
                self.require(args[0], other)
                self.compute(target, args[1])
                add("JUMP", done)
                self.steps.place(other)
                self.compute(target, args[2])
                self.steps.place(done)
            case _:
                self.primitive(operand, [target], None)

    def call(
        self,
        builtin: Builtin,
        inputs: Sequence[Operand],
        results: Sequence[Register],
        otherwise: Label | None,
    ) -> None:
        if builtin.name == "$reversed":  # the end of a comprehension, whose cells can be reused
            self.steps.add("REVERSE_ONTO", *results, *self.values([*inputs, NIL]))
        else:
            self._call(self.pool.builtin(builtin, len(inputs)), inputs, results, otherwise)

    def primitive(self, applied: Op, results: Sequence[Register], otherwise: Label | None) -> None:
        if applied.operation is op.BUILTIN:
            builtin, *inputs = applied.args
            assert isinstance(builtin, Builtin)
            self.call(builtin, inputs, results, otherwise)
        else:
            found = self.pool.function(*PRIMITIVES[applied.operation], is_test=bool(otherwise))
            self._call(found, applied.args, results, otherwise)

    def require(self, condition: Operand, otherwise: Label, holds: bool = True) -> None:
        """Jump unless the condition's outcome is `holds`."""
        condition = op.without_shortcuts(condition)
        assert type(condition) is Op
        operation, args = condition.operation, condition.args
        if operation is op.NOT:
            self.require(args[0], otherwise, not holds)
        elif operation is op.AND and (fused := _as_one_test(args)):
            self.require(fused, otherwise, holds)
        elif operation is (op.AND if holds else op.OR):
            for part in args:
                self.require(part, otherwise, holds)
        elif operation in (op.AND, op.OR):
            decided = Label()
            for part in args[:-1]:
                self.require(part, decided, not holds)
            self.require(args[-1], otherwise, holds)
            self.steps.place(decided)
        elif holds:
            self._test(condition, otherwise)
        elif not self._opposite_test(condition, otherwise):
            self._test(condition, has_failed := Label())
            self.steps.add("JUMP", otherwise)
            self.steps.place(has_failed)

    def _test(self, condition: Op, otherwise: Label) -> None:
        operation, args, add = condition.operation, condition.args, self.steps.add
        if operation in (op.EQUAL, op.UNEQUAL) and isinstance(args[1], str):
            add(
                "IS_ATOM" if operation is op.EQUAL else "IS_NOT_ATOM", *self.values(args), otherwise
            )
        elif operation in COMPARISONS:
            opcode, _, swaps = COMPARISONS[operation]
            add(opcode, *self.values(args)[:: -1 if swaps else 1], otherwise)
        elif operation in TYPE_TESTS:
            add("HAS_TYPE", self.value(args[0]), self._type(condition), otherwise)
        elif operation is op.IS_INTEGER:
            add("IS_INTEGER", self.value(args[0]), otherwise)
        elif operation is op.HAS_FUNCTOR:
            add("HAS_FUNCTOR", *self.values(args), otherwise)
        else:
            self.primitive(condition, [], otherwise)

    def _opposite_test(self, condition: Op, otherwise: Label) -> bool:
        """Return whether there is an opcode for it."""
        operation, args = condition.operation, condition.args
        if operation in (op.EQUAL, op.UNEQUAL):
            self._test((op.UNEQUAL if operation is op.EQUAL else op.EQUAL)(*args), otherwise)
        elif operation in COMPARISONS and COMPARISONS[operation][1]:
            self.steps.add(COMPARISONS[operation][1], *self.values(args), otherwise)
        elif operation in TYPE_TESTS:
            self.steps.add("LACKS_TYPE", self.value(args[0]), self._type(condition), otherwise)
        else:
            return False
        return True

    def _type(self, test: Op) -> Pooled:
        return self.pool.entry("type", TYPE_TESTS[test.operation])

    def _call(
        self,
        primitive: Pooled,
        inputs: Sequence[Operand],
        results: Sequence[Register],
        otherwise: Label | None,
    ) -> None:
        opcode = _IN_LINE.get(str(primitive.description[1]), "BUILTIN")
        self.steps.add(opcode, primitive, otherwise or self.nowhere, self.values(inputs), results)


def _as_one_test(parts: Sequence[Operand]) -> Op | None:
    """A conjunction of two tests of one term that a single opcode makes."""
    if len(parts) != 2 or type(first := parts[0]) is not Op or type(second := parts[1]) is not Op:
        return None
    if first.args[0] is not second.args[0]:
        return None
    if (first.operation, second.operation) == (op.EQUAL, op.IS_INTEGER):
        return op.IDENTICAL(*first.args)
    return (
        second if (first.operation, second.operation) == (op.IS_STRUCTURE, op.HAS_FUNCTOR) else None
    )


def shape_tested(condition: Operand) -> Op | None:
    """The `is_list` or `has_functor` that is all of a condition."""
    if type(condition) is Op and condition.operation is op.AND:
        condition = _as_one_test(condition.args) or condition
    is_shape = type(condition) is Op and condition.operation in (op.IS_LIST, op.HAS_FUNCTOR)
    return condition if isinstance(condition, Op) and is_shape else None
