"""Which names are offered for a word that is not defined."""

import pytest

from picatlite.diagnostics.spelling import nearest
from picatlite.reference import entries

LIBRARY = [entry.name for entry in entries()]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("pritnln", "println"),
        ("lne", "len"),
        ("lengt", "length"),
        ("membber", "member"),
        ("revurse", "reverse"),
        ("selext", "select"),
        ("toString", "to_string"),
        ("remove_dupes", "remove_dups"),
        ("permtaton", "permutation"),
    ],
)
def test_a_typing_slip_is_corrected(typed, meant):
    assert nearest(typed, library=LIBRARY) == meant


@pytest.mark.parametrize(
    "word",
    ["wall", "ball", "cell", "point", "paint", "cost", "main", "foo", "short", "road", "box"],
)
def test_a_word_in_its_own_right_is_left_alone(word):
    assert nearest(word, library=LIBRARY) is None


def test_the_programs_own_names_need_less_evidence():
    assert nearest("fibo", own=["fib"]) == "fib"
    assert nearest("fibo", library=["fib"]) is None
    assert nearest("wall", own=["ball"]) is None
