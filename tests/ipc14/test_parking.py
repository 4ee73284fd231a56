import random

import pytest
from ipc14.harness import (
    SUITE,
    check_against_reference,
    error_of,
    every_ablation,
    problem_text,
    seeds,
    small_instance,
    solve,
    write_problem,
)
from support import needs_shared


def street_facts(street):
    """The facts of a street, given as one list of cars a curb, the inner car first."""
    facts = []
    for curb, cars in enumerate(street):
        facts.append(f"car-clear {cars[-1]}" if cars else f"curb-clear k{curb}")
        facts += [f"at-curb {car}" for car in cars[:1]]
    return facts + placements(street)


def placements(street):
    inner = [f"at-curb-num {cars[0]} k{curb}" for curb, cars in enumerate(street) if cars]
    return inner + [f"behind-car {cars[1]} {cars[0]}" for cars in street if len(cars) == 2]


def problem(start, goals, extra_facts=()):
    objects = {"car": sorted("".join(start)), "curb": [f"k{n}" for n in range(len(start))]}
    return problem_text("parking", objects, [*street_facts(start), *extra_facts], goals)


def random_street(rng, cars, curbs):
    street = [""] * curbs
    spots = rng.sample([*range(curbs)] * 2, len(cars))
    for car, curb in zip(rng.sample(cars, len(cars)), spots, strict=True):
        street[curb] += car
    return street


def random_problem(rng):
    curbs, count = rng.choice([(2, 2), (3, 3), (3, 4), (3, 4), (3, 5), (4, 4), (4, 5), (4, 6)])
    cars = "abcdef"[:count]
    start, goal = random_street(rng, cars, curbs), random_street(rng, cars, curbs)
    if rng.random() < 0.2:
        return problem(start, rng.sample(street_facts(goal), 3))
    return problem(start, placements(goal))


@every_ablation
def test_small_instance(switches):
    assert solve("parking", small_instance("parking"), *switches) == 10


@needs_shared
def test_the_figure_in_the_paper():
    assert solve("parking", SUITE / "parking" / "p_12_7-01.pddl") == 18


def test_parked_cars_leave_again_if_others_need_their_curb(tmp_path):
    text = problem(["ab", "c", "d"], placements(["ab", "d", "c"]))
    assert solve("parking", write_problem(tmp_path, text)) == 8


def test_a_car_that_the_goal_leaves_out_may_park_behind_itself(tmp_path):
    text = problem(["ab", "c"], ["at-curb-num b k1", "curb-clear k0"])
    assert solve("parking", write_problem(tmp_path, text)) == 3


def test_two_cars_cannot_pass_each_other_on_two_curbs(tmp_path):
    text = problem(["a", "b"], placements(["b", "a"]))
    assert "has no plan" in error_of("parking", tmp_path, text)


@pytest.mark.parametrize("fact", ["curb-clear k0", "at-curb-num c k2", "behind-car c b"])
def test_refuses_an_impossible_street(tmp_path, fact):
    text = problem(["ab", "c", ""], ["at-curb b"], [fact])
    assert "do not describe a street" in error_of("parking", tmp_path, text)


@needs_shared
@seeds(10)
def test_random_instance(tmp_path, seed):
    check_against_reference("parking", tmp_path, random_problem(random.Random(seed)))
