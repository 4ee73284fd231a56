"""Solves a problem with reals as a mixed-integer linear program, with the SCIP in OR-Tools."""

from __future__ import annotations

from math import inf

from picatlite.engine.constraints.reals import MARGIN, MOST_CASES
from picatlite.engine.errors import error
from picatlite.engine.external.rewriting import Rewriting

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from picatlite.engine.external.problem import Problem, Ranges
    from picatlite.engine.external.runs import Job, Values

_NO_BOUND = 1 << 53  # from here on, reals cannot tell integers apart
_SETTINGS = """
misc/catchctrlc = FALSE
numerics/feastol = 1e-7
"""
# With these reductions, SCIP loses solutions of rows that have conditions.
_WITH_CONDITIONS = "misc/allowstrongdualreds = FALSE"


class Scip(Rewriting):
    margin, most_cases = MARGIN, MOST_CASES

    def __init__(self, problem: Problem) -> None:
        self._rows: list[tuple[dict[int, Any], float, float, int | None]] = []
        super().__init__(problem)
        for x, domain in enumerate(problem.domains):
            if len(domain) > 1:
                self.row([(1, x)], domain)

    def write_row(self, terms: dict[int, Any], ranges: Ranges, condition: int | None) -> None:
        if len(ranges) == 1:
            self._rows.append((terms, *ranges[0], None if condition == self._true else condition))
            return
        choices = [self.new(0, 1) for _ in ranges]
        self.any_of(choices, condition)
        self._rows += [(terms, *each, b) for each, b in zip(ranges, choices, strict=True)]

    def text(self) -> str:
        """In CPLEX's LP format."""
        problem = self.problem
        lines = ["Maximize" if problem.sign < 0 else "Minimize"]
        lines += [f" obj: {abs(problem.sign)} x{problem.objective}", "Subject To"]
        for terms, low, high, condition in self._rows:
            total = " ".join([f"{a:+} x{x}" for x, a in terms.items()]) or "0 x0"
            if condition is not None:
                total = f"x{max(condition, ~condition)} = {int(condition >= 0)} -> {total}"
            sides = [("=", low)] if low == high else [(">=", low), ("<=", high)]
            lines += [f" {total} {relation} {end}" for relation, end in sides if abs(end) < inf]
        bounds = enumerate(map(self._bounds, range(len(self.domains))))
        lines += ["Bounds", *[f" {low} <= x{x} <= {high}" for x, (low, high) in bounds]]
        integers = [f" x{x}" for x in range(len(self.domains)) if x not in self.reals]
        return "\n".join([*lines, "General", *integers, "End", ""])

    def answers(self, job: Job) -> Iterator[Values]:
        """The best solution, or else one for each choice of the wanted integers."""
        integers = [x for x in self.problem.wanted if x not in self.reals]
        while found := list(self._run(job, self.problem.sign)):
            yield found[0]
            if self.problem.sign or not integers:
                return
            self.forbid(integers, [found[0][x] for x in integers])

    def _run(self, job: Job, sign: int) -> Iterator[Values]:
        from ortools.linear_solver.pywraplp import MPSolverParameters, Solver

        solver: Any = Solver.CreateSolver("SCIP")
        if problem := solver.LoadModelFromProto(self._model(sign)):
            raise error("invalid_model", "solve", f"The linear solver rejects the model: {problem}")
        has_conditions = any(row[-1] is not None for row in self._rows)
        solver.SetSolverSpecificParametersAsString(_SETTINGS + _WITH_CONDITIONS * has_conditions)
        if (seconds := job.seconds_left()) < inf:
            solver.SetTimeLimit(max(int(seconds * 1000), 1))
        parameters: Any = MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
        status = Solver.NOT_SOLVED

        def work(give: Any) -> None:
            nonlocal status
            status = solver.Solve(parameters)
            job.count(solver.nodes() if status <= Solver.FEASIBLE else 0, 0)
            job.is_unfinished = status in (Solver.FEASIBLE, Solver.NOT_SOLVED)
            if status in (Solver.OPTIMAL, Solver.FEASIBLE):
                values = [self._value(x.index(), x.solution_value()) for x in solver.variables()]
                if sign:
                    job.note_bound(_tidied(solver.Objective().BestBound()))
                give(values)

        yield from job.in_background(work, solver.InterruptSolve)
        # SCIP's presolve may not say which of the two a problem is.
        is_unbounded = status == Solver.UNBOUNDED or (
            status == Solver.INFEASIBLE and sign and list(self._run(job, 0))
        )
        if is_unbounded:
            note = "The objective can be improved without end. Give the variables bounds with ::."
            raise error("unbounded_objective", "solve", note)
        if status == Solver.ABNORMAL:
            note = "The linear solver gave up. Its numbers may differ too widely in size."
            raise error("invalid_model", "solve", note)

    def _model(self, sign: int) -> Any:
        from ortools.linear_solver.linear_solver_pb2 import MPModelProto

        model = MPModelProto(maximize=sign < 0)
        for x in range(len(self.domains)):
            low, high = self._bounds(x)
            model.variable.add(lower_bound=low, upper_bound=high, is_integer=x not in self.reals)
        model.variable[self.problem.objective].objective_coefficient = abs(sign)
        for terms, low, high, condition in self._rows:
            if condition is None:
                row = model.constraint.add()
            else:
                indicator = model.general_constraint.add().indicator_constraint
                indicator.var_index = max(condition, ~condition)
                indicator.var_value, row = int(condition >= 0), indicator.constraint
            row.lower_bound, row.upper_bound = low, high
            row.var_index.extend(terms)
            row.coefficient.extend(terms.values())
        return model

    def _bounds(self, x: int) -> tuple[float, float]:
        low, high = self.low(x), self.high(x)
        is_wide = high - low > _NO_BOUND
        return (
            -inf if is_wide and low < -_NO_BOUND else low,
            inf if is_wide and high > _NO_BOUND else high,
        )

    def _value(self, x: int, value: float) -> Any:
        """The solver's tolerance must not put a value outside its domain."""
        value = min(max(_tidied(value), self.low(x)), self.high(x))
        return float(value) if x in self.reals else round(value)


def _tidied(value: float) -> float:
    """Without the rounding errors in its last digits, and never -0.0."""
    return float(f"{round(value, 12):.13g}") + 0.0
