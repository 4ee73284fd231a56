"""The state of one running Picat system. Two machines share nothing."""

from __future__ import annotations

import sys

from picatlite.engine.trail import Trail

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TextIO, TypeVar

    Part = TypeVar("Part")


class Machine:
    def __init__(self) -> None:
        self.trail: Trail = []
        self.stdin: TextIO = sys.stdin
        self.stdout: TextIO = sys.stdout
        self.stderr: TextIO = sys.stderr
        self._parts: dict[object, Any] = {}

    def part(self, kind: Callable[[Machine], Part]) -> Part:
        """This machine's one instance of a class that holds state, made on first use."""
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: Part = self._parts[kind]
        return part
