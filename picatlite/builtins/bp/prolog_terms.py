"""The `bp` predicates that measure, sort and group lists, and unify with the occurs check."""

from __future__ import annotations

from picatlite.builtins.registry import BINDS, PART, function, predicate
from picatlite.builtins.terms.variables import is_acyclic
from picatlite.engine.errors import error, expected, indicator
from picatlite.engine.terms import NIL, Term, Var, make_list, split_list
from picatlite.engine.terms.keys import variant_key
from picatlite.engine.terms.order import compare, sort_key, sort_terms
from picatlite.engine.terms.trail import Trail
from picatlite.engine.terms.unification import unify


@predicate("$length(List, Length)", effect=BINDS)
def length(trail: Trail, term: Term, count: Term) -> bool:
    """Measures a list, or completes an open one to a given length."""
    if type(count) is not int and type(count) is not Var:
        raise expected("integer", count, "length")
    if type(count) is int and count < 0:
        raise error(["domain_error", "not_less_than_zero", count], indicator("length", 2))
    items, end = split_list(term)
    if type(end) is not Var or type(count) is not int:
        return end == NIL and unify(count, len(items), trail)
    missing = count - len(items)
    return missing >= 0 and unify(end, make_list([Var() for _ in range(missing)]), trail)


@predicate("$list_end(List, -Count, -End)")
def list_end(term: Term) -> tuple[int, Term]:
    items, end = split_list(term)
    return len(items), end


def _sorted_items(term: Term) -> list[Term]:
    items, end = split_list(term)
    if type(end) is Var:
        raise error("instantiation_error", indicator("c_sort_term_list", 2))
    if end != NIL:
        raise error(["type_error", "list", term], "b_sort_int_list")
    return sort_terms(items)


@predicate("sort(List, -Sorted)", PART, module="bp")
def sort(term: Term) -> Term:
    """Sorts a list and drops its duplicates."""
    items = _sorted_items(term)
    return make_list([item for i, item in enumerate(items) if not i or compare(items[i - 1], item)])


@predicate("msort(List, -Sorted)", PART, module="bp")
def msort(term: Term) -> Term:
    """Sorts a list and keeps its duplicates."""
    return make_list(_sorted_items(term))


def _sorted_pairs(term: Term) -> list[list[Term]]:
    items, end = split_list(term)
    if type(end) is Var:
        raise error("instantiation_error", "keysort")
    if end != NIL:
        raise expected("list", term, "keysort")
    pairs = []
    for pair in items:
        if type(pair) is not list or len(pair) != 3 or pair[0] != "-":
            raise expected("pair", pair, "keysort")
        pairs.append(pair)
    return sorted(pairs, key=lambda pair: sort_key(pair[1]))


@predicate("keysort(Pairs, -Sorted)", PART, module="bp")
def keysort(term: Term) -> Term:
    """Sorts a list of `Key-Value` pairs by key, stably."""
    return make_list(_sorted_pairs(term))


@function("$grouped_by_key(Pairs) = Groups", PART)
def grouped_by_key(term: Term) -> Term:
    """Lists of the pairs whose keys are variants of each other, in the order of the keys."""
    groups: dict[object, list[Term]] = {}
    for pair in _sorted_pairs(term):
        groups.setdefault(variant_key(pair[1]), []).append(pair)
    return make_list([make_list(group) for group in groups.values()])


@predicate("unify_with_occurs_check(X, Y)", effect=BINDS, module="bp")
def unify_with_occurs_check(trail: Trail, left: Term, right: Term) -> bool:
    """Unifies X and Y, unless that would put a term inside itself."""
    return unify(left, right, trail) and is_acyclic(left)
