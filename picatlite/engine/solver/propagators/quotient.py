"""`z = x // y`, truncated, and `z = x div y`, rounded down.

After they are posted, they wait for `y` or `z` to be fixed, and then narrow bounds. If `y` is
fixed, holes pass from `z` to `x` too.
"""

from __future__ import annotations

from picatlite.engine.solver.constants import INFINITY
from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.propagators.linear import at_most
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Interval, Variable


class Quotient(Propagator):
    __slots__ = ("truncates",)
    is_weak = True

    def __init__(self, store: Store, x: Variable, y: Variable, z: Variable, truncates: bool):
        z.renew()
        y.remove(0)
        if x.low >= 0 and y.low > 0:
            z.set_bounds(x.low // y.upper(), _divide(x.upper(), y.low, truncates))
        else:
            magnitude = max(-x.lower(), x.upper())
            z.set_bounds(-magnitude, magnitude)
        super().__init__(store, (x, y, z), DOMAIN)
        self.truncates = truncates

    def propagate(self) -> None:
        x, y, z = self.variables
        if y.size == 1:
            ends = [_divide(end, y.low, self.truncates) for end in (x.lower(), x.upper())]
            z.set_bounds(min(ends), max(ends))
            x.set_bounds(*self._dividends(z.lower(), z.upper(), y.low))
            x.exclude([self._dividends(low, high, y.low) for low, high in z.holes()])
        elif z.size == 1 and (y.low > 0 or y.high < 0):
            # Each end of the range of dividends is now a linear function of the divisor.
            step = 1 if y.low > 0 else -1
            first, second = (self._dividends(z.low, z.low, d) for d in (step, 2 * step))
            for end, sign in (0, 1), (1, -1):
                rise = second[end] - first[end]
                terms = [(-1, x), (rise * step, y)] if rise else [(-1, x)]
                at_most(terms, rise - first[end], sign)

    def _dividends(self, low: int, high: int, divisor: int) -> Interval:
        """The numbers whose quotients lie in a range."""
        spare = abs(divisor) - 1
        low, high = sorted((low * divisor, high * divisor))
        if self.truncates:
            return low - spare * (low <= 0), high + spare * (high >= 0)
        return (low, high + spare) if divisor > 0 else (low - spare, high)


def _divide(dividend: int, divisor: int, truncates: bool) -> int:
    if abs(dividend) == INFINITY:
        return dividend if divisor > 0 else -dividend
    if truncates and (dividend < 0) != (divisor < 0):
        return -(-dividend // divisor)
    return dividend // divisor


def post_quotient(store: Store, x: Variable, y: Variable, z: Variable) -> None:
    Quotient(store, x, y, z, truncates=True)


def post_floor_quotient(store: Store, x: Variable, y: Variable, z: Variable) -> None:
    Quotient(store, x, y, z, truncates=False)
