"""Lowers a sequence of goals, one after the other.

Failure is a jump to the path's failure label. Opening a choice point sets that label, and a cut
sets it back.
"""

from collections.abc import Sequence

from picatlite.builtins.abilities import DELAY_CHOICES
from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import Call, Goal, Match, MetaCall, Variables, variables_of
from picatlite.compiler.lowering.agenda import Agenda, Exit
from picatlite.compiler.lowering.exits import Join
from picatlite.compiler.lowering.lifting import lifted_call, lifted_with_cuts
from picatlite.compiler.lowering.path import Path
from picatlite.compiler.lowering.waking import wake

# Deeper code is lifted into a procedure of its own, so that a back end may limit nesting.
_MAX_DEPTH = 16
_MAX_DEPTH_AROUND_CUT = 24  # lifting a goal with a cut costs more
_GOALS_BETWEEN_FORGETTING = 8


def lower(path: Path, goals: Sequence[Goal], exit_: Exit) -> None:
    agenda = Agenda(goals, exit_)
    while agenda.stack and not path.is_dead:
        if agenda.is_long and not len(agenda.stack) % _GOALS_BETWEEN_FORGETTING:
            path.forget_all_but(agenda.live(path, frozenset()))
        goal = agenda.stack.pop()
        if path.depth > _MAX_DEPTH and _may_nest(path, goal) and _can_be_lifted(goal):
            lifted = [goal]
            while agenda.stack and _can_be_lifted(agenda.stack[-1]):
                lifted.append(agenda.stack.pop())
            goal = lifted_call(path, lifted, agenda.live(path, variables_of(lifted)))
        elif path.depth > _MAX_DEPTH_AROUND_CUT and goal.escapes and goal.height > 1:
            goal = lifted_with_cuts(path, goal, agenda.live(path, goal.variables))
        path.site = goal.site or path.site
        path.lower_goal(path, goal, agenda)
        wake(path)
    if not path.is_dead:
        exit_.succeed(path)


def lower_once(path: Path, goal: Goal, live: Variables) -> None:
    """Lower a goal, and go on with its first answer and none of its choice points."""
    inner, join = path.fork(), Join(path, live, commits=True)
    code, inner.cut = inner.code, path.failure
    lower(inner, [goal], join)
    join.close(code)


def _may_nest(path: Path, goal: Goal) -> bool:
    if path.specialiser.survey.allows(DELAY_CHOICES):
        return True  # any binding may wake a goal that leaves a choice point
    if isinstance(goal, Call):
        return not isinstance(goal.callee, Builtin) or goal.callee.kind == "relation"
    return bool(goal.subgoals) or isinstance(goal, MetaCall)


def _can_be_lifted(goal: Goal) -> bool:
    """A pattern's new variables would not be new to a procedure that was passed them."""
    return not isinstance(goal, Match) and not goal.escapes
