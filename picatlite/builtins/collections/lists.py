"""Searching, editing and combining lists. An edit shares the cells that follow it."""

from __future__ import annotations

from picatlite.builtins.collections.arrays import array_items, list_items
from picatlite.builtins.registry import BUILT, PART, function, predicate, relation
from picatlite.engine.errors import error, expected, unresolved
from picatlite.engine.terms import (
    ARRAY,
    NIL,
    RawTerm,
    Term,
    Var,
    deref,
    make_array,
    make_list,
    split_list,
)
from picatlite.engine.terms.keys import to_key
from picatlite.engine.terms.unification import identical, unifiable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any


@function("head(List) = Term", PART)
def head(items: Term) -> Term:
    """The first element."""
    if type(items) is tuple:
        return items[0]
    raise unresolved(["head", items])


@function("tail(List) = Rest", PART)
def tail(items: Term) -> Term:
    """The list after its first element."""
    if type(items) is tuple:
        return items[1]
    raise unresolved(["tail", items])


@predicate("membchk(Term, List)")
def membchk(wanted: Term, items: Term) -> bool:
    """An element is identical to Term. Nothing is bound."""
    kind: Any = type(wanted)
    item: RawTerm
    while True:
        if kind is int or kind is str:
            while type(items) is tuple:
                item, items = items
                if type(item) is kind:
                    if item == wanted:
                        return True
                elif type(item) is Var and identical(item, wanted):
                    return True
        else:
            at, lead = _leading_part(wanted)
            while type(items) is tuple:
                item, items = items
                is_alike = at >= 0 and type(item) is kind and type(item[at]) is type(lead)
                if (not is_alike or item[at] == lead) and identical(item, wanted):
                    return True
        if type(items) is not Var or items.ref is None:
            return False
        items = items.ref


def _leading_part(term: Term) -> tuple[int, int | str | None]:
    """The Python index and value of a compound's first part, if that is an integer or an atom.

    A search compares this part first, which rejects most elements without a call. For any other
    term the index is -1.
    """
    if type(term) is tuple:
        at, part = 0, term[0]
    elif type(term) is list:
        at, part = 1, term[1]
    else:
        return -1, None
    return (at, part) if type(part) is int or type(part) is str else (-1, None)


@function("delete(List, Term) = Rest", PART)
def delete(items: Term, unwanted: Term) -> Term:
    """The list without its first element that unifies with Term. Nothing is bound."""
    kind: Any = type(unwanted)
    is_simple = kind is int or kind is str
    at, lead = (-1, None) if is_simple else _leading_part(unwanted)
    kept: list[Term] = []
    item: RawTerm
    while True:
        while type(items) is tuple:
            item, items = items
            if is_simple and type(item) is kind:
                found = item == unwanted
            elif at >= 0 and type(item) is kind and type(item[at]) is type(lead):
                found = item[at] == lead and unifiable(item, unwanted, [])
            else:
                found = unifiable(item, unwanted, [])
            if found:
                while kept:
                    items = (kept.pop(), items)
                return items
            kept.append(item)
        if items == NIL:
            return make_list(kept)
        if type(items) is not Var or items.ref is None:
            raise expected("list", items, "delete")
        items = items.ref


@function("delete_all(List, Term) = Rest", BUILT)
def delete_all(items: Term, unwanted: Term) -> Term:
    """The list without the elements that unify with Term. Nothing is bound."""
    kind = type(unwanted)
    is_simple = kind is int or kind is str
    return make_list(
        [
            item
            for item in list_items(items, "delete_all")
            if (
                item != unwanted
                if is_simple and type(item) is kind
                else not unifiable(item, unwanted, [])
            )
        ]
    )


@function("insert(List, Index, Term) = Longer", BUILT)
def insert(items: Term, index: Term, item: Term) -> Term:
    """The list with Term put in at Index, which may be one past the end."""
    before, after = _split_before(items, index, "insert", "domain_error")
    return make_list(before, (item, after))


@function("insert_all(List, Index, Items) = Longer", PART)
def insert_all(items: Term, index: Term, additions: Term) -> Term:
    """The list with the elements of Items put in from Index on."""
    before, after = _split_before(items, index, "insert_all", "out_of_bound")
    return make_list(before + list_items(additions, "insert_all"), after)


def _split_before(items: Term, index: Term, source: str, complaint: str) -> tuple[list[Term], Term]:
    if type(index) is Var:
        raise error("nonvar_expected", source)
    if type(index) is not int:
        raise expected("positive_integer", index, source)
    if index != 1 and type(items) is not tuple and items != NIL:
        raise expected("list", items, source)
    before: list[Term] = []
    while len(before) + 1 < index and type(items) is tuple:
        before.append(items[0])
        items = deref(items[1])
    if len(before) + 1 != index:
        raise error([complaint, index], source)
    return before, items


@function("flatten(Term) = List", BUILT)
def flatten(term: Term) -> Term:
    """The elements of a list, with each nested list replaced by its own."""
    leaves: list[Term] = []
    pending = [term]
    while pending:
        term = pending.pop()
        while True:
            if type(term) is tuple:
                pending.append(term[1])
                term = term[0]
            elif type(term) is Var and term.ref is not None:
                term = term.ref
            else:
                break
        if term != NIL:
            leaves.append(term)
    return make_list(leaves)


@function("remove_dups(Items) = Distinct", BUILT)
def remove_dups(items: Term) -> Term:
    """A list or an array with only the first of each group of identical elements."""
    if type(items) is tuple or items == NIL:
        return make_list(_distinct(list_items(items, "remove_dups")))
    return make_array(_distinct(array_items(items, "remove_dups")))


def _distinct(items: list[Term]) -> list[Term]:
    firsts: dict[object, Term] = {}
    for item in items:
        firsts.setdefault(item if type(item) is int or type(item) is str else to_key(item), item)
    return list(firsts.values())


@function("zip(List1, List2) = Tuples", BUILT)
def zip_two(first: Term, second: Term) -> Term:
    """A list of `{A, B}` arrays of matching elements, as long as the shorter list."""
    return _zip([first, second])


@function("zip(List1, List2, List3) = Tuples", BUILT)
def zip_three(first: Term, second: Term, third: Term) -> Term:
    """A list of `{A, B, C}` arrays of matching elements, as long as the shortest list."""
    return _zip([first, second, third])


@function("zip(List1, List2, List3, List4) = Tuples", BUILT)
def zip_four(first: Term, second: Term, third: Term, fourth: Term) -> Term:
    """A list of `{A, B, C, D}` arrays of matching elements, as long as the shortest list."""
    return _zip([first, second, third, fourth])


@function("zip(Lists) = Tuples", BUILT)
def zip_many(lists: Term) -> Term:
    """A list of arrays of the matching elements of any number of lists."""
    if type(lists) is not tuple:
        raise expected("lists", lists, "zip")
    return _zip(list_items(lists, "zip"))


def _zip(lists: list[Term]) -> Term:
    return make_list([[ARRAY, *row] for row in zipped(*lists)])


@relation("$zipped(Lists...)")
def zipped(*lists: Term) -> Iterator[tuple[Term, ...]]:
    """What a loop over `zip(...)` runs over: each answer has an item of every list."""
    parts = [split_list(each) for each in lists]
    columns = [items for items, _ in parts]
    length = min(map(len, columns))
    for items, end in parts:
        if end == NIL and len(items) == length:
            return zip(*columns, strict=False)
    raise error(["lists_expected", *[make_list(i[length:], end) for i, end in parts]], "zip")


@function("$zip_cells(List1, List2) = Pairs", BUILT)
def zip_cells(first: Term, second: Term) -> Term:
    """As `zip`, but of the cells that hold the items, in which later updates show."""
    return make_list([[ARRAY, *pair] for pair in zipped_cells(first, second)])


@relation("$zipped_cells(List1, List2)")
def zipped_cells(first: Term, second: Term) -> Iterator[tuple[Term, Term]]:
    """What a loop over `$zip_cells(...)` runs over."""
    pairs: list[tuple[Term, Term]] = []
    while type(first) is tuple and type(second) is tuple:
        pairs.append((first, second))
        first, second = deref(first[1]), deref(second[1])
    if first != NIL and second != NIL:
        raise error(["lists_expected", first, second], "zip")
    return iter(pairs)
