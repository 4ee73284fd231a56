"""Domains, as sorted lists of disjoint intervals."""

from __future__ import annotations

from picatlite.engine.errors import Thrown, error
from picatlite.engine.solver.constants import LARGEST
from picatlite.engine.terms import NIL, Term, deref, split_list

Domain = list[tuple[int, int]]

# The bounds of a variable that is given none.
DEFAULT_BOUND = (1 << 56) - 1
DEFAULT_DOMAIN = [(-DEFAULT_BOUND, DEFAULT_BOUND)]


def domain_from(term: Term, source: str) -> Domain:
    """The domain that a list of integers stands for, or a range that was left as `'..'(L, U)`."""
    term = deref(term)
    if type(term) is list and len(term) == 3 and term[0] == "..":
        low, high = _integer(term[1], source), _integer(term[2], source)
        # A bound beyond the solver's range is meant as no bound at all.
        low = -DEFAULT_BOUND if low < -LARGEST else low
        high = DEFAULT_BOUND if high > LARGEST else high
        return [(low, high)] if low <= high else []
    items, end = split_list(term)
    if end != NIL:
        raise not_a_domain(term, source)
    domain: Domain = []
    for value in sorted({_integer(item, source) for item in items}):
        if domain and domain[-1][1] == value - 1:
            domain[-1] = domain[-1][0], value
        else:
            domain.append((value, value))
    return domain


def not_a_domain(term: Term, source: str) -> Thrown:
    cause = "integer_list_expected" if source == "::" else "list_expected"
    note = "A domain is a range such as 1..9, or a list of integers, and has at least one value."
    return error([cause, term], source, note)


def _integer(term: Term, source: str) -> int:
    term = deref(term)
    if type(term) is int:
        return term
    note = "A domain holds integers. Only the mip module has real variables."
    raise error(["integer_expected", term], source, note if type(term) is float else "")


def contains(domain: Domain, value: int) -> bool:
    return any(low <= value <= high for low, high in domain)


def overlap(one: Domain, other: Domain) -> bool:
    i = j = 0
    while i < len(one) and j < len(other):
        if one[i][1] < other[j][0]:
            i += 1
        elif other[j][1] < one[i][0]:
            j += 1
        else:
            return True
    return False
