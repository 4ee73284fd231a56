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
    """One variable of a group differs from all the others."""

    __slots__ = ("group",)
    is_listed = True

    def __init__(self, store: Store, x: Variable, group: list[Variable]) -> None:
        super().__init__(store, (x,), FIX)
        self.group = group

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
        """Picat sees only the ends of the list."""
        return (self.group[0], self.group[-1]), 0


def post_all_different(store: Store, xs: list[Variable]) -> None:
    values = {x.low for x in xs if x.size == 1}
    group = [x for x in xs if x.size > 1]
    if len(values) + len(set(group)) < len(xs):
        raise Wipeout
    for x in group:
        OutOf(store, x, group)
        for value in values:
            x.remove(value)
