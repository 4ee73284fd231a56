"""Programs whose size, nesting or call patterns could make compiling blow up."""

import pytest

from picatlite.compiler.ir.instructions import walk
from picatlite.compiler.lowering.path import Path
from picatlite.driver.builder import Builder
from picatlite.engine.cpython.host import picat_settings


def assignments(count):
    steps = "".join(f"if S > {k} then S := S + 1 end, " for k in range(count))
    return f'main => S = len("abc"), {steps} println(S).'


def disjunctions(count):
    nested = "(" * count + "X = 0" + "".join(f" ; X = {k}), X >= 0" for k in range(count))
    return f"p(X) => {nested}.  main => println(count_all(p(_)))."


def loops(count):
    headers = "".join(f"foreach (I{k} in 1..1) " for k in range(count))
    return f"main => S = 1, {headers} S := S + I0 {'end ' * count}, println(S)."


def cut_under_conditions(count):
    nested = "(S > 0 -> " * count + "member(X, [a, b]), !, member(Y, [c, d]), print([X, Y])"
    return f"""
        p(S) ?=> member(_, [1, 2]), {nested} {"; true)" * count}.
        p(_) => print(late).
        main => p(len("a")), fail ; p(len("")), print(x), fail ; nl.
    """


def cuts_in_a_row(count):
    choices = "".join(f"(S == {k}, ! ; S > {k} ; S < 0), " for k in range(count))
    return f"""
        p(S) ?=> member(X, [a, b]), {choices} print(X).
        p(_) => print(late).
        main => member(S, [len("a"), {count - 1}, {count}]), p(S), fail ; nl.
    """


def cuts_before_goals(count):
    nested = "(S > 0, " * count + "!" + ", S := S + 1 ; true)" * count
    return f'p(S) ?=> {nested}, print(S).  p(_) => true.  main => p(len("a")), nl.'


def call_patterns(count):
    names = ", ".join(f"V{k}" for k in range(count))
    rules = [f"fill([{k} | R], {names}) => V{k} = {k}, fill(R, {names}).\n" for k in range(count)]
    return f"""
        fill([], {", ".join("_" * count)}) => true. {"".join(rules)}
        main => fill(reverse(0..{count - 1}), {names}), println(sum([{names}])).
    """


def work_to_compile(source, monkeypatch):
    """How many facts the forks of paths copy, and how many instructions result."""
    copied, fork = [], Path.fork
    with monkeypatch.context() as patch, picat_settings:
        patch.setattr(Path, "fork", lambda path: copied.append(1 + len(path.values)) or fork(path))
        builder = Builder({"large.pi": source.encode()}, [], optimises=True, traces=False)
        routines = builder.lowered_main(has_arguments=False).routines
    return sum(copied) + sum(len(walk(routine.code)) for routine in routines)


@pytest.mark.parametrize("program", [assignments, disjunctions, loops], ids=lambda f: f.__name__)
def test_the_work_grows_in_proportion_to_the_source(program, monkeypatch):
    small, large = (work_to_compile(program(count), monkeypatch) for count in (80, 160))
    assert large < 2.5 * small


@pytest.mark.parametrize("options", [[], ["--no-optimise"]], ids=["optimised", "plain"])
@pytest.mark.parametrize(
    ("source", "printed"),
    [
        (assignments(100), "103\n"),
        (disjunctions(60), "61\n"),
        (loops(120), "2\n"),
        (cut_under_conditions(120), "acadxxlatex\n"),
        (cuts_in_a_row(30), "aablate\n"),
        (cuts_before_goals(50), "51\n"),
        (call_patterns(14), "91\n"),
    ],
    ids=["assignments", "disjunctions", "loops", "cut", "cuts", "inner cut", "patterns"],
)
def test_it_runs(output, options, source, printed):
    assert output(source, *options) == printed
