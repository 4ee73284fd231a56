"""`z = x * y`. As in Picat, bounds are narrowed when it is posted, and then only once one of the
three is fixed.
"""

from __future__ import annotations

from picatlite.engine.solver.constants import INFINITY
from picatlite.engine.solver.propagator import BOUNDS, Propagator
from picatlite.engine.solver.propagators.linear import equate
from picatlite.engine.solver.propagators.power import keep_roots
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

_MOST_PAIRS = 10_000  # that are tried when it is posted, if a factor has holes


class Times(Propagator):
    __slots__ = ()
    is_weak = True

    def propagate(self) -> None:
        x, y, z = self.variables
        if y.size == 1:
            x, y = y, x
        if x.size == 1:
            equate(self, [(x.low, y), (-1, z)] if x.low else [(-1, z)], 0)
            return
        # The usual case: the products at two corners show that z is within reach.
        if z.size > 1 and x.low * y.low <= z.high and x.high * y.high >= z.low:
            return
        low, high = _product_bounds(x, y)
        if low > z.high or high < z.low:
            z.set_bounds(low, high)
        if z.size == 1 and x is y:
            keep_roots(x, 2, z.low)
        elif z.size == 1 and z.low:
            self.wake_on_any_change(x)
            self.wake_on_any_change(y)
            _keep_divisors(x, y, z.low)
            _keep_divisors(y, x, z.low)


def _product_bounds(x: Variable, y: Variable) -> tuple[int, int]:
    corners = [a * b for a in (x.lower(), x.upper()) for b in (y.lower(), y.upper())]
    return max(min(corners), 0) if x is y else min(corners), max(corners)


def _keep_divisors(x: Variable, y: Variable, product: int) -> None:
    x.set_bounds(-abs(product), abs(product))
    if x.is_small():
        x.keep_values(v for v in x.values() if v and product % v == 0 and product // v in y)
        y.keep_values(product // v for v in x.values())


def post_times(store: Store, x: Variable, y: Variable, z: Variable) -> None:
    z.set_bounds(*_product_bounds(x, y))
    if x is not y and x.low >= 0 and y.low >= 0:
        if z.low > 0:
            x.set_low(1)
            y.set_low(1)
        # Picat rounds these bounds outwards.
        for factor, other in (x, y), (y, x):
            if other.high > 0:
                factor.set_low(z.low // other.upper())
            if other.low > 0 and z.upper() != INFINITY:
                factor.set_high(-(-z.high // other.low))
    if x is not y and (x.has_holes() or y.has_holes()) and x.size * y.size <= _MOST_PAIRS:
        if x.is_small() and y.is_small():
            pairs = [(a, b) for a in x.values() for b in y.values() if a * b in z]
            x.keep_values(a for a, _ in pairs)
            y.keep_values(b for _, b in pairs)
            z.keep_values(a * b for a, b in pairs)
    Times(store, (x, y, z), BOUNDS)
