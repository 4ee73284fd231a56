"""Hash-consing: one copy of each ground term that enters a table.

A cell is found by the addresses of its two parts, so a term that is already shared is recognised
in one look-up, and a state that differs from a tabled one in three cells costs three more.
"""

from __future__ import annotations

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
        self._atomic: dict[Term, Term] = {}
        self._reals: dict[str, float] = {}
        self.structure_ids: set[int] = set()
        self.share = self._sharer()

    def __len__(self) -> int:
        return len(self._cells) + len(self._structures)

    def holds(self, term: Term) -> bool:
        if type(term) is tuple:
            return self._cells.get(id(term[0]) << 64 | id(term[1])) is term
        return id(term) in self.structure_ids

    def clear(self) -> None:
        for collection in (self._cells, self._structures, self._atomic, self._reals):
            collection.clear()
        self.structure_ids.clear()

    def _sharer(self) -> Callable[[Term], Term]:
        cells, structures, structure_ids = self._cells, self._structures, self.structure_ids
        atomic, reals = self._atomic, self._reals

        def share(term: Term) -> Term:
            """The shared copy of a term, or None if it holds an unbound variable or a map."""
            kind = type(term)
            if kind is tuple:
                head, tail = term
                found = cells.get(id(head) << 64 | id(tail))
                if found is not None:
                    return found
                kind = type(head)
                head = atomic.setdefault(head, head) if kind is str or kind is int else share(head)
                if head is None or (tail := share(tail)) is None:
                    return None
                return cells.setdefault(id(head) << 64 | id(tail), (head, tail))
            if kind is list:
                if id(term) in structure_ids:
                    return term
                parts = term.copy()
                for n, part in enumerate(term):
                    kind = type(part)
                    part = (
                        atomic.setdefault(part, part) if kind is str or kind is int else share(part)
                    )
                    if part is None:
                        return None
                    parts[n] = part
                found = structures.setdefault(_key_of(parts), parts)
                if found is parts:
                    structure_ids.add(id(parts))
                return found
            if kind is str or kind is int:
                return atomic.setdefault(term, term)
            if kind is float:
                return reals.setdefault((term + 0.0).hex(), term)
            return share(term.ref) if kind is Var and term.ref is not None else None

        return share


def _key_of(parts: list[Term]) -> Hashable:
    if len(parts) > _MAX_PACKED_PARTS:
        from array import array

        return array("Q", map(id, parts)).tobytes()
    key = 0
    for part in parts:
        key = key << 64 | id(part)
    return key


def table_key(shared: Term) -> Term:
    """A hashable stand-in for a shared term. The half keeps an address apart from an integer."""
    return shared if type(shared) is int or type(shared) is str else id(shared) + 0.5
