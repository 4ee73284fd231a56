"""Decides when the frontier search and deepening give way to each other.

The frontier search lists all of a state's successors before it tries one, and runs parts of the
model that deepening would not. So it can get stuck where deepening answers at once. Both return
the same plan, so they take turns until one of them ends: see stdlib/planner/turns.pi.
"""

from __future__ import annotations

import sys
from time import process_time

from picatlite.engine.errors import Thrown
from picatlite.engine.limits.watch import NEVER, Watch
from picatlite.engine.limits.watchdog import unwatch, watch
from picatlite.engine.machine import Machine
from picatlite.engine.search.planner import SEARCH, Planner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picatlite.engine.sites import Site

_SECONDS_BETWEEN_CHECKS = 0.02
_LONGEST_GAP = 0.05  # a longer one between two checks was a pause, such as for compiling
# What the frontier search is allowed with a patience of 1.
_SECONDS_PER_STATE = 0.2
_SUCCESSORS_PER_STATE = 1000
# Deepening's turn is this many times as long as the frontier search's last one.
_SHARE_OF_DEEPENING = 4


class _TurnOver(Thrown):
    """As it is an alarm, a `catch` in the model lets it pass."""

    def __init__(self) -> None:
        super().__init__(["$alarm", "turn"])


class _Turn(Watch):
    """Watches the search that has just begun."""

    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self.seconds_to_next_check = _SECONDS_BETWEEN_CHECKS
        self.seconds = self._seconds_on_one_state = 0.0
        self._planner, self._search = planner, planner.registers[SEARCH]
        self._checked_at, self._expansions = process_time(), planner.expansions

    def is_over(self) -> bool:
        raise NotImplementedError

    def check(self, site: Site | None) -> type[BaseException] | None:
        if self._planner.registers[SEARCH] is not self._search:
            return None
        self.attempts_to_skip = sys.maxsize  # never interrupt a function that the host registered
        now, expansions = process_time(), self._planner.expansions
        gap = min(now - self._checked_at, _LONGEST_GAP)
        self.seconds += gap
        is_on_same_state = expansions == self._expansions
        self._seconds_on_one_state = self._seconds_on_one_state + gap if is_on_same_state else 0
        self._checked_at, self._expansions = now, expansions
        return _TurnOver if self.is_over() else None

    def on_raise(self) -> None:
        unwatch(self)


class _FrontierTurn(_Turn):
    """Lasts until states prove to have very many successors, or one takes very long."""

    def __init__(self, planner: Planner, patience: int) -> None:
        super().__init__(planner)
        self._patience, self._counts_before = patience, planner.counts()
        self.edges = 0  # of the states that have many

    def is_over(self) -> bool:
        counts = zip(self._planner.counts(), self._counts_before, strict=True)
        _, expanded, stored = [now - before for now, before in counts]
        successors = max(self.edges, stored)  # edges are not noted until a state has them all
        # The more work there is to lose, the longer it waits.
        longest_wait = max(self._patience * _SECONDS_PER_STATE, self.seconds / 2)
        return (
            successors > self._patience * _SUCCESSORS_PER_STATE * (expanded + 1)
            or self._seconds_on_one_state > longest_wait
        )


class _DeepeningTurn(_Turn):
    """Does not end while one state takes long, as the frontier search must do that work too."""

    def __init__(self, planner: Planner, length: float) -> None:
        super().__init__(planner)
        self._length = length

    def is_over(self) -> bool:
        return self.seconds > self._length and not self._seconds_on_one_state


class Turns:
    """A model that takes turns never searches itself, so one turn at most is under way."""

    def __init__(self, machine: Machine) -> None:
        self._planner, self._is_polled = machine.part(Planner), machine.is_native
        self._latest: _Turn | None = None

    def begin_frontier(self, patience: int) -> None:
        self._begin(_FrontierTurn(self._planner, patience))

    def begin_deepening(self) -> None:
        seconds_of_frontier = self._latest.seconds if self._latest else 0
        self._begin(_DeepeningTurn(self._planner, _SHARE_OF_DEEPENING * seconds_of_frontier))

    def note_edges(self, count: int) -> None:
        if isinstance(self._latest, _FrontierTurn):
            self._latest.edges += count

    def end(self) -> None:
        if self._latest:
            unwatch(self._latest)
            self._latest = None

    def _begin(self, turn: _Turn) -> None:
        self._latest = turn
        watch(turn, NEVER, self._is_polled)
