"""The tracer's ports and commands."""

MODEL = """
p(X) ?=> X = a.
p(X) => X = b.
fact(0) = 1.
fact(N) = N * fact(N - 1).
outer(L) => inner(L), done.
inner(_) => true.
done => true.
risky => throw(oops).
"""


def test_the_four_ports(piped):
    assert piped("trace, p(X), X == b", "r", source=MODEL) == [
        "   Call: (1) p(_) ?r",
        "   Call: (2) _ = a",
        "   Exit: (2) a = a",
        "?  Exit: (1) p(a)",
        "   Call: (3) a == b",
        "   Fail: (3) a == b",
        "   Redo: (1) p(a)",
        "   Call: (4) _ = b",
        "   Exit: (4) b = b",
        "   Exit: (1) p(b)",
        "   Call: (5) b == b",
        "   Exit: (5) b == b",
        "X = b",
        "yes",
    ]


def test_functions_and_an_equation_that_fails(piped):
    assert piped("debug, X = fact(1), X = X + 1", "r", source=MODEL) == [
        "   Call: (1) fact(1) ?r",
        "   Call: (2) fact(0)",
        "   Exit: (2) fact(0) = 1",
        "   Exit: (1) fact(1) = 1",
        "   Call: (3) 1 + 1 = 1",
        "   Fail: (3) 1 + 1 = 1",
        "no",
    ]


def test_creep_backtrace_depth_skip_and_abort(piped):
    query = "trace, catch(outer(1..20), _, println(caught))"
    assert piped(query, "s", "c", "< 2", "", "t", "t 3", "<", "s", "a", source=MODEL)[2:] == [
        "   Call: (2) outer([1,2,3,4,5,6,7,8,9,10|...]) ?< 2",
        "   Call: (2) outer([1,2|...]) ?",
        "   Call: (3) inner([1,2|...]) ?t",
        "   ===>  (2) outer([1,2|...])",
        "   ===>  (3) inner([1,2|...])",
        "   Call: (3) inner([1,2|...]) ?t 3",
        "   ===>  (3) inner([1,2|...])",
        "   Call: (3) inner([1,2|...]) ?<",
        "   Call: (3) inner([1,2,3,4,5,6,7,8,9,10|...]) ?s",
        "   Exit: (3) inner([1,2,3,4,5,6,7,8,9,10|...]) ?a",
    ]
    assert piped.errors == ""


def test_spy_points(piped):
    assert piped(
        *["spy inner/2", "spy $done/0", "outer(1), outer(2)", "l", "-", "l"],
        *["trace, done, inner(1), done", "+", "l", "l", "n"],
        *["done", "spy(done), nospy, done", "spy(1)"],
        source=MODEL,
    ) == [
        *["Spy point set on inner/2.", "yes", "Spy point set on done/0.", "yes"],
        *["   Call: (3) done ?l", "   Exit: (3) done ?-", "   Exit: (3) done ?l", "yes"],
        *["   Call: (1) done ?+", "   Call: (1) done ?l", "   Exit: (1) done ?l"],
        *["   Call: (3) done ?n", "yes"],
        *["yes", "Spy point set on done.", "yes"],
    ]
    assert "invalid_spy_point" in piped.errors


def test_an_exception_ends_a_skip_and_keeps_its_place(piped):
    shown = piped("trace, catch(risky, _, done)", "s", "h", "l", "risky", "l", source=MODEL)
    assert shown[:2] == ["   Call: (1) risky ?s", "   Call: (3) done ?h"]
    assert any("skip" in line for line in shown)
    assert "model.pi:9:10: in risky/0" in piped.errors
    assert piped.errors.count("in risky/0") == 1


def test_calls_made_by_the_library_are_seen(piped):
    source = """import planner.
        final(1) => true.
        action(S, T, A, C) => T = S + 1, A = step, C = 1."""
    shown = piped("spy action", "best_plan(0, Plan)", "r", source=source)
    assert any(line.endswith("action(0,1,step,1)") for line in shown)
    assert shown[-2:] == ["Plan = [step]", "yes"]


def test_tracing_a_program_from_the_command(output):
    source = "main => nodebug, println(a), trace, println(b), notrace."
    assert output(source, "-d").splitlines() == [
        "   Call: (1) main ?",
        "a",
        "   Call: (3) println(b)",
        "b",
        "   Exit: (3) println(b)",
    ]


def test_trace_in_a_program_without_ports_says_so(run):
    done = run("main => trace, println(a).")
    assert (done.returncode, done.stdout) == (0, "a\n")
    assert "-d" in done.stderr


def test_ports_change_no_answer(output):
    source = """
        index (+, -)
        edge(1, 2). edge(2, 3). edge(3, 1).
        table (+, +, min)
        hops(X, Y, N) ?=> edge(X, Y), N = 1.
        hops(X, Y, N) => edge(X, Z), hops(Z, Y, M), N = M + 1.
        first(X, L) :- member(X, L), X > 1, !.
        double(X) = 2 * X.
        show =>
            hops(1, 1, N), first(F, [1, 2, 3]), A = {0, 0}, S = 0,
            foreach (I in 1..9, break(I > 2)) A[I] := I, S := S + I end,
            catch((member(K, [1, 2]), K > 1, throw(K)), E, true),
            call_cleanup(double(1) = 2, C = c),
            minof(member(Least, [3, 2]), Least),
            cl_facts([$late(7)]), late(L),
            println([N, F, A, S, E, C, Least, L, map(double, [1]), count_all(edge(1, _))])."""
    assert output(source, "-d", "-g", "notrace, show") == "[3,2,{1,2},3,2,c,2,7,[2],1]\n"
