"""`z = x // y`, truncated, and `z = x div y`, rounded down. After they are posted, they wait for
`y` to be fixed. Then bounds pass both ways, and holes pass from `z` to `x`.
"""

from __future__ import annotations

from picatlite.engine.solver.constants import INFINITY
from picatlite.engine.solver.propagator import DOMAIN, Propagator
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
