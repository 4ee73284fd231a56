"""Runs a solver in a thread of its own, so that limits and Ctrl-C can stop it.

The solver waits in that thread with each solution, until the program asks for the next.
"""

from __future__ import annotations

import atexit
import sys
from math import inf
from queue import Empty, SimpleQueue
from threading import Thread, current_thread
from time import monotonic

from picatlite.engine.limits import watchdog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from picatlite.engine.constraints.solving import Solving
    from picatlite.engine.external.problem import Problem

    Values = list[Any]  # of a problem's variables
    Work = Callable[[Callable[[Values], None]], None]  # which passes on each solution

_SECONDS_BETWEEN_POLLS = 0.01
_SECONDS_TO_STOP = 0.7


class Job:
    """The settings of one `solve`, and what its runs of a solver have come to."""

    def __init__(
        self, solving: Solving, problem: Problem, threads: int = 1, seconds: float = inf
    ) -> None:
        self._solving, self._problem = solving, problem
        self.threads, self._deadline = threads, monotonic() + seconds
        self.is_timed = seconds < inf
        self.is_unfinished = False  # whether the latest run stopped before it had its answer
        self.width: int | None = None  # that the widest domains had to be cut down to

    def seconds_left(self) -> float:
        return max(self._deadline - monotonic(), 0)

    def note_bound(self, bound: float) -> None:
        earlier = self._solving.bound
        if earlier is None or self._problem.sign * (bound - earlier) > 0:
            self._solving.bound = bound

    def count(self, nodes: int, failures: int) -> None:
        self._solving.add_counts(nodes, failures)

    def in_background(self, work: Work, interrupt: Callable[[], object]) -> Iterator[Values]:
        run = _Run(work, interrupt, self._note_solution)
        try:
            self._solving.stop_solver = run.stop
            run.start()
            while (values := run.next_solution()) is not None:
                self._solving.stop_solver = None  # another query may have the machine meanwhile
                yield values
                self._solving.stop_solver = run.stop
        finally:
            run.stop()
            if self._solving.stop_solver == run.stop:
                self._solving.stop_solver = None

    def _note_solution(self, values: Values) -> None:
        if self._problem.sign:
            self._solving.objective = values[self._problem.objective]


class _Run(Thread):
    def __init__(
        self, work: Work, interrupt: Callable[[], object], note: Callable[[Values], None]
    ) -> None:
        super().__init__(name="picatlite solver", daemon=True)
        self._work, self._interrupt, self._note = work, interrupt, note
        self._results: SimpleQueue[Values | Exception | None] = SimpleQueue()
        self._requests: SimpleQueue[None] = SimpleQueue()
        self._is_waiting = self._is_called_off = False

    def run(self) -> None:
        _running.add(self)
        try:
            self._work(self._give)
            outcome = None
        except Exception as problem:
            outcome = problem
        _running.discard(self)
        # A report on a limit stops the run while the program still waits, and must go on waiting.
        if not self._is_called_off:
            self._results.put(outcome)

    def next_solution(self) -> Values | None:
        if self._is_waiting:
            self._requests.put(None)
        self._is_waiting = True
        while True:
            try:
                result = self._results.get(timeout=_SECONDS_BETWEEN_POLLS)
                break
            except Empty:
                pass
            watchdog.poll(sys._getframe())
        if isinstance(result, Exception):
            raise result
        return result

    def stop(self) -> None:
        self._is_called_off = True
        self._requests.put(None)
        deadline = monotonic() + _SECONDS_TO_STOP
        # A solver may miss an interrupt that comes before it has started.
        while self.is_alive() and monotonic() < deadline:
            self._interrupt()
            if watchdog.is_watchdog_thread() or self is current_thread():
                return
            self.join(_SECONDS_BETWEEN_POLLS)

    def _give(self, values: Values) -> None:
        self._note(values)
        if not self._is_called_off:
            self._results.put(values)
            self._requests.get()


_running: set[_Run] = set()


@atexit.register
def _stop_all() -> None:
    """A solver that calls back into an interpreter that has shut down aborts the process."""
    for run in list(_running):
        run.stop()
