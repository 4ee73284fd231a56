"""`--profile`: where a run's time went, by sampling, and how its tables were used."""

from __future__ import annotations

import signal
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable
from dis import opmap
from time import process_time
from types import FrameType

from picatlite.diagnostics.excerpts import SourceLines, is_library, is_planner, place
from picatlite.engine.limits import watchdog
from picatlite.engine.limits.sampling import native_run_at, sites_on
from picatlite.engine.limits.watch import NEVER, Watch
from picatlite.engine.machine import Machine
from picatlite.engine.sites import Site
from picatlite.engine.tabling.tables import Tables

_SECONDS_BETWEEN_SAMPLES = 0.002
_MOST_ROWS, _LEAST_SHARE = 10, 0.005
_WIDEST_SOURCE = 60
_RESUME = opmap["RESUME"]
_PLANNER, _LIBRARY = "(the planner)", "(the library)"


class Profiler(Watch):
    """A `with` block of the main thread. Each sample is charged the CPU time since the last.

    A timer signal takes the samples. Its handler can run only in Python code, so the time that the
    native machine spends in C waits for the machine's next poll, which is what calls `check`. Where
    there is no such signal, `check` takes all the samples.
    """

    def __init__(self, machine: Machine) -> None:
        super().__init__()
        self._machine = machine
        machine.part(Tables).counts_calls = True
        self._has_timer = sys.platform != "win32"
        self._seconds: defaultdict[Site | str, float] = defaultdict(float)
        self._sampled_at = self._seconds_in_c = 0.0

    def __enter__(self) -> None:
        is_native = self._machine.is_native
        needs_checks = is_native or not self._has_timer
        self.seconds_to_next_check = _SECONDS_BETWEEN_SAMPLES if needs_checks else NEVER
        self._sampled_at = process_time()
        watchdog.watch(self, NEVER, is_native)
        if sys.platform != "win32":
            signal.signal(signal.SIGPROF, self._on_signal)
            signal.setitimer(signal.ITIMER_PROF, *[_SECONDS_BETWEEN_SAMPLES] * 2)

    def __exit__(self, *exception: object) -> None:
        self.stop()
        watchdog.unwatch(self)

    def stop(self) -> None:
        """Any thread may call this."""
        self.is_active = False
        if sys.platform != "win32":
            signal.setitimer(signal.ITIMER_PROF, 0)

    def check(self, site: Site | None) -> None:
        seconds = self._seconds_in_c if self._has_timer else self._elapsed()
        self._seconds_in_c = 0
        if seconds:
            self._charge(sys._current_frames().get(self.thread), seconds)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        seconds = self._elapsed()
        if self.pauses or not self.is_active or frame is None:  # as when compiling
            return
        # A function that has only just been entered has taken no time.
        if frame.f_code.co_code[frame.f_lasti] == _RESUME:
            frame = frame.f_back
        if frame and native_run_at(frame):
            self._seconds_in_c += seconds
        else:
            self._charge(frame, seconds)

    def _elapsed(self) -> float:
        before, self._sampled_at = self._sampled_at, process_time()
        return self._sampled_at - before

    def _charge(self, frame: FrameType | None, seconds: float) -> None:
        """A library's time counts for the user's goal that called it, but not the planner's."""
        owner: Site | str = ""
        for site in sites_on(frame):
            owner = (
                _PLANNER if is_planner(site.file) else _LIBRARY if is_library(site.file) else site
            )
            if owner != _LIBRARY:
                break
        if owner:
            self._seconds[owner] += seconds

    def report(self, source: SourceLines) -> str:
        by_predicate, by_line = defaultdict[str, float](float), defaultdict[str, float](float)
        sampled = list(self._seconds.items())
        sites = [owner for owner, _ in sampled if isinstance(owner, Site)]
        width = max([len(place(site.file, site.line, 0)) for site in sites], default=0)
        for owner, seconds in sampled:
            if isinstance(owner, Site):
                by_line[f"{place(owner.file, owner.line, 0):{width}}  {_text(owner, source)}"] += (
                    seconds
                )
            by_predicate[owner.predicate if isinstance(owner, Site) else owner] += seconds
        total = sum(by_predicate.values())
        sections = [_times("Predicate", by_predicate, total), _times("Line", by_line, total)]
        if not total:
            sections = [["The run was too short to sample."]]
        sections.append(_table_rows(self._machine.part(Tables)))
        return "\n\n".join("\n".join(section) for section in sections if section)


def _text(site: Site, source: SourceLines) -> str:
    text = " ".join((source.line(site.file, site.line) or "").split())
    text = "".join(character if character.isprintable() else "\ufffd" for character in text)
    return text if len(text) <= _WIDEST_SOURCE else f"{text[: _WIDEST_SOURCE - 3]}..."


def _times(heading: str, seconds: dict[str, float], total: float) -> list[str]:
    ranked = sorted(seconds.items(), key=lambda item: -item[1])[:_MOST_ROWS]
    rows = [
        [f"{amount:.2f} s", f"{amount / total:.0%}", name]
        for name, amount in ranked
        if amount >= _LEAST_SHARE * total
    ]
    return _aligned(["Time", "Share", heading], rows)


def _table_rows(tables: Tables) -> list[str]:
    """A predicate has a table for each set of arguments that its calls leave unbound."""
    calls, hits, sizes = Counter[str](), Counter[str](), Counter[str]()
    for table in list(tables.by_name.values()):
        module, name, arity, _ = table.name
        label = _PLANNER if module == "planner" else f"{name}/{arity}"
        calls[label] += table.calls
        hits[label] += table.hits
        sizes[label] += table.size
    rows = [
        [f"{count:,}", f"{hits[label]:,}", f"{sizes[label]:,}", label]
        for label, count in sorted(calls.items(), key=lambda item: (-item[1], item[0]))
        if count
    ]
    return _aligned(["Calls", "Hits", "Size", "Table"], rows)


def _aligned(headings: list[str], rows: list[list[str]]) -> list[str]:
    """All but the last column hold numbers."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]

    def line(cells: Iterable[str]) -> str:
        *numbers, name = cells
        return "  ".join([*map(str.rjust, numbers, widths), name])

    return [line(cells) for cells in [headings, *rows]] if rows else []
