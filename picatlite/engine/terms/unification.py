"""Unification and the identity test.

`unify`, `identical` and `order.compare` walk two terms in the same way. Each has its own copy of
the walk, since a shared one would cost a call for every pair of parts. Their parameters `steps`
and `landmark` belong to the recursion: see `cycles`.
"""

from __future__ import annotations

from picatlite.engine.terms import Map, RawTerm, Term, Var, make_list
from picatlite.engine.terms.cycles import STRIDE, Landmark, next_landmark
from picatlite.engine.terms.trail import Trail, undo
from picatlite.engine.terms.watchers import domains_allow

_PLAIN = frozenset([int, str])  # the types that Python's `==` compares as Picat does


def unify(this: Term, that: Term, trail: Trail, steps: int = 0, landmark: Landmark = None) -> bool:
    """Make two terms identical. On failure, some bindings may be left for the caller to undo."""
    left: RawTerm = this
    right: RawTerm = that
    if steps > STRIDE:
        steps, landmark = 0, next_landmark(landmark, left, right)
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
                if (steps := steps + 1) > STRIDE:
                    steps, landmark = 0, next_landmark(landmark, left, right)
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
            if head is other:
                continue
            if type(head) is Var and head.ref is None and type(other) is not Var:
                head.ref = other
                trail.append(head)
            elif type(head) is type(other) in _PLAIN:
                if head != other:
                    return False
            elif not unify(head, other, trail, steps + 1, landmark):
                return False
        elif kind is list:
            last = len(left) - 1
            if last != len(right) - 1 or left[0] != right[0]:
                return False
            if (steps := steps + 1) > STRIDE:
                steps, landmark = 0, next_landmark(landmark, left, right)
            i = 0
            while (i := i + 1) < last:  # quicker than a `range` for a few arguments
                part, other = left[i], right[i]
                while type(part) is Var and part.ref is not None:
                    part = part.ref
                while type(other) is Var and other.ref is not None:
                    other = other.ref
                if part is other:
                    continue
                if type(part) is Var:
                    part.ref = other
                    trail.append(part)
                elif type(other) is Var:
                    other.ref = part
                    trail.append(other)
                elif type(part) is str:
                    if part != other:
                        return False
                elif not unify(part, other, trail, steps, landmark):
                    return False
            left, right = left[last], right[last]
        elif kind is Map:
            if not _have_same_keys(left, right):
                return False
            if (steps := steps + 1) > STRIDE:
                steps, landmark = 0, next_landmark(landmark, left, right)
            left, right = _paired_values(left, right)
        else:
            return left == right  # type: ignore[no-any-return]
    return True


def unify_ground(term: Term, ground: Term, trail: Trail) -> bool:
    """`unify` with a ground term, which is quicker if that is a list of atomic terms."""
    while type(term) is tuple and type(ground) is tuple:
        head, term = term
        value, ground = ground
        if type(head) is Var:
            if head.ref is None:
                head.ref = value
                trail.append(head)
                continue
            head = head.ref
        if head is not value:
            if type(head) is str:
                if head != value:
                    return False
            elif not unify(head, value, trail):
                return False
    return term is ground or unify(term, ground, trail)


def bind(variable: Var, term: Term, trail: Trail) -> Term:
    """Bind an unbound variable, and return its value."""
    variable.ref = term
    trail.append(variable)
    return term


def unifiable(left: Term, right: Term, trail: Trail) -> bool:
    """Whether two terms unify, within their variables' domains. Nothing is left bound."""
    mark = len(trail)
    unified = unify(left, right, trail)
    if len(trail) > mark:
        unified = unified and domains_allow(trail, mark)
        undo(trail, mark)
    return unified


def identical(this: Term, that: Term, steps: int = 0, landmark: Landmark = None) -> bool:
    """Picat's `==`."""
    left: RawTerm = this
    right: RawTerm = that
    if type(left) is list is type(right):
        # Most structures that differ, such as two positions, do so in their first argument.
        first, other = left[1], right[1]
        if type(first) is int is type(other) and first != other:
            return False
    if steps > STRIDE:
        steps, landmark = 0, next_landmark(landmark, left, right)
    while left is not right:
        kind = type(left)
        if kind is not type(right) or kind is Var:
            if kind is Var and left.ref is not None:
                if (steps := steps + 1) > STRIDE:
                    steps, landmark = 0, next_landmark(landmark, left, right)
                left = left.ref
            elif type(right) is Var and right.ref is not None:
                right = right.ref
            else:
                return False
        elif kind is tuple:
            head, left = left
            other, right = right
            if head is other:
                continue
            if type(head) is type(other) in _PLAIN:
                if head != other:
                    return False
            elif not identical(head, other, steps + 1, landmark):
                return False
        elif kind is list:
            last = len(left) - 1
            if last != len(right) - 1 or left[0] != right[0]:
                return False
            if (steps := steps + 1) > STRIDE:
                steps, landmark = 0, next_landmark(landmark, left, right)
            i = 0
            while (i := i + 1) < last:
                part, other = left[i], right[i]
                if part is other:
                    continue
                if type(part) is type(other) in _PLAIN:
                    if part != other:
                        return False
                elif not identical(part, other, steps, landmark):
                    return False
            left, right = left[last], right[last]
        elif kind is Map:
            if not _have_same_keys(left, right):
                return False
            if (steps := steps + 1) > STRIDE:
                steps, landmark = 0, next_landmark(landmark, left, right)
            left, right = _paired_values(left, right)
        else:
            return left == right  # type: ignore[no-any-return]
    return True


def _have_same_keys(left: Map, right: Map) -> bool:
    """Never true of a global or table map, which equals only itself."""
    return left.kind == right.kind == "map" and left.entries.keys() == right.entries.keys()


def _paired_values(left: Map, right: Map) -> tuple[Term, Term]:
    """The values of two maps with the same keys, as two lists in one order."""
    return make_list(left.entries.values()), make_list([right.entries[k] for k in left.entries])
