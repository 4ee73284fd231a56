"""Unification and the identity test."""

from __future__ import annotations

from picatlite.engine.terms import Map, Term, Var
from picatlite.engine.trail import Trail, undo


def unify(left: Term, right: Term, trail: Trail) -> bool:
    """Make two terms identical. On failure, some bindings may be left for the caller to undo."""
    while left is not right:
        kind = type(left)
        if kind is not type(right) or kind is Var:
            if type(right) is Var and right.ref is not None:
                right = right.ref
            elif kind is Var:
                if left.ref is None:
                    left.ref = right
                    trail.append(left)
                    return True
                left = left.ref
            elif type(right) is Var:
                right.ref = left
                trail.append(right)
                return True
            else:
                return False
        elif kind is tuple:
            head, left = left
            other, right = right
            if head is not other and not unify(head, other, trail):
                return False
        elif kind is list:
            if len(left) != len(right) or left[0] != right[0]:
                return False
            for i in range(1, len(left) - 1):
                if not unify(left[i], right[i], trail):
                    return False
            left, right = left[-1], right[-1]
        elif kind is Map:
            if left.entries.keys() != right.entries.keys():
                return False
            left, right = _paired_values(left, right)
        else:
            return left == right  # type: ignore[no-any-return]
    return True


def bind(variable: Var, term: Term, trail: Trail) -> Term:
    """Bind an unbound variable, and return its value."""
    variable.ref = term
    trail.append(variable)
    return term


def unifiable(left: Term, right: Term, trail: Trail) -> bool:
    """Whether two terms unify. Nothing is left bound."""
    mark = len(trail)
    unified = unify(left, right, trail)
    if len(trail) > mark:
        undo(trail, mark)
    return unified


def identical(left: Term, right: Term) -> bool:
    """Picat's `==`."""
    while left is not right:
        kind = type(left)
        if kind is not type(right) or kind is Var:
            if kind is Var and left.ref is not None:
                left = left.ref
            elif type(right) is Var and right.ref is not None:
                right = right.ref
            else:
                return False
        elif kind is tuple:
            head, left = left
            other, right = right
            if head is not other and not identical(head, other):
                return False
        elif kind is list:
            if len(left) != len(right) or left[0] != right[0]:
                return False
            for i in range(1, len(left) - 1):
                if left[i] is not right[i] and not identical(left[i], right[i]):
                    return False
            left, right = left[-1], right[-1]
        elif kind is Map:
            if left.entries.keys() != right.entries.keys():
                return False
            left, right = _paired_values(left, right)
        else:
            return left == right  # type: ignore[no-any-return]
    return True


def _paired_values(left: Map, right: Map) -> tuple[Term, Term]:
    """The values of two maps with the same keys, as two structures in one order."""
    return ["", "", *left.entries.values()], ["", "", *[right.entries[k] for k in left.entries]]
