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


def genome(genes):
    links = [f"cw g{abs(a)} g{abs(b)}" for a, b in zip(genes, genes[1:] + genes[:1], strict=True)]
    return links + [f"{'normal' if gene > 0 else 'inverted'} g{abs(gene)}" for gene in genes]


def problem(count, facts, goals):
    names = [f"g{number}" for number in range(1, count + 1)]
    return problem_text("genome-edit-distance", {"object": names}, facts, goals)


def edit_problem(start, goal):
    return problem(len(start), ["idle", *genome(start)], genome(goal))


def random_problem(rng):
    count = rng.choice([2, 3, 4, 4, 5])
    # Genomes of one sign each are the ones that need moves, or an inversion only to turn round.
    mixed = rng.random() < 0.5

    def genes():
        signs = [1, -1] if mixed else [rng.choice([1, -1])]
        return [gene * rng.choice(signs) for gene in rng.sample(range(1, count + 1), count)]

    return edit_problem(genes(), genes())


@every_ablation
def test_small_instance(switches):
    assert solve("ged", small_instance("ged"), *switches) == 3


@needs_shared
def test_hardest_competition_instance():
    assert solve("ged", SUITE / "ged" / "d-8-9.pddl") == 6


@pytest.mark.parametrize(
    ("start", "goal", "cost"),
    [
        ([1], [-1], 1),
        ([2, 3, 1], [1, 2, 3], 0),
        ([-3, -2, -1], [1, 2, 3], 2),
        ([-1, -2, -3], [1, 2, 3], 3),
    ],
)
def test_a_circle_has_a_direction_but_no_first_gene(tmp_path, start, goal, cost):
    assert solve("ged", write_problem(tmp_path, edit_problem(start, goal))) == cost


@pytest.mark.parametrize(
    ("facts", "goals", "cause"),
    [
        (["idle", *genome([1]), *genome([2])], genome([1, 2]), "start is not one circle"),
        (["idle", *genome([1, 2])], genome([1, 2])[:-1], "goal is not one circle"),
        (["cutting", *genome([1, 2])], genome([1, 2]), "(cutting)"),
        (["idle", *genome([1, 2])], genome([1]), "different genes"),
        (["idle", *genome([1, 2])], ["gone g1", *genome([1, 2])], "has no plan"),
    ],
)
def test_refusals(tmp_path, facts, goals, cause):
    assert cause in error_of("ged", tmp_path, problem(2, facts, goals))


@needs_shared
@seeds(6)
def test_random_instance_is_optimal(tmp_path, seed):
    check_against_reference("ged", tmp_path, random_problem(random.Random(seed)))
