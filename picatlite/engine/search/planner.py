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


class KnownPlan:
    """A plan found, which is {Actions, Cost, Final}, with the states along it and their costs."""

    def __init__(self, found: RawTerm, search: Search) -> None:
        self.found, self.states, self.costs = found, search.states, search.costs
        self.actions: Term = found[1]
        self.cost: float = found[2]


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
        self.proven_bound: float = 0  # no plan costs less
        self.best: KnownPlan | None = None

    outer: Search | None = None  # the search whose model called this one

    # These are set only by the searches of stdlib/planner/anytime.pi.
    lacks_path = False  # whether it cannot tell the model which actions led to a state
    takes_guesses = False  # whether an estimate that is too high does no harm just now
    is_hurried = False  # whether it stands in for an optimal search
    ends_by = 0.0  # by `monotonic`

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
        self.last_hurried: Search | None = None
        self.seconds_to_improve = 0.0  # as `--improve-for` gives them

    @property
    def is_searching(self) -> bool:
        return self.registers[SEARCH] is not self._no_search

    @property
    def unfinished(self) -> Search | None:
        """The last outermost search, if it is under way or was stopped."""
        return self.last_search if self.last_search and not self.last_search.ended_at else None

    def counts(self) -> tuple[int, int, int]:
        """The searches begun, the states expanded and the states stored, so far."""
        return self.search_count, self.expansions, self._machine.part(Workspace).states_stored

    def begin(self, search: Search) -> None:
        if self.registers[SEARCH] is self._no_search:
            self.last_search, search.began_at = search, self.counts()
        self.search_count += 1
        search.outer = self.registers[SEARCH]
        self.trail.append((self.registers, SEARCH, self.registers[SEARCH]))
        self.registers[SEARCH] = search

    def end(self, predicate: str, plans: Term) -> None:
        """Record the outcome of the search that has just been backtracked over."""
        if (search := self.unfinished) and self.registers[SEARCH] is self._no_search:
            search.predicate, search.plans, search.ended_at = predicate, plans, self.counts()
            if type(plans) is not tuple:
                search.callers = list(sites_on(sys._getframe()))
            else:
                search.best = KnownPlan(deref(plans[0]), search)
                if predicate.startswith("best_") and not search.is_hurried:
                    search.proven_bound = search.best.cost

    def suspend(self, predicate: str, plans: Term) -> None:
        """Step out of the innermost search, until this is backtracked over, to give an answer."""
        search = self.last_solved = self.registers[SEARCH]
        self.trail.append((self.registers, SEARCH, search))
        self.registers[SEARCH] = search.outer
        if not self.is_searching:
            search.predicate, search.plans, search.ended_at = predicate, plans, self.counts()

    def resume(self) -> None:
        if (search := self.registers[SEARCH]).outer is self._no_search:
            self.last_search, search.ended_at = search, None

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
