"""The code of a variant, and of all that one entry into a program needs."""

from __future__ import annotations

from picatlite.compiler.ir.instructions import Instruction, Label
from picatlite.compiler.ir.operands import Register, Variant
from picatlite.syntax.named_tuples import NamedTuple


class Routine:
    """The instructions of one variant. A jump to `failure` makes its call fail."""

    def __init__(
        self, variant: Variant, inputs: list[Register], code: list[Instruction], failure: Label
    ) -> None:
        self.variant, self.inputs, self.code, self.failure = variant, inputs, code, failure
        # Whether each jump to `failure` records its site, for the report if the entry fails.
        self.records_failures = False

    def copy(self) -> Routine:
        code = [instruction.copy() for instruction in self.code]
        return Routine(self.variant, self.inputs, code, self.failure)


class Bundle(NamedTuple):
    """What a back end is given: an entry's routine first, and then all that it can call."""

    routines: list[Routine]
    has_updates: bool  # whether the program has `X[I] := Value`
    changes_terms: bool  # whether that, or anything else, can change a list or a structure in place

    @property
    def entry(self) -> Variant:
        return self.routines[0].variant
