"""`z = x ** y`, with `y >= 0`. After it is posted, it waits for two of the three to be fixed."""

from __future__ import annotations

from picatlite.engine.solver.constants import INFINITY, SMALL
from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable


def _power(base: int, exponent: int) -> int:
    """The power, or an infinity if it is beyond any domain."""
    if exponent > 65:
        exponent = 64 + exponent % 2
    power: int = base**exponent
    return max(-INFINITY, min(power, INFINITY))


def keep_roots(x: Variable, exponent: int, power: int) -> None:
    """Keep the values of `x` that have a given power. The exponent is positive."""
    low, high = 0, abs(power)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if _power(middle, exponent) < abs(power) else (low, middle)
    x.keep_values(root for root in (-low, low) if _power(root, exponent) == power)


class Power(Propagator):
    __slots__ = ()
    is_weak = True

    def propagate(self) -> None:
        x, y, z = self.variables
        if y.size == 1 and (x.size == 1 or y.low == 0):
            z.fix(_power(x.low, y.low))
        elif z.size == 1 and y.size == 1:
            keep_roots(x, y.low, z.low)
        elif z.size == 1 and x.size == 1:
            if abs(x.low) > 1:
                y.set_high(63)
            if y.is_small():
                y.keep_values(v for v in y.values() if _power(x.low, v) == z.low)


def post_power(store: Store, x: Variable, y: Variable, z: Variable) -> None:
    z.renew()
    y.set_low(0)
    high = max(_power(max(-x.lower(), x.upper()), y.high), 1)
    if x.low >= 0:
        low = _power(x.low, y.low) if x.low else 0
    else:
        low = 0 if y.size == 1 and y.low % 2 == 0 else -high
    z.set_bounds(low, high)
    if y.size == 1 and x.low >= 0 and x.is_small() and high <= SMALL:
        z.keep_values(_power(v, y.low) for v in x.values())
    Power(store, (x, y, z), DOMAIN)
