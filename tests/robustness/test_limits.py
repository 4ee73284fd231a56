"""A limit ends a program with its status, a plain message and all earlier output."""

import io
import os
import subprocess
import sys

import pytest
from support import PICATLITE, needs_plain_memory

from picatlite import Engine
from picatlite.engine.limits import memory
from picatlite.engine.limits.memory import control_group_limits, format_size, parse_size

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="measures memory through /proc")

ENDLESS = """
spin(N) => spin(N + 1).
sink(N) = cond(N < 0, 0, sink(N + 1) + 1).
branch(N) ?=> N >= 0, branch(N + 1).
branch(_) => true.
table
natural(N) ?=> N = 0.
natural(N) => natural(M), N = M + 1.
table
descend(N) = cond(N < 0, 0, descend(N + 1) + 1).
"""
EXPLOSIONS = {
    "sink/1": "println(sink(0))",
    "branch/1": "branch(0), println(done), fail",
    "natural/1": "natural(N), println(N)",
    "descend/1": "println(descend(0))",
}
# The full size, for a run by hand: MEMORY_TEST_SIZE=2G.
SIZE = os.environ.get("MEMORY_TEST_SIZE", "150M")


def program(goal):
    return f"{ENDLESS}main => print(before), {goal}.\n"


def ulimit(kind):
    """A function that caps the memory of the process that calls it."""
    import resource

    size = max(parse_size(SIZE), parse_size("300M"))
    return lambda: resource.setrlimit(getattr(resource, kind), (size, size))


def assert_stopped(done, status, *phrases):
    assert (done.returncode, done.stdout) == (status, "before"), done.stderr
    assert len(done.stderr.splitlines()) == 1, done.stderr
    for phrase in phrases:
        assert phrase in done.stderr


def test_time_limit_names_the_busiest_predicate_and_flushes_open_files(run, tmp_path):
    goal = 'print(open("log", write), kept), catch(spin(0), _, true)'
    done = run(program(goal), "--time-limit", "3")
    assert_stopped(done, 3, "Time limit of 3 seconds", "spin/1, at model.pi:2")
    assert (tmp_path / "log").read_text() == "kept"


def test_time_limit_stops_one_huge_operation(run):
    done = run(program("println(7 ** (10 ** 8) mod 10)"), "--time-limit", "3")
    assert_stopped(done, 3, "Time limit")


@pytest.mark.parametrize("goal", ["_ = read_line()", "foreach (N in 1..10 ** 9) println(N) end"])
def test_time_limit_stops_a_program_that_is_blocked_on_a_pipe(tmp_path, goal):
    (tmp_path / "model.pi").write_text(program(goal))
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [*PICATLITE, "--time-limit", "2", "model.pi"]
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        try:
            assert process.wait(60) == 3
        finally:
            process.kill()
        assert b"Time limit" in process.stderr.read()


def test_a_program_within_its_limits_is_left_alone(output):
    assert output(program("nl"), "--time-limit", "1000", "--memory-limit", "1G") == "before\n"


@needs_linux
@pytest.mark.parametrize("culprit", EXPLOSIONS)
def test_memory_limit(run, culprit):
    done = run(program(EXPLOSIONS[culprit]), "--memory-limit", SIZE)
    assert_stopped(done, 4, f"Memory limit of {format_size(parse_size(SIZE))}", culprit)


@needs_linux
@pytest.mark.parametrize(
    ("kind", "culprit"), [*[("RLIMIT_AS", name) for name in EXPLOSIONS], ("RLIMIT_DATA", "sink/1")]
)
def test_the_default_limit_lies_below_a_ulimit(run, kind, culprit):
    assert_stopped(run(program(EXPLOSIONS[culprit]), preexec_fn=ulimit(kind)), 4, "emory", culprit)


@needs_linux
@needs_plain_memory
@pytest.mark.parametrize("hindrance", ["time.sleep(1)", "bytes(1 << 40)"], ids=["slow", "starved"])
def test_a_full_memory_is_reported_although_the_report_is_hindered(tmp_path, hindrance):
    (tmp_path / "model.pi").write_text(program(EXPLOSIONS["descend/1"]))
    script = f"""if True:
        import time
        from picatlite.cli import run, standard_streams
        tell = standard_streams.tell
        standard_streams.tell = lambda report: ({hindrance}, bytes(1 << 20), tell(report))
        run()
    """
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "model.pi"],
        capture_output=True,
        text=True,
        timeout=120,
        preexec_fn=ulimit("RLIMIT_AS"),
    )
    assert_stopped(done, 4, "emory", "descend/1")


@needs_plain_memory
def test_without_proc_the_present_use_is_measured_and_not_the_peak(monkeypatch):
    pytest.importorskip("psutil")
    monkeypatch.setattr(memory, "_read", lambda path: b"")
    monkeypatch.delattr(os, "sysconf", raising=False)
    block = b"x" * (64 << 20)
    with_block = memory.usage()[0]
    del block
    assert 0 < memory.usage()[0] < with_block - (32 << 20)
    assert with_block < memory.ceilings()[0] < 1 << 50


@pytest.mark.parametrize(
    ("platform", "expected"), [("win32", "echo é"), ("linux", "echo é".encode())]
)
def test_a_command_has_the_type_that_its_platform_takes(monkeypatch, platform, expected):
    engine, given = Engine(), []
    engine.call("command", "exit 0")

    def note(line, **options):
        given.append(line)
        return subprocess.CompletedProcess(line, 1)

    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "run", note)
        patch.setattr(sys, "platform", platform)
        status = engine.call("command", "echo é", output=io.StringIO())
    assert (status, given) == (256, [expected])


@needs_linux
@pytest.mark.parametrize(
    "value", ["new_array(10 ** 11)", "new_array(10 ** 6, 10 ** 6)", "1..10 ** 30"]
)
def test_a_term_that_can_never_fit(run, value):
    done = run(program(f"X = {value}, println(X)"), "--memory-limit", "200M")
    assert_stopped(done, 4, "Out of memory", "main/0")


@needs_linux
@pytest.mark.parametrize(
    "step",
    [
        "catch(catch(throw(N), other, true), _, true)",
        "X = $f(X, 1..20), get_heap_map().size >= 0",
        "not not (A = new_array(20), A[1] := A)",
    ],
    ids=["exceptions", "cyclic_terms", "cyclic_arrays"],
)
def test_cyclic_garbage_is_collected(output, step):
    source = f"step(N) => {step}, N > 0.\nmain => foreach (N in 1..250000) not not step(N) end."
    assert output(source, "--memory-limit", "180M") == ""


@pytest.mark.parametrize(
    ("text", "size"),
    [("2G", 2 << 30), ("512m", 512 << 20), ("1.5GB", 3 << 29), ("1 GiB", 1 << 30), ("900", 900)],
)
def test_sizes(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize("text", ["", "G", "0", "-1G", "2X", "1e3", "nan", "1.2.3M", "9" * 400])
def test_bad_sizes(text):
    with pytest.raises(ValueError, match="is not a size"):
        parse_size(text)


def test_limits_of_a_container_are_found_at_every_level(tmp_path):
    files = {
        "groups": "4:memory:/old\n3:cpu:/other\n0::/outer/inner\n",
        "memory/old/memory.limit_in_bytes": "3000\n",
        "outer/memory.max": "2000\n",
        "outer/inner/memory.max": "max\n",
        "other/memory.max": "1\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert control_group_limits(str(tmp_path / "groups"), str(tmp_path)) == [3000, 2000]
