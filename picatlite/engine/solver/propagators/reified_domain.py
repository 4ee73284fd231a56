"""`b` is 1 exactly if a variable lies in a set of intervals."""

from __future__ import annotations

from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Interval, Variable


class ReifiedDomain(Propagator):
    __slots__ = ("intervals",)

    def __init__(self, store: Store, x: Variable, intervals: list[Interval], b: Variable) -> None:
        super().__init__(store, (x, b), DOMAIN)
        self.intervals = intervals

    def propagate(self) -> None:
        x, b = self.variables
        if b.size == 1:
            self.retire()
            x.keep(self.intervals) if b.low else x.exclude(self.intervals)
        elif not any(x.meets(low, high) for low, high in self.intervals):
            b.fix(0)
        elif self._covers(x):
            b.fix(1)

    def _covers(self, x: Variable) -> bool:
        start = x.low
        for low, high in self.intervals:
            if x.meets(start, low - 1):
                return False
            start = high + 1
        return start > x.high


def post_reified_domain(store: Store, x: Variable, intervals: list[Interval], b: Variable) -> None:
    b.set_bounds(0, 1)
    ReifiedDomain(store, x, list(intervals), b)
