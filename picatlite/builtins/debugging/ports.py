"""Turning the tracer on and off, and the ports that traced code passes through."""

from __future__ import annotations

from picatlite.builtins.debugging.tracer import Box, Tracer
from picatlite.builtins.io.streams import emit
from picatlite.builtins.registry import GROUND, IO, function, predicate, procedure
from picatlite.engine.control import Catcher
from picatlite.engine.errors import error
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, deref

_NO_PORTS = "Note: this code was compiled without the tracer. Run it with -d to trace it.\n"


@procedure("trace", effect=IO, module="sys")
@procedure("debug", effect=IO, module="sys")
def trace(machine: Machine) -> None:
    """Makes the tracer stop at every call. A program needs `-d` for it to take effect."""
    _switch_on(machine, is_spying=False)


@procedure("notrace", effect=IO, module="sys")
@procedure("nodebug", effect=IO, module="sys")
def notrace(machine: Machine) -> None:
    """Turns the tracer off."""
    machine.part(Tracer).is_on = False


@procedure("spy(Point)", effect=IO, module="sys")
def spy(machine: Machine, point: Term) -> None:
    """Makes the tracer stop only at spy points, and adds one: a name, or `$Name/Arity`."""
    tracer = machine.part(Tracer)
    module: str | None
    parts = _parts_of(point)
    match parts:
        case list([":", str(module), inner]):  # the prompt's `module.name`
            parts = _parts_of(inner)
        case _:
            module = None
    match parts:
        case str(name):
            tracer.spy_points.add((module, name, None))
            label = name
        case list(["/", str(name), int(arity)]):
            tracer.spy_points.add((module, name, arity))
            label = f"{name}/{arity}"
        case _:
            note = "A spy point is a name, or $Name/Arity."
            raise error(["invalid_spy_point", point], "spy", note)
    _switch_on(machine, is_spying=True)
    if tracer.is_at_prompt:
        emit(machine.stdout, f"Spy point set on {f'{module}.' if module else ''}{label}.\n")


def _parts_of(term: Term) -> Term:
    return [deref(part) for part in term] if type(term) is list else term


@procedure("nospy", effect=IO, module="sys")
def nospy(machine: Machine) -> None:
    """Removes all spy points, and turns the tracer off."""
    machine.part(Tracer).spy_points.clear()
    notrace(machine)


def _switch_on(machine: Machine, is_spying: bool) -> None:
    tracer = machine.part(Tracer)
    tracer.switch_on(is_spying)
    if not tracer.has_ports and not tracer.is_at_prompt:
        emit(machine.stderr, _NO_PORTS)


@function("$call_port(Module, Goal) = Box", GROUND, effect=IO)
@function("$call_port(Module, Goal, Result) = Box", GROUND, effect=IO)
def call_port(machine: Machine, module: str, goal: Term, result: Term | None = None) -> Box:
    return machine.part(Tracer).call(module, goal, result)


@predicate("$exit_port(Box, Threw)", effect=IO)
def exit_port(machine: Machine, box: Box, threw: int) -> bool:
    """Whether that was the call's last answer. An exception is passed on."""
    tracer, catcher = machine.part(Tracer), machine.part(Catcher)
    if threw:
        tracer.leave(box)
        caught, catcher.caught = catcher.caught, None
        assert caught
        raise caught
    tracer.exit(box, catcher.was_last_answer)
    return catcher.was_last_answer


@procedure("$redo_port(Box)", effect=IO)
def redo_port(machine: Machine, box: Box) -> None:
    machine.part(Tracer).redo(box)


@procedure("$fail_port(Box)", effect=IO)
def fail_port(machine: Machine, box: Box) -> None:
    machine.part(Tracer).fail(box)
