"""Says how a term differs from the one that a rule wanted."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from picatlite.compiler.expansion.expressions import is_call
from picatlite.diagnostics.searches.findings import counted, written
from picatlite.diagnostics.spelling import nearest
from picatlite.engine.terms import (
    ARRAY,
    NIL,
    Map,
    Term,
    Var,
    deref,
    make_list,
    name_of,
    split_list,
    text_of,
)
from picatlite.engine.terms.keys import to_key
from picatlite.syntax import tree
from picatlite.syntax.vocabulary import ARITHMETIC

SHAPE, ORDER, LENGTH, VALUE = "shape", "order", "length", "value"
UNEVALUATED_HINT = "Nothing after a $ or in a rule's head is evaluated. Compute it in a goal first."

Place = tuple[int, ...]  # the positions that lead to a part of a term, each counted from 1


class Difference(NamedTuple):
    kind: str
    place: Place
    wanted: Term
    found: Term

    @property
    def weight(self) -> float:
        wanted, found = self.wanted, self.found
        if self.kind == LENGTH:
            return 1 + abs(len(parts_of(wanted)) - len(parts_of(found)))
        if self.kind == VALUE and type(wanted) is int and type(found) is int:
            return 2 - 1 / abs(wanted - found)
        if self.kind == VALUE and type(wanted) is str and type(found) is str:
            return 1 if _is_misspelt(wanted, found) else 2
        if self.kind == SHAPE and _is_same_but_for_type(wanted, found):
            return 0.5
        return {SHAPE: 1000, ORDER: 0.5, VALUE: 2}[self.kind]


@lru_cache(maxsize=4096)
def _is_misspelt(first: str, second: str) -> bool:
    return bool(nearest(first, own=[second]))


def differences(wanted: Term, found: Term) -> list[Difference]:
    """An unbound variable stands for anything, but in `wanted` for the same thing each time."""
    result: list[Difference] = []
    met: dict[Var, Term] = {}

    def compare(wanted: Term, found: Term, place: Place) -> None:
        wanted, found = deref(wanted), deref(found)
        if type(wanted) is Var:
            wanted = met.setdefault(wanted, found)
        if type(wanted) is Var or type(found) is Var:
            return
        if kind := _outer_difference(wanted, found, is_whole=not place):
            result.append(Difference(kind, place, wanted, found))
            return
        for n, pair in enumerate(zip(parts_of(wanted), parts_of(found), strict=False), 1):
            compare(pair[0], pair[1], (*place, n))

    compare(wanted, found, ())
    return result


def _outer_difference(wanted: Term, found: Term, is_whole: bool) -> str | None:
    if _is_list(wanted) and _is_list(found):
        (items, end), (others, other_end) = split_list(wanted), split_list(found)
        if type(other_end) is not Var and len(items) != len(others):
            return None if type(end) is Var and len(items) < len(others) else LENGTH
        keys, other_keys = list(map(to_key, items)), list(map(to_key, others))
        return ORDER if keys != other_keys and Counter(keys) == Counter(other_keys) else None
    if type(wanted) is list and type(found) is list and wanted[0] == found[0]:
        if len(wanted) != len(found):
            return SHAPE
        is_tuple = wanted[0] == "," and shape_of(wanted) != shape_of(found)
        return SHAPE if is_tuple else None
    if type(wanted) is type(found) and type(wanted) in (int, float, str, Map):
        return None if to_key(wanted) == to_key(found) else VALUE
    # Elsewhere atoms, numbers and structures are often alternatives, as `empty` and `full(X)` are.
    is_odd = _is_same_but_for_type(wanted, found) or any(map(_is_container, (wanted, found)))
    return SHAPE if is_whole or is_odd else VALUE


def _is_list(term: Term) -> bool:
    return type(term) is tuple or (type(term) is str and term == NIL)


def _is_container(term: Term) -> bool:
    if type(term) is list:
        return term[0] in (ARRAY, ",") or term[0] in ARITHMETIC
    return _is_list(term) or type(term) is Map


def _is_same_but_for_type(first: Term, second: Term) -> bool:
    if isinstance(first, (int, float)) and isinstance(second, (int, float)):
        return first == second
    texts = [term if type(term) is str else text_of(term) for term in (first, second)]
    return texts[0] is not None and texts[0] == texts[1]


def parts_of(term: Term) -> list[Term]:
    if type(term) is list:
        return [deref(part) for part in term[1:]]
    return split_list(term)[0] if type(term) is tuple else []


def part_at(term: Term, place: Place) -> Term | None:
    for position in place:
        if position > len(parts := parts_of(term)):
            return None
        term = parts[position - 1]
    return term


def shape_of(term: Term) -> str:
    """Such as `an array of 2 items`."""
    if _is_list(term):
        items, end = split_list(term)
        return f"a list of {'at least ' * (type(end) is Var)}{counted(len(items), 'item')}"
    if type(term) is not list:
        noun = {str: "the atom", int: "the integer", float: "the real"}.get(type(term))
        return f"{noun} {written(term)}" if noun else "a map"
    if term[0] == ",":
        length = 1
        while type(term) is list and term[0] == ",":
            length, term = length + 1, deref(term[-1])
        return f"a tuple of {length} items"
    if term[0] in ARITHMETIC:
        return f"the unevaluated term {written(term)}"
    if term[0] == ARRAY:
        return f"an array of {counted(len(term) - 1, 'item')}"
    return f"a structure {name_of(term)}/{len(term) - 1}"


def contrast(difference: Difference, wanted_name: str, found_name: str) -> str:
    """A sentence on a difference of shape, order or length."""
    _, place, wanted, found = difference
    if difference.kind == ORDER:
        return f"{wanted_name.capitalize()} has the same items as {found_name}, in another order."
    shapes = [shape_of(wanted), shape_of(found)]
    if _is_same_but_for_type(wanted, found):
        shapes = [
            f'the string "{text_of(term)}"' if type(term) is tuple else shape_of(term)
            for term in (wanted, found)
        ]
    if place:
        return f"{wanted_name.capitalize()} has {shapes[0]} where {found_name} has {shapes[1]}."
    return f"{wanted_name.capitalize()} is {shapes[0]}, but {found_name} is {shapes[1]}."


def shape_hint(difference: Difference) -> str:
    terms = difference.wanted, difference.found
    if any(type(term) is list and term[0] in ARITHMETIC for term in terms):
        return UNEVALUATED_HINT
    if {type(term) for term in terms} == {int, float}:
        return "An integer never matches a real. / always gives a real, and // an integer."
    return ""


def term_of(node: tree.Node, values: Mapping[str, Term], is_quoted: bool) -> Term:
    """The term that a piece of source stands for, with a variable for whatever is not known."""
    names = dict(values)

    def build(node: tree.Node, is_quoted: bool) -> Term:
        match node:
            case tree.Variable(name) if name != "_":
                return names.setdefault(name, Var())
            case tree.Number(value):
                return value
            case tree.Atom(name):
                return name
            case tree.String(text):
                return make_list(text)
            case tree.ListNode(items, tail):
                end = build(tail, is_quoted) if tail else NIL
                return make_list([build(item, is_quoted) for item in items], end)
            case tree.ArrayNode(items):
                return [ARRAY, *[build(item, is_quoted) for item in items]]
            case tree.AsPattern(_, inner) | tree.Quote(inner):
                return build(inner, True)
            case tree.Compound(name, args) if is_quoted or not is_call(node):
                return [name, *[build(arg, is_quoted) for arg in args]] if args else name
        return Var()

    return build(node, is_quoted)
