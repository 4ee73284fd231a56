"""Exceptions, and the errors that compiled code raises."""

from __future__ import annotations

from picatlite.builtins.registry import BINDS, NEVER, predicate, procedure
from picatlite.engine import errors
from picatlite.engine.control import Catcher, bare_pattern
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var
from picatlite.engine.terms.unification import unify


@procedure("throw(Exception)", NEVER)
def throw(exception: Term) -> None:
    """Throws a term, to the nearest `catch` whose pattern unifies with a copy of it."""
    if type(exception) is Var:
        raise errors.error("instantiation_error", errors.indicator("throw", 1))
    raise errors.Thrown(exception)


@predicate("$recover(Pattern)", effect=BINDS)
def recover(machine: Machine, pattern: Term) -> bool:
    """Unifies the pattern of a `catch` with the exception that it has just stopped."""
    catcher = machine.part(Catcher)
    caught, catcher.caught = catcher.caught, None
    assert caught
    return unify(bare_pattern(pattern), caught.term, machine.trail)


@predicate("$was_last_answer")
def was_last_answer(machine: Machine) -> bool:
    """Whether the goal of the `catch` just before has left no choice point."""
    return machine.part(Catcher).gave_last_answer()


@procedure("$unresolved(Call)", NEVER)
def unresolved(call: Term) -> None:
    raise errors.unresolved(call)


@procedure("$undefined(Name, Arity, IsFunction)", NEVER)
def undefined(name: str, arity: int, is_function: int) -> None:
    raise errors.undefined(name, arity, bool(is_function))


@procedure("$unsupported(Feature)", NEVER)
def unsupported(feature: str) -> None:
    raise errors.unsupported(feature)


@predicate("$defines(Name, Arity, Kind)")
@predicate("$search_is_reorderable")
@predicate("$model_has_guards")
@predicate("$model_may_update_states")
@predicate("$model_expects_whole_bounds")
def answered_by_compiler(*question: Term) -> bool:
    raise errors.error("compile_time_only", "call")
