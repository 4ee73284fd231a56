"""The variables name each node's successor, counting from 1, in one cycle through all nodes."""

from __future__ import annotations

from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import DOMAIN, FIX, Propagator
from picatlite.engine.solver.propagators.all_different import post_all_different
from picatlite.engine.solver.propagators.all_distinct import HallSets, Permutation
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable


class NoShortCycle(Propagator):
    """A path of fixed successors must not lead back to its start while it lacks some node."""

    __slots__ = ()

    def propagate(self) -> None:
        successors = self.variables
        count = len(successors)
        following = {node: x.low for node, x in enumerate(successors, 1) if x.size == 1}
        entered = set(following.values())
        if len(entered) < len(following):
            raise Wipeout
        starts = [node for node in range(1, count + 1) if node not in entered]
        visited = 0
        for start in starts or [1]:
            end, length = start, 1
            while following.get(end, start) != start:
                end, length = following[end], length + 1
            visited += length
            if length < count:
                successors[end - 1].remove(start)
        if visited < count:
            raise Wipeout


def post_circuit(store: Store, xs: list[Variable]) -> None:
    for x in xs:
        x.set_bounds(1, len(xs))
    if xs:
        post_all_different(store, xs)
        Permutation(store, xs, DOMAIN)
        HallSets(store, xs, DOMAIN)
        NoShortCycle(store, xs, FIX)
