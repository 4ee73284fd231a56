"""Finds what makes a space too large: a part of the state that keeps growing, or mere order."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Hashable, Iterator

from picatlite.diagnostics.searches.differences import UNEVALUATED_HINT, Place, part_at, parts_of
from picatlite.diagnostics.searches.findings import Finding, amount, written
from picatlite.diagnostics.searches.rules import next_state_site
from picatlite.diagnostics.searches.space import Edge, Node, Space, enter
from picatlite.engine.terms import ARRAY, NIL, Term, make_list
from picatlite.engine.terms.keys import to_key, variant_key
from picatlite.syntax.vocabulary import ARITHMETIC

_DEEPEST_PLACE, _WIDEST_PLACE = 3, 32
# A measure is taken to have no bound once it has beaten its own record this often.
_RECORDS_OF_GROWTH = 100
_LEAST_SHARE_REORDERED = 0.2
_SHOWN_WIDTH = 80

_Measure = tuple[Place, str]
_RISING, _FALLING, _LONGER, _DEEPER = "rising", "falling", "longer", "deeper"


def growing_part(space: Space) -> Finding | None:
    """Explores an empty space, always going on from a state that has just set a record."""
    first = dict(_measures(space.start.state))
    best = dict(first)
    records: dict[_Measure, list[Edge]] = {}

    def climb() -> None:
        queue, seen = deque([space.start]), {space.start}
        while queue and max(map(len, records.values()), default=0) < _RECORDS_OF_GROWTH:
            for edge in space.expand(queue.popleft()):
                if edge.target in seen or edge.target.ending is not None:
                    continue
                seen.add(edge.target)
                enter(edge.target, edge, edge.source.spent + edge.move.cost)
                sets_record = False
                for measure, value in _measures(edge.target.state):
                    first.setdefault(measure, value)
                    if value > best.setdefault(measure, value):
                        best[measure], sets_record = value, True
                        records.setdefault(measure, []).append(edge)
                queue.insert(0 if sets_record else len(queue), edge.target)

    space.explore(climb)
    growing = [measure for measure, edges in records.items() if len(edges) >= _RECORDS_OF_GROWTH]
    if not growing:
        return None
    place, kind = measure = min(growing, key=lambda measure: len(measure[0]))
    sign = -1 if kind == _FALLING else 1
    span = f"from {amount(sign * first[measure])} to {amount(sign * best[measure])}"
    text = {
        _RISING: f"A number keeps growing: {_named(place)} went {span}",
        _FALLING: f"A number keeps falling: {_named(place)} went {span}",
        _LONGER: f"A list keeps growing: {_named(place)} went {span} items",
        _DEEPER: f"A term keeps growing: {_named(place)} went {span} levels",
    }[kind]
    edges = records[measure]
    [(rule, _)] = Counter(edge.move.rule for edge in edges).most_common(1)
    example = next(edge for edge in edges[2:] if edge.move.rule is rule)
    terms = [
        ("state:", written(example.source.state, _SHOWN_WIDTH)),
        ("next state:", written(example.target.state, _SHOWN_WIDTH)),
    ]
    hint = "Bound it, or leave it out of the state. The planner keeps the plan and its cost itself."
    grown = part_at(example.target.state, place)
    if type(grown) is list and grown[0] in ARITHMETIC:
        hint = UNEVALUATED_HINT
    text += " in a short trial, and each value makes a new state."
    return Finding(text, [next_state_site(rule)] if rule else [], terms, hint)


def _measures(term: Term, place: Place = ()) -> Iterator[tuple[_Measure, float]]:
    if isinstance(term, (int, float)):
        yield (place, _RISING), term
        yield (place, _FALLING), -term
        return
    parts = parts_of(term)
    if type(term) is tuple or (type(term) is str and term == NIL):
        yield (place, _LONGER), len(parts)
    elif len(place) == _DEEPEST_PLACE or (type(term) is list and term[0] != ARRAY):
        yield (place, _DEEPER), _depth(term)
    if len(place) < _DEEPEST_PLACE:
        for position, part in enumerate(parts[:_WIDEST_PLACE], 1):
            yield from _measures(part, (*place, position))


def _depth(term: Term) -> int:
    return max([_depth(part) + 1 for part in parts_of(term)], default=0)


def _named(place: Place) -> str:
    return f"State{''.join(f'[{position}]' for position in place)}" if place else "the state"


def reordered_states(space: Space) -> Finding | None:
    """States that hold the same items in a list, and allow the same actions."""
    nodes = [node for node in space.nodes.values() if node.edges is not None]
    measures = [measure for node in nodes[:20] for measure, _ in _measures(node.state)]
    for place in dict.fromkeys(place for place, kind in measures if kind == _LONGER):
        groups: dict[Hashable, list[Node]] = {}
        for node in nodes:
            groups.setdefault(_key_ignoring_order(node.state, place), []).append(node)
        repeated = [group for group in groups.values() if len(group) > 1]
        # In a puzzle such as sorting, all states are one group, and the order is the point.
        if len(groups) == 1 or len(groups) > (1 - _LEAST_SHARE_REORDERED) * len(nodes):
            continue
        if any(_actions(group[0]) != _actions(group[-1]) for group in repeated):
            continue
        first, second = repeated[0][:2]
        text = (
            f"Many states differ only in the order of the list {_named(place)}. "
            if place
            else "Many states differ only in the order of their items. "
        )
        text += f"With it sorted, a sample of {len(nodes):,} states would be {len(groups):,}."
        rules = Counter(node.entry.move.rule for group in repeated for node in group if node.entry)
        [(rule, _)] = rules.most_common(1)
        terms = [("state:", written(first.state)), ("other:", written(second.state))]
        hint = "If the order does not matter, keep the list sorted, with sort or insert_ordered."
        return Finding(text, [next_state_site(rule)] if rule else [], terms, hint)
    return None


def _actions(node: Node) -> set[Hashable]:
    return {variant_key(edge.move.action) for edge in node.edges or ()}


def _key_ignoring_order(state: Term, place: Place) -> Hashable:
    items = part_at(state, place)
    if type(items) is not tuple:
        return variant_key(state)
    others = []
    for position in place:
        parts = parts_of(state)
        others.append(variant_key(make_list(parts[: position - 1] + parts[position:])))
        state = parts[position - 1]
    return tuple(others), frozenset(Counter(map(to_key, parts_of(items))).items())
