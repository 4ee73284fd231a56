"""The command's jobs on PDDL files, the library's use of a domain file, and unified-planning."""

import json
import re

import pytest
from support import ROOT, picatlite, printed_by

from picatlite import Engine, PicatError

FERRY = ROOT / "programs" / "examples" / "ferry"
DOMAIN, PROBLEM = FERRY / "domain.pddl", FERRY / "problem.pddl"


@pytest.fixture
def two_cars(tmp_path):
    goal = "(:goal (and (at c1 isle) (at c8 quay))) (:metric"
    text = re.sub(r"(?s)\(:goal.*\(:metric", goal, PROBLEM.read_text())
    (tmp_path / "two.pddl").write_text(re.sub(r"\(at c[2-79] \w+\)", "", text))
    return tmp_path / "two.pddl"


def test_a_plan_is_printed_and_then_validated(two_cars, tmp_path):
    plan = printed_by(DOMAIN, two_cars)
    assert plan.startswith("(board c1 quay)\n") and plan.endswith("; cost = 18\n")
    (tmp_path / "plan").write_text(plan)
    assert printed_by("--validate", DOMAIN, two_cars, tmp_path / "plan").endswith("cost = 18\n")
    (tmp_path / "plan").write_text(plan.partition("\n")[2])
    done = picatlite("--validate", DOMAIN, two_cars, tmp_path / "plan")
    assert done.returncode == 1
    assert "the precondition (aboard c1) does not hold" in done.stderr
    two_cars.write_text(two_cars.read_text().replace("(route isle quay)", ""))
    done = picatlite(DOMAIN, two_cars)
    assert (done.returncode, done.stderr) == (1, f"error: {two_cars}: the problem has no plan\n")


def test_a_quick_plan_comes_with_a_bound(tmp_path):
    done = picatlite("--quick", "--stats-json", tmp_path / "figures", DOMAIN, PROBLEM)
    figures = json.loads((tmp_path / "figures").read_text())
    cost, bound = figures["cost"], figures["bound"]
    assert done.stdout.endswith(f"; cost = {cost}\n") and 0 < bound < cost
    assert f"may not be the cheapest. No plan costs less than {bound}." in done.stderr


def test_a_problem_too_large_to_ground_ends_at_the_limit(tmp_path):
    (tmp_path / "d.pddl").write_text(
        "(define (domain d) (:predicates (p ?a ?b ?c ?d ?e))"
        "(:action a :parameters (?a ?b ?c ?d ?e) :effect (p ?a ?b ?c ?d ?e)))"
    )
    objects = " ".join(f"o{number}" for number in range(99))
    problem = f"(define (problem p) (:domain d) (:objects {objects}) (:init) (:goal (and)))"
    (tmp_path / "p.pddl").write_text(problem)
    done = picatlite("--time-limit", "0.3", "d.pddl", "p.pddl", cwd=tmp_path)
    assert done.returncode == 3
    assert re.search("The problem was still being (read|grounded)", done.stderr)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--validate d p", "--validate needs a domain file, a problem file and a plan file"),
        ("d.pddl p.pddl --quick", "put --quick before the files"),
        ("--explain d.pddl p.pddl", "--explain cannot be used with planning from PDDL files"),
        ("--quick --improve-for 1 m.pi", "--quick cannot be used with --improve-for"),
        ("--stats-json absent/figures m.pi", "absent/figures: No such file"),
    ],
)
def test_usage_errors(arguments, cause):
    done = picatlite(*arguments.split())
    assert done.returncode == 2
    assert cause in done.stderr


def test_the_library_with_a_domain_file(two_cars):
    engine = Engine()
    engine.consult_text("""import pddl.
        check(File, Domain, Plan, Cost, Found) =>
            Problem = read_problem(File, Domain),
            load_facts($[km(_, _, _) = function(miles), aboard(_) = predicate(aboard)]),
            km(isle, cove, Miles),
            not aboard(_),
            not goal_holds(facts(Problem)),
            goal_holds(goals(Problem)),
            Found = {Miles, objects(Problem, port), domain_heuristic(facts(Problem))},
            (Plan == [] -> true ; print_plan([S : Step in Plan, S =.. Step], Cost)).""")

    def check(plan, cost):
        goal, files = "check(F, D, Plan, Cost, Found)", {"F": str(two_cars), "D": str(DOMAIN)}
        return engine.query_once(goal, Plan=[step.split() for step in plan], Cost=cost, **files)

    assert check([], 0)["Found"] == (3, ["quay", "isle", "cove"], 11)
    with pytest.raises(PicatError, match=r"step 1, \(sail isle quay\): the precondition"):
        check(["sail isle quay"], 4)
    there = ["board c1 quay", "sail quay isle", "debark c1 isle", "sail isle cove"]
    back = ["board c8 cove", "sail cove isle", "sail isle quay", "debark c8 quay"]
    with pytest.raises(PicatError, match="it costs 18, not 8"):
        check(there + back, 8)


def test_the_tutorial_quotes_the_printed_model():
    model = printed_by("--to-picat", DOMAIN)
    quoted = re.search(r"```prolog\n(.*?)```", (ROOT / "docs" / "pddl.md").read_text(), re.DOTALL)
    assert [part for part in quoted[1].split("...\n") if part.strip() not in model] == []


@pytest.mark.filterwarnings("error:We cannot establish")
def test_unified_planning(two_cars):
    pytest.importorskip("unified_planning")
    from unified_planning.io import PDDLReader
    from unified_planning.shortcuts import OneshotPlanner

    import picatlite.unified_planning  # noqa: F401

    problem = PDDLReader().parse_problem(str(DOMAIN), str(two_cars))
    with OneshotPlanner(name="picatlite") as planner:
        result = planner.solve(problem)
        assert (result.status.name, len(result.plan.actions)) == ("SOLVED_OPTIMALLY", 8)
        problem.add_goal(problem.fluent("aboard")(problem.object("c2")))
        result = planner.solve(problem)
        assert (result.status.name, result.plan) == ("UNSOLVABLE_PROVEN", None)
