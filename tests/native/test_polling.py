"""No loop in the C overflows, or outlasts a time limit even in a thread, where no signal helps."""

import pytest
from support import each_engine, needs_native, printed_by_python

from picatlite import Engine, PicatError

SCRIPT = """
import sys, threading
import picatlite

engine = picatlite.Engine(engine="native")
engine.consult_text('''
    import planner, util.
    % Small in memory, with 2 ** 80 paths. The update makes tables copy what they share.
    doubled(Leaf) = T => T = Leaf, foreach (_ in 1..80) T := [T, T] end, A = {0}, A[1] := 1.
    % Each variable is bound to the next.
    chained(N) = L => L = new_list(N), link(L).
    link([Last]) => Last = 1.
    link([X, Y | Rest]) => Y = X, link([Y | Rest]).
    huge(N) = L => X = 1 << 20000000, L = new_list(N, X).
    % Deeper than the C recurses, and then as `doubled`.
    buried() = T => T = doubled(a), foreach (_ in 1..300) T := {T, a} end.
    table
    asked(_) => true.
    table
    answer(T) => T = doubled(a).
    table
    open_answer(T) => T = [_ | doubled(a)].
    table (+, max)
    rising(_, N) ?=> N = 0.
    rising(X, N) => rising(X, M), N = M + 1.
    fact(a, 1). fact(b, 2).
    final(done) => true.
    action(_, Next, Action, Cost) => Next = doubled(a), Action = go, Cost = 1.
''')

def attempt():
    try:
        engine.query_once(sys.argv[1], time_limit=0.2)
    except picatlite.TimeLimitError:
        print("stopped", engine.query_once("asked(f), X = 1"))

thread = threading.Thread(target=attempt)
thread.start()
thread.join()
"""

GOALS = [
    "doubled(a) == doubled(a)",
    "doubled(a) @< doubled(a)",
    "buried() == buried()",
    "buried() @< buried()",
    "_ = to_string(doubled(a))",
    '_ = to_fstring("%w", doubled(0.5))',
    "_ = flatten(doubled([]))",
    "asked(doubled(a))",
    "asked([_ | doubled(a)])",
    "answer(_)",
    "open_answer(_)",
    "rising(a, _)",
    "plan(start, 5, _)",
    "_ = sum(chained(500000))",
    "_ = copy_term(chained(500000))",
    "fact(chained(500000), _)",
    "chained(500000) == new_list(500000, 1)",
    "foreach (X in chained(500000)) X > 0 end",
    "huge(500000) == huge(500000)",
    "_L = huge(500000), membchk(_L[1] + 1, _L)",
    "_ = split(new_list(500000, a), new_list(500000, b))",
]
EDGE = 2**62  # the least integer that is not small


@needs_native
@pytest.mark.parametrize("goal", GOALS)
def test_a_time_limit_stops(goal):
    assert printed_by_python("-c", SCRIPT, goal) == "stopped {'X': 1}\n"


@each_engine
@pytest.mark.parametrize("bounds", ["Low..High", "High..(-1)..Low"])
def test_the_widest_range_of_small_integers_is_too_long(engine_name, bounds):
    with pytest.raises(PicatError, match="Out of memory"):
        Engine(engine=engine_name).query_once(f"_ = {bounds}", Low=-EDGE, High=EDGE - 1)


@each_engine
@pytest.mark.parametrize(
    ("first", "step", "last"),
    [(-EDGE, EDGE - 1, EDGE - 1), (EDGE - 1, -EDGE, -EDGE), (0, EDGE, EDGE), (EDGE - 2, 1, EDGE)],
)
def test_ranges_at_the_edge_of_small_integers(engine_name, first, step, last):
    engine = Engine(engine=engine_name)
    expected = list(range(first, last + (1 if step > 0 else -1), step))
    answer = engine.query_once("L = A..B..C, M = [I : I in A..B..C]", A=first, B=step, C=last)
    written = engine.query_once(f"M = [I : I in ({first})..({step})..({last})]")
    assert answer["L"] == answer["M"] == written["M"] == expected
