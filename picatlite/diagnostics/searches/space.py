"""The part of a model's state space that has been searched again, and the search that finds it."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from time import process_time
from typing import NamedTuple

from picatlite.builtins.planner.probes import Unrepeatable
from picatlite.diagnostics.searches.model import Model, Move, Visit
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.limits.memory import usage
from picatlite.engine.search.planner import NO_LIMIT
from picatlite.engine.terms import NIL, RawTerm, Term, Thrown
from picatlite.engine.terms.keys import variant_key

_STATES_PER_EXPANSION = 4  # how many states may be stored for each that may be expanded
MOST_MOVES = 5000  # from one state; action/4 may have endless answers
_BYTES_OF_BUDGET = 100 << 20  # for a model with large states
# The limits on a model that never returns.
_MOST_SECONDS, _MOST_BYTES = 5, 256 << 20


class Budget(NamedTuple):
    expansions: int
    seconds: float  # of CPU time


class Node:
    def __init__(self, state: Term) -> None:
        self.state = state
        # The cheapest known way here: its cost, its last edge, and its actions, latest first.
        self.spent = math.inf
        self.entry: Edge | None = None
        self.actions: Term = NIL
        self.ending: float | None = None  # the cost of finishing here, if it is final
        self.estimate: float | None = 0  # None where the heuristic fails
        self.edges: list[Edge] | None = None  # once it is expanded


class Edge(NamedTuple):
    source: Node
    target: Node
    move: Move


class _BudgetSpent(Exception):
    pass


class Space:
    """`bound` is the most that a plan may cost."""

    def __init__(
        self, model: Model, start: Term, budget: Budget, bound: float, uses_heuristic: bool
    ) -> None:
        self.model, self.bound, self._budget = model, bound, budget
        self.uses_heuristic = uses_heuristic and model.heuristic is not None
        self.start = Node(start)
        self.start.spent = 0
        self.nodes: dict[Hashable, Node] = {}
        self.expansions = 0
        self.goal: Node | None = None  # where the cheapest plan ends
        self.next_bound: float | None = None  # the least that would let the search go further
        self.is_complete = False  # whether the search ended by itself
        self.obstacle: BaseException | None = None  # what ended it, if not the budget
        self._deadline = self._most_memory = math.inf

    def explore(self, search: Callable[[], None]) -> None:
        """Run a search that calls `expand`, until it ends or the budget does."""
        self.is_complete = self._within_budget(search)

    def _within_budget(self, search: Callable[[], None]) -> bool:
        def run() -> None:
            if not self.nodes:
                self.nodes[variant_key(self.start.state)] = self.start
                self._assess(self.start, self._visit(self.start))
            self._deadline = process_time() + self._budget.seconds  # the model is compiled by now
            self._most_memory = usage()[0] + _BYTES_OF_BUDGET
            search()

        return self.guarded(run)

    def guarded(self, action: Callable[[], None]) -> bool:
        """Run an action that calls the model. Return whether it ran to its end."""
        try:
            Guard(self.model.sandbox.machine, _MOST_SECONDS, usage()[0] + _MOST_BYTES).run(action)
        except _BudgetSpent:
            return False
        except (Thrown, OverflowError, Unrepeatable, LimitExceeded) as obstacle:
            self.obstacle = obstacle
            return False
        return True

    def expand(self, node: Node) -> list[Edge]:
        most = self._budget.expansions
        is_full = len(self.nodes) > most * _STATES_PER_EXPANSION or usage()[0] > self._most_memory
        if is_full or self.expansions >= most or process_time() > self._deadline:
            raise _BudgetSpent
        self.expansions += 1
        visit = self._visit(node)
        moves, wants_more = self.model.moves(visit, MOST_MOVES)
        if wants_more and self.bound < NO_LIMIT:
            moves += self.model.unaffordable_moves(visit, MOST_MOVES)
        node.edges = [Edge(node, self._target(visit, move), move) for move in moves]
        if len(moves) >= MOST_MOVES:
            raise _BudgetSpent
        return node.edges

    def cheapest_first(self, weight: Callable[[Move], float] = lambda move: move.cost) -> None:
        """A*, up to the first plan or the bound."""
        order = count()
        queue: list[tuple[float, float, int, Node, Edge | None, bool]] = []
        entered: dict[Node, float] = {}

        def enqueue(node: Node, spent: float, entry: Edge | None, required: float) -> None:
            if node.estimate is not None and spent < entered.get(node, math.inf):
                total = max(spent + max(node.estimate, 0), required)
                heappush(queue, (total, -spent, next(order), node, entry, False))

        enqueue(self.start, 0, None, 0)
        while queue:
            total, spent, _, node, entry, is_plan = heappop(queue)
            spent = -spent
            if not is_plan and spent >= entered.get(node, math.inf):
                continue
            if exceeds(total, self.bound):
                self.next_bound = total
                return
            if is_plan:
                self.goal = node
                return
            entered[node] = spent
            enter(node, entry, spent)
            if node.ending is not None:
                heappush(queue, (spent + node.ending, -math.inf, next(order), node, None, True))
                if not self.model.has_final_actions:
                    continue
            for edge in self.expand(node):
                enqueue(edge.target, spent + weight(edge.move), edge, spent + edge.move.required)

    def follow(self, steps: Sequence[Callable[[Edge], bool]]) -> list[Edge] | None:
        """The cheapest path to a final state whose edges pass these tests in turn, if there is one.

        It may leave the last tests unused, as `final/3` can add actions of its own. If the budget
        runs out, the result is the start of such a path.
        """
        # For each state that the steps so far can reach: the cost, and the edges, latest first.
        layer: dict[Node, tuple[float, RawTerm]] = {self.start: (0, None)}
        found = layer[self.start] if self.start.ending is not None else None

        def advance() -> None:
            nonlocal layer, found
            for fits in steps:
                later: dict[Node, tuple[float, RawTerm]] = {}
                for node, (spent, path) in layer.items():
                    enter(node, path and path[0], spent)
                    for edge in filter(fits, self.expand(node)):
                        if spent + edge.move.cost < later.get(edge.target, [math.inf])[0]:
                            later[edge.target] = spent + edge.move.cost, (edge, path)
                layer = later
                ends = [way for node, way in layer.items() if node.ending is not None]
                found = min(ends, key=lambda way: way[0], default=found)

        self._budget = self._budget._replace(expansions=sys.maxsize)
        if not self._within_budget(advance) and not self.obstacle:
            found = next(iter(layer.values()), found)
        edges, path = [], found and found[1]
        while path:
            edge, path = path
            edges.append(edge)
        return edges[::-1] if found else None

    @property
    def plan_cost(self) -> float | None:
        return self.goal.spent + (self.goal.ending or 0) if self.goal else None

    def edges(self) -> Iterator[Edge]:
        return (edge for node in self.nodes.values() for edge in node.edges or ())

    def _visit(self, node: Node) -> Visit:
        return Visit(node.state, self.bound - node.spent, node.actions, node.spent)

    def _target(self, source: Visit, move: Move) -> Node:
        key = variant_key(move.next)
        if key not in self.nodes:
            node, spent = Node(move.next), source.spent + move.cost
            self._assess(
                node, Visit(move.next, self.bound - spent, (move.action, source.actions), spent)
            )
            self.nodes[key] = node
        return self.nodes[key]

    def _assess(self, node: Node, visit: Visit) -> None:
        node.ending = self.model.ending(visit)
        if node.ending is None and self.uses_heuristic:
            node.estimate = self.model.estimate(visit)


def enter(node: Node, entry: Edge | None, spent: float) -> None:
    node.spent, node.entry = spent, entry
    node.actions = (entry.move.action, entry.source.actions) if entry else NIL


def path_to(node: Node) -> list[Edge]:
    path: dict[Node, Edge] = {}
    while node.entry and node not in path:  # negative costs can make a circle
        path[node] = node.entry
        node = node.entry.source
    return list(path.values())[::-1]


def exceeds(amount: float, bound: float) -> bool:
    """As in the planner, sums of reals that differ by less than a billionth count as equal."""
    return amount > bound and (type(amount) is int or amount - bound > 1e-9 * max(1, abs(bound)))
