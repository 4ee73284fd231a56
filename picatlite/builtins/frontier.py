"""The primitives of the planner's frontier search: a graph of numbered states, and a queue.

An edge's need is the least resource with which a bounded search would take it and then go on.
"""

from __future__ import annotations

from heapq import heappop, heappush

from picatlite.builtins.registry import (
    INT,
    IO,
    NUMBER,
    SHARED,
    function,
    predicate,
    procedure,
    relation,
)
from picatlite.engine.errors import Thrown
from picatlite.engine.machine import Machine
from picatlite.engine.search import NEED, NEVER, SEARCH, Graph, Planner, with_slack
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


def _graph(machine: Machine) -> Graph:
    graph: Graph = machine.part(Planner).registers[SEARCH].graph
    return graph


@procedure("$begin_frontier", effect=IO, module="planner")
def begin_frontier(machine: Machine) -> None:
    search = machine.part(Planner).registers[SEARCH]
    search.graph, search.records_needs = Graph(), True


@function("$guards_need = Need", NUMBER, effect=IO, module="planner")
def guards_need(machine: Machine) -> Term:
    """The most that any guard on the way to this answer of `action` asked for."""
    return machine.part(Planner).registers[NEED]


@function("$node_of(State) = Node", INT, effect=IO, module="planner")
def node_of(machine: Machine, state: Term) -> int:
    planner = machine.part(Planner)
    graph, state = planner.registers[SEARCH].graph, planner.share(state)
    if state is None:
        raise Thrown("state_is_not_ground")
    node: int = graph.numbers.setdefault(id(state), len(graph.states))
    if node == len(graph.states):
        graph.states.append(state)
        graph.entry_needs.append(None)
        graph.edges.append(None)
        graph.costs.append(NEVER)
        graph.bounds.append(NEVER)
    return node


@function("$state_of(Node) = State", SHARED, effect=IO, module="planner")
def state_of(machine: Machine, node: int) -> Term:
    return _graph(machine).states[node]


@predicate("$entry_need(Node, -Need)", NUMBER, effect=IO, module="planner")
def entry_need(machine: Machine, node: int) -> Term:
    return _graph(machine).entry_needs[node]


@procedure("$set_entry_need(Node, Need)", effect=IO, module="planner")
def set_entry_need(machine: Machine, node: int, need: Term) -> None:
    _graph(machine).entry_needs[node] = need


@predicate("$begin_expansion(Node)", effect=IO, module="planner")
def begin_expansion(machine: Machine, node: int) -> bool:
    """Fails if the node's edges are known."""
    planner = machine.part(Planner)
    edges = planner.registers[SEARCH].graph.edges
    if edges[node] is not None:
        return False
    edges[node] = []
    planner.expansions += 1
    return True


@procedure("$add_edge(Node, Next, Cost, Need)", effect=IO, module="planner")
def add_edge(machine: Machine, node: int, successor: int, cost: Term, need: Term) -> None:
    machine.part(Planner).registers[SEARCH].graph.edges[node] += (successor, cost, need)


@relation("$edge(Node, -Next, -Cost, -Need)", NUMBER, effect=IO, module="planner")
def edges_of(machine: Machine, node: int) -> Iterator[Term]:
    flat = iter(_graph(machine).edges[node] or ())
    return zip(flat, flat, flat, strict=False)


@procedure("$enqueue(Node, Cost, Bound)", effect=IO, module="planner")
def enqueue(machine: Machine, node: int, cost: Term, bound: Term) -> None:
    """Has a node wait until the bound, unless it has been expanded for no more than Cost."""
    graph = machine.part(Planner).registers[SEARCH].graph
    if cost < graph.costs[node]:
        if bound not in graph.buckets:
            graph.buckets[bound] = []
            heappush(graph.bucket_bounds, bound)
        graph.buckets[bound] += (cost, node)


@predicate("$dequeue(-Node, -Cost, -Bound)", NUMBER, effect=IO, module="planner")
def dequeue(machine: Machine) -> Term:
    """Takes the latest node with the least bound that would be expanded at a new low cost."""
    planner = machine.part(Planner)
    graph = planner.registers[SEARCH].graph
    while graph.bucket_bounds:
        bound = planner.bound = graph.bucket_bounds[0]
        bucket = graph.buckets[bound]
        while bucket:
            node, cost = bucket.pop(), bucket.pop()
            if cost < graph.costs[node]:
                graph.costs[node], graph.bounds[node] = cost, bound
                return node, cost, bound
        del graph.buckets[heappop(graph.bucket_bounds)]
    return None


@predicate("$retraces(Node, Cost, Bound)", effect=IO, module="planner")
def retraces(machine: Machine, node: int, cost: Term, bound: Term) -> bool:
    """Whether the last pass, under the least bound that holds a plan, should enter a node.

    Not if it already has for as little. Nor if a lower bound reached the node for less: a plan
    from here would then have fitted a lower bound too.
    """
    graph = _graph(machine)
    if cost >= graph.retraced.get(node, NEVER):
        return False
    if cost > with_slack(graph.costs[node]) and with_slack(graph.bounds[node]) < bound:
        return False
    graph.retraced[node] = cost
    return True
