"""One compiled entry, loaded on a machine, and the way back from its code to the source."""

from __future__ import annotations

from picatlite.engine.machine import Machine
from picatlite.engine.sites import Site

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import FrameType
    from typing import Any

    from picatlite.engine.control import Continuation, Entry, Signal
    from picatlite.engine.terms import Term

CODE_FILE = "<picat>"
_LINES_SEARCHED = 8


class Unit:
    def __init__(self, machine: Machine, image: tuple[Any, ...], outputs: list[str]) -> None:
        self.outputs = outputs
        code, is_nondeterministic, sites, line_sites = image
        namespace: dict[str, Any] = {
            "machine": machine,
            "SITES": list(map(Site, sites)),
            "LINE_SITES": line_sites,
        }
        exec(code, namespace)
        entry = namespace["entry"]

        def run_once(inputs: Sequence[Term], k: Continuation) -> Signal:
            answer = entry(inputs)
            return None if answer is None else (k, answer)

        # Takes the inputs and a continuation, whose result `control.resume` must finish.
        self.run: Entry = entry if is_nondeterministic else run_once
        self.entry = self.run  # what `call/N` calls


def site_of(frame: FrameType, line: int) -> Site | None:
    """The source of a line that a frame of compiled code is at."""
    if frame.f_code.co_filename != CODE_FILE or not line:
        return None
    number = frame.f_globals["LINE_SITES"][line - 1]
    site: Site | None = frame.f_globals["SITES"][number] if number >= 0 else None
    return site


def site_near(frame: FrameType) -> Site | None:
    """The source of a frame's line, or else of the next line that has any.

    Threads mostly switch on entry to a function, whose first lines have none.
    """
    if frame.f_code.co_filename != CODE_FILE:
        return None
    line = frame.f_lineno or frame.f_code.co_firstlineno
    last = min(line + _LINES_SEARCHED, len(frame.f_globals.get("LINE_SITES", ())))
    for later in range(line, last + 1):
        if site := site_of(frame, later):
            return site
    return None
