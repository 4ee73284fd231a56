"""`b` is 1 exactly if some literal is true. A literal is a variable and the value it wants."""

from __future__ import annotations

from picatlite.engine.solver.propagator import FIX, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable


class Clause(Propagator):
    __slots__ = ("b", "literals")

    def __init__(self, store: Store, literals: list[tuple[Variable, int]], b: Variable) -> None:
        super().__init__(store, [*(x for x, _ in literals), b], FIX)
        self.literals, self.b = literals, b

    def propagate(self) -> None:
        b = self.b
        undecided = []
        for x, wanted in self.literals:
            if x.size > 1:
                undecided.append((x, wanted))
            elif x.low == wanted:
                self.retire()
                b.fix(1)
                return
        if not undecided or b.high == 0:
            self.retire()
            b.fix(0)
            for x, wanted in undecided:
                x.fix(1 - wanted)
        elif b.low == 1 and len(undecided) == 1:
            self.retire()
            undecided[0][0].fix(undecided[0][1])


def post_reified_clause(
    store: Store, positives: list[Variable], negatives: list[Variable], b: Variable
) -> None:
    for x in (*positives, *negatives, b):
        x.set_bounds(0, 1)
    Clause(store, [(x, 1) for x in positives] + [(x, 0) for x in negatives], b)


def post_clause(store: Store, positives: list[Variable], negatives: list[Variable]) -> None:
    post_reified_clause(store, positives, negatives, Variable(store, -1, 1, 1))
