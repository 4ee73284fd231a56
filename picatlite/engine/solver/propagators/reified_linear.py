"""`b` is 1 exactly if a linear constraint holds."""

from __future__ import annotations

from picatlite.engine.solver.constants import INFINITY
from picatlite.engine.solver.propagator import BOUNDS, DOMAIN, Propagator
from picatlite.engine.solver.propagators.linear import (
    Term,
    at_most,
    can_equal,
    differ,
    equate,
    post_linear,
    unfixed_part,
)
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence


def _exceeds(terms: list[Term], constant: int, sign: int) -> bool:
    """Whether the bounds show that `sign * sum > sign * constant`."""
    least = 0
    for a, x in terms:
        bound = x.lower() if a * sign > 0 else x.upper()
        if abs(bound) == INFINITY:
            return False
        least += a * bound
    return sign * least > sign * constant


def _neighbours(reified: Propagator, x: Variable) -> tuple[Iterable[Variable], int]:
    """Picat has a variable for a longer sum, and that is all that `b` sees."""
    variables = reified.variables
    return ((), 1) if len(variables) > 3 and x is variables[-1] else (variables, 0)


class ReifiedAtMost(Propagator):
    __slots__ = ("b", "constant", "terms")

    def __init__(self, store: Store, terms: list[Term], constant: int, b: Variable) -> None:
        super().__init__(store, [*(x for _, x in terms), b], BOUNDS)
        self.terms, self.constant, self.b = terms, constant, b

    def propagate(self) -> None:
        terms, constant, b = self.terms, self.constant, self.b
        if _exceeds(terms, constant, 1):
            self.retire()
            b.fix(0)
        elif _exceeds(terms, constant + 1, -1):
            self.retire()
            b.fix(1)
        elif b.low == 1:
            at_most(terms, constant)
        elif b.high == 0:
            at_most(terms, constant + 1, -1)

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        """In `B #<=> X + 3 #=< Y`, Picat has a variable for `X + 3`."""
        terms = self.terms
        if len(terms) != 2 or terms[0][0] * terms[1][0] != -1 or not self.constant:
            return _neighbours(self, x)
        shifted, other = self.variables[:2] if terms[0][0] > 0 else self.variables[1::-1]
        return () if x is shifted else (other, self.b), shifted.size > 1


class ReifiedEquation(Propagator):
    """`b` is `if_equal` if the equation holds. Holes count once two variables are left."""

    __slots__ = ("b", "constant", "if_equal", "terms")

    def __init__(
        self, store: Store, terms: list[Term], constant: int, b: Variable, if_equal: int
    ) -> None:
        super().__init__(store, [*(x for _, x in terms), b], DOMAIN)
        self.terms, self.constant, self.b, self.if_equal = terms, constant, b, if_equal

    def propagate(self) -> None:
        b = self.b
        if b.size > 1:
            holds = self._truth()
            if holds is not None:
                self.retire()
                b.fix(self.if_equal if holds else 1 - self.if_equal)
        elif b.low == self.if_equal:
            equate(self, self.terms, self.constant)
        elif differ(self.terms, self.constant):
            self.retire()

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        return _neighbours(self, x)

    def _truth(self) -> bool | None:
        unfixed, rest = unfixed_part(self.terms, self.constant, 2)
        if not unfixed:
            return rest == 0
        a, x = unfixed[0]
        if len(unfixed) == 1:
            value = rest // a
            is_possible = rest % a == 0 and (
                value in x or x.lower() == -INFINITY or x.upper() == INFINITY
            )
            if not is_possible:
                return False
        elif len(unfixed) == 2 and abs(a) == abs(unfixed[1][0]):
            b, y = unfixed[1]
            if rest % b or not can_equal(x, -a // b, rest // b, y):
                return False
        if _exceeds(self.terms, self.constant, 1) or _exceeds(self.terms, self.constant, -1):
            return False
        return None


def post_reified_linear(
    store: Store,
    coefficients: Sequence[int],
    xs: list[Variable],
    relation: str,
    constant: int,
    b: Variable,
) -> None:
    b.renew()
    b.set_bounds(0, 1)
    if b.low == 1:
        post_linear(store, coefficients, xs, relation, constant)
    elif b.high == 0 and relation == "<=":
        post_linear(store, [-a for a in coefficients], xs, "<=", -constant - 1)
    elif b.high == 0:
        post_linear(store, coefficients, xs, "!=" if relation == "=" else "=", constant)
    else:
        terms, constant = unfixed_part(list(zip(coefficients, xs, strict=True)), constant, len(xs))
        if relation == "<=":
            ReifiedAtMost(store, terms, constant, b)
        else:
            ReifiedEquation(store, terms, constant, b, int(relation == "="))
