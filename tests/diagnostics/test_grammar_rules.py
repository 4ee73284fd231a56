"""A grammar rule has hidden variables for its input. A report has no use for their names."""

import pytest

PLANNER = "import planner.\nmain => best_plan(0, _).\nfinal(1) => true.\n"
PARSING = f"{PLANNER}action(S, Next, Action, Cost) => g([S], _), Next = 1, Action = a, Cost = 1.\n"


@pytest.mark.parametrize(
    ("source", "sentence"),
    [
        ("main => g([a, c], []).\ng --> [a], [b].", "This goal failed."),
        ('main => g("ac", []).\ng --> "a", h.\nh --> "b".', "This goal failed."),
        ("main => g([a], []).\ng --> [].", "This goal failed."),
        ("main => g([a], []).\ng --> {true}.", "This goal failed."),
        ("main => g([], []).\ng --> {print(_S0 + 1)}.", "Nothing before this gives _S0 a value."),
        (f"{PARSING}g --> [1].", "came closest with these values"),
        (f"{PARSING}g --> not h.\nh --> [0].", "It got no further than this goal."),
        (f"{PLANNER}action(0, 1) --> [].", "leaves its cost unbound"),
    ],
)
def test_a_report_names_no_hidden_variable(report, tmp_path, source, sentence):
    (tmp_path / "grammar.pi").write_text(source, encoding="utf-8")
    given = report(tmp_path, "grammar.pi")
    assert sentence in " ".join(given.split())
    assert "$" not in given


def test_a_goal_in_braces_keeps_its_hint(report, tmp_path):
    source = "main => g([], []).\ng --> {N = 1, N = N + 1}."
    (tmp_path / "grammar.pi").write_text(source, encoding="utf-8")
    assert "hint: N already has a value" in report(tmp_path, "grammar.pi")
