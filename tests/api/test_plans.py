"""The states along a plan, and the table that shows them."""

import copy
import dataclasses
import io
import pickle
import re

import pytest

from picatlite import Engine, Plan, String, Struct, Variable

# Every step is `go`, and the first that fits leads to a dead end.
FORKED = """
final(d) => true.
action(S, Next, Action, Cost) =>
    member({S, Next, Cost}, [{a, dead, 1}, {a, b, 1}, {a, d, 9}, {b, dead, 2}, {b, d, 2}]),
    %s Action = go.
"""


def engine_of(model, **options):
    engine = Engine(**options)
    engine.consult_text(model)
    return engine


def table_of(plan):
    rows = re.findall(r"<tr>(<td.*?)</tr>", plan._repr_html_())
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in rows]


@pytest.mark.parametrize("effect", ["", "print(S),"], ids=["frontier", "deepening"])
def test_states_are_those_of_the_search_and_nothing_is_run_again(effect):
    engine, alone, with_states = engine_of(FORKED % effect), io.StringIO(), io.StringIO()
    engine.query_once("best_plan(a, _)", output=alone)
    plan = engine.best_plan("a", output=with_states)
    assert (plan.states, engine.best_plan("d").states) == (["a", "b", "d"], ["d"])
    assert table_of(plan) == [
        ["0", "(start)", "a", "0"],
        ["1", "go", "b", "1"],
        ["2", "go", "d", "3"],
    ]
    assert with_states.getvalue() == alone.getvalue()


def test_states_take_no_part_in_equality_and_survive_a_copy():
    plan, plain = engine_of(FORKED % "").best_plan("a"), Plan(["go", "go"], 3)
    assert (plan, repr(plan), dataclasses.astuple(plan)) == (plain, repr(plain), (["go", "go"], 3))
    assert (plain.states, table_of(plain)) == ([], [["1", "go", "", ""], ["2", "go", "", "3"]])
    for duplicate in (pickle.loads(pickle.dumps(plan)), copy.copy(plan), copy.deepcopy(plan)):
        assert (duplicate, duplicate.states, table_of(duplicate)) == (
            plan,
            plan.states,
            table_of(plan),
        )


def test_a_state_that_is_not_ground_keeps_its_bindings():
    model = """
        final(s(2, _, _)) => true.
        action(s(N, _, _), Next, A, C) => Next = $s(M, "hi", _), member(M, [N + 1]), A = up, C = 1.
    """
    states = engine_of(model, strings=True).best_plan(Struct("s", 0, 0, 0)).states
    assert states[1:] == [Struct("s", n, String("hi"), Variable("_1")) for n in (1, 2)]


def test_the_actions_that_final_adds_have_no_states():
    model = "final(1, [x, y], 5).\naction(0, 1, go, 0.5)."
    plan = engine_of(model).best_plan(0)
    assert plan.states == [0, 1]
    assert table_of(plan)[1:] == [
        ["1", "go", "1", "0.5"],
        ["2", "x", "", ""],
        ["3", "y", "", "5.5"],
    ]


def test_a_search_within_a_search_has_its_own_states():
    engine = engine_of("""
        final(S) => S == 2 ; S == 12.
        action(S, Next, A, C) => Next = S + 1, A = inner(S), C = 1.
    """)
    engine.register(lambda s: engine.best_plan(10).states if s < 10 else 0, name="inner")
    plan = engine.best_plan(0)
    assert (plan.states, plan.actions) == ([0, 1, 2], [[10, 11, 12]] * 2)


def test_states_without_python_values_do_not_lose_the_plan():
    model = """
        final(S) => map(S).
        action(0, Next, A, C) => Next = new_map([1 = a, 1.0 = b]), A = go, C = 1.
    """
    plan = engine_of(model).best_plan(0)
    assert pickle.loads(pickle.dumps(plan)) == Plan(["go"], 1)
    with pytest.raises(ValueError, match="keys that Python takes as one"):
        _ = plan.states


def test_the_table_escapes_the_users_text():
    engine = engine_of("""final('<i>').\naction(a, '<i>', say("<script>&"), 1).""")
    assert table_of(engine.best_plan("a"))[1] == ["1", "say(&lt;script&gt;&amp;)", "&lt;i&gt;", "1"]
