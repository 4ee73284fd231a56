"""Random constraints on small domains, each with its definition on a full assignment."""

import importlib
import itertools
import operator

import pytest
from support import needs_native

from picatlite.engine.solver.solver import KINDS, Solver

RELATIONS = {"=": operator.eq, "!=": operator.ne, "<=": operator.le}


def native_solver():
    return importlib.import_module("picatlite.engine.native._machine").Solver()


on_both = pytest.mark.parametrize(
    "new_solver",
    [pytest.param(Solver, id="python"), pytest.param(native_solver, id="c", marks=needs_native)],
)


def _linear(coefficients, xs, relation, constant):
    return RELATIONS[relation](sum(map(operator.mul, coefficients, xs)), constant)


def _clause(positives, negatives):
    return {*positives, *negatives} <= {0, 1} and (1 in positives or 0 in negatives)


def _circuit(xs):
    if sorted(xs) != list(range(1, len(xs) + 1)):
        return False
    tour = itertools.accumulate(xs[1:], lambda node, _: xs[node - 1], initial=1)
    return not xs or len(set(tour)) == len(xs)


def _matches(xs, rows):
    return any(all(entry in (x, None) for x, entry in zip(xs, row, strict=True)) for row in rows)


def _cumulative(starts, durations, uses, limit):
    tasks = list(zip(starts, durations, uses, strict=True))
    return min(limit, limit, *durations, *uses) >= 0 and all(
        sum(use for start, duration, use in tasks if start <= time < start + duration) <= limit
        for time in starts
    )


def _power(x, y, z):
    return y >= 0 and (abs(x) < 2 or y < 64) and x**y == z


DEFINITIONS = {
    "linear": _linear,
    "reified_linear": lambda *arguments: _linear(*arguments[:4]) == arguments[4],
    "reified_domain": lambda x, intervals, b: any(i <= x <= j for i, j in intervals) == b,
    "clause": _clause,
    "reified_clause": lambda ps, ns, b: {*ps, *ns} <= {0, 1} and _clause(ps, ns) == b,
    "equal": operator.eq,
    "times": lambda x, y, z: x * y == z,
    "power": _power,
    "absolute": lambda x, z: abs(x) == z,
    "distance": lambda x, y, z: abs(x - y) == z,
    "quotient": lambda x, y, z: y and abs(x) // abs(y) * (1 if x * y > 0 else -1) == z,
    "floor_quotient": lambda x, y, z: y and x // y == z,
    "modulo": lambda x, y, z: y and x % y == z,
    "at_least_minimum": lambda xs, z: xs and min(xs) <= z,
    "minimum": lambda xs, z: xs and min(xs) == z,
    "maximum": lambda xs, z: xs and max(xs) == z,
    "all_different": lambda xs: len(set(xs)) == len(xs),
    "all_distinct": lambda xs: len(set(xs)) == len(xs),
    "circuit": _circuit,
    "element": lambda i, xs, v: 1 <= i <= len(xs) and xs[i - 1] == v,
    "count": lambda v, xs, n: xs.count(v) == n,
    "table_in": _matches,
    "table_notin": lambda xs, rows: not _matches(xs, rows),
    "far_apart": lambda x, y, distance: abs(x - y) >= distance,
    "no_overlap": lambda x, x_length, y, y_length: x + x_length <= y or y + y_length <= x,
    "cumulative": _cumulative,
}


def holds(constraint, values):
    kind, *arguments = constraint
    resolved = [
        values[given] if form == "x" else [values[x] for x in given] if form == "X" else given
        for form, given in zip(KINDS[kind][1], arguments, strict=True)
    ]
    return bool(DEFINITIONS[kind](*resolved))


def as_intervals(values):
    runs = itertools.groupby(enumerate(sorted(values)), lambda pair: pair[1] - pair[0])
    return [(run[0][1], run[-1][1]) for run in (list(run) for _, run in runs)]


def random_domain(random, scale=1):
    """A few values near 0. With a scale, some lie far apart."""
    low = random.choice([-4, -2, 0, 0, 0, 1, 1, 1])
    values = range(low, low + random.choice([1, 2, 2, 3, 4, 5, 6]))
    values = [v for v in values if random.random() < 0.85] or [low]
    if scale > 1:
        values = [v * random.choice([1, scale]) + random.randrange(2) for v in values]
    return sorted(set(values))


def random_constraint(random, kind, domains):
    count = len(domains)

    def variables(length):
        if length <= count and random.random() < 0.8:
            return random.sample(range(count), length)
        return random.choices(range(count), k=length)

    length = random.choice([0, 1, 2, 2, 3, 3, 3, 4, 4])
    if kind.endswith("linear"):
        xs = random.sample(range(count), min(length, count))
        factors = random.choice([[1, -1], [1, -1], [1, -1, 2, -2, 3, -5], [1, -1, 2**70, -(2**58)]])
        coefficients = random.choices(factors, k=len(xs))
        reached = sum(a * random.choice(domains[x]) for a, x in zip(coefficients, xs, strict=True))
        relation, constant = random.choice(list(RELATIONS)), reached + random.choice([0, 0, 1, -1])
        return (kind, coefficients, xs, relation, constant, *variables(kind != "linear"))
    if kind == "reified_domain":
        x, b = variables(2)
        return kind, x, as_intervals(random_domain(random)[random.randrange(2) :]), b
    if kind.startswith("table"):
        xs = variables(length)
        rows = [
            tuple(random.choice([*domains[x] * 4, None, 3, 2**70]) for x in xs)
            for _ in range(random.randrange(8))
        ]
        return kind, xs, rows
    forms = KINDS[kind][1]
    if kind.endswith("clause"):
        return kind, *(variables(random.randrange(3)) for _ in "XX"), *variables(len(forms) - 2)
    if kind == "cumulative":
        return kind, *(variables(min(length, 3)) for _ in "XXX"), *variables(1)
    chosen = iter(variables(forms.count("x") + length * forms.count("X")))
    return kind, *(next(chosen) if f == "x" else [*itertools.islice(chosen, length)] for f in forms)


def declare(solver, domains):
    for values in domains:
        assert solver.restrict(solver.new_variable(values[0], values[-1]), as_intervals(values))


def solutions(solver, xs, options=()):
    height = solver.height
    found = [tuple(map(solver.low, xs)) for _ in solver.search(xs, options)]
    solver.undo(height)
    return found


def domains_of(solver):
    return [solver.intervals(x) for x in range(solver.variable_count)]
