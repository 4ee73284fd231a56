"""Copying terms, and finding their variables."""

from __future__ import annotations

from picatlite.engine.terms import Map, RawTerm, Term, Var
from picatlite.engine.terms.cycles import STRIDE, Landmark, next_landmark


def copy_term(
    original: Term, renamed: dict[Var, Term], steps: int = 0, landmark: Landmark = None
) -> Term:
    """Copy every cell of a term, leaving no bound variable in it.

    `renamed` takes each unbound variable to its copy, and is extended with fresh ones. `steps` and
    `landmark` belong to the recursion: see `cycles`.
    """
    term: RawTerm = original
    if steps > STRIDE:
        steps, landmark = 0, next_landmark(landmark, term)
    heads = []
    while True:
        kind = type(term)
        if kind is tuple:
            head, term = term
            if type(head) is Var and head.ref is None:
                head = renamed.setdefault(head, Var())
            elif type(head) not in _ATOMIC:
                head = copy_term(head, renamed, steps + 1, landmark)
            heads.append(head)
        elif kind is Var and term.ref is not None:
            if (steps := steps + 1) > STRIDE:
                steps, landmark = 0, next_landmark(landmark, term)
            term = term.ref
        else:
            break
    if kind is list:
        term = term.copy()
        i = 0
        for part in () if len(term) > _LONG and _ATOMIC.issuperset(map(type, term)) else term:
            if type(part) not in _ATOMIC:
                term[i] = copy_term(part, renamed, steps + 1, landmark)
            i += 1  # noqa: SIM113 - `enumerate` is slower for so few
    elif kind is Var:
        if term not in renamed:
            renamed[term] = Var()
        term = renamed[term]
    elif kind is Map and term.kind == "map":  # a copy of a global map is the same map
        term = term.__copy__()
        for key, value in term.entries.items():
            if type(value) not in _ATOMIC:
                term.entries[key] = copy_term(value, renamed, steps + 1, landmark)
    while heads:
        term = (heads.pop(), term)
    return term  # type: ignore[no-any-return]


def fresh_copy(term: Term) -> Term:
    """A copy with new variables."""
    return term if type(term) in _ATOMIC else copy_term(term, {})


def variables_of(root: Term) -> list[Var]:
    """The distinct unbound variables of a term, from left to right."""
    found: dict[Var, None] = {}
    pending: list[RawTerm] = [root]
    met = set()
    while pending:
        term = pending.pop()
        kind = type(term)
        if kind is Var and term.ref is None:
            found[term] = None
        elif kind not in _ATOMIC and id(term) not in met:
            met.add(id(term))
            if kind is tuple or kind is list:
                pending += term[::-1]
            elif kind is Var:
                pending.append(term.ref)
            elif term.kind == "map":
                pending += [term.entries[key] for key in reversed(term.keys_as_added())]
    return list(found)


_ATOMIC = frozenset([int, str, float])
_LONG = 12  # a longer array is first tested in one go for having only atomic elements
