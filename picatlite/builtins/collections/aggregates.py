"""The sum, product, mean, least and greatest of a collection."""

from __future__ import annotations

from picatlite.builtins.collections.arrays import array_items, is_array
from picatlite.builtins.registry import FLOAT, NUMBER, PART, function
from picatlite.engine.errors import expected
from picatlite.engine.numeric import to_real
from picatlite.engine.terms import ARRAY, NIL, Number, Term, Var, deref, split_list
from picatlite.engine.terms.order import compare


@function("sum(Items) = Total", NUMBER)
def total(items: Term) -> Number:
    """The sum of the numbers in a list or an array, nested ones included."""
    result: Number = 0
    while type(items) is tuple and type(items[0]) is int:
        item, items = items
        result += item  # type: ignore[operator]
    if items == NIL:
        return result
    if type(items) is list and items[0] == ARRAY and set(map(type, rest := items[1:])) == {int}:
        return result + sum(rest)  # type: ignore[arg-type, operator]
    return _add(result, _numbers(items, "sum"))


def _add(result: Number, numbers: list[Number]) -> Number:
    for number in numbers:  # Python's `sum` rounds reals differently from version to version
        try:
            result += number
        except OverflowError:
            result = to_real(result) + to_real(number)
    return result


@function("prod(Items) = Product", NUMBER)
def product(items: Term) -> Number:
    """The product of the numbers in a list or an array, nested ones included."""
    result: Number = 1
    for number in _numbers(items, "prod"):
        try:
            result *= number
        except OverflowError:
            result = to_real(result) * to_real(number)
    return result


@function("avg(Items) = Mean", FLOAT)
def average(items: Term) -> float:
    """The mean of a list or an array of numbers, as a real."""
    if type(items) is tuple or items == NIL:
        (numbers, end), wanted = split_list(items), "number_list"
    else:
        numbers, end, wanted = array_items(items, "avg"), NIL, "number_array"
    if end != NIL or not numbers or not set(map(type, numbers)) <= {int, float}:
        raise expected(wanted, items, "avg")
    return to_real(_add(0, numbers)) / len(numbers)  # type: ignore[arg-type]


def _numbers(term: Term, source: str) -> list[Number]:
    numbers: list[Number] = []
    for leaf in _leaves(term, "number", source):
        if type(leaf) is int or type(leaf) is float:
            numbers.append(leaf)
        elif leaf not in (NIL, ARRAY):
            raise expected("number", leaf, source)
    return numbers


@function("min(Items) = Least", PART)
def least(items: Term) -> Term:
    """The element of a list or an array that is first in the standard order. Nested lists and
    arrays are searched, not compared."""
    if type(items) is tuple and type(best := items[0]) is int:
        rest = items[1]
        while type(rest) is tuple:
            item, rest = rest
            if type(item) is not int:
                return _extreme(items, "min")
            if item < best:
                best = item
        if rest == NIL:
            return best
    return _extreme(items, "min")


@function("max(Items) = Greatest", PART)
def greatest(items: Term) -> Term:
    """The element of a list or an array that is last in the standard order. Nested lists and
    arrays are searched, not compared."""
    # The loop of `least` again: a shared one would have to test the direction at each element.
    if type(items) is tuple and type(best := items[0]) is int:
        rest = items[1]
        while type(rest) is tuple:
            item, rest = rest
            if type(item) is not int:
                return _extreme(items, "max")
            if item > best:
                best = item
        if rest == NIL:
            return best
    return _extreme(items, "max")


def _extreme(items: Term, which: str) -> Term:
    """The general case of `min` and `max`. Of equal elements, `min` takes the last."""
    leaves = _leaves(items, "list", which)
    if set(map(type, leaves)) <= {int, float}:
        return max(leaves) if which == "max" else min(reversed(leaves))  # type: ignore[type-var]
    best, wants_greater = leaves[0], which == "max"
    for leaf in leaves:
        if (compare(leaf, best) > 0) is wants_greater:
            best = leaf
    return best


def _leaves(term: Term, wanted: str, source: str) -> list[Term]:
    """The elements of nested lists and arrays.

    Picat adds up an array from its end, and the order decides how a sum of reals is rounded.
    """
    leaves: list[Term] = []
    if type(term) is list and term[0] == ARRAY and set(map(type, items := term[:0:-1])) == {int}:
        return items
    pending = [term]
    while pending:
        term = pending.pop()
        if type(term) is Var:
            term = deref(term)
        if type(term) is tuple:
            items, end = split_list(term)
            if end != NIL:
                raise expected(wanted, end, source)
        elif type(term) is list and is_array(term):
            items = array_items(term, source)[::-1]
        else:
            leaves.append(term)
            continue
        if {tuple, list}.isdisjoint(map(type, items)):
            leaves += items
        else:
            pending += reversed(items)
    return leaves
