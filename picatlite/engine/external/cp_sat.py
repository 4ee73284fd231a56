"""Solves a problem over integers with CP-SAT, which is given it as the text of a `CpModelProto`."""

from __future__ import annotations

from itertools import chain

from picatlite.engine.external.rewriting import ZERO, Rewriting
from picatlite.engine.solver.errors import SolverOverflow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

    from picatlite.engine.external.problem import Problem, Ranges
    from picatlite.engine.external.rewriting import Rows, Terms
    from picatlite.engine.external.runs import Job, Values

_INT64 = (1 << 63) - 1
# Every sum must fit in 64 bits, and so must all domains together. These are tried until they do.
_WIDTHS = (None, *[1 << bits for bits in range(58, 15, -3)])
# Variables that nobody asked for can make the same answer come again and again. After this many
# repeats or so, it is quicker to forbid all answers so far, and to start again.
_REPEATS = 50


class CpSat(Rewriting):
    def __init__(self, problem: Problem) -> None:
        self._lines: list[str] = []
        super().__init__(problem)

    def text(self, width: int | None = None) -> str:
        """No domain reaches further than `width` from its value that is nearest to 0."""
        domains = [_clipped(each, width) for each in self.domains] if width else self.domains
        lines = [f"variables {{ domain: {_flat(each)} }}" for each in domains] + self._lines
        if sign := self.problem.sign:
            lines.append(f"objective {{ vars: {self.problem.objective} coeffs: {sign} }}")
        return "\n".join(lines) + "\n"

    def answers(self, job: Job) -> Iterator[Values]:
        """Each solution that differs in a wanted variable, or else each improvement."""
        from ortools.sat.python import cp_model_helper  # `cp_model` would import pandas

        self._library: Any = cp_model_helper
        model, wanted = self._valid_model(job), self.problem.wanted
        if self.problem.sign:
            yield from self._run(model, job)
            return
        # Listing all solutions rules out most of the presolve, so the first has a run of its own.
        found = list(self._run(model, job))
        yield from found
        if not found or not wanted:
            return
        for x in self.problem.unconnected():
            self.domains[x] = [(found[0][x], found[0][x])]
        seen, most_repeats = {tuple([found[0][x] for x in wanted])}, _REPEATS
        model = self._valid_model(job)
        while True:
            repeats, earlier = 0, len(seen)
            for values in self._run(model, job, enumerates=True):
                if (key := tuple([values[x] for x in wanted])) not in seen:
                    seen.add(key)
                    repeats = 0
                    yield values
                elif (repeats := repeats + 1) > most_repeats + len(seen) // 4:
                    break
            else:
                return
            most_repeats = _REPEATS if len(seen) > earlier + 1 else most_repeats // 2
            self._table(wanted, sorted(seen), is_negated=True)
            model = self._valid_model(job)
            self._lines.pop()

    def _valid_model(self, job: Job) -> Any:
        for width in _WIDTHS:
            model = self._library.CpModelProto()
            model.parse_text_format(self.text(width))
            if not self._library.CpSatHelper.validate_model(model):
                job.width = width
                return model
        raise SolverOverflow

    def _run(self, model: Any, job: Job, enumerates: bool = False) -> Iterator[Values]:
        library, sign = self._library, self.problem.sign
        parameters, solver = library.SatParameters(), library.SolveWrapper()
        parameters.catch_sigint_signal = False  # it would leave Python with no handler
        parameters.enumerate_all_solutions = enumerates
        parameters.num_workers = 1 if enumerates else job.threads
        parameters.max_time_in_seconds = job.seconds_left()
        solver.set_parameters(parameters)
        if sign:
            solver.add_best_bound_callback(lambda bound: job.note_bound(sign * round(bound)))

        def work(give: Any) -> None:
            class Listener(library.SolutionCallback):  # type: ignore[misc, name-defined]
                def OnSolutionCallback(self) -> None:
                    response = self.Response()
                    give(list(response.solution))

            listener = Listener()
            if sign or enumerates:
                solver.add_solution_callback(listener)
            response = solver.solve(model)
            job.count(response.num_branches, response.num_conflicts)
            status = response.status.name
            if status == "MODEL_INVALID":  # its presolve has made a sum that is too large
                raise SolverOverflow
            job.is_unfinished = status not in ("OPTIMAL", "INFEASIBLE")
            if status in ("OPTIMAL", "FEASIBLE") and not sign and not enumerates:
                give(list(response.solution))

        return job.in_background(work, solver.stop_search)

    # The constraints that CP-SAT has.

    def write_row(self, terms: dict[int, Any], ranges: Ranges, condition: int | None) -> None:
        ranges = [(max(a, -_INT64), min(b, _INT64)) for a, b in ranges]
        domain = _flat([(low, high) for low, high in ranges if low <= high])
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
            self._table(xs, rows, is_negated=False)

    def circuit(self, xs: list[int]) -> None:
        """A vertex that is its own successor stays out. For `circuit`, no domain allows that."""
        arcs = [(i, j - 1, self.has_value(x, j)) for i, x in enumerate(xs) for j in self.values(x)]
        tails, heads, literals = map(list, zip(*arcs, strict=True))
        self._write("circuit", f"tails: {tails} heads: {heads} literals: {literals}")

    def cumulative(self, *arguments: Any) -> None:
        starts, durations, uses, limit = arguments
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

    def _table(self, xs: list[int], rows: Rows, is_negated: bool) -> None:
        values = [*chain.from_iterable(rows)]
        self._write("table", f"{_each('exprs', xs)} values: {values} negated: {int(is_negated)}")

    def _write(self, kind: str, fields: str, condition: int | None = None) -> None:
        enforcement = "" if condition is None else f"enforcement_literal: {condition} "
        self._lines.append(f"constraints {{ {enforcement}{kind} {{ {fields} }} }}")


def _each(field: str, xs: Iterable[int]) -> str:
    return " ".join([f"{field} {{ vars: {x} coeffs: 1 }}" for x in xs])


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
    parts = [(max(low, centre - width), min(high, centre + width)) for low, high in domain]
    return [(low, high) for low, high in parts if low <= high]
