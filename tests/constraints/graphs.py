"""The global constraints on graphs and grids."""

from itertools import pairwise, permutations, product

from constraints.definitions import definer
from constraints.terms import Structure

GRAPH_CONSTRAINTS = []
define = definer(GRAPH_CONSTRAINTS)


def _mostly_chosen(scope, share):
    """Once the scope has no room for variables, a 1 makes for more solutions than a 0."""
    term = 1 if scope.random.random() < share else scope.boolean()
    return 1 if term == 0 and scope.random.random() < 0.7 else term


def _graph(scope):
    random = scope.random
    names = random.sample([1, 2, 3, 7, "a", "b"], random.choice([1, 2, 3, 3, 4, 4, 5]))
    pairs = list(permutations(names, 2))
    ends = random.sample(pairs, min(len(pairs), len(names) + random.randint(0, 2)))
    if random.random() < 0.6:
        ends[: len(names)] = zip(names, names[1:] + names[:1], strict=True)
    if random.random() < 0.2:
        ends.append((random.choice(names), random.choice(names)))
    edges = [(*pair, _mostly_chosen(scope, 0)) for pair in ends]
    share = random.choice([0, 0.5])
    return [[(name, _mostly_chosen(scope, share)) for name in names], edges]


def _graph_and_ends(scope):
    vertices, edges = _graph(scope)
    source, *targets = scope.random.choices([name for name, _ in vertices], k=3)
    return [vertices, edges, source, scope.random.choice([targets[0], targets[0], targets])]


def _grid(scope):
    height, width = scope.random.choice([(1, 1), (1, 4), (2, 2), (2, 3), (2, 4), (3, 3), (3, 3)])
    return [tuple(tuple(_mostly_chosen(scope, 0.1) for _ in range(width)) for _ in range(height))]


def _grid_and_edges(scope):
    places = list(product((1, 2), (1, 2)))
    steps = scope.random.sample(sorted(_steps(places)), 6)
    edges = [(Structure(",", *a), Structure(",", *b), scope.boolean()) for a, b in steps]
    return [tuple(tuple(_mostly_chosen(scope, 0.3) for _ in range(2)) for _ in range(2)), edges]


def _with_size(arguments):
    def with_size(scope):
        size = scope.integer(0, 4)
        return [*arguments(scope), size]

    return with_size


def on_chosen(name, is_directed, arguments=_graph, has_size=False):
    """Define a constraint by a test of the chosen vertices and arcs. An edge is two arcs."""

    def add(test):
        def holds(vertices, edges, *rest):
            listings = set(edges) | {(b, a, flag) for a, b, flag in edges if not is_directed}
            chosen = {vertex for vertex, flag in vertices if flag}
            arcs = {(a, b) for a, b, flag in listings if flag}
            listings_agree = all(flag or (a, b) not in arcs for a, b, flag in listings)
            ends_are_chosen = all({a, b} <= chosen for a, b in arcs)
            return listings_agree and ends_are_chosen and test(chosen, arcs, *rest)

        define(arguments, name)(holds)
        if has_size:
            define(_with_size(arguments), name)(
                lambda vs, es, size: holds(vs, es) and size == sum(flag for _, flag in vs)
            )
        return holds

    return add


def _beyond(start, arcs):
    """The vertices that one arc or more lead to."""
    reached, frontier = set(), {start}
    while frontier := {b for a, b in arcs if a in frontier} - reached:
        reached |= frontier
    return reached


def _is_connected(chosen, arcs):
    return all(_beyond(vertex, arcs) | {vertex} == chosen for vertex in chosen)


def _is_forest(_chosen, arcs):
    return not any(a == b or b in _beyond(a, arcs - {(a, b), (b, a)}) for a, b in arcs)


on_chosen("scc", is_directed=False, has_size=True)(_is_connected)
on_chosen("scc_d", is_directed=True, has_size=True)(_is_connected)
on_chosen("acyclic", is_directed=False)(_is_forest)
on_chosen("tree", is_directed=False, has_size=True)(
    lambda chosen, arcs: _is_connected(chosen, arcs) and _is_forest(chosen, arcs)
)
on_chosen("acyclic_d", is_directed=True)(
    lambda chosen, arcs: not any(vertex in _beyond(vertex, arcs) for vertex in chosen)
)


@on_chosen("hcp", is_directed=True, has_size=True)
def hcp(chosen, arcs):
    return len(chosen) < 2 or (_is_connected(chosen, arcs) and len(arcs) == len(chosen))


def _paths(chosen, source, target):
    """The arcs of each path through all the chosen vertices."""
    targets = target if isinstance(target, list) else [target]
    orders = [
        each for each in permutations(chosen) if each[:1] == (source,) and each[-1] in targets
    ]
    return [set(pairwise(order)) for order in orders]


on_chosen("path_d", is_directed=True, arguments=_graph_and_ends)(
    lambda chosen, arcs, *ends: arcs in _paths(chosen, *ends)
)
on_chosen("path", is_directed=False, arguments=_graph_and_ends)(
    lambda chosen, arcs, *ends: any(
        arcs == path | {(b, a) for a, b in path} for path in _paths(chosen, *ends)
    )
)


def _cells(grid):
    return {(r, c) for r, row in enumerate(grid, 1) for c, flag in enumerate(row, 1) if flag}


def _steps(cells):
    return {(a, b) for a in cells for b in cells if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1}


@define(_grid)
def scc_grid(grid):
    return _is_connected(_cells(grid), _steps(_cells(grid)))


@define(_grid, "hcp_grid", "subcircuit_grid")
def _has_tour(grid):
    cells = _cells(grid)
    steps = _steps(cells)

    def closes(place, left):
        if not left:
            return (place, min(cells)) in steps
        return any(closes(each, left - {each}) for each in left if (place, each) in steps)

    return len(cells) < 2 or closes(min(cells), cells - {min(cells)})


@define(_grid_and_edges)
def hcp_grid(grid, edges):
    return hcp([(cell, 1) for cell in _cells(grid)], [(a.args, b.args, on) for a, b, on in edges])


def _with_cell_count(holds):
    return lambda grid, *rest: holds(grid, *rest[:-1]) and rest[-1] == len(_cells(grid))


define(_with_size(_grid), "scc_grid")(_with_cell_count(scc_grid))
define(_with_size(_grid), "subcircuit_grid")(_with_cell_count(_has_tour))
define(_with_size(_grid_and_edges), "hcp_grid")(_with_cell_count(hcp_grid))
