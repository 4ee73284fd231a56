"""What is attached to a variable, and must learn when it is bound: goals, attributes and a domain.

Binding a variable does nothing more than put it on the trail. After whatever may bind, compiled
code runs the instruction `wake`, which is `woken` here, over the new entries of the trail.

A variable's `watchers` is a list of the fields below, so that the trail restores them as it does an
array's elements. An empty field is False.
"""

from __future__ import annotations

from picatlite.engine.terms import NIL, RawTerm, Term, Var, deref, make_list

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from picatlite.engine.terms.trail import Trail

GOALS = 0  # cells of (port, goal), the latest first
ATTRIBUTES = 1  # a dict
MODEL = 2  # the constraint model that holds its domain
NUMBER = 3  # by which that model knows it

# A goal at this port is called once, when the variable gets a value.
VALUE = "value"
# A goal at any other port is an *actor*: a structure whose first argument is bound once the actor
# has ended, and whose second is replaced by the event. This port's event is any binding, to a value
# or to another watched variable.
INSTANTIATED = "ins"

_UNWATCHED: list[Any] = [False, False, False, 0]


def field_of(variable: Var, field: int) -> RawTerm:
    return getattr(variable, "watchers", _UNWATCHED)[field]


def is_watched(variable: Var) -> bool:
    return any(getattr(variable, "watchers", ())[:NUMBER])


def has_domain(variable: Var) -> bool:
    model = field_of(variable, MODEL)
    return bool(model) and model.is_integer(variable.watchers[NUMBER])


def domain_of(variable: Var) -> list[tuple[int, int]] | None:
    """The intervals of an unbound variable's domain, if it has one."""
    if not has_domain(variable):
        return None
    return variable.watchers[MODEL].solver.intervals(variable.watchers[NUMBER])  # type: ignore[no-any-return]


def set_field(variable: Var, field: int, value: object, trail: Trail) -> None:
    if not hasattr(variable, "watchers"):
        variable.watchers = _UNWATCHED.copy()
    watchers = variable.watchers
    trail.append((watchers, field, watchers[field]))
    watchers[field] = value


def attach(variable: Var, port: str, goal: Term, trail: Trail) -> None:
    set_field(variable, GOALS, ((port, goal), field_of(variable, GOALS)), trail)
    if model := field_of(variable, MODEL):
        model.watch(field_of(variable, NUMBER))


def goals_at(variable: Var) -> list[tuple[str, RawTerm]]:
    """The ports and the goals, oldest first, but for the actors that have ended."""
    found, cell = [], field_of(variable, GOALS)
    while cell:
        (port, goal), cell = cell
        if port == VALUE or goal[1].ref is None:
            found.append((port, goal))
    return found[::-1]


def activated(actor: RawTerm, event: Term) -> Term:
    return [actor[0], actor[1], event, *actor[3:]]


def post(goals: Iterable[Term], trail: Trail) -> None:
    """Have the next `wake` give these goals, by binding a new variable that they wait for."""
    messenger = Var()
    for goal in goals:
        attach(messenger, VALUE, goal, trail)
    messenger.ref = NIL
    trail.append(messenger)


def woken(trail: Trail, mark: int) -> Term | None:
    """The goals that the bindings above `mark` wake, or None if a domain forbids a binding.

    Constraints propagate at once. What they bind goes on the trail, and so is met here too.
    """
    goals: list[Term] = []
    actors: set[Var] = set()  # each is activated once, however many of its variables are bound
    while mark < len(trail):
        variable = trail[mark]
        mark += 1
        if type(variable) is not Var or not hasattr(variable, "watchers"):
            continue
        value, (_, attributes, model, number) = deref(variable), variable.watchers
        is_alias = type(value) is Var
        is_event = type(value) is not Var or is_watched(value)
        if model and not model.unify(number, value):
            return None
        if type(value) is Var and attributes and not field_of(value, ATTRIBUTES):
            set_field(value, ATTRIBUTES, attributes, trail)
        for port, goal in goals_at(variable):
            if type(value) is Var:
                attach(value, port, goal, trail)
            if port == VALUE and not is_alias:
                goals.append(goal)
            elif port == INSTANTIATED and is_event and goal[1] not in actors:
                actors.add(goal[1])
                goals.append(activated(goal, NIL))
    return make_list(goals)


def domains_allow(trail: Trail, mark: int) -> bool:
    """Whether each binding above `mark` is within its variable's domain. Nothing is woken."""
    for variable in trail[mark:]:
        if type(variable) is Var and (model := field_of(variable, MODEL)):
            if not model.allows(field_of(variable, NUMBER), deref(variable)):
                return False
    return True
