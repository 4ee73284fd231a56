"""Gives a problem to the solver that suits it."""

from __future__ import annotations

import sys

from picatlite.engine.limits.watchdog import paused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from picatlite.engine.external.problem import Problem
    from picatlite.engine.external.runs import Job, Values


def answers(problem: Problem, job: Job) -> Iterator[Values]:
    """Each improvement, or else each solution that differs in a wanted variable."""
    with paused():  # a limit must not strike inside an import
        if problem.is_integral:
            from picatlite.engine.external.cp_sat_search import Search
        else:
            import ortools.linear_solver.linear_solver_pb2
            import ortools.linear_solver.pywraplp  # noqa: F401

            from picatlite.engine.external.scip import Scip
    return Search(problem, job).answers() if problem.is_integral else Scip(problem).answers(job)


def dumped(problem: Problem, as_linear_program: bool) -> str:
    """This needs no OR-Tools."""
    from picatlite.engine.external.cp_sat import CpSat
    from picatlite.engine.external.scip import Scip

    return (Scip if as_linear_program else CpSat)(problem).text()


def is_installed() -> bool:
    from importlib.util import find_spec

    return bool(sys.modules.get("ortools")) or find_spec("ortools") is not None
