"""The prompt follows edits, and knows the user's own definitions."""

from support import printed_by

SHAPES = """\
module shapes.

%% area(Side) = Area
%% The surface of a square.
table
area(0) = 0.
area(S) = S * S.

% Doubles a length.
twice(S) = 2 * S.
"""


def saving(file, text):
    """A query that stands in for an editor."""
    return f'_F = open("{file}", write), print(_F, "{text}"), close(_F)'


def test_edited_files_are_reloaded_before_a_query(piped, tmp_path):
    (tmp_path / "part.pi").write_text("module part. f() = 1.")
    lines = piped(
        *["g()", saving("part.pi", "module part. f() = 2."), "g()", "g()"],
        *[saving("model.pi", "import part. g() = f() + 10."), "g()"],
        *[saving("model.pi", "g() = 5."), "cl model", "g()"],
        source="import part. table g() = f().",
    )
    assert [line for line in lines if line != "yes"] == [
        *["Value = 1", "Reloaded part.pi.", "Value = 2", "Value = 2"],
        *["Reloaded model.pi.", "Value = 12", "Value = 5"],
    ]
    assert piped.errors == ""


def test_an_edit_with_an_error_changes_nothing_and_is_reported_once(piped):
    edits = [saving("model.pi", "g() = (."), "g()", "g()", saving("model.pi", "g() = 2."), "g()"]
    lines = [line for line in piped(*edits, source="g() = 1.") if line != "yes"]
    assert lines == ["Value = 1", "Value = 1", "Reloaded model.pi.", "Value = 2"]
    assert piped.errors.count("model.pi:1:8: error") == 1
    assert piped.errors.endswith("Nothing was reloaded.\n")


def test_help_and_listing(piped):
    queries = "help(area)", "help shapes.twice/1", "help(surface)", "listing(area)", "listing aria"
    assert [line for line in piped(*queries, source=SHAPES) if line != "yes"] == [
        *["area(Side) = Area    [model.pi:6]", "    The surface of a square."],
        *["twice(S) = Value    [model.pi:10]", "    Doubles a length."],
        *["Nothing is named surface.", "These mention it:"],
        "    area(Side) = Area: The surface of a square.",
        *["% model.pi:6", *SHAPES.splitlines()[2:7]],
        "The program has no definition of aria. Did you mean shapes.area/1?",
    ]


def test_spy_points(piped, tmp_path):
    (tmp_path / "shapes.pi").write_text(SHAPES)
    lines = piped(
        *["spy twise", "spy twice/2", "spy(other.twice)", "nospy", "spy shapes.twice/1"],
        *["X = twice(1), Y = shapes.twice(2)", "n"],
        source="import shapes. twice(N) = N.",
    )
    assert piped.errors.count("to spy on\nhint: Did you mean") == 3
    assert "Spy point set on shapes.twice/1." in lines
    assert [line.partition(")")[2] for line in lines if "Call" in line] == [" twice(2) ?n"]


def test_an_import_in_the_goal_of_the_command(tmp_path):
    (tmp_path / "shapes.pi").write_text(SHAPES)
    for imports in ["import util, shapes.", "import util, import shapes,"]:
        goal = f'{imports} println(area(len(split("a b c"))))'
        assert printed_by("-g", goal, cwd=tmp_path) == "9\n"
