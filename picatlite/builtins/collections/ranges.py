"""Ranges as lists, and the steps of loops and comprehensions."""

from __future__ import annotations

from picatlite.builtins.registry import (
    BUILT,
    GROUND,
    NEW_TERM,
    PART,
    function,
    predicate,
    procedure,
)
from picatlite.engine import iteration
from picatlite.engine.limits.memory import require_room
from picatlite.engine.terms import ARRAY, NIL, Number, RawTerm, Structure, Term, deref, make_list

_POSITION = "$position"


@function("..(First, Last) = List", GROUND)
def unit_range(first: Term, last: Term) -> Term:
    """The numbers from First up to Last. In an iterator, no list is built."""
    return stepped_range(first, 1, last)


@function("..(First, Step, Last) = List", GROUND)
def stepped_range(first: Term, step: Term, last: Term) -> Term:
    """The numbers from First as far as Last, Step apart."""
    numbers = iteration.numbers(first, step, last)
    if not isinstance(numbers, range):
        return make_list(list(numbers))
    require_room((last - first) // step)  # type: ignore[operator, arg-type]
    return make_list(numbers)


@procedure("$check_range(First, Step, Last)")
def check_range(first: Term, step: Term, last: Term) -> None:
    iteration.check_range(first, step, last)


@predicate("$within(Number, Step, Last)")
def within(number: Number, step: Number, last: Number) -> bool:
    return number <= last if step > 0 else number >= last


@function("$cursor(Collection) = Cursor", PART)
def cursor(collection: Term) -> Term:
    """Where a loop over a collection starts: a list, or `$position(Array, Index)`."""
    return [_POSITION, collection, 1] if type(collection) is list else iteration.cells(collection)


@predicate("$advance(Cursor, -Item, -Next)", PART)
def advance(position: RawTerm) -> tuple[Term, Term] | None:
    """The element at a cursor and the cursor after it. It fails at the end."""
    if type(position) is list and position[0] is _POSITION:
        _, array, index = position
        return (array[index], [_POSITION, array, index + 1]) if index < len(array) else None
    cell = position if type(position) is tuple else iteration.cells(position)
    return cell if type(cell) is tuple else None


@function("$reversed(Items) = List", BUILT)
def reversed_list(items: Term) -> Term:
    result: Term = NIL
    while type(items) is tuple or type(items := deref(items)) is tuple:
        head, items = items
        result = (head, result)
    return result


@function("$reversed_array(Items) = Array", BUILT, makes=NEW_TERM)
def reversed_array(items: Term) -> Term:
    array: Structure = []
    while type(items) is tuple or type(items := deref(items)) is tuple:
        head, items = items
        array.append(head)
    array.append(ARRAY)
    array.reverse()
    return array if len(array) > 1 else ARRAY
