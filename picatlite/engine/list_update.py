"""`List[I] := Value`.

Cells are tuples because nothing in Python is quicker to build or take apart, and so this one
operation has to write into a tuple. That is sound here: cells are never hashed, and a program
with updates builds its literals afresh, so none is shared with code.
"""

from __future__ import annotations

import ctypes

from picatlite.engine.terms import Term
from picatlite.engine.trail import Trail

_FIRST_ITEM = tuple.__basicsize__


class _Place:
    """A cell as a trail key: equal by identity, and never hashed by content."""

    __slots__ = ("cell",)

    def __init__(self, cell: Term) -> None:
        self.cell = cell

    def __hash__(self) -> int:
        return id(self.cell)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Place) and other.cell is self.cell


class _Heads:
    """The heads of all cells as one container, so that the trail undoes them like any other."""

    def __setitem__(self, place: _Place, head: Term) -> None:
        old = place.cell[0]
        # In this order, an interrupt between the steps can leak a term but never free a live one.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(head))
        ctypes.c_void_p.from_address(id(place.cell) + _FIRST_ITEM).value = id(head)
        ctypes.pythonapi.Py_DecRef(ctypes.py_object(old))


_HEADS = _Heads()


def set_head(cell: Term, head: Term, trail: Trail) -> None:
    place = _Place(cell)
    trail.append((_HEADS, place, cell[0]))
    _HEADS[place] = head
