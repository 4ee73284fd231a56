"""Data structures for searches written in Picat: vectors, queues, state stores and edges.

Each is known by a handle, and lasts until the call that made it is backtracked over. Backtracking
does not undo changes to it. The classes are in engine/search/. The operations that a search makes
for each edge are written out here, which spares it a Python call each time.
"""

from __future__ import annotations

from functools import partial

from picatlite.builtins import registry
from picatlite.builtins.abilities import SHARE_TERMS
from picatlite.builtins.registry import BINDS, INT, NUMBER, SHARED, STATE
from picatlite.engine.search.edges import Edges
from picatlite.engine.search.priority_queue import PriorityQueue
from picatlite.engine.search.state_store import StateStore
from picatlite.engine.search.vector import Vector
from picatlite.engine.search.workspace import Workspace
from picatlite.engine.terms import RawTerm, Term

function, predicate, procedure = (
    partial(declare, effect=STATE, state=Workspace)
    for declare in (registry.function, registry.predicate, registry.procedure)
)


@function("$new_vector = Vector", INT, effect=BINDS)
def new_vector(space: Workspace) -> int:
    return space.hold(Vector())


@predicate("$vector_get(Vector, Index, -Value)", NUMBER)
def vector_get(space: Workspace, vector: int, index: int) -> RawTerm:
    """Fails if the item is not set."""
    items = space.structures[vector].items
    return items[index] if index < len(items) else None


@procedure("$vector_set(Vector, Index, Value)")
def vector_set(space: Workspace, vector: int, index: int, value: float) -> None:
    items = space.structures[vector].items
    if index >= len(items):
        space.structures[vector].grow_to_hold(index)
    items[index] = value


@procedure("$vector_clear(Vector)")
def vector_clear(space: Workspace, vector: int) -> None:
    space.structures[vector].items.clear()


@function("$new_queue = Queue", INT, effect=BINDS)
def new_queue(space: Workspace) -> int:
    return space.hold(PriorityQueue())


@procedure("$queue_push(Queue, Priority, Item, Value)")
def queue_push(space: Workspace, queue: int, priority: float, item: int, value: float) -> None:
    bucket = space.structures[queue].buckets.get(priority)
    if bucket is None:
        bucket = space.structures[queue].new_bucket(priority)
    bucket += (value, item)


@predicate("$queue_least(Queue, -Priority, -Count)", NUMBER)
def queue_least(space: Workspace, queue: int) -> RawTerm:
    return space.structures[queue].least()


@predicate("$queue_pop(Queue, Priority, -Item, -Value)", NUMBER)
def queue_pop(space: Workspace, queue: int, priority: float) -> RawTerm:
    return space.structures[queue].pop(priority)


@function("$new_state_store(MayPack) = Store", INT, effect=BINDS, can=SHARE_TERMS)
def new_state_store(space: Workspace, may_pack: str) -> int:
    return space.hold(StateStore(space.cells, may_pack == "true"))


# A store that packs gives states that are not hash-consed. For the promise SHARED to hold as far
# as the compiler relies on it, the caller must know that nothing updates them.
@predicate("$add_state(Store, State, -Number, -IsNew, -Stored)", SHARED)
def add_state(space: Workspace, store: int, state: Term) -> RawTerm:
    found = space.structures[store].add(state)
    if found is not None:
        space.states_stored += found[1]
    return found


@function("$add_variant(Store, State) = Number", INT)
def add_variant(space: Workspace, store: int, state: Term) -> RawTerm:
    number, is_new = space.structures[store].add_variant(state)
    space.states_stored += is_new
    return number


@function("$stored_state(Store, Number) = State", SHARED)
def stored_state(space: Workspace, store: int, number: int) -> RawTerm:
    return space.structures[store].get(number)


@function("$new_edges = Edges", INT, effect=BINDS)
def new_edges(space: Workspace) -> int:
    return space.hold(Edges())


@predicate("$begin_edges(Edges, Node)")
def begin_edges(space: Workspace, edges: int, node: int) -> RawTerm:
    return space.structures[edges].begin(node)


@procedure("$add_edge(Edges, Target, Weight, OtherWeight)")
def add_edge(space: Workspace, edges: int, target: int, weight: float, other: float) -> None:
    graph = space.structures[edges]
    graph.targets.append(target)
    graph.weights.append(weight)
    graph.other_weights.append(other)


@function("$source_count(Edges) = Count", INT)
def source_count(space: Workspace, edges: int) -> RawTerm:
    return space.structures[edges].source_count()


@predicate("$edges_leaving(Edges, Node, -First, -Last)", INT)
def edges_leaving(space: Workspace, edges: int, node: int) -> RawTerm:
    return space.structures[edges].leaving(node)


@predicate("$edge(Edges, Number, -Target, -Weight, -OtherWeight)", NUMBER)
def edge(space: Workspace, edges: int, number: int) -> RawTerm:
    graph = space.structures[edges]
    return graph.targets[number], graph.weights[number], graph.other_weights[number]
