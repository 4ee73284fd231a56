"""Picat's standard order of terms: variables, numbers, atoms, structures, lists."""

from __future__ import annotations

from picatlite.engine.keys import from_key
from picatlite.engine.terms import Map, Term, Var

_RANK: dict[type, int] = {Var: 0, float: 1, int: 1, str: 2, list: 3, Map: 4, tuple: 5}


def compare(left: Term, right: Term) -> int:
    """Return -1, 0 or 1. An integer and a real of one value rank the same."""
    while left is not right:
        kind = type(left)
        if kind is not type(right) or kind is Var:
            if kind is Var and left.ref is not None:
                left = left.ref
            elif type(right) is Var and right.ref is not None:
                right = right.ref
            else:
                return _compare_unlike(left, right)
        elif kind is tuple:
            head, left = left
            other, right = right
            if head is not other and (order := compare(head, other)):
                return order
        elif kind is list:
            if len(left) != len(right):
                return -1 if len(left) < len(right) else 1
            for i in range(len(left) - 1):
                if left[i] is not right[i] and (order := compare(left[i], right[i])):
                    return order
            left, right = left[-1], right[-1]
        elif kind is Map:
            left, right = _as_structure(left), _as_structure(right)
        else:
            return -1 if left < right else 1 if left > right else 0
    return 0


def _compare_unlike(left: Term, right: Term) -> int:
    rank, other_rank = _RANK[type(left)], _RANK[type(right)]
    if rank != other_rank:
        return -1 if rank < other_rank else 1
    if type(left) is Var:
        return -1 if id(left) < id(right) else 1
    return -1 if left < right else 1 if left > right else 0


def _as_structure(mapping: Map) -> Term:
    pairs = [["=", from_key(key), value] for key, value in mapping.entries.items()]
    return ["", "", *sort_terms(pairs)]


def sort_terms(terms: list[Term]) -> list[Term]:
    """Sort dereferenced terms, stably, into a new list."""
    kinds = set(map(type, terms))
    if kinds <= {int, float} or kinds == {str}:
        return sorted(terms)
    return sorted(terms, key=sort_key)


def sort_key(term: Term) -> list[object]:
    """A flat list that Python orders as `compare` orders the term."""
    tokens: list[object] = []
    _flatten(term, tokens)
    return tokens


def _flatten(term: Term, tokens: list[object]) -> None:
    while True:
        kind = type(term)
        if kind is tuple:
            head, term = term
            if type(head) is int:
                tokens += (5, 1, head)
            elif type(head) is str:
                tokens += (5, 2, head)
            else:
                tokens.append(5)
                _flatten(head, tokens)
        elif kind is list:
            tokens += (3, len(term), term[0])
            for part in term[1:-1]:
                _flatten(part, tokens)
            term = term[-1]
        elif kind is Map:
            tokens.append(4)
            term = _as_structure(term)
        elif kind is Var and term.ref is not None:
            term = term.ref
        else:
            break
    if kind is str:
        tokens += (2, term)
    elif kind is Var:
        tokens += (0, id(term))
    else:
        tokens += (1, term)
