"""An engine for the unified-planning library. Importing this registers it as "picatlite"."""

from __future__ import annotations

import sys
from typing import Any

try:
    from unified_planning.engines import OptimalityGuarantee, PDDLPlanner
    from unified_planning.engines import PlanGenerationResultStatus as Status
    from unified_planning.environment import get_environment
    from unified_planning.model import ProblemKind
except ImportError as missing:
    raise ImportError(
        "this needs unified-planning: pip install 'picatlite[unified-planning]'"
    ) from missing

__all__ = ["PicatliteEngine"]

_FEATURES = (
    *("ACTION_BASED", "FLAT_TYPING", "HIERARCHICAL_TYPING", "EQUALITIES"),
    *("NEGATIVE_CONDITIONS", "DISJUNCTIVE_CONDITIONS", "EXISTENTIAL_CONDITIONS"),
    *("UNIVERSAL_CONDITIONS", "CONDITIONAL_EFFECTS", "FORALL_EFFECTS"),
    *("ACTIONS_COST", "PLAN_LENGTH", "STATIC_FLUENTS_IN_ACTIONS_COST", "UNDEFINED_INITIAL_NUMERIC"),
    *("INT_NUMBERS_IN_ACTIONS_COST", "REAL_NUMBERS_IN_ACTIONS_COST"),
)
# The library wants the plan in a file, and the command prints it.
_COMMAND_INTO_FILE = """
import sys
from picatlite.cli import run
sys.stdout = open(sys.argv.pop(1), "w")
run()
"""
_STATUS_AT_LIMIT = {3: Status.TIMEOUT, 4: Status.MEMOUT}


class PicatliteEngine(PDDLPlanner):  # type: ignore[misc]
    """Plans optimally, unless `quick` or `improve_for` is given, as to the command."""

    def __init__(self, quick: bool = False, improve_for: float | None = None) -> None:
        super().__init__()
        if quick and improve_for is not None:
            raise ValueError("quick cannot be used with improve_for")
        self._options = ["--quick"] if quick else []
        if improve_for is not None:
            self._options = ["--improve-for", str(improve_for)]

    @property
    def name(self) -> str:
        return "picatlite"

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(set(_FEATURES), version=2)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= PicatliteEngine.supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return True

    def _get_cmd(
        self, domain_filename: str, problem_filename: str, plan_filename: str
    ) -> list[str]:
        files = [domain_filename, problem_filename]
        return [sys.executable, "-c", _COMMAND_INTO_FILE, plan_filename, *self._options, *files]

    def _solve(self, *arguments: Any, **options: Any) -> Any:
        result = super()._solve(*arguments, **options)
        if result.status not in (Status.SOLVED_OPTIMALLY, Status.SOLVED_SATISFICING):
            result.plan = None  # the empty file is no empty plan
        return result

    def _result_status(
        self, problem: Any, plan: Any, retval: int = 0, log_messages: list[Any] | None = None
    ) -> Status:
        told = "".join(each.message for each in log_messages or ())
        if retval == 0:
            is_optimal = problem.quality_metrics and "may not be the cheapest" not in told
            return Status.SOLVED_OPTIMALLY if is_optimal else Status.SOLVED_SATISFICING
        if "the problem has no plan" in told:
            return Status.UNSOLVABLE_PROVEN
        return _STATUS_AT_LIMIT.get(retval, Status.INTERNAL_ERROR)


if "picatlite" not in get_environment().factory.engines:
    get_environment().factory.add_engine("picatlite", __name__, "PicatliteEngine")
