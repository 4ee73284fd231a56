"""A weighted sum that is at most a constant, equal to it, or different from it.

These reason on bounds. An equation also passes holes on, once two of its variables are left.
"""

from __future__ import annotations

from picatlite.engine.solver.constants import HUGE
from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import BOUNDS, FIX, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

Term = tuple[int, Variable]

_LONGEST_WHOLE = 20  # Picat breaks a longer sum into one of this length and many of three terms


def at_most(terms: list[Term], constant: int, sign: int = 1) -> None:
    """Narrow the bounds, so that `sign * sum <= sign * constant` can hold."""
    slack = sign * constant
    unbounded = None
    for a, x in terms:
        a *= sign
        if x.size > 1 and (x.low < -HUGE if a > 0 else x.high > HUGE):
            if unbounded:
                return None
            unbounded = a, x
        else:
            slack -= a * (x.low if a > 0 else x.high)
    if unbounded:
        a, x = unbounded
        return x.set_high(slack // a) if a > 0 else x.set_low(-(slack // -a))
    if slack < 0:
        raise Wipeout
    for a, x in terms:
        if abs(a) * (x.high - x.low) > slack:
            if a * sign > 0:
                x.set_high(x.low + slack // abs(a))
            else:
                x.set_low(x.high - slack // abs(a))
    return None


def unfixed_part(terms: list[Term], constant: int, most: int) -> tuple[list[Term], int]:
    """The unfixed terms, and what is left of the constant. It gives up beyond `most` terms."""
    unfixed = []
    for term in terms:
        if term[1].size == 1:
            constant -= term[0] * term[1].low
        else:
            unfixed.append(term)
            if len(unfixed) > most:
                break
    return unfixed, constant


def equate(owner: Propagator, terms: list[Term], constant: int, by_value: bool = True) -> None:
    """Propagate an equation. `by_value` lets it make holes, as in `Y = 3 * X`."""
    at_most(terms, constant)
    at_most(terms, constant, -1)
    unfixed, rest = unfixed_part(terms, constant, 2)
    if len(unfixed) != 2:
        return
    (a, x), (b, y) = unfixed
    owner.wake_on_any_change(x)
    owner.wake_on_any_change(y)
    if abs(a) == abs(b):
        if rest % a:
            raise Wipeout
        pass_holes(x, -a // b, rest // b, y)
        pass_holes(y, -b // a, rest // a, x)
    elif by_value and x.is_small() and y.is_small():
        values = [v for v in x.values() if (rest - a * v) % b == 0 and (rest - a * v) // b in y]
        if not len(values) == x.size == y.size:
            x.keep_values(values)
            y.keep_values((rest - a * v) // b for v in values)


def pass_holes(x: Variable, sign: int, offset: int, y: Variable) -> None:
    """Give `y = sign * x + offset` the holes of `x`."""
    if x.has_holes():
        holes = x.holes() if sign > 0 else [(-high, -low) for low, high in x.holes()]
        for low, high in holes:
            y.remove_range(low + offset, high + offset)


def can_equal(x: Variable, sign: int, offset: int, y: Variable) -> bool:
    """Whether `y = sign * x + offset` has a solution, or may have one beyond a clipped bound."""
    if max(-x.low, x.high, -y.low, y.high) > HUGE and max(x.size, y.size) > 1:
        return True
    if x.size == 1:
        return sign * x.low + offset in y
    if sign > 0:
        return any(y.meets(low + offset, high + offset) for low, high in x.intervals())
    return any(y.meets(offset - high, offset - low) for low, high in x.intervals())


def unify(x: Variable, y: Variable) -> None:
    """Leave two variables the values that they share."""
    x.set_bounds(y.lower(), y.upper())
    y.set_bounds(x.lower(), x.upper())
    pass_holes(x, 1, 0, y)
    pass_holes(y, 1, 0, x)


def differ(terms: list[Term], constant: int) -> bool:
    """Propagate a disequality, and tell whether that is done for good."""
    unfixed, rest = unfixed_part(terms, constant, 1)
    if not unfixed and not rest:
        raise Wipeout
    if len(unfixed) == 1 and rest % unfixed[0][0] == 0:
        unfixed[0][1].remove(rest // unfixed[0][0])
    return len(unfixed) < 2


class Linear(Propagator):
    __slots__ = ("constant", "terms")

    def __init__(self, store: Store, terms: list[Term], constant: int, event: int) -> None:
        super().__init__(store, [x for _, x in terms], event)
        self.terms = terms
        self.constant = constant


class AtMost(Linear):
    __slots__ = ()

    def propagate(self) -> None:
        at_most(self.terms, self.constant)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return _neighbours_in_sum(self, x, 1)


class Equation(Linear):
    __slots__ = ("by_value",)

    def __init__(self, store: Store, terms: list[Term], constant: int) -> None:
        super().__init__(store, terms, constant, BOUNDS)
        # Picat settles this when two variables are left, before it narrows them.
        self.by_value = len(terms) > 2 or all(x.is_small() for _, x in terms)

    def propagate(self) -> None:
        equate(self, self.terms, self.constant, self.by_value)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return _neighbours_in_sum(self, x, -1)


class Unification(Equation):
    __slots__ = ()
    is_unification = True


def _neighbours_in_sum(linear: Linear, x: Variable, sign: int) -> tuple[Iterable[Variable], int]:
    """Which end of a long sum stays whole in Picat depends on its coefficients."""
    variables = linear.variables
    if len(variables) <= _LONGEST_WHOLE:
        return variables, 0
    length = _LONGEST_WHOLE - 1
    whole = variables[:length] if linear.terms[1][0] == sign else variables[-length:]
    return (whole, 1) if x in whole else ((), 2)


class Disequality(Linear):
    __slots__ = ()

    def propagate(self) -> None:
        differ(self.terms, self.constant)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return self.variables if len(self.variables) <= 3 else self.variables[-1:], 0


class Apart(Propagator):
    """`x != y + offset`, the usual disequality."""

    __slots__ = ("offset",)
    is_pooled = True

    def __init__(self, store: Store, x: Variable, y: Variable, offset: int) -> None:
        super().__init__(store, (x, y), FIX)
        self.offset = offset

    def propagate(self) -> None:
        x, y = self.variables
        if x.size == 1:
            y.remove(x.low - self.offset)
        elif y.size == 1:
            x.remove(y.low + self.offset)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return () if self.offset else self.variables, 0


def post_linear(
    store: Store, coefficients: Sequence[int], xs: list[Variable], relation: str, constant: int
) -> None:
    terms, constant = unfixed_part(list(zip(coefficients, xs, strict=True)), constant, len(xs))
    if relation == "!=":
        if len(terms) == 2 and terms[0][0] * terms[1][0] == -1:
            Apart(store, terms[0][1], terms[1][1], terms[0][0] * constant)
        elif not differ(terms, constant):
            Disequality(store, terms, constant, FIX)
    elif len(terms) < 2:
        at_most(terms, constant)
        if relation == "=":
            at_most(terms, constant, -1)
    elif relation == "=":
        Equation(store, terms, constant)
    else:
        AtMost(store, terms, constant, BOUNDS)


def post_equal(store: Store, x: Variable, y: Variable) -> None:
    x.renew()
    y.renew()
    if x.size == 1 or y.size == 1:
        unify(x, y)
    elif x is not y:
        Unification(store, [(1, x), (-1, y)], 0)
