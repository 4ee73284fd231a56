"""Logs the changes to a variable, for the goals that wait on it."""

from __future__ import annotations

from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Interval, Variable


class Watch(Propagator):
    __slots__ = ("seen",)
    is_deferred = True

    def __init__(self, store: Store, x: Variable) -> None:
        super().__init__(store, [x], DOMAIN)
        self.seen = x.intervals()

    def propagate(self) -> None:
        [x] = self.variables
        seen, now = self.seen, x.intervals()
        if now != seen:
            self.store.changes.append((x.number, _removed(seen, now), seen[0][0], seen[-1][1]))
            self.store.set(self, "seen", now)


def _removed(before: list[Interval], after: list[Interval]) -> list[Interval]:
    removed = []
    kept = after[::-1]
    for low, high in before:
        while kept and kept[-1][0] <= high:
            start, end = kept.pop()
            if low < start:
                removed.append((low, start - 1))
            low = end + 1
        if low <= high:
            removed.append((low, high))
    return removed


def post_watch(store: Store, x: Variable) -> None:
    if not any(type(propagator) is Watch for propagator in x.on_domain):
        Watch(store, x)
