"""What is known at one point of a procedure, and where its next instruction goes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from picatlite.compiler.core.clauses import (
    Goal,
    ListTerm,
    Placeholder,
    StructTerm,
    Term,
    Variable,
    parts_of,
)
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.conditions import Condition
from picatlite.compiler.ir.instructions import (
    Block,
    Instruction,
    Jump,
    Label,
    Loop,
    Put,
    Test,
    Unreachable,
)
from picatlite.compiler.ir.kinds import Kind
from picatlite.compiler.ir.operands import Op, Operand, Register, Variant
from picatlite.compiler.ir.operations import TRAIL_LENGTH, representation_of
from picatlite.compiler.lowering.specialiser import Specialiser
from picatlite.engine.sites import Site

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

Value = Register | int | float | str
CONSTANTS = (int, float, str)


class Postponed(Placeholder):
    """An operation that is run only on the paths that use its value."""

    __slots__ = ("kind", "operation")

    def __init__(self, operation: Op, kind: Kind) -> None:
        self.operation, self.kind = operation, kind


class ChoicePoint(Label):
    """A label that failure jumps to."""

    __slots__ = ("bindings", "is_used", "loop", "outer", "protects")

    def __init__(self, bindings: int = 0, protects: bool = False) -> None:
        super().__init__()
        self.bindings = bindings  # how many bindings precede it, to tell if any follow
        self.protects = protects  # whether code that resumes here can see older terms
        self.is_used = False
        # For a loop over alternatives: the loop, and where it fails to when none is left.
        self.loop: Loop | None = None
        self.outer: ChoicePoint | None = None


class Iteration:
    """One attempt at lowering a loop's body, given the kinds of the variables that it carries."""

    def __init__(self, path: Path, carried: list[Register]) -> None:
        self.carried, self.next_kinds = carried, [register.kind for register in carried]
        self.again, self.done = Label(), Label()
        self.failure = path.failure
        self.bindings = path.bindings
        self.leaves_choices = self.can_stop = False


class Path:
    """One way through a procedure.

    `values` says what stands for a variable, a term or a register. A variable with no entry is
    fresh and takes no memory. A compound term with none has not been built yet, so
    `Out = [X|Rest]` costs nothing until Out is needed, by when Rest is usually known.

    Goals nest, so lowering one may lower any other. `lower_goal` is that recursion: it takes a
    path, a goal and the agenda of the goals after it.
    """

    def __init__(
        self,
        specialiser: Specialiser,
        variant: Variant,
        inputs: list[Register],
        lower_goal: Callable[[Path, Goal, Any], None],
    ) -> None:
        self.specialiser, self.variant, self.inputs = specialiser, variant, inputs
        self.lower_goal = lower_goal
        self.code: list[Instruction] = []
        self.values: dict[Term, Term] = {}
        self.narrowed: dict[Register, Kind] = {}
        self.as_number: dict[Register, Register] = {}
        self.dereferenced_at: dict[Register, int] = {}
        # Where failure goes now, where it goes after a cut, and where the whole call fails.
        self.failure = self.cut = self.call_failure = ChoicePoint()
        self.restart = ChoicePoint()  # where a last call of the variant itself jumps to
        self.loop: Iteration | None = None
        self.bindings = 0  # how many instructions so far may have added to the trail
        self.unwoken: Register | None = None  # the trail's length before bindings yet to be woken
        self.depth = 0
        self.copyings = 0  # how many choices with cuts have had the later goals copied into them
        self.site: Site | None = None
        self.is_dead = False

    def fork(self) -> Path:
        """A copy that knows the same, with code of its own one level deeper."""
        other = Path.__new__(Path)
        other.__dict__.update(self.__dict__)
        other.code = []
        other.values = self.values.copy()
        other.narrowed = self.narrowed.copy()
        other.as_number = self.as_number.copy()
        other.dereferenced_at = self.dereferenced_at.copy()
        other.depth += 1
        return other

    def resolve(self, term: Term) -> Term:
        values = self.values
        while term in values:
            term = values[term]
        return term

    def unbuilt(self, terms: Iterable[Term]) -> list[Variable | ListTerm | StructTerm]:
        """Each occurrence of a fresh variable or a term not yet built, under the given terms."""
        found: list[Variable | ListTerm | StructTerm] = []
        opened = set()
        pending = list(terms)[::-1]
        while pending:
            term = self.resolve(pending.pop())
            if isinstance(term, Variable):
                found.append(term)
            elif isinstance(term, (ListTerm, StructTerm)) and term not in opened:
                opened.add(term)
                found.append(term)
                pending += parts_of(term)[::-1]
        return found

    def fresh_arguments(self, args: Sequence[Term]) -> list[bool]:
        """Which arguments are variables that nothing else in the call can see."""
        if not self.specialiser.optimises:
            return [False] * len(args)
        resolved = [self.resolve(arg) for arg in args]
        unbuilt = self.unbuilt(resolved)
        return [type(term) is Variable and unbuilt.count(term) == 1 for term in resolved]

    def kind(self, value: Value) -> Kind:
        if isinstance(value, Register):
            return self.narrowed.get(value, value.kind)
        return kinds.of_constant(value)

    def narrow(self, value: Value, bound: Kind) -> None:
        if isinstance(value, Register):
            self.narrowed[value] = kinds.narrowed(self.kind(value), bound)

    def fresh_kind(self, kind: Kind) -> Kind:
        """The kind of a new term, which an update might later put a variable into."""
        if self.specialiser.distrusts_ground and kind & kinds.COMPOUND:
            return kind | kinds.OPEN
        return kind

    def reached_from(self, terms: Iterable[Term]) -> set[Term]:
        """The terms, and all that stands for them or is part of them."""
        reached: set[Term] = set()
        pending = list(terms)
        while pending:
            if (term := pending.pop()) not in reached:
                reached.add(term)
                if term in self.values:
                    pending.append(self.values[term])
                if isinstance(term, (ListTerm, StructTerm)):
                    pending += parts_of(term)
        return reached

    def forget_all_but(self, variables: Iterable[Variable]) -> None:
        """Keep forks cheap in a long clause, by dropping what no later goal can ask about."""
        kept = self.reached_from(variables)
        self.values = {key: value for key, value in self.values.items() if key in kept}
        self.narrowed = {key: kind for key, kind in self.narrowed.items() if key in kept}
        self.as_number = {key: number for key, number in self.as_number.items() if key in kept}
        self.dereferenced_at = {key: n for key, n in self.dereferenced_at.items() if key in kept}

    def emit(self, instruction: Instruction) -> None:
        instruction.site = self.site
        instruction.is_protected = self.failure.protects
        instruction.is_committed = self.failure is self.call_failure
        self.code.append(instruction)

    def put(self, operand: Operand, kind: Kind) -> Register:
        register = Register(kind, "", False, representation_of(operand))
        self.emit(Put([register], [operand]))
        return register

    def counter(self, start: int) -> Register:
        """A register for a loop to count in."""
        register = Register(kinds.INT)
        self.emit(Put([register], [start]))
        return register

    def require(self, condition: Condition) -> None:
        """Go on only if the condition holds."""
        if condition is False:
            self.fail()
        elif condition is not True:
            self.emit(Test(condition, self.failing()))

    def fail(self) -> None:
        self.end(Jump(self.failing()))

    def end(self, instruction: Instruction | None = None) -> None:
        """Emit an instruction that does not come back. What follows it is dropped."""
        self.emit(instruction or Unreachable())
        self.abandon()

    def abandon(self) -> None:
        self.code, self.is_dead = [], True

    def note_binding(self, may_wake: bool = False) -> None:
        """The next instruction may add to the trail.

        It `may_wake` if it binds variables itself. A procedure that it calls does its own waking.
        """
        if may_wake and self.specialiser.survey.watches and not self.unwoken:
            self.unwoken = self.put(TRAIL_LENGTH(), kinds.INT)
        self.bindings += 1

    def leave(self, instruction: Instruction) -> None:
        """End the path by succeeding or by going round again, with its bindings in place."""
        self.variant.binds |= self.bindings > 0
        self.end(instruction)

    def offer(self, answer: Instruction) -> None:
        """End the path by giving the caller an answer, and failing when it wants another."""
        self.variant.binds |= self.bindings > 0
        self.emit(answer)
        label: ChoicePoint | None = self.failure
        while label:
            label.follows_answer, label = True, label.outer
        self.fail()

    def alternative(self) -> tuple[Path, ChoicePoint]:
        """A path for something to try first. This one goes on if that fails."""
        protects = self.failure.protects or any(
            isinstance(value, Register) and not kinds.within(self.kind(value), kinds.ATOMIC)
            for value in self.values.values()
        )
        label, first = ChoicePoint(self.bindings, protects), self.fork()
        self.emit(Block(label, first.code))
        first.failure = label
        return first, label

    def enter_alternatives(self, loop: Loop) -> None:
        """Go on inside a loop over alternatives, so that failing tries the next one."""
        label = ChoicePoint(self.bindings, protects=True)
        label.loop, label.outer = loop, self.failure
        self.emit(loop.around(label, []))
        self.emit(Jump(self.failing()))
        self.code, self.failure = loop.body, label
        self.depth += 1

    def failing(self) -> ChoicePoint:
        """The label for an instruction to fail to."""
        if not self.is_dead:
            self.failure.is_used = True
            label: ChoicePoint | None = self.failure
            # The last alternative's bindings are still there when a loop over them runs out.
            while label and self.bindings > label.bindings:
                label.undoes = True
                label = label.outer
        return self.failure
