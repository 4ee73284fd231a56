"""Where a search for a plan stands: what its model may ask, and what is reported about it.

The searches themselves are in stdlib/planner.pi.
"""

from __future__ import annotations

import sys

from picatlite.engine.limits.sampling import sites_on
from picatlite.engine.machine import Machine
from picatlite.engine.search.workspace import Workspace
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms import ARRAY, NIL, RawTerm, Term, deref
from picatlite.engine.terms.copying import fresh_copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from picatlite.engine.sites import Site

# What Picat gives as the resource outside a bounded search.
UNLIMITED = (1 << 56) - 1
NO_LIMIT = (1 << 28) - 1  # the limit of a search that was given none: `no_limit()` in planner.pi

# The items of Planner.registers. They change on the trail, so backtracking restores them.
SEARCH = 0  # the innermost Search
VISIT = 1  # of the state being expanded: its {Limit, Actions, Spent}, it, the visit before, Search
REQUIRED = 2  # the most resource that a guard has asked for, while guards are only being noted


class Search:
    """One call of a search predicate. `table` is a term that the search keeps here."""

    def __init__(self, start: Term, limit: int, table: Term) -> None:
        self.start, self.limit, self.table = start, limit, table
        # Each bound that was tried, and `Planner.expansions` as its round began.
        self.rounds: list[tuple[float, int]] = []
        self.cost: float | None = None  # of the latest plan found
        self.states: list[Term] = []  # along that plan; an unbounded search does not know them
        self.costs: list[float] = []  # of reaching each of those states
        self.shortfall: float | None = None  # the least resource that a step lacked in this round
        # A strict guard passes only if the resource exceeds what it asks for by more than this.
        self.margin: float = 0
        self.had_tie = False  # whether a strict guard has failed by no more than that in this round
        self.met_real = False  # whether a cost, or what such a guard asked for, was a real
        self.resource_was_read = False  # by the model, other than in a guard
        self.notes_guards = False  # whether the model's guards all pass, and set REQUIRED
        self.met_strict_guard = False  # while they do
        # Whether the bound may rise by all that a guard lacks. If not, it rises by 1, as in Picat.
        self.may_skip_rounds = False

    # These serve only the account of a search, and are set only for an outermost one.
    predicate = ""  # the search predicate's name, once the search has ended
    plans: Term = NIL  # what it found: an array for each plan, with the actions first
    callers: Sequence[Site] = ()  # if it found none, the goals under way then, innermost first
    refused_bound: float | None = None  # the frontier search's next, if the limit was below it
    # `Planner.counts` as it began and as it ended.
    began_at = (0, 0, 0)
    ended_at: tuple[int, int, int] | None = None


class Planner:
    def __init__(self, machine: Machine) -> None:
        self.trail, self._machine = machine.trail, machine
        self._no_search = Search(NIL, UNLIMITED, NIL)
        no_visit = ([ARRAY, UNLIMITED, NIL, 0], NIL, None, self._no_search)
        self.registers: list[RawTerm] = [self._no_search, no_visit, 0]
        self.last_search: Search | None = None  # the latest that no other search called
        self.last_solved: Search | None = None  # the latest to find a plan, at any depth
        self.search_count = self.expansions = 0
        self.bound: float | None = None

    @property
    def is_searching(self) -> bool:
        return self.registers[SEARCH] is not self._no_search

    def counts(self) -> tuple[int, int, int]:
        """The searches begun, the states expanded and the states stored, so far."""
        return self.search_count, self.expansions, self._machine.part(Workspace).states_stored

    def begin(self, search: Search) -> None:
        if self.registers[SEARCH] is self._no_search:
            self.last_search, search.began_at = search, self.counts()
        self.search_count += 1
        self.trail.append((self.registers, SEARCH, self.registers[SEARCH]))
        self.registers[SEARCH] = search

    def end(self, predicate: str, plans: Term) -> None:
        """Record the outcome of the search that has just been backtracked over."""
        if (search := self.last_search) and self.registers[SEARCH] is self._no_search:
            search.predicate, search.plans, search.ended_at = predicate, plans, self.counts()
            if type(plans) is not tuple:
                search.callers = list(sites_on(sys._getframe()))

    def note_plan(self, cost: float) -> None:
        """Record that the states that the innermost search has entered lie along a plan."""
        search, visit = self.registers[SEARCH], self.registers[VISIT]
        is_shared = self._machine.part(Tables).store.is_shared
        states: list[Term] = []
        costs: list[RawTerm] = []
        while visit and visit[3] is search:
            node: RawTerm = deref(visit[0])
            _, state, visit, _ = visit
            # Backtracking would undo the bindings and updates in a state that is not shared.
            states.append(state if is_shared(state) else fresh_copy(state))
            costs.append(deref(node[3]))
        search.cost, search.states, search.costs = cost, states[::-1], costs[::-1]
        self.last_solved = search
