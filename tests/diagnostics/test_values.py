"""The values of a failed comparison, which come from a second run."""

import io
import os
import re

import pytest

from picatlite.builtins.registry import all_builtins
from picatlite.diagnostics import replay


@pytest.fixture
def values(report, tmp_path):
    def values_of(source, *arguments):
        (tmp_path / "model.pi").write_text(source)
        text = report(tmp_path, "model.pi", *arguments)
        assert text.startswith("*** error(failed,main/")
        return re.findall(r"(?m)^  (?:left|right|note|first difference): +(.*)", text)

    return values_of


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('main => len("abc") + 1 == 3.', ["4", "3"]),
        ("main => [X, X] = [1, 2].", ["[_,_]", "[1,2]"]),
        ('main => "ab" ++ "c" == [].', ['"abc"', "[]"]),
        ("f(N) = N + 1. main => Y = 3, Y = f(5).", ["3", "6"]),
        ("p(1). p(2). main => p(X), X > 5.", ["2", "5"]),
        ("p(X) ?=> X = 1. p(X) => 1 > 2, X = 2. main => p(X), X > 5.", ["1", "5"]),
        ("main => I = 0, while (true) I := I + 1, (I > 1 -> I < 4 ; true) end.", ["4", "4"]),
        ("main => M = get_global_map(), M.put(n, M.get(n, 0) + 1), M.get(n) == 0.", ["1", "0"]),
        ("main => random() == 0.", None),
        ("p(1). p(2). q(0). main => p(X), X == 2, q(X).", []),
        ("main => (1 > 2 -> true ; true), member(1, []).", []),
    ],
)
def test_values(values, source, expected):
    if expected is None:  # the seed starts afresh, so it is the first number again
        assert values(source)[0] == values("main => X = random(), _ = random(), X == 0.")[0]
    else:
        assert values(source) == expected


def test_arguments_and_files_are_read_again(values, tmp_path):
    (tmp_path / "data.txt").write_text("12\n")
    assert values("main([File]) => read_int(open(File)) < 5.", "data.txt") == ["12", "5"]


def test_terms_that_differ_beyond_what_is_shown(values):
    assert values("main => 1..500 ++ [a] == 1..500 ++ [b].")[2] == "a against b"


def test_chance_is_noted(values):
    assert "second run" in values("main => random2() < 0.")[2]


@pytest.mark.parametrize(
    "effect", ['F = open("log", append), print(F, x), close(F)', '_ = command("printf x >> log")']
)
def test_no_effect_is_repeated(values, tmp_path, effect):
    assert values(f"main => {effect}, 1 + 1 == 3.") == []
    assert (tmp_path / "log").read_text() == "x"


def test_no_more_input_is_taken(values, monkeypatch):
    monkeypatch.setattr("sys.stdin", given := io.StringIO("a\nb\n"))
    assert values('main => read_line() == "c".') == []
    assert values(f'main => read_file_chars("{os.devnull}") == "c".') == []
    assert given.read() == "b\n"


def test_the_built_ins_that_a_replay_knows_by_name_exist():
    builtins = [each for family in all_builtins().values() for each in family]
    for start in replay._VARYING:
        assert any(each.name.startswith(start) for each in builtins), start
