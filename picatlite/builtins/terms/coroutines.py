"""Goals that wait for a variable to be bound."""

from __future__ import annotations

from picatlite.builtins.registry import BINDS, predicate, procedure
from picatlite.engine.machine import Machine
from picatlite.engine.terms import NIL, Term, Var, deref, make_list, split_list


class _Frozen:
    def __init__(self, machine: Machine) -> None:
        self.trail = machine.trail
        self.goals: dict[Var, Term] = {}  # a Picat list for each variable, latest first
        # How much of the trail has been searched for bindings. It is in a list so that the
        # trail can restore it.
        self.scanned = [0]

    def add(self, variable: Var, goal: Term) -> None:
        self.trail.append((self.goals, variable, self.goals.get(variable)))
        self.goals[variable] = (goal, self.goals.get(variable, NIL))


@procedure("$freeze(Variable, Goal)", effect=BINDS)
def freeze(machine: Machine, variable: Var, goal: Term) -> None:
    machine.part(_Frozen).add(variable, goal)


@predicate("$woken(-Goals)", effect=BINDS)
def woken(machine: Machine) -> Term | None:
    """The goals of the variables that have been bound since the last call, if there are any."""
    frozen, trail = machine.part(_Frozen), machine.trail
    if not frozen.goals or frozen.scanned[0] == len(trail):
        return None
    ready = []
    for entry in trail[frozen.scanned[0] :]:
        if type(entry) is Var and entry in frozen.goals:
            for goal in reversed(split_list(frozen.goals[entry])[0]):
                if type(value := deref(entry)) is Var:
                    frozen.add(value, goal)
                else:
                    ready.append(goal)
    trail.append((frozen.scanned, 0, frozen.scanned[0]))
    frozen.scanned[0] = len(trail)
    return make_list(ready) if ready else None
