"""Making lists and arrays, converting them, and the functions that take either."""

from __future__ import annotations

from picatlite.builtins.registry import BUILT, INT, NEW_TERM, NONVAR, PART, function
from picatlite.engine.errors import error, expected, unresolved
from picatlite.engine.limits.memory import require_room
from picatlite.engine.terms import (
    ARRAY,
    NIL,
    Map,
    Term,
    Var,
    cyclic_term,
    deref,
    make_array,
    make_list,
    split_list,
)
from picatlite.engine.terms.maps import map_pairs


def is_array(term: Term) -> bool:
    return (term[0] if type(term) is list else term) == ARRAY


def list_items(term: Term, source: str) -> list[Term]:
    """The dereferenced items of a proper list."""
    items, end = split_list(term)
    if end != NIL:
        raise expected("list", end, source)
    return items


def array_items(term: Term, source: str) -> list[Term]:
    """The dereferenced items of a term that is not a list, and so has to be an array."""
    if not is_array(term):
        raise expected("list_or_array", term, source)
    if type(term) is not list:
        return []
    return [deref(item) if type(item) is Var else item for item in term[1:]]


@function("length(Term) = Count", INT)
def length(term: Term) -> int:
    """The number of elements of a list or an array, arguments of a structure, or characters of
    an atom. It walks a list."""
    if type(term) is list:
        return len(term) - 1
    if type(term) is tuple:
        count = horizon = 0
        rest: Term = term
        landmark = None  # to detect a cycle, as in `split_list`
        while True:
            while type(rest) is tuple:
                rest = rest[1]
                count += 1
            if rest == NIL:
                return count
            if type(rest) is not Var or rest.ref is None:
                raise error(["type_error", "list", term], "length")
            if rest is landmark:
                raise cyclic_term()
            if count > horizon:
                landmark, horizon = rest, 2 * count
            rest = rest.ref
    if type(term) is str:
        return 0 if term in (NIL, ARRAY) else len(term)
    if type(term) is Map:
        return 2  # Picat's maps are structures of two arguments
    if type(term) is Var:
        raise error(["type_args", "nonvariable_expected", term, Var()], "length")
    raise error(["type_error", "no_number_expected", term], "length")


function("len(Term) = Count", INT)(length)


@function("first(Compound) = Term", PART)
def first(term: Term) -> Term:
    """The first element of a list or an array, or the first argument of a structure."""
    if type(term) is tuple:
        return term[0]
    if type(term) is list:
        return term[1]
    raise unresolved(["first", term])


@function("second(Compound) = Term", PART)
def second(term: Term) -> Term:
    """The second element of a list or an array, or the second argument of a structure."""
    if type(term) is list and len(term) > 2:
        return term[2]
    if type(term) is tuple and type(rest := deref(term[1])) is tuple:
        return rest[0]
    raise unresolved(["second", term])


@function("last(Compound) = Term", PART)
def last(term: Term) -> Term:
    """The last element of a list or an array, or the last argument of a structure."""
    if type(term) is list:
        return term[-1]
    if type(term) is not tuple:
        raise unresolved(["last", term])
    while True:
        while type(term) is tuple:
            item, term = term
        if type(term) is not Var or term.ref is None:
            break
        term = term.ref
    if term != NIL:
        raise expected("list", term, "last")
    return item


@function("++(Front, Back) = Joined", PART)
def concatenate(front: Term, back: Term) -> Term:
    """Two lists or two arrays, one after the other. A list result shares the cells of Back."""
    if type(front) is tuple:
        items = []
        while type(front) is tuple:
            item, front = front
            items.append(item)
        if front != NIL:
            items += list_items(front, "++")
        items.reverse()
        for item in items:
            back = (item, back)
        return back
    if front == NIL:
        return back
    if not is_array(front):
        raise expected("list_or_array", front, "++")
    if not is_array(back):
        raise expected("array", back, "++")
    if type(back) is not list:
        return front.copy() if type(front) is list else ARRAY
    return front + back[1:] if type(front) is list else back.copy()


@function("reverse(Items) = Reversed", BUILT)
def reverse(items: Term) -> Term:
    """A list or an array in the opposite order."""
    if type(items) is not tuple and items != NIL:
        return make_array(array_items(items, "reverse")[::-1])
    result: Term = NIL
    while True:
        while type(items) is tuple:
            item, items = items
            result = (item, result)
        if items == NIL:
            return result
        if type(items) is not Var or items.ref is None:
            raise expected("list", items, "reverse")
        items = items.ref


@function("slice(Items, From) = Slice", PART)
def slice_from(items: Term, start: Term) -> Term:
    """The elements of a list or an array from index From on. A list result shares its cells."""
    start = _slice_start(items, start)
    if type(items) is list:
        return make_array(items[start:])
    while start > 1 and type(items) is tuple:
        items = items[1]
        if type(items) is Var:
            items = deref(items)
        start -= 1
    if start > 1 and items not in (NIL, ARRAY):
        raise expected("list", items, "slice")
    return items


@function("slice(Items, From, To) = Slice", BUILT)
def slice_between(items: Term, start: Term, stop: Term) -> Term:
    """The elements of a list or an array from index From to index To, or to its end if that
    comes first. `Items[From..To]` is the same."""
    start = _slice_start(items, start)
    if type(stop) is not int:
        raise expected("integer", stop, "slice")
    if is_array(items):
        return make_array(items[start : stop + 1]) if type(items) is list and stop > 0 else ARRAY
    taken = []
    for _ in range(stop):
        if type(items) is not tuple:
            items = deref(items)
            if items == NIL:
                break
            if type(items) is not tuple:
                raise expected("list", items, "slice")
        item, items = items
        taken.append(item)
    return make_list(taken[start - 1 :])


def _slice_start(items: Term, start: Term) -> int:
    """Check the first two arguments of `slice`."""
    if type(items) is not tuple and items != NIL and not is_array(items):
        raise expected("list_or_array", items, "slice")
    if type(start) is not int or start < 1:
        raise expected("positive_integer", start, "slice")
    return start


@function("to_array(List) = Array", BUILT, makes=NEW_TERM)
def to_array(items: Term) -> Term:
    """An array of a list's elements."""
    if type(items) is not tuple and items != NIL:
        raise expected("list", items, "to_array")
    return make_array(items_for_array(items))


def items_for_array(term: Term) -> list[Term]:
    """As `list_items`, but with the errors of `=..`, by which Picat makes an array of a list."""
    items, end = split_list(term)
    if type(end) is Var:
        raise error("instantiation_error", "=..")
    if end != NIL:
        raise error(["type_error", "list", (ARRAY, term)], "=..")
    return items


@function("to_list(Compound) = List", BUILT)
def to_list(term: Term) -> Term:
    """A list of an array's elements, a structure's arguments or a map's pairs."""
    if type(term) is list:
        return make_list(term[1:])
    if type(term) is Map:
        return make_list(map_pairs(term))
    if type(term) is str:
        return NIL
    raise expected("struct", term, "to_list")


@function("new_list(Count) = List", NONVAR, makes=NEW_TERM)
def new_list(count: Term) -> Term:
    """A list of Count new variables."""
    count = _checked_count(count, ["new_list", count])
    return make_list([Var() for _ in range(count)])


@function("new_list(Count, Value) = List", BUILT, makes=NEW_TERM)
def new_filled_list(count: Term, value: Term) -> Term:
    """A list that holds Value, not copies of it, Count times."""
    count = _checked_count(count, ["new_list", count, value])
    result: Term = NIL
    for _ in range(count):
        result = (value, result)
    return result


@function("new_array(Size, Sizes...) = Array", NONVAR, makes=NEW_TERM)
def new_array(*sizes: Term) -> Term:
    """An array of new variables, with one dimension for each size."""
    source: Term = ["new_array", *sizes] if len(sizes) > 1 else "new_array"
    counts = []
    for size in sizes:
        counts.append(_checked_count(size, source))
    return _new_array(counts)


def _new_array(sizes: list[int]) -> Term:
    if len(sizes) == 1:
        return make_array([Var() for _ in range(sizes[0])])
    require_room(sizes[0] * sizes[1])
    return make_array([_new_array(sizes[1:]) for _ in range(sizes[0])])


def _checked_count(count: Term, source: Term) -> int:
    if type(count) is not int or count < 0:
        raise expected("nonnegative_integer", count, source)
    require_room(count)
    return count
