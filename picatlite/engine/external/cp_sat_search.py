"""Has CP-SAT find a problem's best solution, or each of its solutions in turn."""

from __future__ import annotations

from math import inf

from ortools.sat.python import cp_model_helper  # `cp_model` would import pandas

from picatlite.engine.external.cp_sat import CpSat, within
from picatlite.engine.solver.errors import SolverOverflow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from picatlite.engine.external.problem import Problem
    from picatlite.engine.external.rewriting import Rows
    from picatlite.engine.external.runs import Job, Values

# Every sum must fit in 64 bits, and so must all domains together. These are tried until they do.
_WIDTHS = (None, *[1 << bits for bits in range(58, 15, -3)])
# Variables that nobody asked for can make the same answer come again and again. After this many
# repeats or so, it is quicker to forbid all answers so far, and to start again.
_REPEATS = 50

# Puzzles are far quicker with no linear relaxation, and covering problems with all of it. So on one
# core, each setting gets a short turn, and then CP-SAT switches between the two until it is done.
# A turn has a setting, an amount of work as CP-SAT counts it, which is the same on every run, and
# perhaps a width to cut the domains down to.
_TURNS = (
    ("linearization_level: 2 cp_model_presolve: false", 0.01, None),
    # The presolve turns `all_different` into Booleans, which is slow where values are quantities.
    ("linearization_level: 0 max_alldiff_domain_size: 16", 0.3, None),
    ("linearization_level: 2", 0.3, None),
    ("linearization_level: 0", 2, None),
    ('interleave_search: true subsolvers: ["max_lp", "no_lp"]', inf, None),
)
# Variables with no bounds are slow to search, and mostly need small values: these widths go first.
_UNBOUNDED = 1 << 50
_NARROW_TURNS = (("", 0.3, 1 << 10), ("", 0.3, 1 << 24))


class _Invalid(Exception):
    """A sum could overflow, in the model or in what the presolve has made of it."""


class Search:
    def __init__(self, problem: Problem, job: Job) -> None:
        self._problem, self._job, self._translation = problem, job, CpSat(problem)
        self._setting = ""  # that has worked for this problem
        self._forbidden: Rows = ()

    def answers(self) -> Iterator[Values]:
        """Each improvement, or else each solution that differs in a wanted variable."""
        if self._problem.sign:
            yield from self._solved()
            return
        # Listing all solutions rules out most of the presolve, so the first has a run of its own.
        for first in list(self._solved()):
            yield first
            if self._problem.wanted:
                yield from self._others(first)

    def _solved(self) -> Iterator[Values]:
        job, problem, domains = self._job, self._problem, self._translation.domains
        in_parallel = [(f'num_workers: {job.threads} extra_subsolvers: "max_lp"', inf, None)]
        is_unbounded = any(each[-1][1] - each[0][0] > _UNBOUNDED for each in problem.domains)
        turns = [*_NARROW_TURNS * is_unbounded, *(_TURNS if job.threads == 1 else in_parallel)]
        for setting, work, width in turns:
            self._setting, best = setting if work < inf else "", None
            for best in self._run(f"{setting} max_deterministic_time: {work}", width):
                yield best
            if best and not problem.sign:
                return
            job.is_unfinished |= bool(width)
            if not job.is_unfinished or not job.seconds_left():
                return
            if best:
                value = best[problem.objective]
                low, high = (-inf, value - 1) if problem.sign > 0 else (value + 1, inf)
                domains[problem.objective] = within(domains[problem.objective], low, high)
                if not domains[problem.objective]:
                    job.is_unfinished = False
                    return

    def _others(self, first: Values) -> Iterator[Values]:
        wanted = self._problem.wanted
        for x in self._problem.unconnected():
            self._translation.domains[x] = [(first[x], first[x])]
        seen, most_repeats = {tuple([first[x] for x in wanted])}, _REPEATS
        while True:
            repeats, earlier = 0, len(seen)
            for values in self._run(self._setting, enumerates=True):
                if (key := tuple([values[x] for x in wanted])) not in seen:
                    seen.add(key)
                    repeats = 0
                    yield values
                elif (repeats := repeats + 1) > most_repeats + len(seen) // 4:
                    break
            else:
                return
            most_repeats = _REPEATS if len(seen) > earlier + 1 else most_repeats // 2
            self._forbidden = sorted(seen)

    def _run(
        self, setting: str, narrow_width: int | None = None, enumerates: bool = False
    ) -> Iterator[Values]:
        job = self._job
        for width in [narrow_width] if narrow_width else _WIDTHS[_WIDTHS.index(job.width) :]:
            model = cp_model_helper.CpModelProto()
            model.parse_text_format(self._translation.text(width, self._forbidden))
            job.width = job.width if narrow_width else width
            try:
                yield from self._run_model(model, setting, enumerates, not narrow_width)
                return
            except _Invalid:
                pass
        if not narrow_width:
            raise SolverOverflow

    def _run_model(
        self, model: Any, setting: str, enumerates: bool, is_whole: bool
    ) -> Iterator[Values]:
        job, sign = self._job, self._problem.sign
        parameters, solver = cp_model_helper.SatParameters(), cp_model_helper.SolveWrapper()
        parameters.catch_sigint_signal = False  # it would leave Python with no handler
        parameters.enumerate_all_solutions, parameters.num_workers = enumerates, 1
        parameters.max_time_in_seconds = job.seconds_left()
        parameters.merge_text_format(setting)
        solver.set_parameters(parameters)
        if sign and is_whole:
            solver.add_best_bound_callback(lambda bound: job.note_bound(sign * round(bound)))

        def work(give: Callable[[Values], None]) -> None:
            listener = _Listener(give)
            if sign or enumerates:
                solver.add_solution_callback(listener)
            response = solver.solve(model)
            job.count(response.num_branches, response.num_conflicts)
            status = response.status.name
            if status == "MODEL_INVALID":
                raise _Invalid
            job.is_unfinished = status not in ("OPTIMAL", "INFEASIBLE")
            if status in ("OPTIMAL", "FEASIBLE") and not sign and not enumerates:
                job.is_unfinished = False
                give(list(response.solution))

        return job.in_background(work, solver.stop_search)


class _Listener(cp_model_helper.SolutionCallback):  # type: ignore[misc]
    def __init__(self, give: Callable[[Values], None]) -> None:
        super().__init__()
        self._give = give

    def OnSolutionCallback(self) -> None:
        response = self.Response()  # its solution is garbage once it has been dropped
        self._give(list(response.solution))
