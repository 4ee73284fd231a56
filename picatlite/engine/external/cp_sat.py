"""Translates a problem over integers for CP-SAT, to the text of a `CpModelProto`."""

from __future__ import annotations

from itertools import chain

from picatlite.engine.external.rewriting import ZERO, Rewriting
from picatlite.engine.solver.errors import SolverOverflow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from picatlite.engine.external.problem import Problem, Ranges
    from picatlite.engine.external.rewriting import Rows, Terms

_INT64 = (1 << 63) - 1


class CpSat(Rewriting):
    def __init__(self, problem: Problem) -> None:
        self._lines: list[str] = []
        super().__init__(problem)

    def text(self, width: int | None = None, forbidden: Rows = ()) -> str:
        """No domain reaches further than `width` from its value that is nearest to 0.

        `forbidden` has values that the wanted variables must not take together.
        """
        domains = [_clipped(each, width) for each in self.domains] if width else self.domains
        lines = [f"variables {{ domain: {_flat(each)} }}" for each in domains] + self._lines
        if forbidden:
            table = _table(self.problem.wanted, forbidden)
            lines.append(f"constraints {{ table {{ {table} negated: true }} }}")
        if sign := self.problem.sign:
            lines.append(f"objective {{ vars: {self.problem.objective} coeffs: {sign} }}")
        return "\n".join(lines) + "\n"

    # The constraints that CP-SAT has.

    def write_row(self, terms: dict[int, Any], ranges: Ranges, condition: int | None) -> None:
        domain = _flat(within(ranges, -_INT64, _INT64))
        self._write("linear", f"{_sum(terms)} domain: {domain}", condition)

    def any_of(self, literals: Iterable[int], condition: int | None = None) -> None:
        self._write("bool_or", f"literals: {[*literals]}", condition)

    def times(self, x: int, y: int, z: int) -> None:
        if self.is_fixed(x) or self.is_fixed(y):
            super().times(x, y, z)
        else:
            self._write("int_prod", f"{_each('target', [z])} {_each('exprs', [x, y])}")

    def greatest(self, sums: Sequence[Terms], result: Terms) -> None:
        expressions = " ".join([f"exprs {{ {_merged(terms)} }}" for terms in sums])
        self._write("lin_max", f"target {{ {_merged(result)} }} {expressions}")

    def all_different(self, xs: list[int]) -> None:
        self._write("all_diff", _each("exprs", xs))

    def element(self, index: int, xs: list[int], value: int) -> None:
        position = f"linear_index {{ vars: {index} coeffs: 1 offset: -1 }}"
        self._write("element", f"{position} {_each('linear_target', [value])} {_each('exprs', xs)}")

    def table_in(self, xs: list[int], rows: Rows) -> None:
        if any(value is None or abs(value) > _INT64 for row in rows for value in row):
            super().table_in(xs, rows)
        else:
            self._write("table", _table(xs, rows))

    def circuit(self, xs: list[int]) -> None:
        """A vertex that is its own successor stays out. For `circuit`, no domain allows that."""
        arcs = [(i, j - 1, self.has_value(x, j)) for i, x in enumerate(xs) for j in self.values(x)]
        tails, heads, literals = map(list, zip(*arcs, strict=True))
        self._write("circuit", f"tails: {tails} heads: {heads} literals: {literals}")

    subcircuit = circuit

    def rectangles(
        self, xs: list[int], ys: list[int], widths: list[int], heights: list[int]
    ) -> None:
        if min(map(self.low, widths + heights)) > 0:
            across, down = [*map(self._interval, xs, widths)], [*map(self._interval, ys, heights)]
            self._write("no_overlap_2d", f"x_intervals: {across} y_intervals: {down}")

    def cumulative(
        self, starts: list[int], durations: list[int], uses: list[int], limit: int
    ) -> None:
        intervals = [*map(self._interval, starts, durations)]
        capacity, demands = _each("capacity", [limit]), _each("demands", uses)
        self._write("cumulative", f"{capacity} intervals: {intervals} {demands}")

    def _interval(self, start: int, length: int) -> int:
        if self.is_fixed(length):
            size = f"size {{ offset: {self.low(length)} }}"
            end = f"end {{ vars: {start} coeffs: 1 offset: {self.low(length)} }}"
        else:
            x = self.new(self.low(start) + self.low(length), self.high(start) + self.high(length))
            self.row([(1, start), (1, length), (-1, x)], ZERO)
            size, end = _each("size", [length]), _each("end", [x])
        self._write("interval", f"{_each('start', [start])} {size} {end}")
        return len(self._lines) - 1

    def _write(self, kind: str, fields: str, condition: int | None = None) -> None:
        enforcement = "" if condition is None else f"enforcement_literal: {condition} "
        self._lines.append(f"constraints {{ {enforcement}{kind} {{ {fields} }} }}")


def _each(field: str, xs: Iterable[int]) -> str:
    return " ".join([f"{field} {{ vars: {x} coeffs: 1 }}" for x in xs])


def _table(xs: list[int], rows: Rows) -> str:
    return f"{_each('exprs', xs)} values: {[*chain.from_iterable(rows)]}"


def _sum(terms: dict[int, int]) -> str:
    if any(abs(a) > _INT64 for a in terms.values()):
        raise SolverOverflow
    return f"vars: {[*terms]} coeffs: {[*terms.values()]}"


def _merged(terms: Terms) -> str:
    merged: dict[int, int] = {}
    for a, x in terms:
        merged[x] = merged.get(x, 0) + a
    return _sum({x: a for x, a in merged.items() if a})


def _flat(ranges: Ranges) -> list[int]:
    return [max(min(end, _INT64), -_INT64) for each in ranges for end in each]


def _clipped(domain: Ranges, width: int) -> Ranges:
    centre = min([max(low, min(high, 0)) for low, high in domain], key=abs)
    return within(domain, centre - width, centre + width)


def within(ranges: Ranges, least: float, greatest: float) -> Ranges:
    parts = [(max(low, least), min(high, greatest)) for low, high in ranges]
    return [(low, high) for low, high in parts if low <= high]
