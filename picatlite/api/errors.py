"""The exceptions that a host program sees, and how the engine's own become them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from picatlite.api.plan import Path, Plan, plan_along
from picatlite.api.to_python import ToPython
from picatlite.api.values import Struct
from picatlite.diagnostics.errors.backtraces import running_goals
from picatlite.diagnostics.errors.stopped_solves import state_of_solve
from picatlite.diagnostics.excerpts import is_library
from picatlite.diagnostics.reports import error_report, source_report
from picatlite.driver.loader import Loader
from picatlite.engine.control import as_thrown
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.limits.guard import TIME_STATUS, LimitExceeded
from picatlite.engine.search.planner import Planner, Search
from picatlite.engine.terms import split_list
from picatlite.engine.terms.printing import abbreviate
from picatlite.syntax.source_error import SourceError

Result = TypeVar("Result")


class PicatError(Exception):
    """An error that Picat code did not catch, or source text that does not compile.

    `term` is what was thrown. `file`, `line` and `column` are None where they are unknown.
    """

    def __init__(
        self,
        message: str,
        term: Any = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.term = term
        self.file = file
        self.line = line
        self.column = column

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of Python's frames."""
        return f"*** {self}".splitlines()


class TimeLimitError(PicatError):
    """A call ran for longer than its `time_limit`.

    If it was searching, `plan` is the best plan found, if any, and no plan costs less than `bound`.
    """

    plan: Plan | None = None
    bound: int | float | None = None


class Cancelled(BaseException):
    """Unwinds a call after `Engine.cancel`. The host sees a PicatError."""


def with_picat_errors(
    action: Callable[[], Result], loader: Loader, text: str, strings: bool
) -> Result:
    """Run an action. `text` is the goal or the source that it is about, for the report."""
    planner = loader.machine.part(Planner)
    stopped_earlier = planner.unfinished
    try:
        return action()
    except SourceError as fault:
        error, cause = _source_error(fault, loader, text), None
    except (Thrown, OverflowError) as exception:
        error = _thrown_error(as_thrown(exception), loader, text, strings)
        cause = exception.__cause__
    except LimitExceeded as stop:
        error, cause = _limit_error(stop, loader), None
        search = planner.unfinished
        if isinstance(error, TimeLimitError) and search and search is not stopped_earlier:
            error.plan, error.bound = _best_plan(search, strings), search.proven_bound
    except Cancelled:
        error, cause = PicatError("The call was cancelled.", "cancelled"), None
    except Halt as halt:
        message = f"The program halted with status {halt.status}."
        error, cause = PicatError(message, Struct("halt", halt.status), *_place(halt)), None
    # Raised out here, it does not keep alive the frames that the original has left.
    raise error from None if isinstance(cause, SourceError) else cause


def _source_error(fault: SourceError, loader: Loader, text: str) -> PicatError:
    missing = Struct("existence_error", "source_sink", fault.file)
    term = Struct("error", "syntax_error" if fault.line else missing, "picat")
    report = source_report(fault, loader, colour=False, goal_text=text)
    return PicatError(report, term, fault.file or None, fault.line or None, fault.column or None)


def _thrown_error(thrown: Thrown, loader: Loader, text: str, strings: bool) -> PicatError:
    try:
        term = ToPython(strings).value(thrown.term)
    except ValueError:
        term = abbreviate(thrown.term)
    report = error_report(thrown, loader, colour=False, goal_text=text)
    return PicatError(report.removeprefix("*** "), term, *_place(thrown))


def _limit_error(stop: LimitExceeded, loader: Loader) -> PicatError:
    message = "\n".join([str(stop), *state_of_solve(loader.machine, stop)])
    place = stop.site[:3] if stop.site else ()
    if stop.status == TIME_STATUS:
        return TimeLimitError(message, "time_limit_exceeded", *place)
    return PicatError(message, "memory_limit_exceeded", *place)


def _best_plan(search: Search, strings: bool) -> Plan | None:
    if (best := search.best) is None:
        return None
    try:
        actions = [ToPython(strings).value(action) for action in split_list(best.actions)[0]]
    except ValueError:  # they have no Python values
        return None
    path = Path(best.costs, best.states, strings)
    return plan_along(path, actions, best.cost, search.proven_bound)


def _place(exception: BaseException) -> tuple[str, int, int] | tuple[()]:
    """The innermost goal that the user wrote."""
    for site in running_goals(exception):
        if not is_library(site.file):
            return site.file, site.line, site.column
    return ()
