"""Depth and size are limited by memory alone. Each case has a process, so that a crash shows."""

import subprocess
import sys

import pytest

RECURSIONS = """
total(0) = 0.
total(N) = total(N - 1) + N.

steps(0, Count) ?=> Count = 0.
steps(0, Count) => Count = -1.
steps(N, Count) ?=> steps(N - 1, Fewer), Count = Fewer + 1.
steps(_, Count) => Count = 0.

choices(0) => true.
choices(N) ?=> choices(N - 1).
choices(_) => fail.

table
tabled_total(0) = 0.
tabled_total(N) = tabled_total(N - 1) + N.

table (+, min)
distance(0, Length) => Length = 0.
distance(N, Length) ?=> distance(N - 1, Rest), Length = Rest + 1.
distance(N, Length) => Length = 2 * N.

table
reaches(N, Last) ?=> N = 0, Last = 0.
reaches(N, Last) => reaches((N + 1) mod 200000, Last).

by_findall(0) = 0.
by_findall(N) = Depth + 1 => [Depth] = findall(Inner, Inner = by_findall(N - 1)).

by_catch(0, Depth) => Depth = 0.
by_catch(N, Depth) => catch(by_catch(N - 1, Inner), never, fail), Depth = Inner + 1.

by_catch_of_many(0, Depth) => member(Depth, [0, 1]).
by_catch_of_many(N, Depth) => catch(by_catch_of_many(N - 1, Inner), never, fail), Depth = Inner + 1.

by_call(_, 0, Depth) => Depth = 0.
by_call(Name, N, Depth) => call(Name, Name, N - 1, Inner), Depth = Inner + 1.

by_apply(_, 0) = 0.
by_apply(Name, N) = apply(Name, Name, N - 1) + 1.

is_even(0) => true.
is_even(N) => not is_even(N - 1).

by_loop(0) = 0.
by_loop(N) = Depth =>
    Depth = 1,
    foreach (M in [N - 1]) Depth := Depth + by_loop(M) end.

by_comprehension(0) = 0.
by_comprehension(N) = sum([by_comprehension(M) + 1 : M in {N - 1}]).

sinks(N) = N, N < 0 => true.
sinks(0) = _ => throw(bottom).
sinks(N) = sinks(N - 1) + 1.
"""


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X = total(1000000)", 500000500000),
        ("steps(1000000, X)", 1000000),
        ("steps(1000000, X), X < 1000000", 999999),
        ("once(choices(1000000)), X = cut", "cut"),
        ("(choices(1000000), fail ; X = exhausted)", "exhausted"),
        ("X = tabled_total(200000)", 20000100000),
        ("distance(200000, X)", 200000),
        ("reaches(1, X)", 0),
        ("X = by_findall(200000)", 200000),
        ("by_catch(200000, X)", 200000),
        ("by_catch_of_many(200000, X), X > 200000", 200001),
        ("by_call(by_call, 200000, X)", 200000),
        ("X = by_apply(by_apply, 200000)", 200000),
        ("is_even(200000), X = even", "even"),
        ("X = by_loop(200000)", 200000),
        ("X = by_comprehension(200000)", 200000),
        ("catch(_ = sinks(1000000), X, true)", "bottom"),
    ],
)
def test_deep_recursion(output, goal, expected):
    assert output(f"{RECURSIONS}\nmain => {goal}, println(X).") == f"{expected}\n"


def test_an_uncaught_error_from_deep_down_has_a_short_report(run):
    done = run(f"{RECURSIONS}\nmain => println(sinks(200000)).")
    assert done.returncode == 1
    assert "bottom" in done.stderr
    assert len(done.stderr.splitlines()) < 60


LARGE_TERMS = """
term(Seed) = Term =>
    Term = Seed,
    {loops}.

table
remembered(Term) = Term.

main =>
    A = term(aa), Open = term(Seed), Open = A, Seed == aa,
    Copy = copy_term(Open), Copy == A,
    B = term(bb), A @< B, sort([B, A]) = [First, _], First == A,
    Map = new_map([A = found]), println(Map.get(Copy)),
    remembered(A) == Copy,
    println(A).
"""
MILLION = 1_000_000


def wrapped(times, *steps):
    loops = [f"foreach (_ in 1..{times}) Term := {step} end" for step in steps]
    return LARGE_TERMS.format(loops=", ".join(loops))


def test_deep_terms(output):
    third = MILLION // 3 + 1
    printed = output(wrapped(third, "[Term]", "$f(Term, 0)", "$g(0, Term)"))
    opening = "g(0," * third + "f(" * third + "[" * third
    closing = "]" * third + ",0)" * third + ")" * third
    is_right = printed == f"found\n{opening}aa{closing}\n"
    assert is_right


def test_long_lists(output):
    printed = output(wrapped(MILLION, "[0 | Term]"))
    is_right = printed == f"found\n[{'0,' * (MILLION - 1)}0|aa]\n"
    assert is_right


def test_deep_maps(output):
    source = """
        nest() = Map => Map = 0, foreach (_ in 1..100000) Map := new_map([k = Map]) end.
        main =>
            A = nest(), B = copy_term(A), A = B, A == B, compare_terms(A, B) == 0,
            println(new_map([A = found]).get(B)).
    """
    assert output(source) == "found\n"


FREEING = '''
import gc
import picatlite

engine = picatlite.Engine()
engine.consult_text("""
    nest(Wrap, Size) => Term = a, foreach (_ in 1..Size) Term := apply(Wrap, Term) end.
    in_head(Term) = [Term].
    in_tail(Term) = [0 | Term].
    in_argument(Term) = $f(Term, 0).
    in_variable(Term) = Cell => Cell = [0 | Rest], bind(Rest, Term).
    in_map(Term) = new_map([k = Term]).
    bind(X, Y) => X = Y.
    table
    chain(0) = [].
    chain(N) = [N | chain(N - 1)].
    count(0, Count) ?=> Count = 0.
    count(N, Count), N > 0 ?=> count(N - 1, Fewer), Count = Fewer + 1.
""")
for wrap in ["in_head", "in_tail", "in_argument", "in_variable"]:
    assert engine.query_once(f"nest({wrap}, 1000000)") is not None
assert engine.query_once("nest(in_map, 200000)") is not None
assert engine.query_once("N = chain(200000).len") == {"N": 200000}
assert engine.query_once("count(200000, N)") == {"N": 200000}
del engine
gc.collect()
print("freed")
'''


def test_deep_terms_and_tables_are_freed_in_a_host():
    done = subprocess.run(
        [sys.executable, "-c", FREEING], capture_output=True, text=True, timeout=300
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "freed\n", "")
