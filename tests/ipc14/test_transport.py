import itertools
import random

import pytest
from ipc14.harness import (
    SUITE,
    check_against_reference,
    error_of,
    every_ablation,
    problem_text,
    run_model,
    seeds,
    small_instance,
    solve,
)
from support import needs_shared

SMALL = small_instance("transport")


@every_ablation
def test_small_instance(switches):
    assert solve("transport", SMALL, *switches) == 190


def test_small_instance_needs_a_handover():
    assert run_model("transport", SMALL).stdout.count("(drop ") == 5


@needs_shared
@pytest.mark.parametrize(("name", "cost"), [("p01", 148), ("p02", 191)])
def test_competition_instance(name, cost):
    assert solve("transport", SUITE / "transport" / f"{name}.pddl") == cost


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(at wool harbour)", "(at van harbour)", "(at van harbour) is not the place of a package"),
        ("(at wool farm)", "(at wool farm) (at wool mill)", "wool does not have exactly one"),
        ("(capacity van one)", "", "van does not have exactly one capacity"),
        ("(capacity-predecessor none one)", "", "do not form one chain"),
        ("none one)", "none one) (capacity-predecessor two none)", "do not form one chain"),
        ("(at wool farm)", "(in wool lorry)", "too few capacity numbers to unload lorry"),
        (
            "mill crossroads) 50",
            "mill crossroads) -5",
            "(road-length mill crossroads) is not a whole",
        ),
        ("(= (road-length mill crossroads) 50)", "", "(road-length mill crossroads) has no value"),
        ("(:metric minimize (total-cost))", "", "has no (:metric"),
        ("(road crossroads market)", "", "has no plan"),
    ],
)
def test_refusal(tmp_path, old, new, cause):
    assert cause in error_of("transport", tmp_path, SMALL.read_text().replace(old, new))


def random_problem(seed):
    """A sparse map with long roads, where handing packages over often pays."""
    rng = random.Random(seed)
    truck_count, package_count, place_count = rng.choice(
        [(1, 4, 5), (2, 3, 5), (2, 3, 5), (2, 2, 7), (3, 2, 5), (3, 3, 4)]
    )
    places = [f"l{i}" for i in range(place_count)]
    trucks = [f"t{i}" for i in range(truck_count)]
    packages = [f"p{i}" for i in range(package_count)]
    numbers = [f"n{i}" for i in rng.sample(range(4), 4)]
    facts = [f"capacity-predecessor {a} {b}" for a, b in itertools.pairwise(numbers)]
    links = [(place, rng.choice(places[:i])) for i, place in enumerate(places) if i]
    links += [rng.sample(places, 2) for _ in range(rng.randrange(3))]
    irregular = rng.random() < 0.3
    lengths = {}
    for a, b in links:
        lengths[a, b] = lengths[b, a] = rng.randint(1, 30)
        if irregular:
            lengths[b, a] = rng.choice([None, 0, rng.randint(1, 30), rng.randint(1, 30)])
    for (a, b), length in lengths.items():
        if length is not None:
            facts += [f"road {a} {b}", f"= (road-length {a} {b}) {length}"]
    room = {truck: rng.choice([0, 1, 1, 2, 2, 2, 3, 3]) for truck in trucks}
    goals = []
    for package in packages:
        truck = rng.choice(trucks)
        if room[truck] and rng.random() < 0.2:
            room[truck] -= 1
            facts.append(f"in {package} {truck}")
        else:
            facts.append(f"at {package} {rng.choice(places)}")
            if rng.random() < 0.05:
                continue
        goals.append(f"at {package} {rng.choice(places)}")
    for truck in trucks:
        facts += [f"at {truck} {rng.choice(places)}", f"capacity {truck} {numbers[room[truck]]}"]
    objects = {
        "location": places,
        "vehicle": trucks,
        "package": packages,
        "capacity-number": sorted(numbers),
    }
    return problem_text("transport", objects, facts, goals)


@needs_shared
@seeds(12)
def test_random_instance(tmp_path, seed):
    check_against_reference("transport", tmp_path, random_problem(seed))
