"""Constraint models as users meet them: errors, limits, progress, the prompt and Python."""

import os
import pickle
import re
from itertools import islice

import pytest
from support import PICATLITE, anonymous, each_engine, picatlite, printed_by_python

from picatlite import Engine, TimeLimitError, Variable

# Twenty pigeons do not fit in nineteen holes, and `all_different` takes ages to find that out.
PIGEONS = """import cp.
pigeons(Holes) = Pigeons => Pigeons = new_list(20), Pigeons :: 1..Holes, all_different(Pigeons).
least => Ps = pigeons(20), Holes #= sum([P #> 19 : P in Ps]), solve($[min(Holes)], Ps).
"""


def model(goal):
    return f"{PIGEONS}main =>\n    {goal}.\n"


@pytest.fixture
def engine():
    made = Engine()
    made.consult_text(PIGEONS)
    return made


@pytest.mark.parametrize(
    ("goal", "phrases"),
    [
        ("X :: 1..3, X + colour(X) #> 1", ["colour(", "Compute any other value"]),
        ("X :: 1..3, X #> 1.5", ["1.5", "mip"]),
        ("X :: 1..3, solve([X, _Y])", ["Item 2", "::"]),
    ],
)
def test_a_bad_constraint_is_located_and_explained(run, goal, phrases):
    done = run(model(goal))
    assert done.returncode == 1
    for phrase in ["model.pi:5", *phrases]:
        assert phrase in done.stderr


@pytest.mark.parametrize("goal", ["X :: 1..3", "X #= 1 + 2", "all_different([X, _])", "solve([X])"])
def test_a_constraint_without_a_solver_asks_for_an_import(run, goal):
    done = run(f"main =>\n    {goal}, println(X).\n")
    assert done.returncode != 0
    assert "model.pi:2" in done.stderr
    assert "import cp" in done.stderr


@each_engine
@pytest.mark.parametrize(
    ("goal", "phrase"),
    [
        ("least", "The search had found the objective 1."),
        ("Ps = pigeons(19), solve($[min(sum(Ps))], Ps)", "found no solution yet"),
        ("X #> 0, Y #> 0, X * X #= 2 * Y * Y, solve([X, Y])", "Item 1 of the variables to label"),
        ("X #< Y, Y #< X", "Give each variable bounds"),
    ],
)
def test_the_time_limit_stops_the_solver_and_says_how_far_it_got(run, engine_name, goal, phrase):
    done = run(model(goal), "--time-limit", "1", "--engine", engine_name)
    assert done.returncode == 3
    assert phrase in done.stderr


def test_the_live_line_and_ctrl_c_show_the_objective(tmp_path):
    pexpect = pytest.importorskip("pexpect")
    (tmp_path / "model.pi").write_text(model("least"))
    command, environment = [*PICATLITE, "model.pi"], os.environ | {"TERM": "xterm"}
    with pexpect.spawn(command[0], command[1:], cwd=tmp_path, env=environment, timeout=60) as child:
        child.expect(rb"objective 1 \| [\d,]+ nodes \| [\d,]+ failures")
        child.sendintr()
        child.expect(rb"Interrupted.*found the objective 1\.")


def test_the_time_out_option_keeps_the_best_solution(output):
    goal = """Ps = pigeons(20), Holes #= sum([P #> 19 : P in Ps]),
        solve($[min(Holes), time_out(1000, Result)], Ps), println([Result, Holes, Ps[20]])"""
    assert output(model(goal)) == "[time_out,1,20]\n"


def test_the_summary_counts_nodes_and_failures(run):
    goal = "Xs = new_list(4), Xs :: 1..4, all_different(Xs), solve($[max(Xs[1] - Xs[4])], Xs)"
    rows = dict(re.findall(r"(.+): +(.+)", run(model(goal), "--stats").stderr))
    assert rows["Best objective"] == "3"
    assert int(rows["Search nodes"]) > 0
    assert "Failures" in rows


def test_the_prompt_shows_domains():
    done = picatlite(input="import cp\n[X, Y] :: 1..5, X #!= 3, X #< Y\n")
    assert "X :: [1..2,4]\nY :: 2..5\n" in anonymous(done.stdout)


def test_python_gets_solutions_lazily(engine):
    answers = engine.query("Pigeons = pigeons(20), solve(Pigeons)")
    assert [answer["Pigeons"][-2:] for answer in islice(answers, 2)] == [[19, 20], [20, 19]]


def test_python_gets_the_domain_of_an_unbound_variable(engine):
    [answer] = engine.query("X :: 1..10 ** 9, X #!= 3, Y = _")
    assert answer["X"].domain == (range(1, 3), range(4, 10**9 + 1))
    assert pickle.loads(pickle.dumps(answer["X"])).domain == answer["X"].domain


def test_a_variable_that_was_pickled_with_a_name_alone_has_no_domain():
    variable = Variable.__new__(Variable)
    variable.__setstate__(["X"])
    assert (variable, variable.domain) == (Variable("X"), None)


def test_open_queries_have_models_of_their_own(engine):
    first, second = [engine.query(f"X :: 1..9, X #> {low}, solve([X])") for low in (2, 6)]
    assert [next(each)["X"] for each in (first, second, first, second)] == [3, 7, 4, 8]


def test_an_engine_solves_again_after_a_time_limit(engine):
    with pytest.raises(TimeLimitError, match="found the objective 1"):
        list(engine.query("least", time_limit=1))
    with pytest.raises(TimeLimitError, match=r"^[^\n]*$"):
        list(engine.query("repeat, fail", time_limit=0.1))
    assert [answer["X"] for answer in engine.query("X :: 1..2, solve([X])")] == [1, 2]


def test_a_program_without_constraints_loads_no_solver(tmp_path):
    (tmp_path / "plain.pi").write_text("main => X = 1 + 2, println(X).\n")
    script = f"""
import sys, picatlite
engine = picatlite.Engine()
engine.consult({str(tmp_path / "plain.pi")!r})
list(engine.query("main"))
print([name for name in sys.modules if name.endswith(("solver.solver", "normaliser", ".model"))])
"""
    assert printed_by_python("-c", script) == "3\n[]\n"
