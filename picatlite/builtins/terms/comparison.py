"""Unifying, comparing and ordering terms."""

from __future__ import annotations

from picatlite.builtins.registry import BINDS, INT, PART, function, predicate
from picatlite.engine.terms import Map, Term, Var, deref
from picatlite.engine.terms.order import compare
from picatlite.engine.terms.trail import Trail
from picatlite.engine.terms.unification import identical, unifiable, unify

_HASH_MASK = (1 << 26) - 1


@predicate("=(X, Y)", effect=BINDS)
def unifies(trail: Trail, x: Term, y: Term) -> bool:
    """Binds variables so that X and Y become identical, with no occurs check."""
    return unify(x, y, trail)


@predicate("!=(X, Y)")
@predicate(r"\=(X, Y)")
def cannot_unify(trail: Trail, x: Term, y: Term) -> bool:
    """No binding of variables could make X and Y identical."""
    return not unifiable(x, y, trail)


@predicate("==(X, Y)")
def are_identical(x: Term, y: Term) -> bool:
    """X and Y are the same term as they stand, where 1 is not 1.0."""
    return identical(x, y)


@predicate("!==(X, Y)")
def are_not_identical(x: Term, y: Term) -> bool:
    """X and Y are not the same term as they stand."""
    return not identical(x, y)


@predicate("@<(X, Y)")
def precedes(x: Term, y: Term) -> bool:
    """X comes before Y in the standard order of terms."""
    return compare(x, y) < 0


@predicate("@>(X, Y)")
def follows(x: Term, y: Term) -> bool:
    """X comes after Y in the standard order of terms."""
    return compare(x, y) > 0


@predicate("@=<(X, Y)")
@predicate("@<=(X, Y)")
def does_not_follow(x: Term, y: Term) -> bool:
    """X does not come after Y in the standard order of terms."""
    return compare(x, y) <= 0


@predicate("@>=(X, Y)")
def does_not_precede(x: Term, y: Term) -> bool:
    """X does not come before Y in the standard order of terms."""
    return compare(x, y) >= 0


@function("min(X, Y) = Least", PART)
def least(x: Term, y: Term) -> Term:
    """Whichever of two terms comes first in the standard order, or X if neither does."""
    if (type(x) is int or type(x) is float) and (type(y) is int or type(y) is float):
        return y if x > y else x
    return y if compare(x, y) > 0 else x


@function("max(X, Y) = Greatest", PART)
def greatest(x: Term, y: Term) -> Term:
    """Whichever of two terms comes last in the standard order, or Y if neither does."""
    if (type(x) is int or type(x) is float) and (type(y) is int or type(y) is float):
        return x if x > y else y
    return x if compare(x, y) > 0 else y


@function("compare_terms(X, Y) = Order", INT)
def compare_terms(x: Term, y: Term) -> int:
    """An integer that is negative, zero or positive as X comes before, with or after Y."""
    pending = [(x, y)]
    while pending:
        x, y = pending.pop()
        x, y = deref(x), deref(y)
        if x is y:
            continue
        if isinstance(x, (tuple, list)) and type(y) is type(x) and len(x) == len(y):
            pending += zip(x[::-1], y[::-1], strict=True)
        elif order := compare(x, y):
            return _distance(x, y) or order if type(x) is str and type(y) is str else order
    return 0


def _distance(atom: str, other: str) -> int:
    """The difference of the first bytes that differ. Picat returns this, from C's `strcmp`."""
    left, right = (f"{name}\0".encode(errors="surrogatepass") for name in (atom, other))
    return next((a - b for a, b in zip(left, right, strict=False) if a != b), 0)


@function("hash_code(Term) = Code", INT)
def hash_code(term: Term) -> int:
    """An integer from 0 to 2**26 - 1 that is the same for identical terms, in every run."""
    from zlib import crc32

    code, pending = 0, [term]
    while pending:
        part = deref(pending.pop())
        if type(part) is int:
            value = part
        elif type(part) is tuple or type(part) is list:
            pending += part
            value = len(part)
        elif type(part) is Map:
            value = len(part.entries)
        elif type(part) is Var:
            value = 0
        else:
            value = crc32(str(part or 0).encode(errors="surrogatepass"))
        code = (code * 1_000_003 + value) & _HASH_MASK
    return code
