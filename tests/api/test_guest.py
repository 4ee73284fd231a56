"""Ways in which an engine could harm the process that hosts it. Each runs in a process of its own.

TEST_PYTHONS lists further interpreters to try, separated as in PATH. Each needs Lark installed,
and to run on the native machine, `engine/native/building/build.py` to have been run by it.
"""

import os
import subprocess
import sys
from textwrap import dedent

import pytest
from support import ENGINE, ROOT, needs_plain_memory, on_native, on_python

PYTHONS = [sys.executable, *filter(None, os.environ.get("TEST_PYTHONS", "").split(os.pathsep))]
PRELUDE = """
import gc, os, signal, sys, threading, traceback, warnings
import picatlite
warnings.filterwarnings("ignore", "This process .* is multi-threaded")
engine = picatlite.Engine()
engine.consult_text('''
down(0) = bottom().
down(N) = down(N - 1) + 1.
spin => spin.
''')
def once(goal, **variables):
    return engine.query_once(goal, **variables)
def lazily(goal, **variables):
    return next(engine.query(goal, **variables))
"""

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="relies on ulimit -v")


@pytest.fixture(params=PYTHONS)
def host(request):
    """Run a script and return the lines that it prints. It must end well and in time."""

    def run(script, prelude=PRELUDE, **variables):
        done = subprocess.run(
            [request.param, "-c", prelude + dedent(script)],
            capture_output=True,
            text=True,
            timeout=120,
            env={**os.environ, "PYTHONPATH": str(ROOT), **variables},
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.splitlines()

    return run


def test_python_exits_while_generators_hold_open_queries(host):
    script = """
        def in_a_block():
            with engine.query("member(X, 1..9)") as answers:
                yield from answers
        def by_delegation():
            yield from engine.query("member(X, 1..9)")
        held = [in_a_block(), by_delegation(), engine.query("member(X, 1..9)")]
        print([next(each)["X"] for each in held])

        # A daemon thread takes the engine's turn with it.
        started = threading.Event()
        other = picatlite.Engine()
        other.register(lambda: started.set() or threading.Event().wait(), name="hang")
        def on_the_other():
            yield from other.query("member(X, 1..9)")
        held.append(on_the_other())
        next(held[-1])
        threading.Thread(target=other.call, args=["hang"], daemon=True).start()
        started.wait()
    """
    assert host(script) == ["[1, 1, 1]"]


def test_a_runaway_recursion_of_the_hosts_is_a_recursion_error(host):
    script = """
        class Runaway:
            def __call__(self):
                return list(map(lambda _: self(), [0]))
        def outcome():
            try:
                Runaway()()
            except RecursionError:
                return sys.getrecursionlimit()
        def in_a_thread():
            found = []
            thread = threading.Thread(target=lambda: found.append(outcome()))
            thread.start()
            thread.join()
            return found[0]
        def in_a_generator():
            yield outcome()
        engine.register(in_a_generator)
        for bottom in (outcome, in_a_thread, lambda: once("[X] = in_a_generator()")["X"]):
            engine.register(bottom, name="bottom")
            print(once("X = down(20000)"), lazily("X = down(20000)"))
        engine.register(Runaway(), name="bottom")
        print(once("catch(_ = down(20000), error(python_error(Type, _), _), true)"), outcome())
    """
    assert host(script) == ["{'X': 21000} {'X': 21000}"] * 3 + ["{'Type': 'RecursionError'} 1000"]


def test_the_host_may_change_its_recursion_limit_during_a_call(host):
    script = """
        def room(depth=0):
            try:
                return room(depth + 1)
            except RecursionError:
                return depth
        before = room()
        engine.register(lambda: sys.setrecursionlimit(3000) or 0, name="bottom")
        print(once("X = down(20000)"), room() - before)
        engine.consult_text("bottom() = 0.")
        waiting = engine.query("member(N, [1, 20000]), X = down(N)")
        first = next(waiting)
        sys.setrecursionlimit(2 ** 31 - 1)
        print([first["X"], next(waiting)["X"]])
    """
    assert host(script) == ["{'X': 20000} 2000", "[1, 20000]"]


def test_no_exception_carries_our_frames_in_bulk(host):
    script = """
        def frames(ask):
            try:
                ask()
            except BaseException as problem:
                text = "".join(traceback.format_exception(problem))
                count, link = 0, problem
                while link:
                    count += len(list(traceback.walk_tb(link.__traceback__)))
                    link = link.__cause__ or link.__context__
                print(type(problem).__name__, count < 30, "in culprit" in text)
        for kind in (KeyboardInterrupt, SystemExit, KeyError):
            def culprit():
                raise kind
            engine.register(culprit, name="bottom")
            frames(lambda: once("X = down(5000)"))
            frames(lambda: lazily("X = down(5000)"))

        engine.consult_text("bottom() = 0 => press, repeat, random() < 0.")
        timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
        engine.register(timer.start, name="press", predicate=True)
        frames(lambda: once("X = down(5000)"))

        nest = []
        for _ in range(10001):
            nest = [nest]
        frames(lambda: once("X = Y", Y=nest))
        frames(lambda: engine.add_facts("p", [nest]))
        frames(lambda: str(picatlite.Struct("f", nest)))
        frames(lambda: lazily("A = [], foreach (_ in 1..10001) A := [A] end, B = A"))
    """
    assert host(script) == [
        *["KeyboardInterrupt True True"] * 2,
        *["SystemExit True True"] * 2,
        *["PicatError True True"] * 2,
        "KeyboardInterrupt True False",
        *["ValueError True False"] * 4,
    ]


@needs_fork
def test_a_child_of_a_fork_can_use_a_new_engine(host):
    script = """
        import multiprocessing
        def refusal(ask):
            try:
                return ask()
            except (RuntimeError, picatlite.TimeLimitError) as problem:
                return type(problem).__name__
        def child():
            settings = sys.getrecursionlimit(), gc.isenabled(), sys.get_int_max_str_digits()
            new = picatlite.Engine()
            print(
                settings == usual,
                [answer["X"] for answer in new.query("member(X, [1, 2])")],
                refusal(lambda: new.query_once("repeat, fail", time_limit=0.02)),
                refusal(lambda: next(waiting)),
                refusal(lambda: once("X = 1")),
                waiting.close(),
                flush=True,
            )
        def fork():
            process = multiprocessing.get_context("fork").Process(target=child)
            process.start()
            process.join()
            return process.exitcode
        usual = sys.getrecursionlimit(), gc.isenabled(), sys.get_int_max_str_digits()
        forked, running = threading.Event(), threading.Event()
        engine.register(lambda: running.set() or forked.wait(), name="pause", predicate=True)
        engine.register(lambda: 0, name="bottom")
        engine.register(fork, name="forked")
        waiting = engine.query("member(X, [1, 2, 3]), _ = down(5000)")
        next(waiting)

        statuses = [fork(), once("X = forked()")["X"], lazily("X = forked()")["X"]]
        threading.Thread(target=lazily, args=["pause"]).start()
        running.wait()
        statuses.append(fork())
        forked.set()
        print(statuses, next(waiting))
    """
    inherited = "{'X': 2}" if ENGINE == "native" else "RuntimeError"  # whose thread is gone
    assert host(script) == [
        *[f"True [1, 2] TimeLimitError {inherited} {{'X': 1}} None"] * 3,
        "True [1, 2] TimeLimitError RuntimeError RuntimeError None",
        "[0, 0, 0, 0] {'X': 2}",
    ]


@needs_linux
@on_native
def test_a_hundred_thousand_queries_are_open_with_no_thread(host):
    script = """
        import resource
        if "libasan" not in os.environ.get("LD_PRELOAD", ""):  # which reserves terabytes
            resource.setrlimit(resource.RLIMIT_AS, (4_000_000 << 10, 4_000_000 << 10))
        queries = [engine.query("member(X, [N, N + 1])", N=n) for n in range(100_000)]
        print(sum(next(query)["X"] for query in queries), len(os.listdir("/proc/self/task")))
        print(next(queries[0]), next(queries[-1]))
    """
    assert host(script) == [f"{sum(range(100_000))} 1", "{'X': 1} {'X': 100000}"]


@needs_linux
@on_python
def test_a_thousand_queries_are_open_under_a_ulimit(host):
    script = """
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000 << 10, 4_000_000 << 10))
        engine.consult_text("bottom() = 0.")
        goal = "member(X, [N, down(N) + len(1..N)])"
        queries = [engine.query(goal, N=n) for n in [*range(999), 50000]]
        print(sum(next(query)["X"] for query in queries), threading.stack_size())
        print(sum(next(query)["X"] for query in queries))
        try:
            while True:
                queries.append(engine.query(goal, N=1))
                next(queries[-1])
        except RuntimeError as refusal:
            print("this query" in str(refusal))
        del queries
        print(lazily("X = 1"))
    """
    total = sum(range(999)) + 50000
    # glibc maps 64 MB for each arena, and by default allows eight arenas for each core.
    assert host(script, MALLOC_ARENA_MAX="16") == [f"{total} 0", f"{2 * total}", "True", "{'X': 1}"]


def test_a_generator_that_the_watchdog_collects_does_not_hold_up_a_time_limit(host):
    script = """
        from picatlite.engine.cpython import host
        host._OBJECTS_BEFORE_COLLECTING = 0
        def holder():
            yield from engine.query("member(X, 1..9)")
        gc.disable()
        cycle = [holder()]
        next(cycle[0])
        cycle.append(cycle)
        del cycle
        try:
            once("spin", time_limit=0.2)
        except picatlite.TimeLimitError:
            for thread in threading.enumerate()[1:]:
                thread.join(60)
            print(threading.active_count())
    """
    assert host(script) == ["1"]


@pytest.mark.parametrize(
    ("disguise", "sentence"),
    [
        ("sys.implementation.name = 'pypy'", "picatlite runs only on CPython, and this is pypy."),
        (
            "sys.abiflags = 't'",
            "picatlite needs the standard build of CPython, not a free-threaded one.",
        ),
    ],
    ids=["pypy", "free_threaded"],
)
def test_other_pythons_are_refused_at_import(host, disguise, sentence):
    script = f"""
        {disguise}
        try:
            import picatlite
        except ImportError as refusal:
            print(refusal)
    """
    assert host(script, prelude="import sys\n") == [sentence]


@needs_linux
@needs_plain_memory
def test_callbacks_nest_deeply_under_a_ulimit(host):
    script = """
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000 << 10, 4_000_000 << 10))
        def nest(n):
            return n and ask("X = nest(N)", N=n - 1)["X"] + 1
        engine.register(nest)
        for ask in [once] * 5 + [lazily] * 2:
            print(nest(95))
    """
    assert host(script, MALLOC_ARENA_MAX="16") == ["95"] * 7


@needs_linux
@needs_plain_memory
def test_queries_run_where_no_large_block_is_left(host):
    script = """
        import resource
        from picatlite.engine.limits.memory import usage
        once("X = 1")
        limit = usage()[1] + (40 << 20)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        print(sum(once("X = 1")["X"] for _ in range(200)))
    """
    assert host(script, MALLOC_ARENA_MAX="1") == ["200"]


def test_a_sub_interpreter_is_refused(host):
    script = """
        try:
            import _interpreters as interpreters
            guests = [interpreters.create(kind) for kind in ("legacy", "isolated")]
        except ImportError:
            import _xxsubinterpreters as interpreters
            guests = [interpreters.create(isolated=choice) for choice in (False, True)]
        for guest in guests:
            interpreters.run_string(guest, '''if True:
                import picatlite
                from picatlite.engine.native.choice import chosen_engine
                try:
                    picatlite.Engine()
                except RuntimeError as refusal:
                    print("not in a sub-interpreter" in str(refusal), chosen_engine(), flush=True)
            ''')
            interpreters.destroy(guest)
        print(once("X = len([_, _])"))
    """
    assert host(script, PICATLITE_ENGINE="") == ["True python", "True python", "{'X': 2}"]


def test_picatlite_can_be_imported_afresh(host):
    script = """
        for name in [name for name in sys.modules if name.startswith("picatlite")]:
            del sys.modules[name]
        import picatlite
        print(picatlite.Engine().query_once("copy_term([_A, _A]) = [1, X]"))
    """
    assert host(script, PICATLITE_ENGINE="") == ["{'X': 1}"]
