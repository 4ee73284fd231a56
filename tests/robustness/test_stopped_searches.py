"""A search that is stopped, or hurried, leaves its best plan and its bound."""

import json
import signal
import subprocess
import sys

import pytest
from support import PICATLITE

from picatlite import Engine, TimeLimitError

# One jump of 100 reaches the goal. From 0, endless free steps keep that from being proved best.
MODEL = """
import planner.
final(goal) => true.
action(start, Next, Action, Cost) ?=> Next = goal, Action = jump, Cost = 100.
action(start, Next, Action, Cost) => Next = 0, Action = walk, Cost = 60.
action(N, Next, Action, Cost) => Next = N + 1, Action = walk, Cost = 0.
heuristic(_) = 30.
"""


def test_improving_ends_in_time_with_the_best_plan(run):
    done = run(f"{MODEL}main => best_plan(start, P), println(P).", "--improve-for", "0.2")
    assert (done.returncode, done.stdout) == (0, "[jump]\n")
    assert "costs 100, and may not be the cheapest. No plan costs less than " in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGXCPU", 3), ("SIGINT", 130)])
def test_a_signal_leaves_the_plan_and_the_figures(tmp_path, name, status):
    # It waits for input at the first step of the second round, and so stays a small search.
    model = MODEL.replace("Next = N + 1", "println(ready), flush, _ = read_line(), Next = N + 1")
    folder = tmp_path.parent  # one name, so it is compiled once
    (folder / "stopped.pi").write_text(f"{model}main => best_plan_bb(start, _).")
    command = [*PICATLITE, "--stats", "--stats-json", tmp_path / "figures", folder / "stopped.pi"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert process.stdout.readline() == "ready\n"
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == status
        report = process.stderr.read()
    assert "The best plan found costs 100:\n  jump\n" in report
    assert "States expanded:" in report
    figures = json.loads((tmp_path / "figures").read_text())
    assert (figures["exit_status"], figures["cost"], figures["plan"]) == (status, 100, ["jump"])


def test_python_gets_each_plan_and_then_the_best_with_the_error():
    engine = Engine()
    engine.consult_text(MODEL)
    plans = engine.plans("start", time_limit=0.3)
    first = next(plans)
    assert (first.actions, first.cost, first.states) == (["jump"], 100, ["start", "goal"])
    assert first.bound <= 90
    with pytest.raises(TimeLimitError) as stopped:
        next(plans)
    assert (stopped.value.plan, stopped.value.bound) == (first, 90)
    with pytest.raises(TimeLimitError) as stopped:
        engine.query_once("repeat, fail", time_limit=0.01)
    assert (stopped.value.plan, stopped.value.bound) == (None, None)


def test_a_program_without_a_search_takes_no_notice_of_quick(output):
    assert output("main => println(done).", "--quick", "-log") == "done\n"


def test_a_program_keeps_its_own_quick_plan(output, tmp_path):
    (tmp_path / "mine.pi").write_text("module mine.\nquick_plan(_, Plan) => Plan = mine.\n")
    assert output("import planner, mine.\nmain => quick_plan(a, P), println(P).") == "mine\n"
