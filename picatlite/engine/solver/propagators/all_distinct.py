"""`all_different`, with the two further rules that Picat has. It finds no maximum matching."""

from __future__ import annotations

from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.propagators.all_different import post_all_different
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class HallSets(Propagator):
    """If a domain of n values includes n domains, the other variables can have none of them."""

    __slots__ = ()
    is_deferred = True

    def propagate(self) -> None:
        unfixed = [x for x in self.variables if x.size > 1]
        domains = {x: frozenset(x.values()) for x in unfixed if x.size < len(unfixed)}
        for values in dict.fromkeys(domains.values()):
            inside = {x for x, domain in domains.items() if domain <= values}
            if len(inside) > len(values):
                raise Wipeout
            if len(inside) == len(values):
                for x in unfixed:
                    for value in () if x in inside else values:
                        x.remove(value)
                if self.store.queue:
                    return  # the domains are out of date, and it has woken itself

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return (), 0

    def weight(self, x: Variable) -> int:
        return 0


class Permutation(Propagator):
    """There are as many values as variables, so each value needs a variable."""

    __slots__ = ()
    is_deferred = True

    def propagate(self) -> None:
        unfixed = [x for x in self.variables if x.size > 1]
        only_taker: dict[int, Variable | None] = {}
        for x in unfixed:
            for value in x.values():
                only_taker[value] = None if value in only_taker else x
        if len(only_taker) < len(unfixed):
            raise Wipeout
        for value, taker in only_taker.items():
            if taker:
                taker.fix(value)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        """Picat has variables of its own for the values."""
        return (), sum(y.size > 1 for y in self.variables) - 1


def post_all_distinct(store: Store, xs: list[Variable]) -> None:
    is_permutation = xs and max(x.high for x in xs) - min(x.low for x in xs) + 1 == len(xs)
    post_all_different(store, xs)
    if is_permutation:
        Permutation(store, xs, DOMAIN)
    HallSets(store, xs, DOMAIN)
