"""Runs a program that has failed again, to find the conflict that made it fail, if one did."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from picatlite.builtins.planner.probes import Unrepeatable
from picatlite.diagnostics.conflicts.shrinking import Conflict
from picatlite.diagnostics.conflicts.tracing import Trace, line_of
from picatlite.diagnostics.errors.failures import is_failure_handled
from picatlite.diagnostics.outline import Outline
from picatlite.diagnostics.searches.findings import Finding, counted
from picatlite.diagnostics.searches.sandbox import Sandbox
from picatlite.driver.loader import Loader
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.sites import Site
from picatlite.syntax.source_error import SourceError

_SECONDS = 4
_SHARE_FOR_RUNNING = 0.6
_MOST_LINES_SHOWN = 20


def conflict_behind(
    loader: Loader, run: Callable[[Loader], bool], chain: list[Site], goal_text: str
) -> Finding | None:
    """`run` runs the program on a loader. `chain` has the goals that its failure went through."""
    deadline = monotonic() + _SECONDS
    try:
        sandbox, trace = _traced(loader, run, deadline)
    except (LimitExceeded, Unrepeatable, SourceError):
        return None
    if not trace or not trace.steps or not trace.goals:
        return None
    outline = Outline(loader.builder.program, goal_text)
    if trace.goals[0] not in chain:
        if any(is_failure_handled(goal, outline) for goal in trace.goals):
            return None
    steps = trace.steps.items()
    conflict = Conflict(sandbox.machine, steps, trace.has_reals, deadline)
    steps = [step for step in steps if step.site and line_of(step.site) in conflict.lines]
    # A program that goes through all solutions ends in a conflict with what it has solved before.
    was_solved = any(step.answers < trace.answers for step in steps)
    if conflict.lines & trace.solved_lines and (was_solved or trace.has_rejected_answer):
        return None
    if not conflict.lines:
        return None
    sites = {line_of(step.site): step.site for step in reversed(steps) if step.site}
    return _finding([sites[line] for line in sorted(sites)], conflict.is_minimal)


def _traced(
    loader: Loader, run: Callable[[Loader], bool], deadline: float
) -> tuple[Sandbox, Trace | None]:
    """A program may need the values that propagation gives. If so, it is run once more."""
    for delays_binding in (True, False):
        sandbox, trace = Sandbox(loader, starts_afresh=True), Trace(delays_binding)
        sandbox.machine.part(Solving).new_model = trace.new_model
        guard = Guard(sandbox.machine, _SHARE_FOR_RUNNING * max(deadline - monotonic(), 0))
        try:
            if not guard.run(partial(run, sandbox.loader)) and trace.steps:
                return sandbox, trace
        except (Thrown, OverflowError, Halt):
            pass
    return sandbox, None


def _finding(sites: list[Site], is_minimal: bool) -> Finding:
    text = "The model has no solution. "
    if len(sites) == 1:
        return Finding(text + "The constraints of this line cannot hold.", sites)
    text += f"The constraints of these {counted(len(sites), 'line')} conflict. "
    if is_minimal:
        text += "The set is minimal: without any one line, the others can hold."
    else:
        text += "The set may not be minimal, as there was no time to try it without each line."
    if len(sites) > _MOST_LINES_SHOWN:
        text += f" The first {_MOST_LINES_SHOWN} are shown."
    return Finding(text, sites[:_MOST_LINES_SHOWN])
