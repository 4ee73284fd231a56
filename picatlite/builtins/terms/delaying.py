"""Goals that wait for an event on a variable. engine/terms/watchers.py says how they are held."""

from __future__ import annotations

from picatlite.builtins.abilities import DELAY_CHOICES, DELAY_GOALS, WATCH_VARIABLES
from picatlite.builtins.registry import BINDS, NONVAR, UPDATES, predicate, procedure
from picatlite.engine.terms import NIL, Term, Var, watchers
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


@procedure("post_event(Channel, Event)", effect=BINDS)
@procedure("post_event_dom(Channel, Event)", effect=BINDS)
def post_dom_event(trail: Trail, channel: Term, event: Term) -> None:
    """Activates the actors that wait for `event` or `dom` on a variable."""
    _post(trail, channel, ("dom", "each_dom"), event)


@procedure("post_event_any(Channel, Event)", effect=BINDS)
def post_any_event(trail: Trail, channel: Term, event: Term) -> None:
    """Activates the actors that wait for `dom_any` on a variable."""
    _post(trail, channel, ("any", "each_any"), event)


@procedure("post_event_bound(Channel)", effect=BINDS)
def post_bound_event(trail: Trail, channel: Term) -> None:
    """Activates the actors that wait for `bound` on a variable."""
    _post(trail, channel, ("bound",), NIL)


@procedure("post_event_ins(Channel)", effect=BINDS)
def post_ins_event(trail: Trail, channel: Term) -> None:
    """Activates the actors that wait for `ins` on a variable."""
    _post(trail, channel, (watchers.INSTANTIATED,), NIL)


def _post(trail: Trail, channel: Term, ports: tuple[str, ...], event: Term) -> None:
    if type(channel) is Var:
        actors = [actor for port, actor in watchers.goals_at(channel) if port in ports]
        watchers.post([watchers.activated(actor, event) for actor in actors], trail)


@predicate("$woken(Mark, -Goals)", NONVAR, effect=BINDS)
def woken(trail: Trail, mark: int) -> Term | None:
    """The instruction `wake`, where there may be something to wake."""
    return watchers.woken(trail, mark)
