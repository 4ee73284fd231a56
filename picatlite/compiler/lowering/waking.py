"""Wakes the watchers of the variables that a goal has bound, in a program that can have watchers.

That comes after the whole of a unification or a head, so that no term is seen half built, and
before any commit or answer, which must know whether the watchers agree.

Before:  X = f(Y)
After:   Mark = trail_length(); X = f(Y); wake Goals <- Mark; '$call_woken'(Goals)
"""

from picatlite.builtins import abilities as can
from picatlite.compiler.core.clauses import Call, Name, Reference
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.instructions import Wake
from picatlite.compiler.ir.operands import Register
from picatlite.compiler.lowering.agenda import Agenda, Exit
from picatlite.compiler.lowering.path import Path

_CALL_WOKEN = Reference("basic", Name("$call_woken", 1, False))


def wake(path: Path) -> None:
    mark, path.unwoken = path.unwoken, None
    if not mark or path.is_dead:
        return
    specialiser, goals = path.specialiser, Register(kinds.NONVAR, "Goals")
    path.note_binding()
    path.emit(Wake(goals, mark, specialiser.program.primitive("$woken", 2), path.failing()))
    if specialiser.survey.allows(can.DELAY_GOALS):
        after = Exit()
        after.commits = not specialiser.survey.allows(can.DELAY_CHOICES)
        path.lower_goal(path, Call(_CALL_WOKEN, [goals], path.site), Agenda([], after))
