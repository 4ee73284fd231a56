"""`z` is the largest of some variables, or the smallest.

As in Picat, they narrow `z` when it is posted, and not again until they are all fixed.
"""

from __future__ import annotations

from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import BOUNDS, Propagator
from picatlite.engine.solver.propagators.linear import post_equal
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable


class Extremum(Propagator):
    __slots__ = ("is_maximum", "xs", "z")
    is_weak = True

    def __init__(self, store: Store, xs: list[Variable], z: Variable, is_maximum: bool) -> None:
        super().__init__(store, [*xs, z], BOUNDS)
        self.xs, self.z, self.is_maximum = xs, z, is_maximum
        z.set_bounds(*self._bounds())

    def _bounds(self) -> tuple[int, int]:
        best = max if self.is_maximum else min
        return best(x.lower() for x in self.xs), best(x.upper() for x in self.xs)

    def propagate(self) -> None:
        z = self.z
        for x in self.xs:
            x.set_high(z.upper()) if self.is_maximum else x.set_low(z.lower())
        low, high = self._bounds()
        unfixed = [x for x in self.xs if x.size > 1]
        if not unfixed or low > z.high or high < z.low:
            z.set_bounds(low, high)
        elif z.size == 1 and len(unfixed) == 1:
            if not any(x.size == 1 and x.low == z.low for x in self.xs):
                unfixed[0].fix(z.low)


def _post(store: Store, xs: list[Variable], z: Variable, is_maximum: bool) -> None:
    if not xs:
        raise Wipeout
    if len(xs) == 2:
        for smaller, larger in xs, xs[::-1]:
            if smaller.upper() <= larger.lower():
                xs = [larger if is_maximum else smaller]
    if len(xs) == 1:
        post_equal(store, xs[0], z)
    else:
        z.renew()
        Extremum(store, xs, z, is_maximum)


def post_maximum(store: Store, xs: list[Variable], z: Variable) -> None:
    _post(store, xs, z, is_maximum=True)


def post_minimum(store: Store, xs: list[Variable], z: Variable) -> None:
    _post(store, xs, z, is_maximum=False)
