"""`z = |x - y|`. It reasons on bounds until one of the three is fixed, and then on values."""

from __future__ import annotations

from picatlite.engine.solver.propagator import BOUNDS, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Interval, Variable


class Distance(Propagator):
    __slots__ = ()

    def propagate(self) -> None:
        x, y, z = self.variables
        if x.size == 1:
            x, y = y, x
        if y.size == 1:
            centre = y.low
            self.wake_on_any_change(x)
            self.wake_on_any_change(z)
            z.keep(sorted(_magnitudes(low - centre, high - centre) for low, high in _reach(x)))
            right = [(centre + low, centre + high) for low, high in _reach(z)]
            x.keep([(2 * centre - high, 2 * centre - low) for low, high in right[::-1]] + right)
        elif z.size == 1:
            steps = -z.low, z.low
            for one, other in (x, y), (y, x):
                self.wake_on_any_change(one)
                one.keep(sorted((a + step, b + step) for a, b in _reach(other) for step in steps))
        else:
            least, most = x.lower() - y.upper(), x.upper() - y.lower()
            z.set_bounds(*_magnitudes(least, most))
            least = -z.upper() if least <= -z.low else z.low
            most = z.upper() if most >= z.low else -z.low
            x.set_bounds(y.lower() + least, y.upper() + most)
            y.set_bounds(x.lower() - most, x.upper() - least)


def _magnitudes(low: int, high: int) -> Interval:
    return max(low, -high, 0), max(-low, high)


def _reach(x: Variable) -> list[Interval]:
    """The domain, with no end where it is unbounded."""
    intervals = x.intervals()
    intervals[0] = x.lower(), intervals[0][1]
    intervals[-1] = intervals[-1][0], x.upper()
    return intervals


def post_distance(store: Store, x: Variable, y: Variable, z: Variable) -> None:
    z.set_low(0)
    Distance(store, (x, y, z), BOUNDS)


def post_absolute(store: Store, x: Variable, z: Variable) -> None:
    post_distance(store, x, Variable(store, -1, 0, 0), z)
