"""Goals that wait for an event on a variable. engine/terms/watchers.py says how they are held."""

from __future__ import annotations

from picatlite.builtins.abilities import DELAY_CHOICES, DELAY_GOALS, WATCH_VARIABLES
from picatlite.builtins.registry import BINDS, NONVAR, UPDATES, predicate, procedure
from picatlite.engine.terms import Term, Var, watchers
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.trail import Trail

_DELAY = WATCH_VARIABLES | DELAY_GOALS


@procedure("$freeze(Variable, :Goal)", effect=UPDATES, can=_DELAY | DELAY_CHOICES)
def freeze(trail: Trail, variable: Var, goal: Term) -> None:
    watchers.attach(variable, watchers.VALUE, goal, trail)


@procedure("$attach_actor(Term, Port, :Actor)", effect=UPDATES, can=_DELAY)
def attach_actor(trail: Trail, term: Term, port: str, actor: Term) -> None:
    """Attaches an actor, which must have at most one answer, to each variable of a term."""
    for variable in variables_of(term):
        watchers.attach(variable, port, actor, trail)


@predicate("$woken(Mark, -Goals)", NONVAR, effect=BINDS)
def woken(trail: Trail, mark: int) -> Term | None:
    """The instruction `wake`, where there may be something to wake."""
    return watchers.woken(trail, mark)
