"""`total` of the variables equal `value`. It is as strong as a sum of reified equations."""

from __future__ import annotations

from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.propagators.linear import can_equal, unify
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class Count(Propagator):
    __slots__ = ()

    def propagate(self) -> None:
        *xs, value, total = self.variables
        equal = 0
        undecided = []
        for x in xs:
            if x is value or (x.size == value.size == 1 and x.low == value.low):
                equal += 1
            elif can_equal(value, 1, 0, x):
                undecided.append(x)
        total.set_bounds(equal, equal + len(undecided))
        if total.low > 0 and value.size > 1:
            value.set_bounds(min(x.lower() for x in xs), max(x.upper() for x in xs))
        if not undecided:
            self.retire()
        elif total.low == equal + len(undecided):
            for x in undecided:
                unify(x, value)
        elif total.high == equal:
            for x in undecided:
                if value.size == 1:
                    x.remove(value.low)
                elif x.size == 1:
                    value.remove(x.low)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        """Picat has a Boolean for each variable that may yet equal the value."""
        *xs, value, total = self.variables
        if x is not value and x is not total:
            return (value,), can_equal(value, 1, 0, x)
        undecided = [y for y in xs if max(y.size, value.size) > 1 and can_equal(value, 1, 0, y)]
        return undecided if x is value else (), len(undecided)


def post_count(store: Store, value: Variable, xs: list[Variable], total: Variable) -> None:
    Count(store, [*xs, value, total], DOMAIN)
