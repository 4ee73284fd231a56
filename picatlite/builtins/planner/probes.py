"""The primitives of a model that is being searched again, to explain a search.

diagnostics/searches/ compiles them into its own copy of the program.
"""

from __future__ import annotations

from picatlite.builtins.registry import STATE, function, procedure
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Probes:
    def __init__(self, machine: Machine) -> None:
        self.listener: Callable[[int, Term], None] | None = None


class Unrepeatable(Exception):
    """A goal was reached whose effect the user would see. Picat's `catch` does not stop this."""


@procedure("$probe(Number, Values)", effect=STATE, state=Probes)
def probe(probes: Probes, number: int, values: Term) -> None:
    if probes.listener:
        probes.listener(number, values)


@procedure("$skipped(Args...)", effect=STATE)
def skipped(*args: Term) -> None:
    """Stands in for output."""


@procedure("$unrepeatable_goal(Args...)", effect=STATE)
@function("$unrepeatable_value(Args...) = Value", effect=STATE)
def unrepeatable(*args: Term) -> Term:
    raise Unrepeatable
