"""Rewrites the primitive constraints as *rows*: sums that must lie in ranges, if a literal is true.

Before:  absolute(X, Z)
After:   X >= 0 if B,  X <= 0 if not B,  Z - X = 0 if B,  Z + X = 0 if not B

A method is named after the kind of constraint that it takes. A subclass says how rows are written,
and overrides the kinds that its solver has. A literal is a variable of 0..1, or `~` of one.
"""

from __future__ import annotations

from itertools import combinations
from math import floor, inf

from picatlite.engine.constraints.recording import SUMMARIES
from picatlite.engine.errors import error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from picatlite.engine.external.problem import Problem, Ranges

    Terms = Iterable[tuple[Any, int]]  # coefficients and variables
    Rows = Sequence[tuple[int | None, ...]]

ZERO: Ranges = [(0, 0)]
AT_LEAST_ZERO: Ranges = [(0, inf)]
AT_MOST_ZERO: Ranges = [(-inf, 0)]


class Rewriting:
    margin: Any = 1  # by which reals must differ
    most_cases: float = inf  # how many values of one variable may be taken in turn

    def __init__(self, problem: Problem) -> None:
        self.problem, self.domains, self.reals = problem, problem.domains.copy(), problem.reals
        self._equalities: dict[tuple[int, int], int] = {}
        self._true = self.new(1, 1)
        for kind, *arguments in problem.constraints:
            self._kind = kind
            if kind not in SUMMARIES or hasattr(self, kind):
                getattr(self, kind)(*arguments)

    def write_row(self, terms: dict[int, Any], ranges: Ranges, condition: int | None) -> None:
        raise NotImplementedError

    def row(self, terms: Terms, ranges: Ranges, condition: int | None = None) -> None:
        """Merge the terms of each variable, and move those that are fixed into the ranges."""
        if condition == ~self._true:
            return
        merged: dict[int, Any] = {}
        constant = 0
        for a, x in terms:
            if x < 0:  # a negated literal is 1 less its variable
                constant, a, x = constant + a, -a, ~x
            if self.is_fixed(x):
                constant += a * self.low(x)
            else:
                merged[x] = merged.get(x, 0) + a
        self.write_row(merged, [(a - constant, b - constant) for a, b in ranges], condition)

    def new(self, low: int, high: int) -> int:
        self.domains.append([(low, high)])
        return len(self.domains) - 1

    def low(self, x: int) -> Any:
        return self.domains[x][0][0]

    def high(self, x: int) -> Any:
        return self.domains[x][-1][1]

    def magnitude(self, x: int) -> Any:
        return max(-self.low(x), self.high(x))

    def is_fixed(self, x: int) -> bool:
        return bool(self.low(x) == self.high(x))

    def size(self, x: int) -> float:
        return inf if x in self.reals else sum([b - a + 1 for a, b in self.domains[x]])

    def values(self, x: int) -> list[int]:
        if self.size(x) > self.most_cases:
            note = (
                f"A model with reals must be linear. That rules out `{self._kind}` on variables "
                f"with over {self.most_cases} values."
            )
            raise error(["nonlinear_constraint", self._kind], "mip", note)
        return [value for low, high in self.domains[x] for value in range(low, high + 1)]

    def has_value(self, x: int, value: int) -> int:
        """A literal that is true just where a variable has a value."""
        if not any(low <= value <= high for low, high in self.domains[x]):
            return ~self._true
        if self.is_fixed(x):
            return self._true
        if (x, value) not in self._equalities:
            self._equalities[x, value] = self.truth_of([(1, x)], [(value, value)])
        return self._equalities[x, value]

    def truth_of(self, terms: Terms, ranges: Ranges, truth: int | None = None) -> int:
        terms, truth = list(terms), self.new(0, 1) if truth is None else truth
        self.row(terms, ranges, truth)
        self.row(terms, self._outside(terms, ranges), ~truth)
        return truth

    def any_of(self, literals: Iterable[int], condition: int | None = None) -> None:
        self.row([(1, each) for each in literals], [(1, inf)], condition)

    def forbid(self, xs: Sequence[int], values: Sequence[int | None]) -> None:
        pairs = zip(xs, values, strict=True)
        self.any_of([~self.has_value(x, value) for x, value in pairs if value is not None])

    def _is_integral(self, terms: Terms) -> bool:
        return all(type(a) is int and x not in self.reals for a, x in terms)

    def _outside(self, terms: Terms, ranges: Ranges) -> Ranges:
        step = 1 if self._is_integral(terms) and self._has_whole_ends(ranges) else self.margin
        starts = [-inf, *[high + step for _, high in ranges]]
        ends = [*[low - step for low, _ in ranges], inf]
        return [(a, b) for a, b in zip(starts, ends, strict=True) if a <= b and inf not in (a, -b)]

    def _has_whole_ends(self, ranges: Ranges) -> bool:
        return all(abs(end) == inf or end == floor(end) for each in ranges for end in each)

    def _ranges(self, terms: Terms, relation: str, constant: int) -> Ranges:
        ranges = [(-inf if relation == "<=" else constant, constant)]
        return self._outside(terms, ranges) if relation == "!=" else ranges

    # The kinds of constraint.

    def linear(self, coefficients: list[int], xs: list[int], relation: str, constant: int) -> None:
        terms = list(zip(coefficients, xs, strict=True))
        self.row(terms, self._ranges(terms, relation, constant))

    def reified_linear(
        self, coefficients: list[int], xs: list[int], relation: str, constant: int, truth: int
    ) -> None:
        terms = list(zip(coefficients, xs, strict=True))
        ranges = [(-inf if relation == "<=" else constant, constant)]
        self.truth_of(terms, ranges, ~truth if relation == "!=" else truth)

    def reified_domain(self, x: int, ranges: Ranges, truth: int) -> None:
        self.truth_of([(1, x)], ranges, truth)

    def clause(self, positives: list[int], negatives: list[int]) -> None:
        self.any_of([*positives, *[~x for x in negatives]])

    def reified_clause(self, positives: list[int], negatives: list[int], truth: int) -> None:
        literals = [*positives, *[~x for x in negatives]]
        self.any_of(literals, truth)
        for literal in literals:
            self.any_of([~literal, truth])

    def equal(self, x: int, y: int) -> None:
        self.row([(1, x), (-1, y)], ZERO)

    def times(self, x: int, y: int, z: int) -> None:
        x, y = sorted((x, y), key=lambda each: 1 if self.is_fixed(each) else self.size(each))
        if self.is_fixed(x):
            self.row([(self.low(x), y), (-1, z)], ZERO)
        else:
            for value in self.values(x):
                self.row([(value, y), (-1, z)], ZERO, self.has_value(x, value))

    def power(self, x: int, y: int, z: int) -> None:
        """Multiply by x once for each step up to y, and by 1 for each step after that."""
        steps = min(self.high(y), max(self.magnitude(z).bit_length(), 2))
        if self.high(y) > steps:  # then x is -1, 0 or 1, and two steps fewer give the same
            given, y, pairs = y, self.new(0, steps), self.new(0, self.high(y) // 2)
            self.row([(1, y), (2, pairs), (-1, given)], ZERO)
            is_reduced = ~self.has_value(pairs, 0)
            self.row([(1, x)], [(-1, 1)], is_reduced)
            self.row([(1, y)], [(steps - 1, steps)], is_reduced)
        product = self._true
        for step in range(1, steps + 1):
            factor = x
            if step > self.low(y):
                factor = self.new(min(self.low(x), 1), max(self.high(x), 1))
                is_taken = self.truth_of([(1, y)], [(step, inf)])
                self.row([(1, factor), (-1, x)], ZERO, is_taken)
                self.row([(1, factor)], [(1, 1)], ~is_taken)
            most = max(min(self.magnitude(z), self.magnitude(x) ** step), 1)
            earlier, product = product, self.new(-most if self.low(x) < 0 else 0, most)
            self.times(earlier, factor, product)
        self.equal(product, z)

    def absolute(self, x: int, z: int) -> None:
        self._absolute([(1, x)], z)

    def distance(self, x: int, y: int, z: int) -> None:
        self._absolute([(1, x), (-1, y)], z)

    def _absolute(self, terms: list[tuple[int, int]], z: int) -> None:
        self.greatest([terms, [(-a, x) for a, x in terms]], [(1, z)])

    def minimum(self, xs: list[int], z: int) -> None:
        self.greatest([[(-1, x)] for x in xs], [(-1, z)])

    def maximum(self, xs: list[int], z: int) -> None:
        self.greatest([[(1, x)] for x in xs], [(1, z)])

    def at_least_minimum(self, xs: list[int], z: int) -> None:
        self.any_of([self.truth_of([(1, x), (-1, z)], AT_MOST_ZERO) for x in xs])

    def greatest(self, sums: Sequence[Terms], result: Terms) -> None:
        choices = [self.new(0, 1) for _ in sums]
        self.any_of(choices)
        for terms, choice in zip(sums, choices, strict=True):
            shortfall = [*result, *[(-a, x) for a, x in terms]]
            self.row(shortfall, AT_LEAST_ZERO)
            self.row(shortfall, AT_MOST_ZERO, choice)

    def quotient(self, x: int, y: int, z: int) -> None:
        self._divide(x, y, z, self._remainder(y, x), x)

    def floor_quotient(self, x: int, y: int, z: int) -> None:
        self._divide(x, y, z, self._remainder(y, y), y)

    def modulo(self, x: int, y: int, z: int) -> None:
        least = 0 if self.low(x) >= 0 and self.low(y) > 0 else -self.magnitude(x)
        self._divide(x, y, self.new(least, self.magnitude(x)), z, y)

    def _remainder(self, divisor: int, signed_as: int) -> int:
        most = self.magnitude(divisor) - 1
        return self.new(-most * (self.low(signed_as) < 0), most * (self.high(signed_as) > 0))

    def _divide(self, x: int, y: int, quotient: int, remainder: int, signed_as: int) -> None:
        """`x = quotient * y + remainder`, where the remainder is nearer to 0 than y is."""
        product = self.new(self.low(x) - self.high(remainder), self.high(x) - self.low(remainder))
        self.times(quotient, y, product)
        self.row([(1, product), (1, remainder), (-1, x)], ZERO)
        is_positive = self._is_not_negative(y)
        for sign in (1, -1):
            self.row([(1, y), (sign, remainder)], [(1, inf)], is_positive)
            self.row([(-1, y), (sign, remainder)], [(1, inf)], ~is_positive)
        is_up = is_positive if signed_as == y else self._is_not_negative(signed_as)
        self.row([(1, remainder)], AT_LEAST_ZERO, is_up)
        self.row([(1, remainder)], AT_MOST_ZERO, ~is_up)

    def _is_not_negative(self, x: int) -> int:
        return self._true if self.low(x) >= 0 else self.truth_of([(1, x)], AT_LEAST_ZERO)

    def all_different(self, xs: list[int]) -> None:
        for x, y in combinations(xs, 2):
            self.linear([1, -1], [x, y], "!=", 0)

    def all_distinct(self, xs: list[int]) -> None:
        self.all_different(xs)

    def element(self, index: int, xs: list[int], value: int) -> None:
        self.row([(1, index)], [(1, len(xs))])
        for position, x in enumerate(xs, 1):
            self.row([(1, x), (-1, value)], ZERO, self.has_value(index, position))

    def count(self, value: int, xs: list[int], total: int) -> None:
        if self.is_fixed(value):
            matches = [self.has_value(x, self.low(value)) for x in xs]
        else:
            matches = [self.truth_of([(1, x), (-1, value)], ZERO) for x in xs]
        self.row([(-1, total), *[(1, each) for each in matches]], ZERO)

    def table_in(self, xs: list[int], rows: Rows) -> None:
        matches = []
        for row in rows:
            pairs = zip(xs, row, strict=True)
            entries = [(1, self.has_value(x, value)) for x, value in pairs if value is not None]
            matches.append(self.truth_of(entries, [(len(entries), inf)]))
        self.any_of(matches)

    def table_notin(self, xs: list[int], rows: Rows) -> None:
        for row in rows:
            self.forbid(xs, row)

    def circuit(self, xs: list[int]) -> None:
        """Each vertex but the first comes one place later in the tour than the one before it."""
        self.all_different(xs)
        places = [self.new(0, len(xs) - 1) for _ in xs]
        for i, x in enumerate(xs):
            for j in self.values(x):
                if j > 1:
                    self.row([(1, places[j - 1]), (-1, places[i])], [(1, 1)], self.has_value(x, j))

    def no_overlap(self, x: int, x_length: int, y: int, y_length: int) -> None:
        is_x_first = self.truth_of([(1, x), (1, x_length), (-1, y)], AT_MOST_ZERO)
        self.row([(1, y), (1, y_length), (-1, x)], AT_MOST_ZERO, ~is_x_first)

    def far_apart(self, x: int, y: int, distance: int) -> None:
        self.no_overlap(x, distance, y, distance)

    def cumulative(
        self, starts: list[int], durations: list[int], uses: list[int], limit: int
    ) -> None:
        """The load is greatest when some task starts."""
        for moment in starts:
            load = [(-1, limit)]
            for start, duration, use in zip(starts, durations, uses, strict=True):
                has_begun = self.truth_of([(1, start), (-1, moment)], AT_MOST_ZERO)
                has_ended = self.truth_of([(1, start), (1, duration), (-1, moment)], AT_MOST_ZERO)
                is_running = self.truth_of([(1, has_begun), (-1, has_ended)], [(1, inf)])
                load.append((1, self.new(0, self.high(use))))
                self.row([load[-1], (-1, use)], ZERO, is_running)
            self.row(load, AT_MOST_ZERO)
