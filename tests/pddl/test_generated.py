"""Grounding, the estimates and the printed model, against an exhaustive search of random tasks."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from pddl.random_tasks import RandomTask
from properties.seeds import seeded
from support import ENGINES, needs_native, printed_by

from picatlite import Engine
from picatlite.cli.pddl import MODEL

OPEN = "_Start = '$state_of_facts'(facts(read_problem(File, Domain)))"


@cache
def engine_with_model(name=None):
    engine = Engine(engine=name)
    engine.consult(MODEL)
    return engine


def files_of(task):
    return {"File": str(task.problem_file), "Domain": str(task.domain_file)}


@seeded(quick=50, batch=50)
def test_planning_with_no_model_finds_the_least_cost(random):
    goal = f"{OPEN}, best_plan(_Start, _Plan, Cost), '$check_plan'(_Plan, Cost)"
    with TemporaryDirectory() as folder:
        for _ in range(50):
            task = RandomTask(random, Path(folder))
            least = task.least_cost()
            answer = engine_with_model().query_once(goal, **files_of(task))
            assert (answer and answer["Cost"]) == least, task


@needs_native
@seeded(quick=25, batch=25)
def test_the_kernels_agree_with_their_twins(random):
    goal = f"""{OPEN}, Estimates = findall([Guess, Bound], (
        (_State = _Start ; action(_Start, _State, _, _)),
        '$ff'(_State, Guess), '$lm_cut'(_State, Bound)))"""
    with TemporaryDirectory() as folder:
        for _ in range(25):
            task = RandomTask(random, Path(folder))
            answers = [engine_with_model(e).query_once(goal, **files_of(task)) for e in ENGINES]
            assert repr(answers[0]["Estimates"]) == repr(answers[1]["Estimates"]), task


@seeded(quick=2, batch=1, share=1 / 50)
def test_the_printed_model_finds_the_least_cost(random):
    with TemporaryDirectory() as folder:
        while not (least := (task := RandomTask(random, Path(folder))).least_cost()):
            pass
        model = Path(folder, "model.pi")
        model.write_text(printed_by("--to-picat", task.domain_file))
        plan = printed_by("-log", model, task.problem_file)  # which makes the checks of --check
        assert float(plan.split()[-1]) == least, task
