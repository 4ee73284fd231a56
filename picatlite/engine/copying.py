"""Copying terms, and finding their variables."""

from __future__ import annotations

from picatlite.engine.terms import Map, Term, Var


def copy_term(term: Term, renamed: dict[Var, Term]) -> Term:
    """Copy every cell of a term, leaving no bound variable in it.

    `renamed` takes each unbound variable to its copy, and is extended with fresh ones.
    """
    heads = []
    while True:
        kind = type(term)
        if kind is tuple:
            head, term = term
            heads.append(head if type(head) in _ATOMIC else copy_term(head, renamed))
        elif kind is Var and term.ref is not None:
            term = term.ref
        else:
            break
    if kind is list:
        term = term.copy()
        for i, part in enumerate(term):
            if type(part) not in _ATOMIC:
                term[i] = copy_term(part, renamed)
    elif kind is Var:
        if term not in renamed:
            renamed[term] = Var()
        term = renamed[term]
    elif kind is Map and term.kind == "map":  # a global map is a handle, not a value
        entries = {key: copy_term(value, renamed) for key, value in term.entries.items()}
        term = Map(entries, term.capacity)
    while heads:
        term = (heads.pop(), term)
    return term


def fresh_copy(term: Term) -> Term:
    return term if type(term) in _ATOMIC else copy_term(term, {})


def variables_of(term: Term) -> list[Var]:
    """The distinct unbound variables of a term, from left to right."""
    found: dict[Var, None] = {}
    pending = [term]
    while pending:
        term = pending.pop()
        kind = type(term)
        if kind is tuple or kind is list:
            pending += term[::-1]
        elif kind is Map and term.kind == "map":
            pending += reversed(term.entries.values())
        elif kind is Var:
            if term.ref is None:
                found[term] = None
            else:
                pending.append(term.ref)
    return list(found)


_ATOMIC = frozenset([int, str, float])
