"""Binary heaps, held as Picat holds them: `_$heap(Size, Array, min)` or the same with `max`."""

from __future__ import annotations

from picatlite.builtins.abilities import CHANGE_HEAPS
from picatlite.builtins.collections.arrays import items_for_array
from picatlite.builtins.collections.subscripts import Updater
from picatlite.builtins.registry import (
    INT,
    NEW_COLLECTION,
    NONVAR,
    UPDATES,
    function,
    predicate,
    procedure,
)
from picatlite.engine.errors import error, expected
from picatlite.engine.terms import ARRAY, NIL, Structure, Term, Var, deref, make_list
from picatlite.engine.terms.order import compare

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picatlite.engine.terms.trail import Trail

_HEAP = "_$heap"
_SIZE, _SLOTS, _DIRECTION = 1, 2, 3
_DEFAULT_CAPACITY = 3


@function("new_min_heap(CapacityOrList) = Heap", NONVAR, makes=NEW_COLLECTION)
def new_min_heap(source: Term) -> Term:
    """A heap with its least element on top: empty, given an integer, or of a list's elements."""
    return _new_heap(source, "min")


@function("new_max_heap(CapacityOrList) = Heap", NONVAR, makes=NEW_COLLECTION)
def new_max_heap(source: Term) -> Term:
    """A heap with its greatest element on top: empty, given an integer, or of a list's elements."""
    return _new_heap(source, "max")


def _new_heap(source: Term, direction: str) -> Term:
    if type(source) is tuple:
        slots: Structure = [ARRAY, *items_for_array(source)]
        size = len(slots) - 1
        for position in range(size // 2, 0, -1):
            _sink([], slots, size, position, slots[position], direction)
        return [_HEAP, size, slots, direction]
    capacity = _DEFAULT_CAPACITY if source == NIL else source
    if type(capacity) is not int or capacity < 1:
        raise expected("positive_integer", source, f"new_{direction}_heap")
    return [_HEAP, 0, [ARRAY, *[Var() for _ in range(capacity)]], direction]


@procedure("heap_push(Heap, Term)", effect=UPDATES, state=Updater, can=CHANGE_HEAPS)
def heap_push(updater: Updater, heap: Term, item: Term) -> None:
    """Adds Term to the heap. Backtracking undoes this."""
    heap, size, slots = _parts(heap, "heap_put")
    trail = _trail_for(updater, heap)
    if size == len(slots) - 1:
        trail.append((heap, _SLOTS, slots))
        slots = heap[_SLOTS] = slots + [Var() for _ in range(size)]
    trail.append((heap, _SIZE, size))
    position = heap[_SIZE] = size + 1
    rising = -1 if heap[_DIRECTION] == "min" else 1
    while position > 1:
        parent = slots[position >> 1]
        if compare(item, parent) != rising:
            break
        trail.append((slots, position, slots[position]))
        slots[position] = parent
        position >>= 1
    trail.append((slots, position, slots[position]))
    slots[position] = item


@function("heap_pop(Heap) = Top", effect=UPDATES, state=Updater, can=CHANGE_HEAPS)
def heap_pop(updater: Updater, heap: Term) -> Term:
    """Removes the top element and gives it. Backtracking undoes this."""
    heap, size, slots = _parts(heap, "heap_pop")
    if not size:
        raise error("empty_heap", "heap_pop")
    top, trail = slots[1], _trail_for(updater, heap)
    trail.append((heap, _SIZE, size))
    heap[_SIZE] = size - 1
    _sink(trail, slots, size - 1, 1, slots[size], heap[_DIRECTION])
    return top


def _trail_for(updater: Updater, heap: Term) -> Trail:
    """A heap that a table shares must not change, or later calls would get the changed one."""
    if updater.is_shared(heap):
        note = "A heap that is in a table cannot be changed. Change a copy_term of it."
        raise error(["update_error", "setarg"], ["/", "setarg", 3], note)
    return updater.trail


def _sink(
    trail: Trail, slots: Structure, size: int, position: int, item: Term, direction: Term
) -> None:
    """Sift down: replace the element at `position` with `item`, and restore the heap's order."""
    rising = -1 if direction == "min" else 1
    while (child := 2 * position) <= size:
        if child < size and compare(slots[child + 1], slots[child]) == rising:
            child += 1
        if compare(slots[child], item) != rising:
            break
        trail.append((slots, position, slots[position]))
        slots[position] = slots[child]
        position = child
    trail.append((slots, position, slots[position]))
    slots[position] = item


@function("heap_top(Heap) = Top")
def heap_top(heap: Term) -> Term:
    """The least element of a min-heap, or the greatest of a max-heap."""
    _, size, slots = _parts(heap, "heap_top")
    if not size:
        raise error("empty_heap", "heap_pop")  # as Picat names it
    return slots[1]


@function("heap_size(Heap) = Count", INT)
def heap_size(heap: Term) -> int:
    """The number of elements."""
    return _parts(heap, "heap_size")[1]


@predicate("heap_is_empty(Heap)")
def heap_is_empty(heap: Term) -> bool:
    """The heap has no element."""
    return _parts(heap, "heap_is_empty")[1] == 0


@function("heap_to_list(Heap) = List", NONVAR)
def heap_to_list(heap: Term) -> Term:
    """The elements, level by level from the top. They are not sorted."""
    _, size, slots = _parts(heap, "heap_to_list")
    return make_list(slots[1 : size + 1])


def _parts(heap: Term, source: str) -> tuple[Structure, int, Structure]:
    """Check that a term is a heap. Return it, its size and the array of its elements."""
    if type(heap) is list and len(heap) == 4 and heap[0] == _HEAP:
        size, slots = deref(heap[_SIZE]), deref(heap[_SLOTS])
        if type(size) is int and type(slots) is list and 0 <= size < len(slots):
            return heap, size, slots
    raise expected("heap", heap, source)
