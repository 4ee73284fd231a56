"""All that the machine in C leaves to Python, besides the built-ins and the twins of its walks."""

from __future__ import annotations

import sys

from picatlite.engine.control import Catcher, uncallable
from picatlite.engine.limits import watchdog
from picatlite.engine.machine import Machine
from picatlite.engine.native._machine import Core
from picatlite.engine.terms import Term, Thrown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, NoReturn

    from picatlite.engine.sites import Site


class Bridge:
    """`find_builtin` takes a built-in's module and signature to its function, and its context."""

    def __init__(
        self, machine: Machine, find_builtin: Callable[[Machine, str, str], tuple[object, ...]]
    ) -> None:
        self.machine, self._find_builtin = machine, find_builtin
        self.entries: dict[str, list[Any]] = {}
        self._structures: dict[int, object] = {}
        self.core = machine.native_core = Core(self, machine.trail, self.entries, self._structures)

    def twin_of(self, kind: Callable[[Machine], object]) -> object:
        """The part of the machine that stands for one of the Python engine's."""
        from picatlite.engine.native.parts import TWINS

        return TWINS[kind](self.machine, self.core) if kind in TWINS else kind(self.machine)

    def resolve(self, origin: tuple[str, str, str]) -> tuple[object, ...]:
        kind, module, name = origin
        with watchdog.paused():
            if kind == "builtin":
                return self._find_builtin(self.machine, module, name)
            __import__(module)
            return (getattr(sys.modules[module], name),)

    def entry(self, name: str, arity: int, is_function: int, place: int) -> object:
        """The code for a name that `call` is given. It goes in this place of the name's list."""
        assert self.machine.loader
        code = self.machine.loader.entry(name, arity, bool(is_function))
        codes = self.entries.setdefault(name, [])
        codes += [None] * (place + 1 - len(codes))
        codes[place] = code
        return code

    def refuse_goal(self, goal: Term, is_function: int) -> NoReturn:
        raise uncallable(goal, is_function)

    def stops(self, exception: BaseException, pattern: Term, mark: int) -> bool:
        if not isinstance(exception, (Thrown, OverflowError)):
            return False
        return self.machine.part(Catcher).stops(exception, pattern, mark)

    def failed(self, sites: list[Site]) -> None:
        self.machine.failures += sites
