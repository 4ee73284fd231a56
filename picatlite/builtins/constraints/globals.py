"""The global constraints that have propagators. stdlib/constraints/ decomposes the others."""

from __future__ import annotations

from itertools import combinations

from picatlite.builtins.constraints import predicate
from picatlite.builtins.constraints.operators import posted
from picatlite.engine.constraints.expressions import is_operation
from picatlite.engine.constraints.normaliser import Normaliser
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.errors import error, expected
from picatlite.engine.terms import ARRAY, NIL, Term, Var, deref, split_list


@predicate("all_different(Items)")
def all_different(solving: Solving, items: Term) -> bool:
    """No two items are equal. Once one has a value, that is removed from the others' domains."""
    return posted(solving, _post_all_different, _items(items, "all_different"))


@predicate("all_distinct(Items)")
def all_distinct(solving: Solving, items: Term) -> bool:
    """As `all_different`, and also removes the values that a group of items needs for itself."""
    return posted(solving, _post, "all_distinct", _items(items, "all_distinct"))


@predicate("circuit(Successors)")
def circuit(solving: Solving, successors: Term) -> bool:
    """Going from each position to its item visits all positions in one cycle."""
    items = _items(successors, "circuit")
    if len(items) < 2:
        return not items  # no vertex may be its own successor
    return posted(solving, _post, "circuit", items)


@predicate("element(Index, Items, Value)")
def element(solving: Solving, index: Term, items: Term, value: Term) -> bool:
    """Value is the item at Index, counted from 1."""
    listed = _items(items, "element")
    if not all(type(item) in (int, Var) or is_operation(item) for item in listed):
        raise expected("dvar_or_int_list", items, "element")
    return bool(listed) and posted(solving, _post_element, index, listed, value)


@predicate("count(Value, Items, Count)")
def count(solving: Solving, value: Term, items: Term, total: Term) -> bool:
    """Count of the items are equal to Value."""
    return posted(solving, _post_count, value, _items(items, "count"), total)


@predicate("$at_least_minimum(Items, Value)")
def at_least_minimum(solving: Solving, items: Term, value: Term) -> bool:
    def post(normaliser: Normaliser) -> None:
        variables = _variables(normaliser, _items(items, "min"))
        normaliser.model.post("at_least_minimum", variables, normaliser.variable_for(value))

    return posted(solving, post)


@predicate("cumulative(Starts, Durations, Uses, Limit)")
def cumulative(solving: Solving, starts: Term, durations: Term, uses: Term, limit: Term) -> bool:
    """At no time do the tasks that are under way use more than Limit of a resource."""
    lists = [_items(each, "cumulative") for each in (starts, durations, uses)]
    if len(set(map(len, lists))) > 1:
        raise error(["same_length_expected", starts, durations, uses], "cumulative")
    return not lists[0] or posted(solving, _post_cumulative, lists, limit)


@predicate("table_in(Tuples, Rows)")
def table_in(solving: Solving, tuples: Term, rows: Term) -> bool:
    """An array of variables, or each of a list of them, equals one of Rows. `*` is any value."""
    return posted(solving, _post_table, "table_in", tuples, rows)


@predicate("table_notin(Tuples, Rows)")
def table_notin(solving: Solving, tuples: Term, rows: Term) -> bool:
    """An array of variables, or each of a list of them, equals none of Rows."""
    return posted(solving, _post_table, "table_notin", tuples, rows)


def _items(collection: Term, source: str) -> list[Term]:
    term = deref(collection)
    if type(term) is list and term[0] == ARRAY:
        return [deref(item) for item in term[1:]]
    items, end = split_list(term)
    if end != NIL and (items or end != ARRAY):
        raise expected("list_or_array", collection, source)
    return items


def _variables(normaliser: Normaliser, items: list[Term]) -> list[int]:
    return [normaliser.variable_for(item) for item in items]


def _post(normaliser: Normaliser, kind: str, items: list[Term]) -> None:
    normaliser.model.post(kind, _variables(normaliser, items))


def _post_all_different(normaliser: Normaliser, items: list[Term]) -> None:
    if any(type(item) in (tuple, list) and not is_operation(item) for item in items):
        for one, other in combinations(items, 2):
            normaliser.any_of(normaliser.differences(one, other), into=True)
    else:
        normaliser.model.post("all_different", [normaliser.compared(item) for item in items])


def _post_element(normaliser: Normaliser, index: Term, items: list[Term], value: Term) -> None:
    position, choices = normaliser.variable_for(index), _variables(normaliser, items)
    normaliser.model.post("element", position, choices, normaliser.variable_for(value))


def _post_count(normaliser: Normaliser, value: Term, items: list[Term], total: Term) -> None:
    wanted, *others = [normaliser.compared(item) for item in [value, *items]]
    normaliser.model.post("count", wanted, others, normaliser.variable_for(total))


def _post_cumulative(normaliser: Normaliser, lists: list[list[Term]], limit: Term) -> None:
    variables = [_variables(normaliser, each) for each in lists]
    normaliser.model.post("cumulative", *variables, normaliser.variable_for(limit))


def _post_table(normaliser: Normaliser, kind: str, tuples: Term, rows: Term) -> None:
    table = [_row(row, rows, kind) for row in _items(rows, kind)]
    for each in _items(tuples, kind) if type(tuples) is not list else [tuples]:
        if type(each) is not list or each[0] != ARRAY:
            raise expected("tuple", each, kind)
        if any(len(row) != len(each) - 1 for row in table):
            raise error(["same_length_expected", each, rows], kind)
        normaliser.model.post(kind, _variables(normaliser, each[1:]), table)


def _row(row: Term, rows: Term, source: str) -> tuple[int | None, ...]:
    entries = [deref(entry) for entry in row[1:]] if type(row) is list and row[0] == ARRAY else []
    if not entries or not all(type(entry) is int or entry == "*" for entry in entries):
        note = "The rows are arrays of integers, as in [{1,2},{2,*}]."
        raise error(["tuple_list_expected", rows], source, note)
    return tuple([entry if type(entry) is int else None for entry in entries])
