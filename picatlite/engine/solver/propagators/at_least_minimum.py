"""`z >= min(xs)`. It raises `z` whenever the least of `xs` rises, which extremum.py does not."""

from __future__ import annotations

from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import BOUNDS, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable


class AtLeastMinimum(Propagator):
    __slots__ = ()
    is_weak = True

    def propagate(self) -> None:
        *xs, z = self.variables
        z.set_low(min(x.lower() for x in xs))


def post_at_least_minimum(store: Store, xs: list[Variable], z: Variable) -> None:
    if not xs:
        raise Wipeout
    AtLeastMinimum(store, [*xs, z], BOUNDS)
