"""However a run of the native machine ends, it gives back what it took."""

import contextlib
import gc
import sys
from random import Random

import pytest
from properties.generators import GENERATORS
from properties.running import TooLong, goal_output, loaded
from support import needs_native

from picatlite import Engine, PicatError, TimeLimitError
from picatlite.engine.terms import ARRAY, NIL

pytestmark = needs_native
machine = pytest.importorskip("picatlite.engine.native._machine")

MODEL = """
import planner.
work(N) = [{I, I * 0.5, 2 ** 70 + I, $f(_), to_string(I)} : I in 1..N].
down(0, Goal) => call(Goal).
down(N, Goal) => Held = work(2), (down(N - 1, Goal) ; fail), nonvar(Held).
spin(Held) => spin(work(3)), nonvar(Held).

table
reach(X, Y, Last) ?=> reach(X, Z, Last), Y = [(Z[1] + 1) mod 5], call(Last).
reach(X, Y, _) => Y = X.
table (+, -, min)
least(0, Path, Cost) => Path = [_], Cost = 0.5.
least(N, Path, Cost) => member(M, [N - 1, N]), least(M, P, C), Path = [N | P], Cost = C + 1.

final({9, _}).
action({N, Tag}, Next, Step, Cost) => member(Step, [1, 2]), Next = {N + Step, Tag}, Cost = Step.

changes =>
    A = new_array(5), L = work(5), M = new_map(), H = new_min_heap([]),
    foreach (I in 1..5) A[I] := work(1), L[I] := A, M.put([I], L), heap_push(H, [I]) end,
    get_global_map().put(key, work(2)), _ = heap_pop(H).
"""
ENDINGS = {
    "success": "down(9, true), _ = sort(work(9))",
    "failure": "down(9, fail)",
    "exception": "down(9, $throw(work(2)))",
    "caught": "catch(down(9, $throw([_, 0.5])), [_, _], true)",
    "error_in_kernel": "down(3, true), _ = sum(work(3))",
    "undefined": "down(3, missing)",
    "tables": "initialize_table, once(reach([1], [4], true)), least(5, _, _)",
    "exception_in_table": "initialize_table, reach([1], _, $throw(out))",
    "updates": "changes",
    "updates_undone": "changes, fail",
    "plan": "best_plan({0, [a]}, _), plan({0, [0.5]}, 12, _), initialize_table",
    "text": '_ = to_fstring("%w %5.1f", [$f(a = 0.5)], 2), _ = to_string(work(2))',
    "map_listed": '_M = new_map(["ab" = [0.5], $f(1.5) = _]), _ = [P : P in _M], _ = keys(_M)',
    "map_declined": "_ = new_map([[a] = 1, b])",
    "variables": "_T = work(2), freeze(X, true), X = 1, bind_vars(_T, 0.5), ground(_T)",
    "cyclic_term": "not not (X = $f(X, _), _ = [X])",
}
PASSES = 12
SHARED_OBJECTS = [None, True, False, (), NIL, ARRAY, 0, 1]
clear_caches = getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache


def leaked(action):
    """The blocks of memory that each pass keeps, and the references that it gains or loses."""

    def after_passes():
        for _ in range(PASSES):
            action()
        clear_caches()  # the type cache keeps the names of the methods that C has called
        gc.collect()
        machine.release_spare_memory()
        return sys.getallocatedblocks(), list(map(sys.getrefcount, SHARED_OBJECTS))

    earlier = after_passes()
    for _ in range(5):  # a leak goes on at the same rate, but a buffer or a cache stops growing
        later = after_passes()
        moved = max(abs(a - b) for a, b in zip(earlier[1], later[1], strict=True))
        per_pass = round(max(later[0] - earlier[0], 0) / PASSES), round(moved / PASSES)
        if per_pass == (0, 0):
            break
        earlier = later
    return per_pass


@pytest.fixture(scope="module", autouse=True)
def quick_collections():
    if not sys.getallocatedblocks():
        pytest.skip("Python's allocator, which counts the blocks, is off")
    gc.freeze()
    yield
    gc.unfreeze()


@pytest.fixture(scope="module")
def engine():
    made = Engine(engine="native")
    made.consult_text(MODEL)
    made.query_once("_ = [I : I in 1..5000]")  # fills the cache of small integers
    return made


def test_a_leak_of_one_cell_would_be_seen():
    kept = []
    assert leaked(lambda: kept.append((len(kept), NIL))) > (0, 0)


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_run_that_ends(engine, ending):
    def run():
        with contextlib.suppress(PicatError):
            engine.query_once(ENDINGS[ending])

    assert leaked(run) == (0, 0)


def test_a_run_that_meets_its_limit(engine):
    def run():
        with pytest.raises(TimeLimitError):
            engine.query_once("down(5, $spin([]))", time_limit=0.001)

    assert leaked(run) == (0, 0)


@pytest.mark.parametrize("is_closed", [True, False])
def test_an_abandoned_query(engine, is_closed):
    def run():
        query = engine.query("down(9, changes), reach([1], X, true)")
        next(query), next(query)
        if is_closed:
            query.close()

    assert leaked(run) == (0, 0)


def test_a_dropped_engine():
    def run():
        engine = Engine(engine="native")
        engine.add_facts("edge", [(1, [2.5])])
        next(engine.query("member(X, [1, 2]), edge(X, _)"))

    assert leaked(run) == (0, 0)


@pytest.mark.parametrize("generator", GENERATORS)
def test_generated_programs(generator):
    random = Random(generator)
    for _ in range(2):
        source = str(GENERATORS[generator](random, False))
        loader = loaded(source, engine="native")

        def run(loader=loader):
            goal_output(loader, "(go ; true), initialize_table, fail", seconds=1)
            loader.machine.failures.clear()

        with contextlib.suppress(TooLong):
            assert leaked(run) == (0, 0), source
