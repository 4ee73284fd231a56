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
)
from support import needs_shared

SMALL = small_instance("barman")


@every_ablation
def test_small_instance(switches):
    assert solve("barman", SMALL, *switches) == 11


@needs_shared
def test_competition_instance():
    assert solve("barman", SUITE / "barman" / "p435-1.pddl") == 49


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(contains short lemonade)", "(clean tin)", "(clean tin) is not a drink in a shot"),
        ("(clean tall)", "", "must start idle, but (clean tall) does not hold"),
        ("(clean tall)", "(clean tall) (used tall gin)", "but (used tall gin) holds"),
        ("(next middle top)", "", "the levels do not form one chain"),
        ("part2 highball lemonade", "part2 highball gin", "both parts of highball are the same"),
        ("(cocktail-part1 highball gin)", "", "highball does not have exactly one first part"),
        ("(dispenses bottle gin)", "", "has no plan"),
        ("(contains short lemonade)", "(contains tall gin)", "has no plan"),
    ],
)
def test_refusal(tmp_path, old, new, cause):
    assert cause in error_of("barman", tmp_path, SMALL.read_text().replace(old, new))


def test_larger_shaker_is_refused(tmp_path):
    text = SMALL.read_text().replace("top - level", "top brim - level")
    text = text.replace("(next middle top)", "(next middle top) (next top brim)")
    assert "three levels" in error_of("barman", tmp_path, text)


def random_problem(seed):
    """One to three hands, one or two shakers, repeated cocktails and plain ingredients."""
    rng = random.Random(seed)
    hand_count, shaker_count, shot_count, ingredient_count = rng.choice(
        [(2, 1, 2, 3), (2, 1, 3, 2), (2, 1, 3, 2), (2, 1, 3, 3), (3, 1, 2, 2), (2, 2, 2, 2)] * 3
        + [(1, 1, 2, 2)]
    )
    hands = [f"hand{i}" for i in range(hand_count)]
    shakers = [f"shaker{i}" for i in range(shaker_count)]
    shots = [f"shot{i}" for i in range(shot_count)]
    ingredients = [f"i{i}" for i in range(ingredient_count)]
    cocktails = ["c0", "c1"]
    facts = ["next l0 l1", "next l1 l2", *(f"handempty {hand}" for hand in hands)]
    facts += [f"dispenses tap {name}" for name in ingredients if rng.random() < 0.97]
    for name in shots + shakers:
        facts += [f"ontable {name}", f"clean {name}", f"empty {name}"]
    for name in shakers:
        facts += [f"shaker-level {name} l0", f"shaker-empty-level {name} l0"]
    for name in cocktails:
        first, second = rng.sample(ingredients, 2)
        facts += [f"cocktail-part1 {name} {first}", f"cocktail-part2 {name} {second}"]
    drinks = [*cocktails, *cocktails, *cocktails, *ingredients]
    goals = [f"contains {shot} {rng.choice(drinks)}" for shot in shots if rng.random() < 0.85]
    objects = {
        "hand": hands,
        "shaker": shakers,
        "shot": shots,
        "ingredient": ingredients,
        "cocktail": cocktails,
        "dispenser": ["tap"],
        "level": ["l0", "l1", "l2"],
    }
    return problem_text("barman", objects, facts, goals, metric=False)


@needs_shared
@seeds(6)
def test_random_instance(tmp_path, seed):
    check_against_reference("barman", tmp_path, random_problem(seed))
