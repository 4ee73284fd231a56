"""Finds the variants that a program needs, and their determinism and output kinds.

A variant is first assumed never to succeed. Whenever lowering one shows that it can do more
than its callers assumed, they are lowered again, until nothing changes.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from picatlite.builtins.abilities import STORE_VARIABLES
from picatlite.compiler.analysis.table_cycles import may_replay, may_revise_answers
from picatlite.compiler.core.clauses import Goal, Procedure, Variable
from picatlite.compiler.core.modules import OBJECTIVES
from picatlite.compiler.core.program import Program
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.operands import FactIndex, Register, Signature, Variant
from picatlite.compiler.ir.routines import Routine

# A procedure with many arguments can be called in exponentially many ways, so there are limits.
_MAX_EXACT_VARIANTS = 6  # further variants know only whether each input is ground or bound
_MAX_VARIANTS = 32  # further variants know nothing of their inputs
_MAX_OUTPUT_PATTERNS = 10  # further calls pass their unbound variables as inputs


class GroundMayChange(Exception):
    """An update may store a variable, so the program must be lowered with that in mind."""


class Specialiser:
    def __init__(
        self,
        program: Program,
        lower_variant: Callable[[Specialiser, Variant], Routine],
        optimises: bool,
        distrusts_ground: bool,
    ) -> None:
        self.program, self.survey, self.optimises = program, program.survey, optimises
        # Whether an update might put a variable into a term that was built ground.
        self.distrusts_ground = self.survey.allows(STORE_VARIABLES) and (
            distrusts_ground or not optimises
        )
        self.routines: dict[Variant, Routine] = {}
        # What one lowering of a variant leaves for the next.
        self.lifted: dict[tuple[object, ...], Procedure] = {}
        self.cut_recordings: dict[Goal, tuple[Variable, Goal]] = {}
        self.leaves_choices: set[tuple[Variant, Goal]] = set()
        self.loop_facts: dict[tuple[Variant, Goal], tuple[list[kinds.Kind], bool]] = {}
        self.unique_indexes: dict[FactIndex, bool] = {}
        # The output, if any, whose first elements gather in a register while a variant loops.
        self.heads: dict[Variant, tuple[int, Register]] = {}
        self._lower_variant = lower_variant
        self._variants: dict[Signature, Variant] = {}
        self._counts: Counter[Procedure] = Counter()
        self._patterns: defaultdict[Procedure, set[tuple[bool, ...]]] = defaultdict(set)
        self._callers: dict[Variant, dict[Variant, None]] = {}
        self._stale: dict[Variant, None] = {}
        self._active: set[Variant] = set()
        self._replays: dict[Procedure, bool] = {}

    def entry(self, signature: Signature) -> Variant:
        """Lower a variant and all that it calls."""
        variant = self.variant(signature, None)
        while self._stale:
            self._lower(next(iter(self._stale)))
        return variant

    def variant(self, signature: Signature, caller: Variant | None) -> Variant:
        variant = self._variants.get(signature)
        if variant is None:
            variant = self._variants[signature] = Variant(signature)
            variant.is_nondeterministic = self._is_nondeterministic_anyway(signature)
            self._counts[signature.procedure] += 1
            self._callers[variant] = {}
            self._stale[variant] = None
        # Settle a callee first where possible, so that callers are seldom lowered twice.
        while variant in self._stale and variant not in self._active:
            self._lower(variant)
        variant = self._variants[signature]
        if caller:
            self.note_call(caller, variant)
        return variant

    def note_last_call(self, caller: Variant, callee: Variant) -> None:
        """A sum that starts as an integer and goes on as any number is not worth two variants."""
        own, other = caller.signature, callee.signature
        is_settled = callee not in self._active and callee not in self._stale
        if is_settled and own._replace(modes=other.modes) == other:
            changes = {
                pair for pair in zip(own.modes, other.modes, strict=True) if pair[0] != pair[1]
            }
            if changes == {(kinds.INT, kinds.NUMBER)}:
                self._variants[own] = callee

    def note_call(self, caller: Variant, callee: Variant) -> None:
        self._callers[callee][caller] = None

    def outputs(self, procedure: Procedure, is_fresh: Sequence[bool]) -> tuple[bool, ...]:
        """Which of a call's fresh variables the callee is to return."""
        pattern, known = tuple(is_fresh), self._patterns[procedure]
        if len(known) < _MAX_OUTPUT_PATTERNS:
            known.add(pattern)
        if pattern in known:
            return pattern
        return (*[False] * (len(pattern) - 1), pattern[-1] and procedure.name.is_function)

    def modes(
        self, procedure: Procedure, argument_kinds: Sequence[kinds.Kind | None]
    ) -> tuple[kinds.Kind | None, ...]:
        least = kinds.NOTHING
        if not self.optimises or self._counts[procedure] > _MAX_VARIANTS:
            least = kinds.ANY
        elif self._counts[procedure] > _MAX_EXACT_VARIANTS:
            least = kinds.GROUND
        exact = tuple(None if k is None else kinds.call_kind(k) for k in argument_kinds)
        if self.optimises and Signature(procedure, exact) in self._variants:
            return exact
        return tuple(None if k is None else kinds.call_kind(k | least) for k in argument_kinds)

    def may_replay(self, tabled: Procedure) -> bool:
        if tabled not in self._replays:
            self._replays[tabled] = self.optimises and may_replay(self.program, tabled)
        return self._replays[tabled]

    def lower_again(self, variant: Variant) -> None:
        self._stale[variant] = None

    def note_unseen_code(self) -> None:
        """An update stores what may be a variable, or code is called that might have one."""
        if self.survey.allows(STORE_VARIABLES) and not self.distrusts_ground:
            raise GroundMayChange

    def _is_nondeterministic_anyway(self, signature: Signature) -> bool:
        """Whether a variant may have several answers even if it leaves no choice point."""
        procedure, table_modes = signature.procedure, signature.procedure.table_modes
        if not self.optimises:
            return not signature.wants_one
        # A function is taken to have one value. So is a call with an objective or nothing to bind.
        return (
            table_modes is not None
            and not procedure.name.is_function
            and not any(mode in OBJECTIVES for mode in table_modes)
            and not all(mode and kinds.is_ground(mode) for mode in signature.modes)
            and may_revise_answers(self.program, procedure)
        )

    def _lower(self, variant: Variant) -> None:
        del self._stale[variant]
        before = _promises(variant)
        self._active.add(variant)
        self.routines[variant] = self._lower_variant(self, variant)
        self._active.remove(variant)
        if _promises(variant) != before:
            self._stale.update(self._callers[variant])


def _promises(variant: Variant) -> tuple[object, ...]:
    flags = variant.can_succeed, variant.can_fail, variant.binds, variant.is_nondeterministic
    return (*flags, *variant.output_kinds)
