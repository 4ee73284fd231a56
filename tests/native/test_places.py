"""Whenever Python code runs or memory runs out, the native machine knows where it is."""

import re
import subprocess
import sys

import pytest
from properties.running import goal_output, loaded
from support import ROOT, TIMED_PICATLITE, needs_native, printed_by_python

from picatlite.engine.limits.sampling import sites_on
from picatlite.engine.terms import Thrown, unification

pytestmark = needs_native

# When `check` runs, the frames of `greet` and `say` are dead, and its own lies over them.
PROGRAM = """\
say(X) => print(X), X != [].
greet(X) => say(X), X != [].
check(A, B, C, D, E, F) =>
    {test},
    print([C, D, E, F]).
cyclic(N) = T => T = $f(T, N).
doubled(N) = T => T = a, foreach (_ in 1..N) T := $f(T, T) end.
main => A = {term}, B = {term}, greet([x]), check(A, B, [c], [d], [e], [f]).
"""
TESTS = ["A = B", "A == B", "not A !== B"]


def test_only_one_macro_switches_frames():
    for path in (ROOT / "picatlite/engine/native").rglob("*.inc"):
        assert not re.findall(r"\bframe\s*[-+]?=(?!=)", path.read_text()), path


@pytest.mark.parametrize("test", TESTS)
def test_a_twin_sees_the_goal_that_called_it(monkeypatch, test):
    seen = []

    def watched(function):
        def call(*arguments):
            seen.append(tuple(site.line for site in sites_on(sys._getframe()))[:2])
            return function(*arguments)

        return call

    loader = loaded(PROGRAM.format(test=test, term="cyclic(1)"), engine="native")
    for name in ("unify", "identical"):
        monkeypatch.setattr(unification, name, watched(getattr(unification, name)))
    with pytest.raises(Thrown, match="cyclic_term"):
        goal_output(loader, "main")
    assert seen[0] == (4, 8)


@pytest.mark.skipif(sys.platform != "linux", reason="the timer is Linux's")
@pytest.mark.parametrize("test", TESTS)
def test_a_long_walk_under_a_frequent_timer(tmp_path, test):
    (tmp_path / "model.pi").write_text(PROGRAM.format(test=test, term="doubled(22)"))
    command = [*TIMED_PICATLITE, "--engine", "native", "model.pi"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "x[c,d,e,f]", "")


FAILING_ALLOCATIONS = """
import collections, sys, _testcapi
from picatlite import Engine
from picatlite.engine.native._machine import release_spare_memory
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms.trail import undo

engine = Engine(engine="native")
engine.consult_text('''
    say(X) => X != [].
    greet(X) => say(X), X != [].
    grow(0, _, _, _, _) = [].
    grow(N, A, B, C, D) = [$f(N * 1.5, _), N << 61, B, C, D | grow(N - 1, B, C, D, A)].
    table
    reach(X, Y) ?=> Z = (X + 1) mod 3, Y = $at(Z).
    reach(X, Y) => reach(X, $at(Z)), reach(Z, Y).
    table (+, min)
    cost(0, C) => C = 0.
    cost(N, C) => cost(N - 1, D), C = D + 100000.
''')
loader = engine._runtime.loader
unit, tables = loader.query(sys.argv[1], wants_one=True), loader.machine.part(Tables)

blamed = collections.Counter()

def succeeds(failing=None):
    run = unit.start(())
    release_spare_memory()
    if failing is not None:
        _testcapi.set_nomemory(failing, failing + 1)
    try:
        try:
            found = run.resume()
        finally:
            _testcapi.remove_mem_hooks()
    except MemoryError as problem:
        blamed.update(site.owner for site in problem.native_sites[:1])
        return False
    finally:
        run.close()
        undo(loader.machine.trail, 0)
    assert found
    return True

assert succeeds()
failing = unharmed = 0
while unharmed < 20:  # until the goal needs fewer allocations than that
    tables.clear()
    unharmed = unharmed + 1 if succeeds(failing) else 0
    assert tables.incomplete_count == 0 and succeeds(), failing
    failing += 1
print(blamed.most_common(1)[0][0])
"""


ALLOCATING = {
    "grow/5": "greet([x]), len(grow(9, a, b, c, d)) == 45",
    "reach/2": "sort(findall(Y, reach(0, Y))) == $[at(0), at(1), at(2)]",
    "cost/2": "cost(20, C), C == 2000000",
}


@pytest.mark.parametrize(("busiest", "goal"), ALLOCATING.items())
def test_any_allocation_may_fail_and_its_goal_is_blamed(busiest, goal):
    pytest.importorskip("_testcapi")
    assert printed_by_python("-c", FAILING_ALLOCATIONS, goal) == f"{busiest}\n"
