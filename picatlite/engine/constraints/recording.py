"""The model of `sat`, `smt` and `mip`, which keeps its constraints for an external solver.

It propagates them too, as the model of `cp` does. That gives programs domains to read, gives
bounds to variables that were declared with none, and lets our own search stand in.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from picatlite.engine.constraints.model import Model
from picatlite.engine.machine import Machine
from picatlite.engine.solver.solver import KINDS
from picatlite.engine.terms.trail import Trail

Item = TypeVar("Item")
Constraint = tuple[Any, ...]  # a kind and its arguments, as `Solver.post` takes them

# `X #< Y, Y #< X` narrows two domains value by value. An external solver sees through it at once.
_PATIENCE = 2000
# A *summary* says in one constraint what a decomposition has said in many.
SUMMARIES = {"subcircuit": "X", "rectangles": "XXXX"}
_FORMS = {kind: form for kind, (_, form) in KINDS.items()} | SUMMARIES


def variables_in(constraint: Constraint) -> list[int]:
    forms = zip(_FORMS[constraint[0]], constraint[1:], strict=True)
    return [x for form, given in forms if form != "-" for x in (given if form == "X" else [given])]


def renumbered(constraint: Constraint, new: Callable[[int], int]) -> Constraint:
    kind, *arguments = constraint
    return kind, *[
        new(given) if form == "x" else [*map(new, given)] if form == "X" else given
        for form, given in zip(_FORMS[kind], arguments, strict=True)
    ]


class Record(Generic[Item]):
    """A list that backtracking shortens."""

    def __init__(self, trail: Trail, cells: tuple[object, ...] = ()) -> None:
        self._trail = trail
        self._latest: list[Any] = [
            cells
        ]  # each (item, earlier ones), where the trail can restore it

    def add(self, item: Item) -> None:
        self._set((item, self._latest[0]))

    def clear(self) -> None:
        self._set(())

    def copy(self) -> Record[Item]:
        """One that backtracking leaves as it is now."""
        return Record(self._trail, self._latest[0])

    def latest_first(self) -> Iterator[Item]:
        cell = self._latest[0]
        while cell:
            item, cell = cell
            yield item

    def items(self) -> list[Item]:
        return [*self.latest_first()][::-1]

    def _set(self, cells: tuple[object, ...]) -> None:
        self._trail.append((self._latest, 0, self._latest[0]))
        self._latest[0] = cells


class RecordingModel(Model):
    is_labelled = False

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.is_direct = False
        self.solver.patience = _PATIENCE
        self.record: Record[Constraint] = Record(self.trail)
        # Only `mip` has these: the bounds of each real variable, and the constraints with reals.
        self.reals: dict[int, tuple[float, float]] = {}
        self.real_record: Record[Constraint] = Record(self.trail)

    def post(self, kind: str, *arguments: Any) -> None:
        super().post(kind, *arguments)
        if kind != "linear" or len(arguments[1]) > 1:  # the domain says all about one variable
            self.record.add((kind, *arguments))

    def settle(self) -> None:
        """Get ready to be solved."""

    def adopt(self, values: dict[int, Any], wanted: list[int]) -> None:
        """Take a solution's values: for the wanted variables, and any that a constraint needs."""
        self._fix(wanted, values)
        self._fix(list(self.solver.suspended()), values)
        self.record.clear()  # the next `solve` has only the constraints that are posted from now on

    def _fix(self, numbers: list[int], values: dict[int, Any]) -> None:
        for number in numbers:
            if number in values and not self.solver.low(number) == values[
                number
            ] == self.solver.high(number):
                self.restrict(number, [(values[number], values[number])])
