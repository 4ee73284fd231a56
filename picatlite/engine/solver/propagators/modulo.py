"""`z = x mod y`, which has the sign of `y`. Once `y` is fixed, `z` prunes `x`."""

from __future__ import annotations

from picatlite.engine.solver.constants import INFINITY
from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable


class Modulo(Propagator):
    __slots__ = ()
    is_weak = True

    def propagate(self) -> None:
        x, y, z = self.variables
        if y.size > 1:
            return
        divisor, period = y.low, abs(y.low)
        _bound_remainder(y, z)
        if x.size == 1:
            z.fix(x.low % divisor)
        elif x.is_small():
            if z.size < period:
                x.keep_values(v for v in x.values() if v % divisor in z)
        elif z.size == 1:
            if x.lower() != -INFINITY:
                x.set_low(x.low + (z.low - x.low) % period)
            if x.upper() != INFINITY:
                x.set_high(x.high - (x.high - z.low) % period)


def _bound_remainder(y: Variable, z: Variable) -> None:
    z.set_bounds(min(0, y.lower() + 1), max(0, y.upper() - 1))


def post_modulo(store: Store, x: Variable, y: Variable, z: Variable) -> None:
    z.renew()
    y.remove(0)
    _bound_remainder(y, z)
    Modulo(store, (x, y, z), DOMAIN)
