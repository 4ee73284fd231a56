"""A variable and its domain: two bounds, and the gaps between them."""

from __future__ import annotations

from bisect import bisect_right

from picatlite.engine.solver.constants import HUGE, INFINITY, SMALL
from picatlite.engine.solver.errors import SolverOverflow, Wipeout
from picatlite.engine.solver.store import Store, shrink

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from picatlite.engine.solver.store import Propagator

Interval = tuple[int, int]


class Variable:
    """Whatever narrows the domain wakes its propagators, or raises Wipeout if nothing is left."""

    __slots__ = (
        *("store", "number", "age", "low", "high", "size", "gaps", "saved_in"),
        *("on_fix", "on_bounds", "on_domain"),
    )

    def __init__(self, store: Store, number: int, low: int, high: int) -> None:
        self.store = store
        self.number = number
        self.age = store.tick()
        self.low, self.high, self.size = low, high, high - low + 1
        # Each gap's first value and then the value after its last, in order. So a value is in a gap
        # if an odd number of these are at most it. A gap stays when a bound passes it.
        self.gaps: list[int] = []
        self.saved_in = -1
        # Ordered sets of the propagators to wake. Each includes the next.
        self.on_fix: dict[Propagator, None] = {}
        self.on_bounds: dict[Propagator, None] = {}
        self.on_domain: dict[Propagator, None] = {}

    def __contains__(self, value: int) -> bool:
        return self.low <= value <= self.high and not bisect_right(self.gaps, value) & 1

    def renew(self) -> None:
        """Picat would replace this by a new variable, and ties in labelling go to the newest."""
        if self.size > 1:
            self.store.set(self, "age", self.store.tick())

    def lower(self) -> int:
        """The lower bound to reason from."""
        return -INFINITY if self.low < -HUGE and self.size > 1 else self.low

    def upper(self) -> int:
        return INFINITY if self.high > HUGE and self.size > 1 else self.high

    def is_small(self) -> bool:
        return self.low >= -SMALL and self.high <= SMALL

    def has_holes(self) -> bool:
        return self.size <= self.high - self.low

    def at_least(self, value: int) -> int:
        """The first value from this one up that is in no gap."""
        while (place := bisect_right(self.gaps, value)) & 1:
            value = self.gaps[place]
        return value

    def at_most(self, value: int) -> int:
        while (place := bisect_right(self.gaps, value)) & 1:
            value = self.gaps[place - 1] - 1
        return value

    def intervals(self) -> list[Interval]:
        edges = [self.low, *self._gaps_between(self.low, self.high), self.high + 1]
        return [(a, b - 1) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def holes(self) -> list[Interval]:
        edges = self._gaps_between(self.low, self.high)
        return [(a, b - 1) for a, b in zip(edges[::2], edges[1::2], strict=True)]

    def values(self) -> list[int]:
        if not self.has_holes():
            return list(range(self.low, self.high + 1))
        return [value for low, high in self.intervals() for value in range(low, high + 1)]

    def meets(self, low: int, high: int) -> bool:
        """Whether some value lies in a range."""
        return self.at_least(max(low, self.low)) <= min(high, self.high)

    def set_low(self, low: int) -> None:
        if low > self.low:
            if low > HUGE and self.upper() == INFINITY:
                raise SolverOverflow
            if low > self.high:
                raise Wipeout
            self._narrow(self.at_least(low) if self.gaps else low, self.high)

    def set_high(self, high: int) -> None:
        if high < self.high:
            if high < -HUGE and self.lower() == -INFINITY:
                raise SolverOverflow
            if high < self.low:
                raise Wipeout
            self._narrow(self.low, self.at_most(high) if self.gaps else high)

    def set_bounds(self, low: int, high: int) -> None:
        self.set_low(low)
        self.set_high(high)

    def fix(self, value: int) -> None:
        if -HUGE <= value <= HUGE and value in self:
            self.label(value)
        else:
            self.set_bounds(value, value)

    def label(self, value: int) -> None:
        """Fix to a value that is known to be in the domain."""
        if self.size > 1:
            self._change(value, value, 1, self.on_fix)

    def remove(self, value: int) -> None:
        if self.low <= value <= self.high and not bisect_right(self.gaps, value) & 1:
            self.remove_range(value, value)

    def remove_range(self, low: int, high: int) -> None:
        if high < self.low or low > self.high or low > high:
            return
        if low <= self.low:
            self.set_low(high + 1)
        elif high >= self.high:
            self.set_high(low - 1)
        else:
            gaps = self.gaps
            while (low := self.at_least(low)) <= high:
                place = bisect_right(gaps, low)
                end = min(high + 1, gaps[place]) if place < len(gaps) else high + 1
                self._change(self.low, self.high, self.size - (end - low), self.on_domain)
                self.store.trail.append((shrink, gaps, place, len(gaps)))
                gaps[place:place] = low, end

    def keep(self, intervals: Sequence[Interval]) -> None:
        """Keep only what is in some interval. They are sorted by their starts, and may overlap."""
        if not intervals:
            raise Wipeout
        reached = intervals[0][0]
        self.set_bounds(reached, max(high for _, high in intervals))
        for low, high in intervals:
            if low > reached + 1:
                self.remove_range(reached + 1, low - 1)
            reached = max(reached, high)

    def keep_values(self, values: Iterable[int]) -> None:
        self.keep([(value, value) for value in sorted(values)])

    def exclude(self, intervals: Sequence[Interval]) -> None:
        for low, high in intervals:
            self.remove_range(low, high)

    def _gaps_between(self, low: int, high: int) -> list[int]:
        gaps = self.gaps
        return gaps[bisect_right(gaps, low) : bisect_right(gaps, high)]

    def _narrow(self, low: int, high: int) -> None:
        size = high - low + 1
        if self.gaps:
            edges = self._gaps_between(low, high)
            size -= sum(edges[1::2]) - sum(edges[::2])
        self._change(low, high, size, self.on_bounds if size > 1 else self.on_fix)

    def _change(self, low: int, high: int, size: int, woken: dict[Propagator, None]) -> None:
        store = self.store
        if self.saved_in != store.epoch:
            store.trail.append((self, self.low, self.high, self.size))
            self.saved_in = store.epoch
        self.low, self.high, self.size = low, high, size
        if size == 1:
            store.append(store.fixed, self.number)
        elif store.patience:
            store.narrowings += 1
            if store.narrowings > store.patience:
                return
        store.queue.update(woken)
