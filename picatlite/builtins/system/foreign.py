"""Calls of the Python functions that a host program has registered."""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_ATOMS
from picatlite.builtins.registry import IO, predicate
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class ForeignFunctions:
    """Each takes a list of arguments, and returns a term, or None to fail."""

    def __init__(self, machine: Machine) -> None:
        self.by_label: dict[str, Callable[[Term], Term | None]] = {}


@predicate("$python(Label, Arguments, -Value)", can=MAKE_ATOMS)
@predicate("$python_with_effects(Label, Arguments, -Value)", effect=IO, can=MAKE_ATOMS)
def call_python(machine: Machine, label: str, arguments: Term) -> Term | None:
    return machine.part(ForeignFunctions).by_label[label](arguments)
