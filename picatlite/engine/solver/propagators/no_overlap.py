"""`x + x_length <= y` or `y + y_length <= x`: of two tasks, one ends before the other starts."""

from __future__ import annotations

from picatlite.engine.solver.propagator import BOUNDS, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class FarApart(Propagator):
    """Removes the starts that are too late to come first, and too early to come second."""

    __slots__ = ()

    def propagate(self) -> None:
        x, x_length, y, y_length = self.variables
        if x_length.size == y_length.size == 1:
            y.remove_range(x.upper() - y_length.low + 1, x.lower() + x_length.low - 1)
            x.remove_range(y.upper() - x_length.low + 1, y.lower() + y_length.low - 1)


class NoOverlap(FarApart):
    __slots__ = ()

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return (), 0


def post_no_overlap(store: Store, *starts_and_lengths: Variable) -> None:
    NoOverlap(store, starts_and_lengths, BOUNDS)


def post_far_apart(store: Store, x: Variable, y: Variable, distance: Variable) -> None:
    """`|x - y| >= distance`."""
    FarApart(store, (x, distance, y, distance), BOUNDS)
