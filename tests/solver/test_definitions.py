"""Each kind of constraint accepts exactly the assignments that its definition does."""

import itertools
from random import Random

import pytest
from properties.seeds import LONG_RUN
from solver.models import (
    DEFINITIONS,
    as_intervals,
    declare,
    domains_of,
    holds,
    on_both,
    random_constraint,
    random_domain,
    solutions,
)


@on_both
@pytest.mark.parametrize("kind", DEFINITIONS)
def test_every_assignment(new_solver, kind):
    for seed in range(LONG_RUN // 4 or 120):
        random = Random(f"{kind} {seed}")
        scale = random.choice([1, 1, 1, 1, 30, 5000, 2**27])
        domains = [random_domain(random, scale) for _ in range(4)]
        constraint = random_constraint(random, kind, domains)
        expected = [values for values in itertools.product(*domains) if holds(constraint, values)]

        # The constraint meets its domains at once, or sees them shrink from wider ones.
        solver = new_solver()
        margin = random.choice([0, 3, 2**20])
        wider = [(values[0] - margin, values[-1] + margin) for values in domains]
        is_ready = not margin or kind in ("power", "cumulative") or _converges_slowly(constraint)
        if is_ready:
            declare(solver, domains)
        else:
            for low, high in wider:
                solver.new_variable(low, high)
        found = []
        order = random.sample(range(4), 4)
        if solver.post(*constraint):
            if all(solver.restrict(x, as_intervals(domains[x])) for x in order):
                before = domains_of(solver)
                options = random.choice([(), ("split",), ("ff", "updown"), ("max", "down")])
                found = solutions(solver, order, options)
                assert domains_of(solver) == before
        found = sorted(tuple(values[order.index(x)] for x in range(4)) for values in found)
        assert found == expected, (seed, domains, constraint)


def _converges_slowly(constraint):
    """Bounds may creep one at a time, as they do under `X = X + 1`."""
    kind, *arguments = constraint
    if kind.endswith("linear"):
        return any(abs(coefficient) > 1 for coefficient in arguments[0])
    xs = [x for x in arguments if type(x) is int]
    return len(set(xs)) < len(xs)
