"""Tabled rules on cyclic graphs give their fixed point, whatever was called or stopped before."""

import json

from properties.running import goal_output, loaded, rows
from properties.seeds import seeded
from properties.tabled_rules import CALLS, System

GRAPHS_PER_SYSTEM = 20
INTERRUPTIONS = ["cut", "throw", "throw", "throw"] * 5 + ["spin", "clock"]

FUNCTIONS = """
table
reach(X, Y) ?=> reach(X, Z), edge(Z, Y).
reach(X, Y) => edge(X, Y).

table
reached(X) = sort(findall(Y, reach(X, Y))).

table
climbs(X) = 1 + sum([climbs(Y) : Y in reached(X), Y > X, not reach(Y, X)]).

go(Edges, Nodes) =>
    initialize_table,
    cl_facts([$edge(X, Y) : {_, X, Y, _} in Edges]),
    println([[climbs(X), reached(X)] : {X} in Nodes]).
"""


def random_graph(random, most_nodes, weights):
    size = random.randint(1, most_nodes)
    nodes = range(1, size + 1)
    count = random.randint(1, 2 * size)
    return size, [(n, *random.choices(nodes, k=2), random.choice(weights)) for n in range(count)]


def random_step(random, system, size):
    how = "all" if random.random() < 0.6 else random.choice(INTERRUPTIONS)
    fuse = random.randint(1, random.choice([4, 30])) if how in ("throw", "spin") else 0
    relation, call = random.randrange(len(system.rules)), random.choice(system.calls)
    return how, fuse, relation, call, random.randint(1, size), random.randint(1, size)


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list) else value


@seeded(quick=600, batch=GRAPHS_PER_SYSTEM)
def test_tabled_rules_give_their_fixed_point(random):
    system = System(random)
    loader = loaded(system.source(), optimises=random.random() < 0.8)
    # A cycle of no cost would have endless best paths.
    keeps_ties = system.mode in ("mmin", "mmax")
    weights = [1, 2, 3] if keeps_ties else [0, 1, 2, 3, 7, 0.5]
    for _ in range(GRAPHS_PER_SYSTEM):
        size, edges = random_graph(random, 6 if system.is_open else 4, weights)
        if keeps_ties:  # each pair of parallel edges would double the tied paths, step by step
            edges = list({edge[1:3]: edge for edge in edges}.values())
        steps = [random_step(random, system, size) for _ in range(8)]
        style = random.choice(["integer", "structure", "mixed"])
        inputs = {"Style": style, "Size": size, "Edges": rows(edges), "Steps": rows(steps)}
        lines = goal_output(loader, "go(Style, Size, Edges, Steps)", inputs).splitlines()
        relations = system.fixed_point(edges)
        expected = [
            sorted(a for a in relations[relation] if CALLS[call][1](*a[:2], i, j))
            for how, _, relation, call, i, j in steps
            if how == "all"
        ]
        found = [sorted(frozen(json.loads(line))) for line in lines]
        assert found == expected, f"{system.source()}\n{style} {edges}\n{steps}"


@seeded(quick=200, batch=100)
def test_tabled_functions_see_complete_tables(random):
    loader = loaded(FUNCTIONS, optimises=random.random() < 0.8)
    for _ in range(100):
        size, edges = random_graph(random, 8, [1])
        nodes = random.sample(range(1, size + 1), size)
        reached = {x: {to for _, start, to, _ in edges if start == x} for x in nodes}
        for middle in nodes:
            for x in nodes:
                reached[x] |= reached[middle] if middle in reached[x] else set()
        climbs = {}
        for x in sorted(nodes, reverse=True):
            climbs[x] = 1 + sum(climbs[y] for y in reached[x] if y > x and x not in reached[y])
        inputs = {"Edges": rows(edges), "Nodes": rows([x] for x in nodes)}
        found = json.loads(goal_output(loader, "go(Edges, Nodes)", inputs))
        assert found == [[climbs[x], sorted(reached[x])] for x in nodes], edges
