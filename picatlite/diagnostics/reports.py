"""Lays reports out. Each is a text of several lines, with no line feed at its end.

Modules that need the compiler are imported late, since a cached program runs without it.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import TYPE_CHECKING

from picatlite.diagnostics.colours import ERROR, FAINT, STRONG, WARNING, painted
from picatlite.diagnostics.errors.backtraces import (
    innermost_own_goal,
    running_goals,
    without_library_detail,
)
from picatlite.diagnostics.errors.sentences import input_fault, sentence
from picatlite.diagnostics.errors.stopped_solves import state_of_solve
from picatlite.diagnostics.excerpts import (
    SourceLines,
    excerpt,
    goal_lines,
    hint_line,
    is_library,
    is_planner,
    place,
)
from picatlite.diagnostics.monitoring.plans import state_of_search
from picatlite.diagnostics.monitoring.progress import is_in_large_search
from picatlite.driver.loader import Loader
from picatlite.engine.control import as_thrown
from picatlite.engine.errors import Thrown
from picatlite.engine.limits.guard import LimitExceeded
from picatlite.engine.search.planner import Planner
from picatlite.engine.sites import Site
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.printing import abbreviate
from picatlite.syntax.source_error import SourceError

if TYPE_CHECKING:
    from picatlite.diagnostics.replay import Replay
    from picatlite.diagnostics.searches.account import Account
    from picatlite.diagnostics.searches.findings import Finding

# How many goals of a long backtrace are shown at each end.
_INNERMOST, _OUTERMOST = 6, 2
# `write` gives `main / 0`, but Picat's own reports say `main/0`.
_SPACED_INDICATOR = re.compile(r" / (?=\d+[,)])")


def problem_report(
    problem: BaseException, loader: Loader, colour: bool, goal_text: str = ""
) -> str | None:
    """The report for whatever ended a run, or None if it is a fault in picatlite itself."""
    match problem:
        case SourceError():
            return source_report(problem, loader, colour, goal_text)
        case Thrown() | OverflowError():
            return error_report(as_thrown(problem), loader, colour, goal_text)
        case KeyboardInterrupt():
            return _stop_report("Interrupted.", problem, loader, colour, goal_text)
        case LimitExceeded():
            report = _stop_report(str(problem), problem, loader, colour, goal_text)
            if is_in_large_search(loader.machine):
                from picatlite.diagnostics.searches.account import Account

                report += f"\n\n{Account(loader).report(colour, goal_text)}"
            return report
    return None


def source_report(fault: SourceError, loader: Loader, colour: bool, goal_text: str = "") -> str:
    return _located(fault, "error", ERROR, SourceLines(loader, goal_text, as_loaded=False), colour)


def warning_reports(warnings: list[SourceError], loader: Loader, colour: bool) -> list[str]:
    source = SourceLines(loader)
    return [_located(warning, "warning", WARNING, source, colour) for warning in warnings]


def error_report(thrown: Thrown, loader: Loader, colour: bool, goal_text: str = "") -> str:
    if message := input_fault(thrown):
        return f"{painted('error:', ERROR, colour)} {message}"
    term = _SPACED_INDICATOR.sub("/", abbreviate(thrown.term, quoted=True))
    lines = [painted(f"*** {term}", ERROR, colour)]
    if isinstance(thrown.__cause__, SourceError):  # of a file that the program tried to load
        lines.append(source_report(thrown.__cause__, loader, colour))
    else:
        lines.append(sentence(thrown, loader, goal_text))
    goals = running_goals(thrown)
    lines += _goals(goals, SourceLines(loader, goal_text), colour)
    site = next((site for site in goals if not is_library(site.file)), None)
    if site and (hint := _error_hint(thrown, site, loader, goal_text)):
        lines.append(hint_line(hint, colour))
    search = loader.machine.part(Planner).last_search
    is_in_search = search and not search.ended_at and any(is_planner(each.file) for each in goals)
    if is_in_search and _may_come_of_bad_move(thrown):
        from picatlite.diagnostics.searches.account import bad_moves

        lines += _after_gap(bad_moves(loader), loader, colour, goal_text)
    return "\n".join(lines)


def _may_come_of_bad_move(thrown: Thrown) -> bool:
    is_of_unbound = "instantiation" in abbreviate(thrown.term) or bool(variables_of(thrown.term))
    return is_of_unbound or thrown.note.startswith("The cost of")


def _error_hint(thrown: Thrown, site: Site, loader: Loader, goal_text: str) -> str:
    from picatlite.diagnostics.errors.error_hints import error_hint
    from picatlite.diagnostics.outline import Outline

    try:
        return error_hint(thrown, site, Outline(loader.builder.program, goal_text))
    except SourceError:  # the run was cached, and a module of it has been edited since
        return ""


def failure_report(
    loader: Loader,
    colour: bool,
    goal: str = "main/0",
    goal_text: str = "",
    account: Account | None = None,
    replay: Replay | None = None,
) -> str:
    """`account` is that of the last search, if the caller has one already.

    With `replay`, it can show the values of a failed comparison, or the constraints in conflict.
    """
    from picatlite.diagnostics.errors.failures import (
        explain_failure,
        failed_goals,
        from_failed_search,
        is_cut_short,
        may_have_conflict,
    )
    from picatlite.diagnostics.replay import failed_comparison

    chain = list(without_library_detail(failed_goals(loader)))
    lines = [painted(f"*** error(failed,{goal})", ERROR, colour)]
    if calls := from_failed_search(chain, loader, goal_text):
        from picatlite.diagnostics.searches.account import Account

        lines.append(f"This call of {calls[0].callee} found no plan.")
        lines += _goals(Counter(calls), SourceLines(loader, goal_text), colour)
        return "\n".join([*lines, "", (account or Account(loader)).report(colour, goal_text)])
    comparison = failed_comparison(chain, loader, replay) if replay else None
    if comparison:
        chain = [comparison.site, *comparison.callers]
    explanation, hint = explain_failure(chain, loader, goal_text)
    lines.append(explanation)
    if comparison:
        lines += [f"  {label + ':':6} {value}" for label, value in comparison.values.items()]
    if is_cut_short(loader):
        lines.append(painted("  ... deeper calls were not recorded", FAINT, colour))
    lines += _goals(Counter(chain), SourceLines(loader, goal_text), colour)
    if replay and may_have_conflict(chain, loader, goal_text):
        from picatlite.diagnostics.conflicts.account import conflict_behind

        if conflict := conflict_behind(loader, replay.run, chain, goal_text):
            return "\n".join([*lines, *_after_gap([conflict], loader, colour, goal_text)])
    return "\n".join([*lines, hint_line(hint, colour)] if hint else lines)


def _after_gap(findings: list[Finding], loader: Loader, colour: bool, goal_text: str) -> list[str]:
    from picatlite.diagnostics.searches.findings import laid_out

    return ["", laid_out(findings, SourceLines(loader, goal_text), colour)] if findings else []


def _stop_report(
    message: str, exception: BaseException, loader: Loader, colour: bool, goal_text: str = ""
) -> str:
    """Why a run was stopped from outside, and the innermost of the program's own goals."""
    site, source = innermost_own_goal(exception), SourceLines(loader, goal_text, as_loaded=False)
    goals = goal_lines(site, 1, source, colour) if site else []
    states = [*state_of_solve(loader.machine, exception), *state_of_search(loader.machine)]
    return "\n".join([painted(f"*** {message}", ERROR, colour), *goals, *states])


def _located(fault: SourceError, label: str, style: str, source: SourceLines, colour: bool) -> str:
    where = place(fault.file, fault.line, fault.column) or "picatlite"
    heading = painted(f"{where}:", STRONG, colour), painted(f"{label}:", style, colour)
    lines = [" ".join([*heading, fault.message])]
    if (text := source.line(fault.file, fault.line)) is not None:
        lines += excerpt(text, fault.line, fault.column or 1, 0, style, colour)
    if fault.hint:
        lines.append(hint_line(fault.hint, colour))
    return "\n".join(lines)


def _goals(goals: Counter[Site], source: SourceLines, colour: bool) -> list[str]:
    sites = list(goals)

    def shown(part: list[Site]) -> list[str]:
        return [line for site in part for line in goal_lines(site, goals[site], source, colour)]

    if len(sites) <= _INNERMOST + _OUTERMOST + 1:
        return shown(sites)
    left_out = sum(goals[site] for site in sites[_INNERMOST:-_OUTERMOST])
    gap = painted(f"  ... {left_out:,} more calls", FAINT, colour)
    return [*shown(sites[:_INNERMOST]), gap, *shown(sites[-_OUTERMOST:])]
