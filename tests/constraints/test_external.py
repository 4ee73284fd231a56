"""What `sat`, `mip` and `smt` add to the constraints: options, reals, limits and the extra."""

import io
import re
import signal
import threading

import pytest
from support import picatlite

from picatlite import Engine, PicatError, TimeLimitError
from picatlite.engine.external.rewriting import Rewriting
from picatlite.engine.solver.solver import KINDS

RULER = """
ruler(N, Length) =>
    Marks = new_list(N), Marks :: 0..N * N, Marks[1] = 0, Marks[N] = Length,
    increasing_strict(Marks),
    all_different([Gap : I in 1..N - 1, J in I + 1..N, Gap #= Marks[J] - Marks[I]]),
    solve([$min(Length)], Marks).

main => ruler(20, _).
"""
PAIRS = "[X, Y] :: 1..3, X #< Y"


def engine_with(module, **options):
    engine = Engine(**options)
    engine.consult_text(f"import {module}.\n{RULER}")
    return engine


@pytest.fixture(scope="module")
def sat():
    return engine_with("sat")


@pytest.fixture(scope="module")
def mip():
    return engine_with("mip")


def values(engine, goal, **options):
    return sorted(tuple(answer.values()) for answer in engine.query(goal, **options))


def test_every_primitive_constraint_is_rewritten():
    assert {kind for kind in KINDS if not hasattr(Rewriting, kind)} == {"watch"}


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        (f"{PAIRS}, solve([maxsat, gurobi, z3, ff], [X, Y])", [(1, 2), (1, 3), (2, 3)]),
        ("X :: 1..2, [_A, _B] :: 0..9999, _A + _B #> X, solve(X)", [(1,), (2,)]),
        ("[_X, _Y] :: 1..9, _X #< _Y, N = count_all(solve($[limit(4)], [_X, _Y]))", [(4,)]),
        (f"{PAIRS}, solve($[threads(2), time_out(60000, R), max(X)], [X, Y])", [(2, 3, "success")]),
        ("X #> Y, Y #> X, solve([X, Y])", []),
        ("X * Y #= 10403, X #> 1, Y #> X, solve([X, Y])", [(101, 103)]),
        ("X + Y #= 10, solve($[max(X)], [X, Y])", [(2**56 - 1, 11 - 2**56)]),
        ("_Xs = [new_dvar() : _ in 1..99], sum(_Xs) #= 5, once solve(_Xs), S = sum(_Xs)", [(5,)]),
    ],
)
def test_answers(sat, goal, expected):
    assert values(sat, goal) == expected


def test_solutions_come_as_they_are_asked_for_and_a_cut_stops_the_solver(sat):
    goal = "L = new_list(30), L :: 1..30, all_different(L), solve(L)"
    with sat.query(goal) as query:
        found = [tuple(next(query)["L"]) for _ in range(5)]
    assert len(set(found)) == 5
    for thread in threading.enumerate():
        if thread.name == "picatlite solver":
            thread.join(60)
            assert not thread.is_alive()


def test_report_sees_each_improvement_and_runs_repeat(sat):
    goal = "_L = new_list(8), _L :: 1..8, circuit(_L), C #= sum([I * _L[I] : I in 1..8]), "
    goal += "solve($[min(C), report(println(C))], _L)"
    first, second = io.StringIO(), io.StringIO()
    [(best,)] = values(sat, goal, output=first)
    values(sat, goal, output=second)
    reported = [int(line) for line in first.getvalue().split()]
    assert reported == sorted(set(reported), reverse=True)
    assert (reported[-1], second.getvalue()) == (best, first.getvalue())


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X + Y #=< 4, 2 * X + Y #=< 5, solve($[max(3 * X + 2.5 * Y)], [X, Y])", [(1.0, 3.0)]),
        ("X + Y #= 9, [X, Y] :: 4..6, solve([X, Y])", [(4, 5), (5, 4)]),
        ("X :: 0..1, Y + 1 #= X + 3, solve(Y)", [(0, 2), (1, 3)]),
        ("X :: 0..1, Y + 1 #= X, Y :: -5..5, solve(Y)", [(0, -1), (1, 0)]),
        ("X :: 0..1, Y + 1 #= X, solve(Y)", [(1, 0)]),
        ("element0(I, [5, 7, 5], 5), solve(I)", [(0,), (2,)]),
        ("X :: -5.0..5.0, abs(X - 1.5) #= 2, solve($[min(X)], X)", [(-0.5,)]),
        ("X :: 0.0..5.0, X #=< 1 #\\/ X #> 4, X #>= 2, solve($[min(X)], X)", [(4.0001,)]),
        ("X :: 0.0..5.0, N :: 0..2, N * X / 2 #= 2.5, solve([X, N])", [(2.5, 2), (5.0, 1)]),
        ("X :: 0.0..5.0, Y #= 1 - X, X = 2.0, solve(Y)", [(2.0, -1.0)]),
        ("X :: 0.0..5.0, X = 7.0", []),
    ],
)
def test_reals(mip, goal, expected):
    assert repr(values(mip, goal)) == repr(expected)


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("[X, Y] :: 0.0..5.0, X * Y #= 2", "must be linear"),
        ("X :: 0.0..5.0, all_different([X, 1])", "only integers"),
        ("X #>= 1.5, solve($[max(X)], X)", "without end"),
        ("solve([X])", "no domain"),
    ],
)
def test_errors(mip, goal, message):
    with pytest.raises(PicatError, match=message):
        values(mip, goal)


def test_a_dump_is_the_same_model_to_another_reader(sat, mip, tmp_path):
    from ortools.sat.python import cp_model_helper

    text, file = io.StringIO(), tmp_path / "model.lp"
    values(sat, f"{PAIRS}, solve($[dump, max(X)], [X, Y])", output=text)
    model = cp_model_helper.CpModelProto()
    assert model.parse_text_format(text.getvalue())
    response = cp_model_helper.SolveWrapper().solve(model)
    assert list(response.solution)[:2] == [2, 3]
    values(mip, "X :: 0.0..9.0, 2 * X #=< 5, solve($[dump(F), max(X)], X)", F=str(file))
    assert file.read_text().split("\n")[:4] == [
        "Maximize",
        " obj: 1 x0",
        "Subject To",
        " +2 x0 <= 5",
    ]


def test_limits_stop_the_solver_and_leave_the_signals_alone(sat):
    handler = signal.getsignal(signal.SIGINT)
    with pytest.raises(TimeLimitError):
        values(sat, "main", time_limit=0.2)
    assert values(sat, "time_out(main, 100, R), ruler(4, N)") == [("time_out", 6)]
    assert signal.getsignal(signal.SIGINT) is handler


def test_the_report_on_a_limit(tmp_path):
    (tmp_path / "ruler.pi").write_text(f"import cp.\n{RULER}")
    report = ""
    for seconds in (0.5, 2, 8, 32):  # a busy machine may need longer to get as far as the search
        if "--solver sat" not in report:
            report = picatlite("--time-limit", seconds, "ruler", cwd=tmp_path).stderr
    assert "try --solver sat" in report
    for seconds in (1, 4, 16, 64):
        if "better than" not in report:
            done = picatlite("--solver", "sat", "--time-limit", seconds, "ruler", cwd=tmp_path)
            report = done.stderr
    assert re.search(r"None can be better than \d+\.\n$", report)
    assert (done.returncode, done.stdout) == (3, "")


def test_another_solver_stands_in():
    """Only CP-SAT sees at once that this has no solution, and only `cp` promises an order."""
    assert values(engine_with("cp", solver="sat"), "X #> Y, Y #> X, cp.solve([X, Y])") == []
    found = engine_with("sat", solver="cp").query_once("V = new_bv(2), solve([down], V)")
    assert list(found["V"]) == [1, 1]
    with pytest.raises(ValueError, match="solver"):
        Engine(solver="z3")


def test_without_the_extra(monkeypatch, capsys):
    monkeypatch.setattr("picatlite.builtins.constraints.external.is_installed", lambda: False)
    engine = engine_with("mip")
    assert values(engine, "ruler(4, A), ruler(3, B)") == [(6, 3)]
    assert capsys.readouterr().err.count("picatlite[solvers]") == 1
    with pytest.raises(PicatError, match=r"picatlite\[solvers\]"):
        values(engine, "X :: 0.0..1.0, solve(X)")
