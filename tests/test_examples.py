"""The Picat programs in programs/examples. tests/api/test_batch.py runs batch.py."""

import pytest
from support import ROOT, printed_by

EXAMPLES = ROOT / "programs" / "examples"


def lines_of(*arguments):
    return printed_by(*arguments, cwd=EXAMPLES).splitlines()


@pytest.mark.parametrize(
    ("command", "last_line"),
    [
        ("bridge.pi", "17 minutes"),
        ("bridge.pi 1 4 5 6", "17 minutes"),
        ("bridge.pi 3 3 3", "9 minutes"),
        ("coprime_ring.pi", "72 rings"),
        ("dinner.pi", "105 minutes"),
        ("edit_distance.pi", "distance 3"),
        (f"edit_distance.pi {'ab' * 15} {'ba' * 15}", "distance 2"),
        ("queens.pi", "92 solutions"),
        ("queens.pi 3", "0 solutions"),
        ("skyscrapers.pi", "solutions: 1"),
    ],
)
def test_result(command, last_line):
    assert lines_of(*command.split())[-1] == last_line


def test_edits_turn_one_word_into_the_other():
    edits = ["keep(c)", "replace(a,o)", "keep(t)", "insert(s)"]
    assert lines_of("edit_distance.pi", "cat", "cots") == [*edits, "distance 2"]


def test_blocks():
    assert lines_of("blocks.pi", "blocks.pddl") == [
        "(unstack blue)",
        "(unstack red)",
        "(stack black white)",
        "(stack blue black)",
        "(stack green blue)",
        "(stack red green)",
        "; cost = 6",
    ]


def test_blocks_cannot_stand_in_a_ring(tmp_path):
    text = (EXAMPLES / "blocks.pddl").read_text().replace("(on black white)", "(on black red)")
    (tmp_path / "ring.pddl").write_text(text)
    assert lines_of("blocks.pi", tmp_path / "ring.pddl") == ["; no plan"]


def test_the_checker_finds_no_slip_in_the_examples_or_the_models():
    programs = [*EXAMPLES.glob("*.pi"), *(ROOT / "programs" / "ipc14").glob("*.pi")]
    assert lines_of("--check", *programs) == []
