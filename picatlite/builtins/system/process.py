"""The process: its clock, its memory, its end, and commands that it runs."""

from __future__ import annotations

import gc
import sys
import time

from picatlite.builtins.io.files import environment_value
from picatlite.builtins.io.streams import Streams, emit, io_error, name_of
from picatlite.builtins.registry import (
    GROUND,
    INT,
    IO,
    NEVER,
    OUTPUT,
    STATE,
    function,
    procedure,
    relation,
)
from picatlite.engine.errors import Halt, Thrown, error, indicator
from picatlite.engine.limits.memory import peak
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, make_list
from picatlite.syntax.encodings import from_bytes, to_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import TextIO

_WORD = 8  # bytes

_HELP = """\
 Goal, Goal, ...    run a query; `;` asks for its next answer
 X = f(A, ...)      evaluate a function
 cl("file")         compile and load file.pi
 cl                 type rules in, and end them with Ctrl-D
 help(name)         describe a predicate or function, or search for a word
 listing(name)      show the source of one of your definitions
 time(Goal)         run Goal and print the CPU time that it took
 trace, notrace     turn the tracer on or off
 spy name           make the tracer stop at a predicate
 halt, Ctrl-D       leave
"""


class _Meters:
    def __init__(self, machine: Machine) -> None:
        self.last_runtime = 0


@function("$cpu_milliseconds() = Milliseconds", INT, effect=STATE, module="sys")
def cpu_milliseconds() -> int:
    """The CPU time of this process so far."""
    return time.process_time_ns() // 1_000_000


@relation("statistics(-Key, -Value)", GROUND, effect=STATE, module="sys")
def statistics(machine: Machine) -> Iterator[tuple[Term, Term]]:
    """Gives each of Picat's keys: `runtime` is CPU milliseconds as `[Total,SinceLastAsked]`, and
    `heap` and `trail` are `[Bytes,0]`; `backtracks` counts those of labelling; the rest, which
    Python does not measure, hold zeros."""
    meters, now = machine.part(_Meters), cpu_milliseconds()
    elapsed, meters.last_runtime = now - meters.last_runtime, now
    yield "runtime", make_list([now, elapsed])
    yield "program", make_list([0, 0])
    yield "heap", make_list([peak(), 0])
    yield "control", make_list([0, 0])
    yield "trail", make_list([len(machine.trail) * _WORD, 0])
    yield "table", make_list([0, 0])
    yield from [("table_blocks", 0), ("gc", 0), ("backtracks", backtracks(machine)), ("gc_time", 0)]


@function("$backtracks() = Count", INT, effect=STATE, module="sys")
def backtracks(machine: Machine) -> int:
    from picatlite.engine.constraints.solving import Solving

    return machine.part(Solving).failures


@function("statistics_all() = Pairs", GROUND, effect=STATE, module="sys")
def statistics_all(machine: Machine) -> Term:
    """Every `[Key,Value]` of `statistics/2`."""
    return make_list([make_list(pair) for pair in statistics(machine)])


@procedure("statistics", effect=STATE, module="sys")
def print_statistics(machine: Machine) -> None:
    """Prints the CPU time and memory used so far, on standard error."""
    machine.part(Streams).flush_all()
    emit(
        machine.stderr,
        f"CPU time:    {cpu_milliseconds():15,} ms\n"
        f"Peak memory: {peak():15,} bytes\n"
        f"Trail:       {len(machine.trail):15,} entries\n",
    )


@procedure("garbage_collect", effect=OUTPUT, module="sys")
def garbage_collect() -> None:
    """Frees recent cyclic garbage; all other garbage is freed as soon as it arises."""
    gc.collect(0)


@procedure("garbage_collect(Size)", effect=OUTPUT, module="sys")
def garbage_collect_for(size: Term) -> None:
    """Is `garbage_collect`; memory grows on demand, so the size is not used."""
    if type(size) is Var:
        raise error("instantiation_error", indicator(">=", 2))
    if type(size) is str:
        raise error(["type_error", "evaluable", indicator(size, 0)], indicator(">=", 2))
    garbage_collect()


@function("command(Command) = Status", INT, effect=IO, module="sys")
def command(machine: Machine, line: Term) -> Term:
    """Runs a shell command and gives its wait status: 256 times its exit status."""
    import subprocess

    text = name_of(line)
    if text is None:
        raise error(["type_args", "string_expected", line, Var()], "b_SYSTEM0_cf")
    machine.part(Streams).flush_all()
    try:
        done = subprocess.run(
            text if sys.platform == "win32" else to_bytes(text),  # UTF-8, in every locale
            shell=True,
            stdout=_descriptor(machine.stdout) or subprocess.PIPE,
            stderr=_descriptor(machine.stderr) or subprocess.PIPE,
        )
    except (OSError, ValueError) as problem:
        raise io_error(problem, "run the command", "command") from None
    emit(machine.stdout, from_bytes(done.stdout or b""))
    emit(machine.stderr, from_bytes(done.stderr or b""))
    return done.returncode << 8 if done.returncode >= 0 else -done.returncode


def _descriptor(file: TextIO) -> int | None:
    """None for a stream that a host captures.

    Jupyter's streams have no buffer, but do have a descriptor, which leads past the notebook.
    """
    try:
        return file.buffer.fileno()
    except (OSError, ValueError, AttributeError):
        return None


@function("picat_path() = String", GROUND, effect=STATE, module="sys")
def picat_path() -> Term:
    """The value of the environment variable `PICATPATH`."""
    value = environment_value("PICATPATH")
    if value is None:
        raise error(["existence_error", "PICATPATH"], "picat_path", "PICATPATH is not set.")
    return make_list(value)


@procedure("nolog", effect=OUTPUT, module="sys")
def nolog() -> None:
    """Is accepted for Picat's sake; picatlite keeps no log to turn off."""


@procedure("help", effect=IO, module="sys")
def print_help(machine: Machine) -> None:
    """Lists the usual commands of the interactive prompt."""
    emit(machine.stdout, _HELP)


@procedure("halt", NEVER, effect=IO, module="sys")
@procedure("exit", effect=IO, module="sys")
def halt() -> None:
    """Ends the program with exit status 0."""
    raise Halt


@procedure("abort", NEVER, effect=STATE, module="sys")
def abort() -> None:
    """Throws `abort`, which ends the program or the query unless it is caught."""
    raise Thrown("abort", "The program called abort.")


@procedure("handle_exception(Cause, Source)", effect=STATE)
def handle_exception(cause: Term, source: Term) -> None:
    """Throws `error(Cause,Source)`."""
    raise error(cause, source)
