"""The account of a search: why there is no plan, `--explain`, and what grows at a limit.

Each model in slips/ has one slip, on the line marked `% slip`, and its report in the `.txt` file
beside it. Run with UPDATE_GOLDEN=1 to write the reports anew.
"""

import os
import re
from pathlib import Path

import pytest
from support import ROOT, each_engine

SLIPS = Path(__file__).with_name("slips")
COUNTING = """import planner.
main => {main}.
final(9) => true.
action(N, Next, Action, Cost) => N < 5, {effect}, Next = N + 1, Action = up, Cost = 1.
"""
SHORT_CUT = """import planner.
main => {search}(a, Plan), println(Plan).
final(c) => true.
action(S, Next, Action, Cost) => road(S, Next, Cost), Action = Next.
road(a, c, 5). road(a, b, 1). road(b, c, 1).
"""
GROWING = """import planner.
main => best_plan({{0, {first}}}, _).
final({{7, _}}) => true.
action({{N, Past}}, Next, Action, Cost) =>
    member(Action, [2, 4]), Cost = 1,
    Next = {{(N + Action) mod 6, {later}}}.
"""


@pytest.fixture
def told(report, tmp_path):
    def told_of(source, *options, status=1):
        (tmp_path / "model.pi").write_text(source, encoding="utf-8")
        return " ".join(report(tmp_path, *options, "model.pi", status=status).split())

    return told_of


@each_engine
@pytest.mark.parametrize("name", sorted(model.stem for model in SLIPS.glob("*.pi")))
def test_the_report_names_the_line_to_change(report, name, engine_name):
    given, expected = report(SLIPS, "--engine", engine_name, f"{name}.pi"), SLIPS / f"{name}.txt"
    if os.environ.get("UPDATE_GOLDEN"):
        expected.write_text(given, encoding="utf-8")
    assert given == expected.read_text(encoding="utf-8")
    assert re.search(r"% slip\n +\| +\^", given)


def test_the_report_in_the_tutorial(report, tmp_path):
    page = (ROOT / "docs" / "planning.md").read_text(encoding="utf-8")
    model = re.search(r"(?s)```picat\n(.*?)```", page)[1]
    (tmp_path / "van.pi").write_text(re.sub(r"(aboard}, Next.*)\?=>", r"\1=>", model))
    assert f"$ picatlite van.pi\n\n{report(tmp_path, 'van.pi')}```" in page


@each_engine
@pytest.mark.parametrize(
    "search", ["plan", "best_plan_bb", "best_plan_bin", "plan_unbounded", "best_plan_nondet"]
)
def test_every_search_is_blamed_rather_than_an_earlier_choice(told, search, engine_name):
    source = COUNTING.format(main="member(N, [0, 1]), solve(N), nl", effect="true")
    report = told(f"{source}solve(N) => {search}(N, Plan), println(Plan).", "--engine", engine_name)
    assert f"This call of {search}/2 found no plan. model.pi:5:13: in solve/1" in report
    assert "whole space was searched, and holds no plan. It has 5 states." in report


@pytest.mark.parametrize(
    "main",
    [
        "member(N, [0, 1]), (best_plan(N, _) -> true ; true), N > 1",
        "member(N, [0, 1]), not best_plan(N, _), N > 1",
        "if best_plan(0, _) then nl end, 1 > len([a])",
    ],
)
def test_a_failure_that_the_program_handled_is_not_blamed(told, main):
    assert "no plan" not in told(COUNTING.format(main=main, effect="true"))


def test_an_error_before_the_search_has_no_account(told):
    report = told(COUNTING.format(main="best_plan(0, _, _, _)", effect="true"))
    assert "integer_expected" in report and "rule" not in report


def test_output_is_not_repeated(run):
    done = run(COUNTING.format(main="plan(0, _)", effect="print(N), print(stderr, '!')"))
    assert (done.stdout, done.stderr.count("!!!!!*** error")) == ("01234\n", 1)
    assert "Where it has 9, the states have only 0, 1, 2" in done.stderr


def test_a_file_is_not_written_again(told, tmp_path):
    effect = 'File = open("log", append), print(File, N), close(File)'
    report = told(COUNTING.format(main="plan(0, _)", effect=effect))
    assert (tmp_path / "log").read_text() == "01234"
    assert "It has 6 states. The search could not be repeated" in report


def test_a_model_that_depends_on_its_effects_is_not_misreported(told):
    effect = "not get_global_map().has_key(N), get_global_map().put(N, seen)"
    report = told(COUNTING.format(main="plan(0, _)", effect=effect))
    assert "It has 6 states. The search could not be repeated" in report
    assert "never gave a successor" not in report


def test_a_limit_is_not_blamed_when_no_limit_would_do(told):
    report = told(COUNTING.format(main="best_plan(0, 2, _)", effect="true"))
    assert "A limit of 3 would go further. But no limit would do: the whole space has 6" in report


def test_a_space_beyond_the_budget_is_counted_by_the_search_itself(told):
    source = COUNTING.format(main="best_plan(-20000, _)", effect="true")
    assert "It has 20,006 states. The rest of this account is from a sample" in told(source)


def test_a_limit_far_below_the_cost_of_a_plan(told):
    source = COUNTING.replace("final(9)", "final(5)")
    report = told(source.format(main="best_plan(-20000, 3, _)", effect="true"))
    assert "A limit of 4 would go further" in report and "Try a higher limit" in report
    report = told(source.format(main="best_plan_unbounded(-5000, 4000, _)", effect="true"))
    assert "There is no plan within the limit of 4000." in report


def test_explain_finds_no_slip_in_a_sound_model(told):
    report = told(SHORT_CUT.format(search="best_plan"), "--explain", status=0)
    assert report.startswith("The search found a plan of 2 actions, which costs 2.")
    assert report.endswith("shows no slip.")


@each_engine
def test_explain_warns_of_an_overestimate(told, engine_name):
    source = SHORT_CUT.format(search="best_plan") + "heuristic(S) = cond(S == b, 8, 0)."
    report = told(source, "--explain", "--engine", engine_name, status=0)
    assert "which costs 5." in report and "There is a cheaper plan, which costs 2." in report
    assert "It gives 8 for this state, from which a plan costs 1. model.pi:6:1" in report


def test_explain_finds_an_unbound_action(told):
    source = SHORT_CUT.format(search="best_plan_unbounded").replace("Action = Next", "true")
    assert "leaves its action unbound. model.pi:4:17" in told(source, "--explain", status=0)


def test_explain_tells_of_a_failure_once(told):
    source = COUNTING.format(main="best_plan(0, _)", effect="true")
    assert told(source, "--explain") == told(source)


def test_explain_without_a_search(told):
    assert "the planner made no search" in told("main => true.", "--explain", status=0)


def test_a_growing_counter_is_named_at_the_time_limit(run):
    done = run(GROWING.format(first=0, later="Past + 1"), "--time-limit", "2")
    assert done.returncode == 3
    assert "A number keeps growing: State[2]" in done.stderr and "model.pi:6:5" in done.stderr


def test_a_growing_list_is_named_at_the_memory_limit(run):
    done = run(GROWING.format(first=[], later="[Action | Past]"), "--memory-limit", "70M")
    assert done.returncode == 4
    assert "A list keeps growing: State[2]" in done.stderr and "model.pi:6:5" in done.stderr


def test_states_that_differ_only_in_order_are_named(told):
    source = """import planner.
main => best_plan([], _).
final(Taken) => len(Taken) == 5.
action(Taken, Next, Action, Cost) =>
    between(1, 5, Action), not membchk(Action, Taken), Next = [Action | Taken], Cost = 1.
"""
    assert "differ only in the order of their items" in told(source, "--explain", status=0)
