"""`value` is the item of a list at `index`, counting from 1."""

from __future__ import annotations

from picatlite.engine.solver.propagator import DOMAIN, Propagator
from picatlite.engine.solver.propagators.linear import can_equal, unify
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class ConstantElement(Propagator):
    """Every value that is left belongs to a solution."""

    __slots__ = ("items",)

    def __init__(self, store: Store, index: Variable, items: list[int], value: Variable) -> None:
        super().__init__(store, (index, value), DOMAIN)
        self.items = items

    def propagate(self) -> None:
        index, value = self.variables
        found = set()
        for place in index.values():
            if self.items[place - 1] in value:
                found.add(self.items[place - 1])
            else:
                index.remove(place)
        if len(found) < value.size:
            value.keep_values(found)


class Element(Propagator):
    """As in Picat, the items narrow the value when it is posted, and once the index is fixed."""

    __slots__ = ()

    def propagate(self) -> None:
        *items, index, value = self.variables
        if index.size == 1:
            unify(items[index.low - 1], value)
        else:
            for place in index.values():
                if not can_equal(value, 1, 0, items[place - 1]):
                    index.remove(place)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        """Picat has a Boolean for each item, which says that the item is the value."""
        index, value = self.variables[-2:]
        if x is index:
            return (), 2 * index.size
        if x is value:
            return self.variables[:-2], index.size
        return (value,), can_equal(value, 1, 0, x)

    def weight(self, x: Variable) -> int:
        index, value = self.variables[-2:]
        if x is index or x is value:
            return index.size + (x is index)
        return can_equal(value, 1, 0, x)


def post_element(store: Store, index: Variable, items: list[Variable], value: Variable) -> None:
    index.set_bounds(1, len(items))
    possible = [items[place - 1] for place in index.values()]
    value.set_bounds(min(x.lower() for x in possible), max(x.upper() for x in possible))
    if all(items[place - 1].size == 1 for place in index.values()):
        ConstantElement(store, index, [x.low for x in items], value)
    else:
        Element(store, [*items, index, value], DOMAIN)
