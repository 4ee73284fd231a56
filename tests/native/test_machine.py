"""Choosing an engine, and what the native machine does that the Python engine need not."""

import os
import signal
import subprocess
import sys
from array import array

import pytest
from properties.running import goal_output, in_memory, loaded
from support import ENGINES, PICATLITE, each_engine, needs_native, picatlite, printed_by

from picatlite import Engine
from picatlite.engine.native.opcodes import OPCODES

WITHOUT_MACHINE = """
import sys
sys.modules["picatlite.engine.native._machine"] = None
from picatlite.cli import run
run()
"""


def with_engine(name):
    return os.environ | {"PICATLITE_ENGINE": name}


def without_machine(*arguments, engine=""):
    command = [sys.executable, "-c", WITHOUT_MACHINE, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=with_engine(engine))


@each_engine
def test_the_version_names_the_engine(engine_name):
    named = f"({engine_name} engine)"
    assert named in printed_by("--version", env=with_engine(engine_name))
    assert named in printed_by("--engine", engine_name, "--version", env=with_engine("python"))


def test_the_native_machine_is_the_default_where_it_is_built():
    assert f"({ENGINES[-1]} engine)" in printed_by("--version", env=with_engine(""))
    assert "(python engine)" in without_machine("--version").stdout
    assert without_machine("-g", "print(1 + 2)").stdout == "3"


def test_asking_for_a_missing_engine_is_an_error():
    for done in (
        without_machine("--engine", "native", "-g", "true"),
        without_machine("-g", "true", engine="native"),
    ):
        assert done.returncode == 2
        assert "is missing: it was not built for this Python" in done.stderr
        assert "Traceback" not in done.stderr
    done = picatlite("-g", "true", env=with_engine("fast"))
    assert done.returncode == 2
    assert "must be native or python, not 'fast' (from PICATLITE_ENGINE)" in done.stderr
    with pytest.raises(ValueError, match="must be native or python"):
        Engine(engine="fast")


@needs_native
def test_code_that_points_outside_itself_is_refused():
    from picatlite.engine.native._machine import Code

    numbers = {name: number for number, name in enumerate(OPCODES)}
    routine, sound = [numbers["ROUTINE"], 3], [numbers["MOVE"], 16, 0, numbers["JUMP"], 2]

    def load(words, entry=0):
        return Code(array("q", words).tobytes(), entry, ("pooled",), b"", [])

    load(routine + sound)
    damaged = {
        "opcode": [len(OPCODES)],
        "register": [numbers["MOVE"], 24, 0],
        "object": [numbers["MOVE"], 16, 8],
        "label": [numbers["JUMP"], 99],
        "label inside an instruction": [numbers["JUMP"], 1],
        "count": [numbers["RETURN"], 5, 1],
        "end": sound[:2],
    }
    for words in damaged.values():
        with pytest.raises(ValueError, match="damaged"):
            load(routine + words)
    with pytest.raises(ValueError, match="damaged"):
        load(routine + sound, entry=2)


@needs_native
def test_the_usual_cases_of_kernels_never_reach_python():
    loader = loaded(
        "go => L = [I * 3 mod 7 : I in 1..50], M = new_map(),"
        " foreach (X in sort(L) ++ reverse(L)) M.put([X], M.get([X], 0) + len(L) + L[2]) end.",
        engine="native",
    )
    with in_memory():
        unit = loader.query("go", wants_one=True)
        assert unit.start(()).resume()
    assert sum(getattr(each, "python_calls", 0) for each in unit.pool) == 0


@each_engine
def test_a_cut_after_a_later_answer_drops_the_right_frames(engine_name):
    source = """
        two(X) ?=> X = 1.
        two(X) => X = 2.
        p(0, Out) => Out = [].
        p(N, Out) => link(N, A), two(X), p(N - 1, Rest), Out = [A, X | Rest].
        go => cl_facts($[link(1, a), link(2, b), link(3, c)]), print(count_all(p(len("abc"), _))).
    """
    assert goal_output(loaded(source, engine=engine_name), "go") == "8"


@needs_native
def test_last_calls_run_in_constant_memory(output):
    source = """
        ping(0) => true.
        ping(N) => pong(N - 1).
        pong(N) ?=> N >= 0, ping(N).
        main => ping(30000000), print(done).
    """
    assert output(source, "--engine", "native", "--memory-limit", "300M") == "done"


LOOPS = {
    "recursion": "spin",
    "counting": "foreach (I in 1..10 ** 15) I > 0 end",
    "while": "while (true) true end",
    "backtracking": "repeat, fail",
    "long_kernels": "L = 1..10 ** 6, while (true) _ = sort(reverse(L)) end",
    "shared_parts": "A = a, B = a, foreach (_ in 1..80) A := {A, A}, B := {B, B} end, A == B",
    "flattening": "A = [], foreach (_ in 1..80) A := [A, A] end, _ = flatten(A)",
    "sharing": "A = {0}, A[1] := 1, foreach (_ in 1..80) A := {A, A} end, natural(A)",
    "tabling": "natural(N), N < 0",
    "large_integers": "X = 3, while (true) X := X * X mod 10 ** 20000 + 3 end",
}


@each_engine
@pytest.mark.parametrize("loop", LOOPS)
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_any_loop(tmp_path, engine_name, loop):
    (tmp_path / "model.pi").write_text(f"""
        spin => spin.
        table
        natural(N) ?=> N = 0.
        natural(N) => natural(M), N = M + 1.
        main => println(started), flush(), {LOOPS[loop]}.
    """)
    command = [*PICATLITE, "--engine", engine_name, "model.pi"]
    pipes = dict.fromkeys(["stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        try:
            process.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.1)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
