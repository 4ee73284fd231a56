"""No two variables are equal. When one is fixed, its value is removed from the others."""

from __future__ import annotations

from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import FIX, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence


class OutOf(Propagator):
    """The variable at one place of a list differs from all the others."""

    __slots__ = ("group", "place")

    def __init__(self, store: Store, group: list[Variable], place: int) -> None:
        super().__init__(store, (group[place],), FIX)
        self.group, self.place = group, place

    def propagate(self) -> None:
        [x] = self.variables
        if x.size == 1:
            value = x.low
            for y in self.group:
                if y.low <= value <= y.high and y is not x:
                    y.remove(value)

    def neighbourhood(self) -> Sequence[Variable]:
        return self.group

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        """Picat sees only the nearest unfixed variable on each side."""
        group = self.group
        sides = range(self.place - 1, -1, -1), range(self.place + 1, len(group))
        return [next((group[i] for i in side if group[i].size > 1), x) for side in sides], 0


def post_all_different(store: Store, xs: list[Variable]) -> None:
    if len(set(xs)) < len(xs):
        raise Wipeout
    for place in range(len(xs)):
        OutOf(store, xs, place)
