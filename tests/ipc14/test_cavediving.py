import random
from itertools import pairwise, permutations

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


def random_cave(rng, places):
    """Mostly a tree, sometimes with a shortcut, a one-way passage or a second entrance."""
    links = set()
    for index, place in enumerate(places[1:], 1):
        parent = places[index - 1] if rng.random() < 0.7 else rng.choice(places[:index])
        links |= {(parent, place), (place, parent)}
    if rng.random() < 0.25:
        links ^= {tuple(rng.sample(places, 2))}
    entrances = [places[0]] + [place for place in places[1:] if rng.random() < 0.1]
    return [f"connected {a} {b}" for a, b in sorted(links)] + [
        f"cave-entrance {place}" for place in entrances
    ]


def random_problem(rng):
    places = [f"l{number}" for number in range(rng.randint(2, 3))]
    divers = [f"d{number}" for number in range(rng.randint(2, 3))]
    tanks = [f"t{number}" for number in range(rng.randint(5, 6))]
    quantities = [f"q{number}" for number in range(5)]
    facts = random_cave(rng, places)
    facts += [f"next-quantity {a} {b}" for a, b in pairwise(quantities)]
    lying = rng.choice([0, 0, 1, 2])
    for tank in tanks[:lying]:
        facts += [f"at-tank {tank} {rng.choice(places)}", f"full {tank}"]
    facts += [f"in-storage {tanks[lying]}", f"= (other-cost) {rng.choice([0, 1, 1, 3])}"]
    facts += [f"next-tank {a} {b}" for a, b in pairwise(tanks[lying:])]
    capacities = rng.choice([[2], [3], [4], [1, 2, 3], [2, 3, 4]])
    for diver in divers:
        facts += [f"available {diver}", f"capacity {diver} q{rng.choice(capacities)}"]
        facts += [f"= (hiring-cost {diver}) {rng.randint(0, 12)}"]
    facts += [f"precludes {a} {b}" for a, b in permutations(divers, 2) if rng.random() < 0.2]
    must_return = rng.choice([0.5, 1])
    goals = [f"have-photo {place}" for place in rng.sample(places, rng.choice([1, 1, 2]))]
    goals += [f"decompressing {diver}" for diver in divers if rng.random() < must_return]
    objects = {"location": places, "diver": divers, "tank": tanks, "quantity": quantities}
    return problem_text("cave-diving-adl", objects, facts, goals)


@every_ablation
def test_small_instance(switches):
    assert solve("cavediving", small_instance("cavediving"), *switches) == 51


@needs_shared
def test_competition_instance():
    assert solve("cavediving", SUITE / "cavediving" / "testing04_easy.pddl") == 179


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(available ada)", "(at-diver ada tunnel)", "after a dive has begun"),
        ("(have-photo grotto)", "(full t1)", "neither a photograph"),
        ("(next-tank t7 t8)", "(next-tank t7 t1)", "next-tank is not a simple chain"),
        ("(next-quantity zero one)", "(next-quantity two one)", "next-quantity is not"),
        ("(in-storage t1)", "(in-storage t1) (at-tank t2 pool)", "in two places"),
        ("(next-tank t7 t8)", "", "has no plan"),
        ("(precludes ada ben)", "(precludes ada ben) (precludes ben ada)", "has no plan"),
    ],
)
def test_refusals(tmp_path, old, new, cause):
    text = small_instance("cavediving").read_text().replace(old, new)
    assert cause in error_of("cavediving", tmp_path, text)


@needs_shared
@seeds(6)
def test_random_instance_is_optimal(tmp_path, seed):
    check_against_reference("cavediving", tmp_path, random_problem(random.Random(seed)))
