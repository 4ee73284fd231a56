"""Quick plans are valid, and improving plans end at Dijkstra's cost, with true bounds."""

import json
import math
from itertools import pairwise

import pytest
from properties.running import goal_output, rows
from properties.seeds import LONG_RUN, seeded
from properties.test_planning import (
    BATCH,
    OPAQUE_PRUNINGS,
    PRUNINGS,
    STRICT_PRUNINGS,
    Space,
    loaded_model,
)

# Compiling takes most of a short run, so it has two models. The second is searched depth first.
MODELS = [("final/3", "both"), ("final/1", "scaled")]
PRUNING_CHOICES = PRUNINGS | STRICT_PRUNINGS | OPAQUE_PRUNINGS


def space_for(random):
    while True:
        space = Space(random, prunings=PRUNING_CHOICES)
        if LONG_RUN or (space.ending, space.pruning) in MODELS:
            return space


@seeded(quick=200, batch=BATCH)
def test_improving_plans_end_at_the_least_cost(random):
    goal = "space(E, G, H), println(findall([P, C, B], improving_plan([0], P, C, B)))"
    for space in [space_for(random) for _ in range(BATCH)]:
        inputs = dict(zip("EGH", map(rows, space.tables()), strict=True))
        loader = loaded_model(space.ending, space.pruning, True)
        answers = json.loads(goal_output(loader, goal, inputs))
        least = space.distances().get(0)
        assert bool(answers) == (least is not None), space
        for plan, cost, bound in answers:
            assert cost == pytest.approx(float(space.cost_of(plan))), space
            assert bound <= least + 1e-12, space
        for earlier, later in pairwise(answers):
            assert earlier[2] < earlier[1] and earlier[2] <= later[2], space
            assert later[1] < earlier[1] or (later is answers[-1] and later[0] == earlier[0]), space
        if answers:
            plan, cost, bound = answers[-1]
            assert (space.cost_of(plan), cost) == (least, bound), space


@seeded(quick=100, batch=BATCH)
def test_a_quick_plan_is_found_if_one_is_within_the_limit(random):
    for space in [space_for(random) for _ in range(BATCH)]:
        least, answers = space.distances().get(0, math.inf), space.answers("quick_plan")
        if least != space.limit or space.cost_kind != "decimal":  # or rounding decides
            assert bool(answers) == (least <= space.limit), space
        for plan, cost in answers:
            assert space.cost_of(plan) <= space.limit, space
            assert cost == pytest.approx(float(space.cost_of(plan))), space
