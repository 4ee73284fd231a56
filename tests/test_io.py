"""What a recorded case cannot show: standard input, standard error, raw bytes and exits."""

import io
import os
import re
import signal
import subprocess

import pytest
from support import PICATLITE

from picatlite.builtins.io import reading
from picatlite.builtins.system import process
from picatlite.engine.machine import Machine
from picatlite.engine.terms import text_of

CPU_TIME = re.compile(r"(?<=CPU time )\d+\.\d+")


def test_numbers_words_and_lines_mix_on_standard_input(output):
    source = """
        main =>
            writeln([read_int(), read_real(), read_number(), read_atom(), read_line()]),
            writeln([readln(), peek_char(stdin), read_char(), read_char_code(), read_byte()]).
    """
    assert output(source, input="12\n-2.5 7 word ab\r\nc\néAB") == (
        "[12,-2.5,7,word,[a,b]]\n[[c],'é','é',65,66]\n"
    )


@pytest.mark.parametrize(
    ("function", "printed"),
    [
        ("read_file_lines", "[é,b]"),
        ("read_file_chars", "é\nb"),
        ("read_file_codes", "[233,10,98]"),
        ("read_file_bytes", "[195,169,10,98]"),
    ],
)
def test_the_rest_of_standard_input(output, function, printed):
    source = f"main => _ = read_char(), print({function}())."
    assert output(source, input="-é\nb") == printed


def test_a_loop_ends_with_standard_input(output):
    source = "main => while (not at_end_of_stream(stdin)) print(read_int() + 1) end."
    assert output(source, input="1 2\n3\n") == "234"


def test_a_prompt_appears_before_the_program_waits(tmp_path):
    (tmp_path / "ask.pi").write_text('main => print("n? "), print(read_int() * 2).')
    with subprocess.Popen(
        [*PICATLITE, tmp_path / "ask.pi"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.read(3) == b"n? "
        assert process.communicate(b"21\n")[0] == b"42"


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
@pytest.mark.parametrize("unbuffered", ["", "1"], ids=["buffered", "unbuffered"])
def test_a_signal_during_a_long_write_loses_nothing(stream, unbuffered):
    command = [*PICATLITE, "-g", f"print({stream}, new_list(300000, x))"]
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with subprocess.Popen(command, env=environment, **{stream: subprocess.PIPE}) as process:
        pipe = getattr(process, stream)
        first = pipe.read(1)  # the write has begun, and the pipe cannot hold the rest
        process.send_signal(signal.SIGURG)
        assert len(first + pipe.read()) == 300_000


def test_any_bytes_pass_through_in_any_locale(tmp_path):
    (tmp_path / "copy.pi").write_text(
        "main => Text = read_file_chars(), Out = open('é', write), print(Out, Text), close(Out),"
        " write_byte(read_file_bytes('é')), print(read_file_chars('é')).",
        encoding="utf-8",
    )
    data = bytes(range(256)) + "é日\r\n".encode()
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [*PICATLITE, "copy.pi"],
        cwd=tmp_path,
        input=data,
        capture_output=True,
        env=os.environ | locale,
    )
    assert (done.stdout, done.stderr) == (data * 2, b"")


def test_standard_error_is_separate(run):
    done = run('main => print(a), println(stderr, b), printf(stderr, "%d", 1), print(c).')
    assert (done.stdout, done.stderr) == ("ac", "b\n1")


@pytest.mark.parametrize("name", ["halt", "exit"])
def test_halting_flushes_open_files_and_cannot_be_caught(output, tmp_path, name):
    source = f"main => print(open(log, write), kept), print(a), catch({name}, _, true), print(b)."
    assert output(source) == "a"
    assert (tmp_path / "log").read_text() == "kept"


def test_abort_is_an_error(run):
    done = run("main => print(a), abort, print(b).")
    assert (done.returncode, done.stdout) == (1, "a")
    assert "abort" in done.stderr


@pytest.mark.parametrize(
    ("goal", "explanation"),
    [
        ('_ = open("absent.txt")', "Cannot open absent.txt: no such file or directory."),
        ('printf("%d", 1.5)', "%d takes an integer, not 1.5"),
        ("_ = read_int()", "read_int wants an integer but found no more input."),
    ],
)
def test_errors_explain_themselves(run, goal, explanation):
    done = run(f"main => {goal}.")
    assert done.returncode == 1
    assert explanation in done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_a_picat_error_of_that_file_alone(output):
    source = """
        main => Full = open("/dev/full", write), print(Full, a), close(open(other, write)),
            catch(close(Full), E, print(E)).
    """
    assert output(source) == "error(io_error,close)"


def test_time_reports_once_on_success_or_failure(output):
    source = (
        "main => (time(member(X, [1, 2])), print(X), fail ; time(fail), print(no) ; print(end))."
    )
    report = "\nCPU time T seconds.\n\n"
    assert CPU_TIME.sub("T", output(source)) == f"{report}1{report}end"


def test_time2_reports_each_answer_and_then_the_end(output):
    source = "main => (time2(member(X, [1, 2])), print(cond(var(X), end, X)), fail ; true)."
    report = "\nCPU time T seconds. Backtracks: 0\n\n"
    assert CPU_TIME.sub("T", output(source)) == f"{report}1{report}2{report}end"


def test_statistics_go_to_standard_error_and_help_to_standard_output(run):
    done = run("main => statistics, help.")
    assert re.match(r"CPU time: +[\d,]+ ms\nPeak memory: +[\d,]+ bytes\n", done.stderr)
    assert "halt" in done.stdout


def test_picat_path(output):
    source = "main => catch(print(picat_path()), E, print(E))."
    unset = {name: value for name, value in os.environ.items() if name != "PICATPATH"}
    assert output(source, env=unset | {"PICATPATH": "/a:/b"}) == "/a:/b"
    assert output(source, env=unset) == "error(existence_error(PICATPATH),picat_path)"


def test_an_embedder_can_swap_the_standard_streams():
    machine = Machine()
    machine.stdout = io.StringIO()
    for line in ("first", "second"):
        machine.stdin = io.StringIO(f"{line}\nunread\n")
        assert text_of(reading.read_line(machine)) == line
    assert process.command(machine, "echo captured") == 0
    assert machine.stdout.getvalue() == "captured\n"
