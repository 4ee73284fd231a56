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

SMALL = small_instance("childsnack")


@every_ablation
def test_small_instance(switches):
    assert solve("childsnack", SMALL, *switches) == 12


@needs_shared
def test_competition_instance():
    assert solve("childsnack", SUITE / "childsnack" / "child-snack_pfile03.pddl") == 27


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(served child3)", "(at tray porch)", "(at tray porch) is not to serve a child"),
        ("(at tray garden)", "", "tray does not have exactly one place"),
        ("(waiting child1 garden)", "", "child1 does not have exactly one place"),
        ("(notexist first)", "(notexist first) (ontray first tray)", "both "),
        ("(notexist first)", "(notexist first) (no_gluten_sandwich first)", "before it exists"),
        ("(no_gluten_bread rice-cake)", "", "has no plan"),
        ("(notexist third)", "", "has no plan"),
        ("(allergic_gluten child2)", "", "has no plan"),
    ],
)
def test_refusal(tmp_path, old, new, cause):
    assert cause in error_of("childsnack", tmp_path, SMALL.read_text().replace(old, new))


def random_problem(seed):
    """Trays anywhere, children in the kitchen too, and some sandwiches already made."""
    rng = random.Random(seed)
    count = rng.choice([2, 3, 3])
    tables = [f"table{i}" for i in range(rng.randint(1, 3))]
    places = ["kitchen", *tables, *tables]
    trays = [f"tray{i}" for i in range(rng.randint(1, 2))]
    children = [f"child{i}" for i in range(count)]
    sandwiches = [f"s{i}" for i in range(3)]
    facts = [f"at {tray} {rng.choice(places)}" for tray in trays]
    made = 0
    chance_made = rng.choice([0, 0.5, 0.9])
    for sandwich in sandwiches:
        if rng.random() >= chance_made:
            facts.append(f"notexist {sandwich}")
            continue
        made += 1
        on_trays = [f"ontray {sandwich} {tray}" for tray in trays]
        facts.append(rng.choice([f"at_kitchen_sandwich {sandwich}", *on_trays, *on_trays]))
        if rng.random() < 0.6:
            facts.append(f"no_gluten_sandwich {sandwich}")
    portions = {kind: [f"{kind}{i}" for i in range(3 - made)] for kind in ["bread", "content"]}
    for kind, names in portions.items():
        facts += [f"at_kitchen_{kind} {name}" for name in names if rng.random() < 0.97]
        facts += [f"no_gluten_{kind} {name}" for name in names if rng.random() < 0.6]
    for child in children:
        diet = rng.choice(["allergic_gluten", "not_allergic_gluten", "not_allergic_gluten"])
        facts += [f"{diet} {child}", f"waiting {child} {rng.choice(places)}"]
        if rng.random() < 0.05:
            facts.append(f"served {child}")
    objects = {
        "child": children,
        "bread-portion": portions["bread"],
        "content-portion": portions["content"],
        "sandwich": sandwiches,
        "tray": trays,
        "place": tables,
    }
    goals = [f"served {child}" for child in children if rng.random() < 0.95]
    return problem_text("child-snack", objects, facts, goals, metric=False)


@needs_shared
@seeds(12)
def test_random_instance(tmp_path, seed):
    check_against_reference("childsnack", tmp_path, random_problem(seed))
