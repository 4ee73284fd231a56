"""Every model finds a valid plan of the least cost, with the problem's metric and without."""

import importlib
import random
import re
import shutil

import pytest
from ipc14 import harness
from ipc14.problems import cavediving, floortile, ged, parking, tetris, transport
from ipc14.reference import optimal_cost
from ipc14.task import Task
from support import needs_shared

SMALL_COSTS = {
    "barman": 11,
    "cavediving": 51,
    "childsnack": 12,
    "citycar": 56,
    "floortile": 15,
    "ged": 3,
    "parking": 10,
    "tetris": 6,
    "transport": 190,
}
# How many random problems to try. The exhaustive search is slow in some domains.
SEED_COUNTS = dict.fromkeys(SMALL_COSTS, 4) | {"barman": 2, "cavediving": 2, "citycar": 2}
WITH_COSTS = sorted(SMALL_COSTS.keys() - {"barman", "childsnack"})


def random_problem(domain, seed):
    return importlib.import_module(f"ipc14.problems.{domain}").random_problem(random.Random(seed))


@pytest.mark.parametrize("switches", [(), ("no-heuristic",), ("no-table",)], ids=" ".join)
@pytest.mark.parametrize("domain", SMALL_COSTS)
def test_small_instance(domain, switches):
    assert harness.solve(domain, harness.small_instance(domain), *switches) == SMALL_COSTS[domain]


@pytest.mark.parametrize(
    ("domain", "seed"),
    [(domain, seed) for domain, count in SEED_COUNTS.items() for seed in harness.seeds(count)],
)
def test_random_problem(tmp_path, domain, seed):
    harness.check_against_reference(domain, tmp_path, random_problem(domain, seed))


@pytest.mark.parametrize("seed", harness.seeds(2))
@pytest.mark.parametrize("domain", WITH_COSTS)
def test_random_problem_without_a_metric(tmp_path, domain, seed):
    """For odd seeds, the values of the cost functions are left out too."""
    text = harness.without_metric(random_problem(domain, seed))
    if seed % 2:
        text = re.sub(r"\(= \([^()]*\) \d+\)", "", text)
    harness.check_against_reference(domain, tmp_path, text)


@pytest.mark.parametrize("domain", ["barman", "childsnack"])
def test_total_cost_may_have_a_value_where_actions_have_no_costs(tmp_path, domain):
    text = harness.small_instance(domain).read_text().replace("(:init", "(:init (= (total-cost) 0)")
    assert harness.solve(domain, harness.write_problem(tmp_path, text)) == SMALL_COSTS[domain]


@needs_shared
@pytest.mark.parametrize(
    ("name", "cost"),
    {
        "barman/p435-1": 49,
        "cavediving/testing04_easy": 179,
        "childsnack/child-snack_pfile03": 27,
        "citycar/p2-3-4-3-1": 82,
        "floortile/p01-6-4-2": 104,
        "ged/d-8-9": 6,
        "parking/p_12_7-01": 18,
        "tetris/p01-8": 36,
        "transport/p01": 148,
        "transport/p02": 191,
    }.items(),
)
def test_competition_instance(name, cost):
    assert harness.solve(name.split("/")[0], harness.SUITE / f"{name}.pddl") == cost


CORNER_CASES = {
    "floortile: a robot paints downwards and changes colour": (
        floortile.corridor(["painted t0-0 red", "painted t2-0 white"], "available-color red"),
        9,
    ),
    "ged: a lone gene is turned round": (ged.edit_problem([1], [-1]), 1),
    "ged: a circle has no first gene": (ged.edit_problem([2, 3, 1], [1, 2, 3]), 0),
    "ged: a circle differs from its mirror image": (ged.edit_problem([-3, -2, -1], [1, 2, 3]), 2),
    "ged: every gene points backwards": (ged.edit_problem([-1, -2, -3], [1, 2, 3]), 3),
    "ged: without a metric, genes are turned before the last edit, which is not reset": (
        harness.without_metric(ged.edit_problem([-1, 3, -2, -4], [1, 2, 3, 4])),
        8,
    ),
    "parking: parked cars leave again if others need their curb": (
        parking.problem(["ab", "c", "d"], parking.placements(["ab", "d", "c"])),
        8,
    ),
    "parking: a car that the goal leaves out may park behind itself": (
        parking.problem(["ab", "c"], ["at-curb-num b k1", "curb-clear k0"]),
        3,
    ),
    "tetris: a straight moves head first": (tetris.shaft(["clear p2-0"]), 2),
}


@pytest.mark.parametrize("case", CORNER_CASES)
def test_corner_case(tmp_path, case):
    text, cost = CORNER_CASES[case]
    assert harness.check_against_reference(case.split(":")[0], tmp_path, text) == cost


@pytest.fixture(scope="module")
def eagerly_tuned_transport(tmp_path_factory):
    """The Transport model with trials so short that it shapes reliefs even for small problems."""
    models = shutil.copytree(harness.MODELS, tmp_path_factory.mktemp("tuned") / "models")
    tuning = models / "transport_tuning.pi"
    text, count = re.subn(r"(trial_expansions\(\) = )\d+", r"\g<1>5", tuning.read_text())
    assert count == 1
    tuning.write_text(text)
    return models / "transport.pi"


@pytest.mark.parametrize("seed", harness.seeds(3))
def test_tuned_zones_keep_transport_optimal(tmp_path, eagerly_tuned_transport, seed):
    text = random_problem("transport", seed)
    problem = harness.write_problem(tmp_path, text)
    done = harness.run_program(eagerly_tuned_transport, problem)
    cost = harness.checked_cost("transport", problem, done) if "cost" in done.stdout else None
    assert cost == optimal_cost(Task("transport", text))
    assert cost is not None or "has no plan" in harness.message(done)


@pytest.mark.parametrize("seed", sorted({1, 15, 22, *harness.seeds(0)}))
def test_relay_of_trucks(tmp_path, seed):
    """The three fixed seeds need a hand-over."""
    text = transport.random_relay(random.Random(seed))
    harness.check_against_reference("transport", tmp_path, text)


def test_trucks_hand_packages_over():
    plan = harness.run_model("transport", harness.small_instance("transport")).stdout
    assert plan.count("(drop ") == 5


@pytest.mark.parametrize("seed", harness.seeds(2))
def test_the_search_with_nameless_tanks_agrees_with_the_rules(seed):
    cave = cavediving.tiny_cave(random.Random(seed))
    task = Task("cavediving", cavediving.cave_text(cave))
    assert cavediving.cost_with_nameless_tanks(cave) == optimal_cost(task)


@pytest.mark.parametrize("seed", harness.seeds(4))
def test_relay_of_divers(tmp_path, seed):
    """For odd seeds, the problem has no metric."""
    cave = cavediving.random_cave(random.Random(seed), 4, 3, tank_counts=range(7, 11))
    text = cavediving.cave_text(cave)
    if seed % 2:
        text = harness.without_metric(text)
        cave.other_cost, cave.fee = 1, dict.fromkeys(cave.fee, 1)
    harness.check_cost("cavediving", tmp_path, text, cavediving.cost_with_nameless_tanks(cave))


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ("(drive van mill farm)", "never possible"),
        ("(drive van farm crossroads)", "not possible yet"),
        ("(drive van mill crossroads)", "does not reach the goal"),
    ],
)
def test_the_replay_rejects_a_wrong_plan(plan, cause):
    task = Task("transport", harness.small_instance("transport").read_text())
    with pytest.raises(AssertionError, match=cause):
        task.plan_cost(plan)
