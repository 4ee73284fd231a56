"""The solver in C does all that the one in Python does, and no more."""

import functools
import itertools
from random import Random

import pytest
from properties.seeds import LONG_RUN
from solver.models import (
    DEFINITIONS,
    as_intervals,
    declare,
    domains_of,
    native_solver,
    random_constraint,
    random_domain,
)
from support import needs_native

from picatlite.engine.solver.constants import INTERRUPTED
from picatlite.engine.solver.solver import Solver

OPTIONS = [
    "backward",
    "constr",
    "degree",
    "down",
    "ff",
    "ffc",
    "ffd",
    "forward",
    "inout",
    "leftmost",
    "max",
    "min",
    "rand",
    "rand_var",
    "rand_val",
    "reverse_split",
    "split",
    "updown",
    "choose",
    "resumed",
]


def _wide_domain(random):
    """Around the widths at which the C changes its way of holding holes."""
    width = random.choice([8, 20, 63, 64, 65, 130, 300])
    values = [v for v in range(width) if random.random() < 0.8] + [width]
    low, far = random.choice([0, 1, -width // 2]), random.choice([[], [], [], [9000], [-(10**6)]])
    return sorted(low + v for v in values + far)


def _history(solver, seed, kinds):
    """All that can be seen of a solver while random things are done to it."""
    random = Random(seed)
    solver.random = functools.partial(Random(seed).randrange, 2**31)
    new_domain = random.choice([random_domain, random_domain, _wide_domain])
    domains = [new_domain(random) for _ in range(7)] + [[0, 1]] * 2
    if kinds[0] in ("circuit", "all_distinct"):
        domains[:6] = [list(range(1, random.choice([5, 5, 7])))] * 6
    random.shuffle(domains)
    declare(solver, domains)
    xs = range(len(domains))
    heights = [solver.height]
    has_long_numbers = False
    for _ in range(12):
        heights.append(solver.height)
        x = random.choice(xs)
        values = as_intervals(random.sample(domains[x], (len(domains[x]) + 2) // 3))
        action = random.choice(["post"] * 4 + ["restrict", "exclude", "exclude", "watch", "undo"])
        if action == "post":
            constraint = random_constraint(random, random.choice(kinds), domains)
            has_long_numbers |= "linear" in constraint[0] and any(abs(a) > 9 for a in constraint[1])
            yield constraint
            if _creeps(constraint, domains):
                continue
            outcome = solver.post(*constraint)
        elif action == "watch":
            outcome = solver.watch(x) is None
        else:
            outcome = action != "undo" and getattr(solver, action)(x, values)
        if not outcome:
            del heights[random.randrange(1, len(heights)) + 1 if action == "undo" else 99 :]
            solver[0] = heights.pop()
        yield action, outcome, domains_of(solver), [solver.size(x) for x in xs]
        ages = solver.suspended()  # the twins' clocks agree in order, but not in value
        yield sorted(solver.take_fixed()), solver.take_changes(), sorted(ages, key=ages.get)
        if not has_long_numbers:
            yield [solver.degree(x) for x in xs]
    options = random.sample(OPTIONS[has_long_numbers * 7 :], random.randrange(4))
    labelled = random.choices(xs, k=random.randrange(6))
    yield from _items(solver, labelled, options, None)
    yield solver.nodes, solver.failures


def _creeps(constraint, domains):
    """A variable that is its own argument may take a step for each number between its bounds."""
    xs = [x for x in constraint[1:] if type(x) is int and "linear" not in constraint[0]]
    return len(set(xs)) < len(xs) and any(domains[x][-1] - domains[x][0] > 1000 for x in xs)


def _items(solver, xs, options, first):
    for status, x, remaining in itertools.islice(solver.search(xs, options, first), 12):
        height = solver.height
        yield options, status, x, remaining, domains_of(solver), solver.take_changes()
        if status == INTERRUPTED and first is None:
            yield from _items(solver, remaining, [*options, "resumed"], x)
        solver.undo(height)


@needs_native
@pytest.mark.parametrize("kind", DEFINITIONS)
def test_the_same_history(kind):
    for number in range(LONG_RUN // 10 or 25):
        seed = f"{kind} {number}"
        kinds = [kind, *Random(seed).sample(list(DEFINITIONS), number % 3)]
        histories = _history(Solver(), seed, kinds), _history(native_solver(), seed, kinds)
        so_far = []
        for in_python, in_c in itertools.zip_longest(*histories):
            assert in_c == in_python, (seed, so_far)
            so_far.append(in_python)
