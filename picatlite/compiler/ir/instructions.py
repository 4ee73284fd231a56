"""The instructions: the WAM's concepts, with nested blocks in place of code addresses.

Failure is a jump to a label. Code that fails undoes nothing; the label that it arrives at does.
"""

from __future__ import annotations

from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.ir.operands import Operand, Register, Variant, leaves
from picatlite.engine.sites import Site

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Self


class Label:
    """The end of a block, the next pass of a loop, or the failure of the whole procedure."""

    __slots__ = ("follows_answer", "undoes")

    def __init__(self) -> None:
        self.undoes = False  # arriving here undoes the trail to where the block or loop began
        self.follows_answer = False  # it may be reached after the caller has had an answer


class Instruction:
    site: Site | None = None
    body: list[Instruction] | None = None
    otherwise: Label | None = None  # where it jumps to, if it can
    # Whether a choice point of this procedure that can see older terms is open here.
    is_protected = False
    # Whether to fail here is for the procedure to fail.
    is_committed = False

    def reads(self) -> Sequence[Operand]:
        return ()

    def writes(self) -> Sequence[Register]:
        return ()

    def copy(self) -> Self:
        """A copy, with copies of the instructions in its body."""
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__)
        if self.body is not None:
            other.body = [instruction.copy() for instruction in self.body]
        return other


# Registers and terms.


class Put(Instruction):
    """Set the targets to the values, all at once."""

    def __init__(self, targets: Sequence[Register], values: Sequence[Operand]) -> None:
        self.targets, self.values = targets, values

    def reads(self) -> Sequence[Operand]:
        return self.values

    def writes(self) -> Sequence[Register]:
        return self.targets


class Get(Instruction):
    """Load the parts of a compound term."""

    def __init__(self, parts: Sequence[Register], source: Operand) -> None:
        self.parts, self.source = parts, source

    def reads(self) -> Sequence[Operand]:
        return (self.source,)

    def writes(self) -> Sequence[Register]:
        return self.parts


class GetList(Get):
    """Load the head and the tail of a list cell."""


class GetStructure(Get):
    """Load the arguments of a structure or an array."""


class Bind(Instruction):
    """Bind `term` to `value` if it is an unbound variable. If not, `general` unifies the two."""

    otherwise: Label

    def __init__(self, term: Operand, value: Operand, general: Operand, otherwise: Label) -> None:
        self.term, self.value, self.general, self.otherwise = term, value, general, otherwise

    def reads(self) -> Sequence[Operand]:
        return self.term, self.value, self.general


class Update(Instruction):
    """`Compound[Index] := Value`. Where `is_plain` holds, it needs no check.

    Otherwise the built-in `general` does it, and adds one entry to the trail.
    """

    is_trailed = True  # if not, the update must leave the trail as it is

    def __init__(
        self, place: Sequence[Operand], value: Operand, is_plain: Operand | None, general: Builtin
    ) -> None:
        self.compound, self.index = place
        self.value, self.is_plain, self.general = value, is_plain, general

    def reads(self) -> Sequence[Operand]:
        check = () if self.is_plain is None else (self.is_plain,)
        return self.compound, self.index, self.value, *check


class Wake(Instruction):
    """Tell the watchers of each variable that was bound since the trail had the length `mark`.

    It fails if a domain forbids a binding, and otherwise gives the list of the goals to call.
    The built-in `general` does all that; a back end need call it only if a variable was bound.
    """

    otherwise: Label

    def __init__(self, goals: Register, mark: Register, general: Builtin, otherwise: Label) -> None:
        self.goals, self.mark, self.general, self.otherwise = goals, mark, general, otherwise

    def reads(self) -> Sequence[Operand]:
        return (self.mark,)

    def writes(self) -> Sequence[Register]:
        return (self.goals,)


class Gather(Instruction):
    """Add a term to a bag, where backtracking leaves it."""

    def __init__(self, bag: Register, value: Operand) -> None:
        self.bag, self.value = bag, value

    def reads(self) -> Sequence[Operand]:
        return self.bag, self.value


class GetFirst(Instruction):
    """Load the first item of a sequence of facts or answers, or jump if there is none."""

    otherwise: Label

    def __init__(self, targets: Sequence[Register], sequence: Operand, otherwise: Label) -> None:
        self.targets, self.sequence, self.otherwise = targets, sequence, otherwise

    def reads(self) -> Sequence[Operand]:
        return (self.sequence,)

    def writes(self) -> Sequence[Register]:
        return self.targets


# Jumps and choices.


class Test(Instruction):
    """Jump unless the condition holds."""

    __test__ = False  # tells pytest that this is no class of tests
    otherwise: Label

    def __init__(self, condition: Operand, otherwise: Label) -> None:
        self.condition, self.otherwise = condition, otherwise

    def reads(self) -> Sequence[Operand]:
        return (self.condition,)


class IsLast(Instruction):
    """Jump unless the enclosing loop with the label `loop` is sure to have no further pass.

    The loop is one of `SOLVES`, or a `ForEach` over facts or answers.
    """

    otherwise: Label

    def __init__(self, loop: Label, otherwise: Label) -> None:
        self.loop, self.otherwise = loop, otherwise


class Jump(Instruction):
    """Leave a block, or go on to the next pass of a loop. A cut is only a change of label."""

    otherwise: Label

    def __init__(self, label: Label) -> None:
        self.otherwise = label


class Unreachable(Instruction):
    """Follows code that never goes on, such as a `throw`."""


class Block(Instruction):
    """Run the body. A jump to the label goes on after the block: the WAM's try_me_else.

    Here and in a loop, the body ends in a jump, or in another of the ENDINGS.
    """

    body: list[Instruction]

    def __init__(self, label: Label, body: list[Instruction]) -> None:
        self.label, self.body = label, body


class Switch(Instruction):
    """Run the Case in the body whose key is the subject's atom, integer or functor name.

    If there is none, go on.
    """

    body: list[Instruction]

    def __init__(self, subject: Operand) -> None:
        self.subject, self.body = subject, []

    def reads(self) -> Sequence[Operand]:
        return (self.subject,)


class Case(Instruction):
    """One arm of a Switch."""

    body: list[Instruction]

    def __init__(self, key: int | str, body: list[Instruction]) -> None:
        self.key, self.body = key, body


# Loops. One may be an iteration, or a choice point whose passes are its alternatives.


class Loop(Instruction):
    """A jump to the label starts the next pass. When there is none, go on after the loop."""

    label: Label
    body: list[Instruction]
    # An iteration that keeps adding to the trail shrinks it now and then. Only if it `is_trailed`
    # can backtracking need any of those entries.
    tidies = False
    is_trailed = True

    def around(self, label: Label, body: list[Instruction]) -> Self:
        self.label, self.body = label, body
        return self


class Repeat(Loop):
    """Run the body endlessly."""


class ForEach(Loop):
    """Run the body with the targets set to each item of a sequence."""

    def __init__(self, targets: Sequence[Register], sequence: Operand) -> None:
        self.targets, self.sequence = targets, sequence

    def reads(self) -> Sequence[Operand]:
        return (self.sequence,)

    def writes(self) -> Sequence[Register]:
        return self.targets


class ForItems(Loop):
    """Run the body for each item of a list, an array or a map, as `foreach` does.

    If it `sees_updates`, each item of an array is read only when its turn comes.
    """

    def __init__(self, item: Register, collection: Operand, sees_updates: bool) -> None:
        self.item, self.collection, self.sees_updates = item, collection, sees_updates

    def reads(self) -> Sequence[Operand]:
        return (self.collection,)

    def writes(self) -> Sequence[Register]:
        return (self.item,)


class ForCells(Loop):
    """While `cursor` is a list cell, load its head into `item` and its tail into `cursor`.

    If the list `is_open`, it may hold variables, and an unbound tail is bound to one more cell.
    """

    def __init__(self, item: Register, cursor: Register, is_open: bool = False) -> None:
        self.item, self.cursor, self.is_open = item, cursor, is_open

    def reads(self) -> Sequence[Operand]:
        return (self.cursor,)

    def writes(self) -> Sequence[Register]:
        return self.item, self.cursor


# Calls. Only the inputs are passed. The outputs come back, and are never allocated.


class Call(Instruction):
    """Call something that has at most one answer. `otherwise` is None if it cannot fail."""

    def __init__(
        self,
        callee: Variant | Builtin,
        inputs: Sequence[Operand],
        results: Sequence[Register],
        otherwise: Label | None,
    ) -> None:
        self.callee, self.inputs, self.results, self.otherwise = callee, inputs, results, otherwise

    def reads(self) -> Sequence[Operand]:
        return self.callee, *self.inputs

    def writes(self) -> Sequence[Register]:
        return self.results


class Solve(Loop):
    """Call a nondeterministic variant, and run the body with the results of each answer."""

    def __init__(
        self, callee: Variant, inputs: Sequence[Operand], results: Sequence[Register]
    ) -> None:
        self.callee, self.inputs, self.results = callee, inputs, results

    def reads(self) -> Sequence[Operand]:
        return self.callee, *self.inputs

    def writes(self) -> Sequence[Register]:
        return self.results


class SolveTerm(Loop):
    """`call/N`: run the body for each answer of a goal that is known only at run time.

    For `apply/N`, `is_function` holds and the last argument is the result.
    """

    def __init__(self, goal: Operand, arguments: Sequence[Operand], is_function: bool) -> None:
        self.goal, self.arguments, self.is_function = goal, arguments, is_function

    def reads(self) -> Sequence[Operand]:
        return self.goal, *self.arguments


class Catching(Instruction):
    """Calls a variant that has no outputs. `threw` is 0 after an answer.

    If it throws a term that fits the pattern, what it did is undone and `threw` is 1.
    """

    def __init__(
        self, callee: Variant, inputs: Sequence[Operand], pattern: Operand, threw: Register
    ) -> None:
        self.callee, self.inputs, self.pattern, self.threw = callee, inputs, pattern, threw

    def reads(self) -> Sequence[Operand]:
        return self.callee, *self.inputs, self.pattern

    def writes(self) -> Sequence[Register]:
        return (self.threw,)


class CallCatching(Catching):
    """`catch` around a goal with at most one answer, as a `Call`."""


class SolveCatching(Catching, Loop):
    """`catch` around any other goal, as a `Solve`. What the body throws is not caught."""


class Execute(Instruction):
    """Call a nondeterministic variant last: its answers are this procedure's."""

    def __init__(self, callee: Variant, inputs: Sequence[Operand]) -> None:
        self.callee, self.inputs = callee, inputs

    def reads(self) -> Sequence[Operand]:
        return self.callee, *self.inputs


class Answer(Instruction):
    """Give the caller the values of the outputs."""

    def __init__(self, values: Sequence[Operand]) -> None:
        self.values = values

    def reads(self) -> Sequence[Operand]:
        return self.values


class Yield(Answer):
    """Give an answer, and go on when the caller wants another."""


class Proceed(Answer):
    """Give the last answer."""


Code = Sequence[Instruction]
ENDINGS = (Jump, Proceed, Execute, Unreachable)  # what follows one of these never runs
SOLVES = (Solve, SolveTerm, SolveCatching)


def walk(code: Code) -> list[Instruction]:
    found = []
    for instruction in code:
        found.append(instruction)
        if instruction.body:
            found += walk(instruction.body)
    return found


def registers_read(code: Code) -> list[Register]:
    """One entry for each read by these instructions, their bodies aside."""
    operands = leaves([operand for instruction in code for operand in instruction.reads()])
    return [operand for operand in operands if type(operand) is Register]
