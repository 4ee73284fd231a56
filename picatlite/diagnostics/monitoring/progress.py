"""What a search tells its user: a live line while it lasts, and a summary at the end."""

from __future__ import annotations

import os
from _thread import RLock
from time import monotonic, process_time

from picatlite.engine.constraints.solving import Solving
from picatlite.engine.limits.memory import format_size, peak, usage
from picatlite.engine.machine import Machine
from picatlite.engine.search.planner import NO_LIMIT, UNLIMITED, Planner
from picatlite.engine.search.workspace import Workspace
from picatlite.engine.tabling.tables import Tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TextIO

_SECONDS_BEFORE_SHOWING = 2.0
_SECONDS_BETWEEN_DRAWS = 0.25
_SECONDS_OF_STANDSTILL = 2.0  # after which a search counts as over
# With fewer, the time or the memory went into the model's own goals, and not into its states.
_EXPANSIONS_OF_LARGE_SEARCH = 500
_MOST_BARS, _LONGEST_BAR = 12, 40
_ERASE = "\r\x1b[K"


def live_line(machine: Machine) -> LiveLine | None:
    """An observer for a Guard, if there is a terminal to draw on."""
    try:
        is_terminal = machine.stderr.isatty() and os.environ.get("TERM") != "dumb"
    except (AttributeError, ValueError):
        return None
    return LiveLine(machine) if is_terminal else None


def summary(machine: Machine, seconds: float) -> str:
    planner, tables = machine.part(Planner), machine.part(Tables)
    rows = {
        "States expanded": f"{planner.expansions:,}",
        "Table entries": f"{entry_count(tables) + machine.part(Workspace).states_stored:,}",
        "Shared cells": f"{len(tables.store):,}",
        "Time": f"{seconds:.2f} s ({process_time():.2f} s of CPU)",
        "Peak memory": format_size(most) if (most := peak()) else "unknown",
    }
    if (solving := machine.part(Solving)).is_used:
        counts: dict[str, float] = {"Search nodes": solving.nodes, "Failures": solving.failures}
        if solving.objective is not None:
            counts["Best objective"] = solving.objective
        rows = {name: f"{count:,}" for name, count in counts.items()} | rows
    lines = [f"{name + ':':17}{value}" for name, value in rows.items()]
    return "\n".join(lines + _bar_chart(planner))


def is_in_large_search(machine: Machine) -> bool:
    planner = machine.part(Planner)
    search = planner.last_search if planner.is_searching else None
    expansions = planner.expansions - search.began_at[1] if search else 0
    return expansions >= _EXPANSIONS_OF_LARGE_SEARCH


def _bar_chart(planner: Planner) -> list[str]:
    """The states that the last search expanded at each bound. Many bounds share a bar."""
    search = planner.last_search
    rounds = list(search.rounds) if search else []
    if len(rounds) < 2:
        return []
    step, bars = -(-len(rounds) // _MOST_BARS), []
    for start in range(0, len(rounds), step):
        group, following = rounds[start : start + step], rounds[start + step : start + step + 1]
        ends = dict.fromkeys([_bound_text(group[0][0]), _bound_text(group[-1][0])])
        until = following[0][1] if following else planner.expansions
        bars.append((" to ".join(ends), until - group[0][1]))
    most = max(1, *[count for _, count in bars])
    left, right = max(5, *[len(label) for label, _ in bars]), max(8, len(f"{most:,}"))
    lines = ["", f"{'Bound':>{left}}  {'Expanded':>{right}}"]
    for label, count in bars:
        bar = "#" * -(-count * _LONGEST_BAR // most)
        lines.append(f"{label:>{left}}  {count:>{right},}  {bar}".rstrip())
    return lines


def _bound_text(bound: float) -> str:
    return "none" if bound == NO_LIMIT else str(bound) if type(bound) is int else f"{bound:.6g}"


def entry_count(tables: Tables) -> int:
    while True:
        try:
            return tables.entry_count()
        except RuntimeError:  # the program, in another thread, has just added a table
            continue


class LiveLine:
    """Draws only at the start of a line, and steps aside for all that the program writes."""

    def __init__(self, machine: Machine) -> None:
        self._machine, self._terminal = machine, machine.stderr
        self._planner, self._tables = machine.part(Planner), machine.part(Tables)
        self._solving = machine.part(Solving)
        self.lock = RLock()
        self.is_shown = self.was_disturbed = False
        self.is_at_line_start = True
        self._is_running = False
        self._counts = (0, 0, 0)
        self._counted_at = self._advanced_at = self._search_began_at = 0.0

    def start(self) -> None:
        machine = self._machine
        streams: list[Any] = [_Yielding(file, self) for file in (machine.stdout, machine.stderr)]
        machine.stdout, machine.stderr = streams
        self._counts = self._latest_counts()
        self._counted_at = self._advanced_at = self._search_began_at = monotonic()
        self._is_running = True

    def stop(self) -> None:
        self._is_running = False
        for name in ("stdout", "stderr"):
            if isinstance(stream := getattr(self._machine, name), _Yielding):
                setattr(self._machine, name, stream.file)
        if self.is_shown:
            self.hide()

    def hide(self) -> None:
        with self.lock:
            self.was_disturbed = True
            if self.is_shown:
                self.is_shown = False
                self._send(_ERASE)

    def update(self) -> None:
        # The watchdog must never wait for a program that is blocked on its output.
        if monotonic() - self._counted_at >= _SECONDS_BETWEEN_DRAWS and self.lock.acquire(False):
            try:
                self._refresh(monotonic())
            finally:
                self.lock.release()

    def _latest_counts(self) -> tuple[int, int, int]:
        return self._planner.expansions, entry_count(self._tables), self._solving.nodes

    def _refresh(self, now: float) -> None:
        (old_states, old_entries, old_nodes), interval = self._counts, now - self._counted_at
        states, entries, nodes = self._counts = self._latest_counts()
        self._counted_at = now
        was_disturbed, self.was_disturbed = self.was_disturbed, False
        if self._counts == (old_states, old_entries, old_nodes):
            if now - self._advanced_at >= _SECONDS_OF_STANDSTILL:
                self._search_began_at = now
                self.hide()
            return
        self._advanced_at = now
        if now - self._search_began_at < _SECONDS_BEFORE_SHOWING or was_disturbed:
            return
        if states > old_states:
            bound = self._planner.bound
            parts = [] if bound is None or bound >= UNLIMITED else [f"bound {bound:.8g}"]
            parts += [f"{states:,} states", f"{(states - old_states) / interval:,.0f}/s"]
        elif nodes > old_nodes:
            objective = self._solving.objective
            parts = [] if objective is None else [f"objective {objective:,}"]
            parts += [f"{nodes:,} nodes", f"{self._solving.failures:,} failures"]
            parts.append(f"{(nodes - old_nodes) / interval:,.0f}/s")
        else:
            rate = max(entries - old_entries, 0) / interval
            parts = [f"{entries:,} table entries", f"{rate:,.0f}/s"]
        self._draw([*parts, format_size(size)] if (size := usage()[0]) else parts)

    def _draw(self, parts: list[str]) -> None:
        if self._is_running and self.is_at_line_start:
            self.is_shown = True
            # A line that wrapped could not be erased.
            self._send(_ERASE + " | ".join(parts)[: self._width() - 1])

    def _width(self) -> int:
        try:
            return os.get_terminal_size(self._terminal.fileno()).columns or 80
        except (OSError, ValueError):
            return 80

    def _send(self, text: str) -> None:
        try:
            self._terminal.write(text)
            self._terminal.flush()
        except (OSError, ValueError):
            self._is_running = False


class _Yielding:
    """An output stream that has the live line erased before anything reaches it."""

    def __init__(self, file: TextIO, line: LiveLine) -> None:
        self.file, self._line = file, line
        self._is_terminal = file.isatty()

    def write(self, text: str) -> int:
        line = self._line
        with line.lock:
            if line.is_shown:
                line.hide()
            line.was_disturbed = True
            if text and self._is_terminal:
                line.is_at_line_start = text[-1] == "\n"
            return self.file.write(text)

    def flush(self) -> None:
        """This also comes before each wait for input, and before a shell command."""
        self._line.hide()
        self.file.flush()

    def __getattr__(self, name: str) -> object:
        return getattr(self.file, name)
