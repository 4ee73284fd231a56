"""The shapes of constraint that Picat propagates in a way of their own.

They mean what they always do. But how much is pruned decides the order of solutions under `ff` and
its relatives, so the normaliser must know them too.
"""

from __future__ import annotations

from picatlite.engine.terms import RawTerm, Term, Var, deref

_LARGEST_CONSTANT = 1 << 56


def two_tasks(disjunction: RawTerm) -> list[Term] | None:
    """The starts and lengths in `X + C #=< Y #\\/ Y + D #=< X`."""
    first, second = _precedence(deref(disjunction[1])), _precedence(deref(disjunction[2]))
    if first and second and first[0] is second[2] and first[2] is second[0]:
        return [*first[:2], *second[:2]]
    return None


def _precedence(term: RawTerm) -> tuple[Term, Term, Term] | None:
    if (sides := _operands(term, "#=<")) and (end := _operands(sides[0], "+")):
        (start, length), later = end, sides[1]
        if type(start) is type(later) is Var and start is not later and _is_constant(length):
            return start, length, later
    return None


def is_bounded_operation(left: Term, right: Term) -> bool:
    """Whether an inequality has a product, `abs` or the like on its left, and a constant."""
    if type(left) is not list or not _is_constant(right):
        return False
    if left[0] == "*":
        return not any(type(deref(factor)) is int for factor in left[1:])
    return left[0] in ("abs", "min", "max", "/", "//", "div", "mod", "**")


def distance_between(term: RawTerm) -> tuple[Term, Term] | None:
    """The two variables in `abs(X - Y)`."""
    if term[0] == "abs" and len(term) == 2 and (both := _operands(deref(term[1]), "-")):
        one, other = both
        if type(one) is type(other) is Var and one is not other:
            return both
    return None


def _operands(term: Term, operator: str) -> tuple[Term, Term] | None:
    if type(term) is list and len(term) == 3 and term[0] == operator:
        return deref(term[1]), deref(term[2])
    return None


def _is_constant(term: Term) -> bool:
    return type(term) is int and abs(term) < _LARGEST_CONSTANT
