"""Hash-consing: one copy of each ground term that enters a table.

A shared term is known by its address, and a new cell is found by the addresses of its parts. So
a state that differs from a tabled one in three cells costs three look-ups, not a walk.
"""

from __future__ import annotations

from array import array

from picatlite.engine.keys import to_key
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Hashable

# The addresses of this many parts fit in one integer key, which is smaller than a tuple of them.
_MAX_PACKED_PARTS = 12


class Store:
    def __init__(self, machine: Machine) -> None:
        self._cells: dict[int, Term] = {}
        self._structures: dict[Hashable, Term] = {}
        self._atomic: dict[Hashable, Term] = {}
        self._flat_keys: dict[Hashable, Hashable] = {}
        self.addresses: set[int] = set()
        self.share = self._sharer()

    def __len__(self) -> int:
        return len(self._cells) + len(self._structures)

    def clear(self) -> None:
        self.addresses.clear()
        for collection in (self._cells, self._structures, self._atomic, self._flat_keys):
            collection.clear()

    def key_of(self, term: Term) -> Term:
        """The `table_key` of a ground term that is neither an integer nor an atom."""
        return id(term if id(term) in self.addresses else self.share(term)) + 0.5

    def key_of_contents(self, term: Term) -> Term:
        """A `table_key` for a term that holds maps, or None if it holds an unbound variable.

        Maps cannot be shared, but the many calls that are given one map can share its key.
        """
        flat: Term = to_key(term)
        if Var in map(type, flat):
            return None
        return id(self._flat_keys.setdefault(flat, flat)) + 0.5

    def _sharer(self) -> Callable[[Term], Term]:
        cells, structures, atomic = self._cells, self._structures, self._atomic
        addresses = self.addresses

        def share(term: Term) -> Term:
            """The shared copy of a term, or None if it holds an unbound variable or a map."""
            kind = type(term)
            if kind is tuple:
                head, tail = term
                if id(head) not in addresses and (head := share(head)) is None:
                    return None
                if id(tail) not in addresses and (tail := share(tail)) is None:
                    return None
                new: Term = (head, tail)
                found = cells.setdefault(id(head) << 64 | id(tail), new)
            elif kind is list:
                if id(term) in addresses:
                    return term
                new, key = [], 0
                if len(term) <= _MAX_PACKED_PARTS:
                    for part in term:
                        if id(part) not in addresses and (part := share(part)) is None:
                            return None
                        new.append(part)
                        key = key << 64 | id(part)
                    found = structures.setdefault(key, new)
                else:
                    new = term.copy()
                    if not addresses.issuperset(map(id, term)):
                        new = [part if id(part) in addresses else share(part) for part in term]
                        if id(None) in map(id, new):
                            return None
                    found = structures.setdefault(_packed_addresses(new), new)
            elif kind is int or kind is str:
                found = new = atomic.setdefault(term, term)
            elif kind is float:
                found = new = atomic.setdefault(((term + 0.0).hex(),), term)
            elif kind is Var and (value := term.ref) is not None:
                term.ref = None  # so a term that holds itself counts as open, and is refused there
                try:
                    return share(value)
                finally:
                    term.ref = value
            else:
                return None
            if found is new:
                addresses.add(id(new))
            return found

        return share


def _packed_addresses(parts: list[Term]) -> bytes:
    return array("Q", map(id, parts)).tobytes()


def table_key(shared: Term) -> Term:
    """A hashable stand-in for a shared term. The half keeps an address apart from an integer."""
    return shared if type(shared) is int or type(shared) is str else id(shared) + 0.5
