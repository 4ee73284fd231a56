"""The primitives of the planner's frontier search: a graph of numbered states, and a queue.

An edge's need is the least resource with which a bounded search would take it and then go on.
"""

from __future__ import annotations

from functools import partial
from heapq import heappop, heappush

from picatlite.builtins import registry
from picatlite.builtins.registry import INT, IO, NUMBER, SHARED
from picatlite.engine.errors import Thrown
from picatlite.engine.search import NEED, NEVER, SEARCH, Graph, Planner, with_slack
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# A layer is large if one node waits in it for fewer than this many that have been expanded.
_LARGE_LAYER = 3

function, predicate, procedure, relation = (
    partial(declare, effect=IO, module="planner", state=Planner)
    for declare in (registry.function, registry.predicate, registry.procedure, registry.relation)
)


@procedure("$begin_frontier")
def begin_frontier(planner: Planner) -> None:
    search = planner.registers[SEARCH]
    search.graph, search.records_needs = Graph(), True


@function("$guards_need = Need", NUMBER)
def guards_need(planner: Planner) -> Term:
    """The most that any guard on the way to this answer of `action` asked for."""
    return planner.registers[NEED]


@predicate("$known_node(State, -Node, -EntryNeed)", NUMBER)
def known_node(planner: Planner, state: Term) -> Term:
    graph = planner.registers[SEARCH].graph
    node = graph.numbers.get(id(state))
    return node and (node, graph.entry_needs[node])


@function("$new_node(State, EntryNeed) = Node", INT)
def new_node(planner: Planner, state: Term, entry_need: Term) -> int:
    graph = planner.registers[SEARCH].graph
    node = graph.numbers[id(state)] = len(graph.states)
    planner.tabled_states += 1
    graph.states.append(state)
    graph.entry_needs.append(entry_need)
    graph.edges.append(None)
    graph.costs.append(NEVER)
    graph.bounds.append(NEVER)
    return node


@function("$state_key(State) = Shared", SHARED)
def state_key(planner: Planner, state: Term) -> Term:
    """The one copy of a state, by whose address its node is found."""
    shared = planner.share(state)
    if shared is None:
        raise Thrown("state_is_not_ground")
    return shared


@function("$state_of(Node) = State", SHARED)
def state_of(planner: Planner, node: int) -> Term:
    return planner.registers[SEARCH].graph.states[node]


@predicate("$begin_expansion(Node)")
def begin_expansion(planner: Planner, node: int) -> bool:
    """Fails if the node's edges are known."""
    graph = planner.registers[SEARCH].graph
    if graph.edges[node] is not None:
        return False
    graph.edges[node] = []
    graph.expansions += 1
    planner.expansions += 1
    return True


@procedure("$add_edge(Node, Next, Cost, Need)")
def add_edge(planner: Planner, node: int, successor: int, cost: Term, need: Term) -> None:
    planner.registers[SEARCH].graph.edges[node] += (successor, cost, need)


@relation("$edge(Node, -Next, -Cost, -Need)", NUMBER)
def edges_of(planner: Planner, node: int) -> Iterator[Term]:
    flat = iter(planner.registers[SEARCH].graph.edges[node])
    return zip(flat, flat, flat, strict=False)


@procedure("$enqueue(Node, Cost, Bound)")
def enqueue(planner: Planner, node: int, cost: Term, bound: Term) -> None:
    """Has a node wait until the bound, unless it has been expanded for no more than Cost."""
    graph = planner.registers[SEARCH].graph
    if cost < graph.costs[node]:
        if bound not in graph.buckets:
            graph.buckets[bound] = []
            heappush(graph.bucket_bounds, bound)
        graph.buckets[bound] += (cost, node)


@predicate("$next_layer(-Bound, -IsLarge)", NUMBER)
def next_layer(planner: Planner) -> Term:
    """The least bound that a node waits for, and whether many do beside those expanded."""
    graph = planner.registers[SEARCH].graph
    while graph.bucket_bounds:
        bound = planner.bound = graph.bucket_bounds[0]
        if waiting := len(graph.buckets[bound]) // 2:
            return bound, int(waiting * _LARGE_LAYER > graph.expansions)
        del graph.buckets[heappop(graph.bucket_bounds)]
    return None


@predicate("$dequeue(Bound, -Node, -Cost)", NUMBER)
def dequeue(planner: Planner, bound: Term) -> Term:
    """Takes the latest node that waits for this bound and would be expanded at a new low cost."""
    graph = planner.registers[SEARCH].graph
    bucket = graph.buckets[bound]
    while bucket:
        node, cost = bucket.pop(), bucket.pop()
        if cost < graph.costs[node]:
            graph.costs[node], graph.bounds[node] = cost, bound
            return node, cost
    return None


@procedure("$begin_pass")
def begin_pass(planner: Planner) -> None:
    planner.registers[SEARCH].graph.retraced.clear()


@predicate("$retraces(Node, Cost, Bound)")
def retraces(planner: Planner, node: int, cost: Term, bound: Term) -> bool:
    """Whether a pass under a bound, when no lower one holds a plan, should enter a node.

    Not if it already has for as little. Nor if a lower bound reached the node for less: a plan
    from here would then have fitted a lower bound too.
    """
    graph = planner.registers[SEARCH].graph
    if cost >= graph.retraced.get(node, NEVER):
        return False
    best = graph.costs[node]
    if cost > best and cost > with_slack(best) and with_slack(graph.bounds[node]) < bound:
        return False
    graph.retraced[node] = cost
    return True
