"""The state of one running Picat system.

Each machine has its own program, trail, tables, facts, maps and open files. What belongs to the
process they share: the working folder, the environment, the memory that limits measure, the
watchdog, and the native machine's pools of freed objects.
"""

from __future__ import annotations

import sys
from collections import deque

from picatlite.engine.sites import Site
from picatlite.engine.terms.trail import Trail

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol, TextIO, TypeVar

    Part = TypeVar("Part")

    class Loader(Protocol):
        """All that the engine knows of the compiler."""

        traces: bool

        @property
        def solver(self) -> str:
            """The kind of constraint model that the running program needs: cp, sat or mip."""

        def entry(self, name: str, arity: int, is_function: bool) -> Any:
            """The code for a call of a name, in the form that the running engine calls."""

        def load_file(self, name: str) -> None: ...

        def load_text(self, text: str, name: str) -> None: ...

        def check_file(self, name: str) -> None: ...

        def module_names(self) -> list[str]: ...


class Machine:
    def __init__(self) -> None:
        self.trail: Trail = []
        self.stdin: TextIO = sys.stdin
        self.stdout: TextIO = sys.stdout
        self.stderr: TextIO = sys.stderr
        # The latest goals whose failure made a caller fail too, for the report if `main` does.
        self.failures: deque[Site] = deque(maxlen=1000)
        self.loader: Loader | None = None
        # While the native engine runs the machine: makes the parts that belong to an engine.
        self.native_twin_of: Callable[[Any], Any] | None = None
        self.native_core: Any = None  # and its state in C
        self._parts: dict[object, Any] = {}

    @property
    def is_native(self) -> bool:
        return self.native_twin_of is not None

    def part(self, kind: Callable[[Machine], Part]) -> Part:
        """This machine's one instance of a class that holds state, made on first use."""
        if kind not in self._parts:
            twin_of = self.native_twin_of if _belongs_to_engine(kind) else None
            self._parts[kind] = twin_of(kind) if twin_of else kind(self)
        part: Part = self._parts[kind]
        return part

    def switch_engine(self, native_twin_of: Callable[[Any], Any] | None) -> None:
        """The tables are lost. Facts, maps and streams stay."""
        self.native_twin_of = native_twin_of
        self._parts = {k: part for k, part in self._parts.items() if not _belongs_to_engine(k)}


def _belongs_to_engine(kind: object) -> bool:
    return getattr(kind, "belongs_to_engine", False)
