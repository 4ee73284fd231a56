"""Sorting in the standard order of terms, and keeping lists sorted."""

from __future__ import annotations

from picatlite.builtins.collections.arrays import array_items
from picatlite.builtins.registry import BUILT, function, predicate
from picatlite.engine.errors import error, expected
from picatlite.engine.terms import NIL, RawTerm, Term, Var, deref, make_array, make_list, split_list
from picatlite.engine.terms.order import compare, sort_key, sort_terms
from picatlite.engine.terms.unification import identical


@function("sort(Items) = Sorted", BUILT)
def sort(items: Term) -> Term:
    """A list or an array in ascending order. Duplicates stay."""
    if type(items) is tuple:
        elements, end = split_list(items)
        if end == NIL:
            return make_list(sort_terms(elements))
    return _like(items, _sorted(items, "sort"))


@function("sort_down(Items) = Sorted", BUILT)
def sort_down(items: Term) -> Term:
    """A list or an array in descending order. Duplicates stay."""
    return _like(items, _sorted(items, "sort_down")[::-1])


@function("sort_remove_dups(Items) = Sorted", BUILT)
def sort_remove_dups(items: Term) -> Term:
    """A list or an array in ascending order, without duplicates."""
    return _like(items, _without_repeats(_sorted(items, "sort_remove_dups")))


@function("sort_down_remove_dups(Items) = Sorted", BUILT)
def sort_down_remove_dups(items: Term) -> Term:
    """A list or an array in descending order, without duplicates."""
    return _like(items, _without_repeats(_sorted(items, "sort_down_remove_dups"))[::-1])


@function("sort(Items, KeyIndex) = Sorted", BUILT)
def sort_by(items: Term, index: Term) -> Term:
    """Compound terms in ascending order of their argument at KeyIndex, then of the whole term.
    The arguments of a list are its head and its tail."""
    return _like(items, _sorted_by(items, index, "sort"))


@function("sort_down(Items, KeyIndex) = Sorted", BUILT)
def sort_down_by(items: Term, index: Term) -> Term:
    """The reverse of `sort(Items, KeyIndex)`."""
    return _like(items, _sorted_by(items, index, "sort_down")[::-1])


@function("sort_remove_dups(Items, KeyIndex) = Sorted", BUILT)
def sort_remove_dups_by(items: Term, index: Term) -> Term:
    """`sort(Items, KeyIndex)` without duplicate elements. Equal keys may stay."""
    return _like(items, _without_repeats(_sorted_by(items, index, "sort_remove_dups")))


@function("sort_down_remove_dups(Items, KeyIndex) = Sorted", BUILT)
def sort_down_remove_dups_by(items: Term, index: Term) -> Term:
    """The reverse of `sort_remove_dups(Items, KeyIndex)`."""
    return _like(items, _without_repeats(_sorted_by(items, index, "sort_down_remove_dups"))[::-1])


def _like(original: Term, items: list[Term]) -> Term:
    """The items as a list or as an array, whichever the original is."""
    return make_list(items) if type(original) is tuple or original == NIL else make_array(items)


def _elements(term: Term, source: str) -> tuple[list[Term], Term]:
    if type(term) is tuple or term == NIL:
        return split_list(term)
    return array_items(term, source), NIL


def _sorted(term: Term, source: str) -> list[Term]:
    items, end = _elements(term, source)
    _check_end(term, end)
    return sort_terms(items) if len(items) > 1 else items


def _check_end(term: Term, end: Term) -> None:
    if end != NIL:
        cause: Term = "instantiation_error" if type(end) is Var else ["type_error", "list", term]
        raise error(cause, "b_sort_int_list")


def _sorted_by(term: Term, index: Term, source: str) -> list[Term]:
    items, end = _elements(term, source)
    if type(index) is not int:
        raise expected("integer", index, source)
    if index < 1:
        raise expected("positive_integer", index, source)
    keys = [sort_key((_argument(item, index, source), item)) for item in items]
    _check_end(term, end)
    return [items[position] for position in sorted(range(len(items)), key=keys.__getitem__)]


def _argument(item: Term, index: int, source: str) -> Term:
    if type(item) is list and index < len(item):
        return item[index]
    if type(item) is tuple and index <= 2:
        return item[index - 1]
    if type(item) is list or type(item) is tuple:
        raise error(["domain_error", index], source)
    raise expected("nonvar" if type(item) is Var else "compound", item, source)


def _without_repeats(items: list[Term]) -> list[Term]:
    if set(map(type, items)) <= {int, str}:
        return list(dict.fromkeys(items))
    return [item for i, item in enumerate(items) if not (i and identical(items[i - 1], item))]


@predicate("sorted(Items)")
def is_sorted(items: Term) -> bool:
    """No element of the list or array is greater than the next."""
    return _never_steps(items, 1)


@predicate("sorted_down(Items)")
def is_sorted_down(items: Term) -> bool:
    """No element of the list or array is less than the next."""
    return _never_steps(items, -1)


def _never_steps(term: Term, wrong_order: int) -> bool:
    items, end = _elements(term, "sorted")
    for i in range(1, len(items)):
        if compare(items[i - 1], items[i]) == wrong_order:
            return False
    return end == NIL


@function("insert_ordered(List, Term) = Longer", BUILT)
def insert_ordered(items: Term, new: Term) -> Term:
    """An ascending list with Term put in its place. The cells after it are shared."""
    kind = type(new)
    passed: list[Term] = []
    if kind is int or kind is str:
        while type(items) is tuple:
            item, rest = items
            if type(item) is not kind:
                break
            if item >= new:  # type: ignore[operator]
                items = (new, items)
                while passed:
                    items = (passed.pop(), items)
                return items
            passed.append(item)
            items = rest
    return _insert_in_order(passed, items, new, -1)


@function("insert_ordered_down(List, Term) = Longer", BUILT)
def insert_ordered_down(items: Term, new: Term) -> Term:
    """A descending list with Term put in its place. The cells after it are shared."""
    return _insert_in_order([], items, new, 1)


@function("insert_ordered_no_dup(List, Term) = Result", BUILT)
def insert_ordered_once(items: Term, new: Term) -> Term:
    """As `insert_ordered`, unless the list holds Term already."""
    return items if _holds(items, new, -1) else insert_ordered(items, new)


@function("insert_ordered_down_no_dup(List, Term) = Result", BUILT)
def insert_ordered_down_once(items: Term, new: Term) -> Term:
    """As `insert_ordered_down`, unless the list holds Term already."""
    return items if _holds(items, new, 1) else insert_ordered_down(items, new)


def _holds(items: Term, wanted: Term, skipped_order: int) -> bool:
    """Search an ordered list: ascending if `skipped_order` is -1, and descending if it is 1."""
    while type(items := deref(items)) is tuple:
        item, items = items
        if (order := compare(item, wanted)) != skipped_order:
            return order == 0
    return False


def _insert_in_order(passed: list[Term], items: Term, new: Term, skipped_order: int) -> Term:
    """Put `new` after the leading items for which `compare(item, new)` is `skipped_order`.

    `passed` holds the items that the caller has already taken off the list.
    """
    while True:
        if type(items) is tuple:
            item, rest = items
            # Most comparisons are settled by the first part of each term, without a call.
            left: RawTerm = item
            right: RawTerm = new
            kind = type(left)
            if kind is type(right):
                if kind is tuple:
                    left, right = left[0], right[0]
                    kind = type(left)
                elif kind is list and len(left) == len(right) and left[0] == right[0]:
                    left, right = left[1], right[1]
                    kind = type(left)
            if (kind is int or kind is str) and kind is type(right) and left != right:
                if (-1 if left < right else 1) != skipped_order:
                    break
            elif compare(item, new) != skipped_order:
                break
            passed.append(item)
            items = rest
        elif items == NIL:
            break
        elif type(items) is Var and items.ref is not None:
            items = deref(items)
        else:
            source = "insert_ordered" if skipped_order < 0 else "insert_ordered_down"
            raise error(["type_error", "list", items], source)
    items = (new, items)
    while passed:
        items = (passed.pop(), items)
    return items
