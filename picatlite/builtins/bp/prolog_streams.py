"""The names by which `bp` knows streams, and its current input and output."""

from __future__ import annotations

from picatlite.builtins.io.streams import Streams, emit, not_a_stream
from picatlite.builtins.registry import IO, STATE, function, procedure
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term
from picatlite.engine.terms.copying import fresh_copy

_CURRENT_INPUT, _CURRENT_OUTPUT = "$input", "$output"


class _Aliases:
    def __init__(self, machine: Machine) -> None:
        self.streams: dict[str, Term] = {
            _CURRENT_INPUT: "stdin",
            _CURRENT_OUTPUT: "stdout",
            "user_input": "stdin",
            "user_output": "stdout",
            "user_error": "stderr",
        }


@function("$picat_stream(StreamOrAlias) = Stream", effect=STATE)
def picat_stream(machine: Machine, stream: Term) -> Term:
    return machine.part(_Aliases).streams.get(stream, stream) if type(stream) is str else stream


@procedure("set_input(Stream)", effect=IO, module="bp")
def set_input(machine: Machine, stream: Term) -> None:
    """Makes this the stream that `bp` reads when it is given none."""
    stream = picat_stream(machine, stream)
    machine.part(Streams).reader(stream, "set_input")  # raises if it is not open for input
    machine.part(_Aliases).streams[_CURRENT_INPUT] = fresh_copy(stream)


@procedure("set_output(Stream)", effect=IO, module="bp")
def set_output(machine: Machine, stream: Term) -> None:
    """Makes this the stream that `bp` writes to when it is given none."""
    stream = picat_stream(machine, stream)
    if machine.part(Streams).writer(stream) is None:
        raise not_a_stream(stream, "set_output")
    machine.part(_Aliases).streams[_CURRENT_OUTPUT] = fresh_copy(stream)


def send(machine: Machine, stream: Term, text: str) -> None:
    stream = picat_stream(machine, stream)
    file = machine.part(Streams).writer(stream)
    if file is None:
        raise not_a_stream(stream, "write_term")
    emit(file, text)
