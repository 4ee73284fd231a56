import random
from itertools import permutations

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
)
from support import needs_shared


def random_problem(rng):
    """A ring with random extra links, and few roads, so that cars get in each other's way."""
    junctions = [f"j{number}" for number in range(rng.randint(3, 4))]
    cars = [f"c{number}" for number in range(rng.randint(2, 3))]
    roads = [f"r{number}" for number in range(rng.choice([1, 1, 2, 2, 5 - len(cars)]))]
    ring = set(zip(junctions, junctions[1:] + junctions[:1], strict=True))
    facts = [
        f"{rng.choice(['same_line', 'same_line', 'diagonal'])} {a} {b}"
        for a, b in permutations(junctions, 2)
        if rng.random() < (0.95 if (a, b) in ring else 0.25)
    ]
    facts += [f"clear {junction}" for junction in junctions if rng.random() < 0.98]
    garages = [f"g{number}" for number in range(3)]
    facts += [f"at_garage {garage} {rng.choice(junctions)}" for garage in garages]
    facts += [f"starting {car} {rng.choice(garages)}" for car in cars]
    goals = [f"arrived {car} {rng.choice(junctions)}" for car in cars if rng.random() < 0.9]
    objects = {"junction": junctions, "car": cars, "garage": garages, "road": roads}
    return problem_text("citycar", objects, facts, goals)


@every_ablation
def test_small_instance(switches):
    assert solve("citycar", small_instance("citycar"), *switches) == 56


@needs_shared
def test_competition_instance():
    assert solve("citycar", SUITE / "citycar" / "p2-3-4-3-1.pddl") == 82


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(starting van depot)", "(at_car_jun van north-west)", "outside its garage"),
        ("(arrived van north-east)", "(in_place tarmac)", "not an arrival"),
        ("(clear north-west)", "(clear north-west) (at_garage depot south-west)", "several ways"),
        ("(clear north-east)", "", "has no plan"),
        ("tarmac - road", "", "has no plan"),
        ("(arrived taxi south-east)", "(arrived van south-east)", "has no plan"),
    ],
)
def test_refusals(tmp_path, old, new, cause):
    text = small_instance("citycar").read_text().replace(old, new)
    assert cause in error_of("citycar", tmp_path, text)


@needs_shared
@seeds(6)
def test_random_instance_is_optimal(tmp_path, seed):
    check_against_reference("citycar", tmp_path, random_problem(random.Random(seed)))
