"""A program reads the same data from a file or standard input, whichever editor saved it."""

import io
import subprocess

import pytest
from support import PICATLITE

from picatlite.builtins.io import parsing, reading, streams
from picatlite.engine.machine import Machine
from picatlite.engine.terms import make_list
from picatlite.engine.terms.printing import format_term

# In UTF-16, the second and third letters hold the bytes of LF and CR.
LETTERS = "é\u010a\u0d0a🙂"
ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
each_encoding = pytest.mark.parametrize("encoding", ENCODINGS)
each_mark = pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["unmarked", "marked"])
each_line_end = pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"], ids=["lf", "crlf", "cr"])


def reading_from(data):
    machine = Machine()
    machine.stdin = io.TextIOWrapper(io.BytesIO(data), "utf-8", "surrogateescape", "\n")
    return machine


def shown(*terms):
    return format_term(make_list(terms))


@each_encoding
@each_mark
@each_line_end
def test_text(tmp_path, encoding, mark, line_end):
    def saved(text):
        data = (mark + text.replace("\n", line_end)).encode(encoding)
        (tmp_path / "data").write_bytes(data)
        return reading_from(data)

    path = str(tmp_path / "data")
    text = f"\n199\n200\n\n{LETTERS}\n"
    lines = f"[[],199,200,[],{LETTERS}]"
    assert format_term(reading.read_input_lines(saved(text))) == lines
    assert format_term(reading.read_file_lines(saved(text), path)) == lines
    machine = saved(text)
    assert shown(*[reading.read_line(machine) for _ in range(5)]) == lines
    assert reading.at_end_of_stream(machine, "stdin")

    chars = text.replace("\n", line_end)
    assert format_term(reading.read_file_chars(saved(text), path)) == chars
    assert format_term(reading.read_chars(saved(text), "stdin", 99)) == chars

    machine = saved("2\nname\n% note\n-1.5\n")
    stream = streams.open_for_reading(machine, path)
    readers = (reading.read_int_from, reading.read_line_from, reading.read_real_from)
    assert shown(*[read(machine, stream) for read in readers]) == "[2,name,-1.5]"
    assert reading.at_end_of_stream(machine, stream)
    streams.close(machine, stream)

    text = "a(1). % note\nb('x\ny').\n"
    terms = "[a(1),b(x\ny)]"
    assert format_term(parsing.read_file_terms(saved(text), path)) == terms
    assert format_term(parsing.read_input_terms(saved(text))) == terms
    machine = saved(text)
    assert shown(parsing.read_term(machine), parsing.read_term(machine)) == terms
    assert format_term(parsing.read_file_tokens(saved("ab % note\n2"), path)) == "[ab,2]"


@each_encoding
@each_mark
def test_bytes_stay_exact(tmp_path, encoding, mark):
    data = f"{mark}ab\r\n{LETTERS}\r".encode(encoding)
    (tmp_path / "data").write_bytes(data)
    assert reading.read_file_bytes(Machine(), str(tmp_path / "data")) == make_list(data)

    machine = reading_from(data)
    assert not reading.at_end_of_stream(machine, "stdin")
    assert reading.peek_byte(machine, "stdin") == data[0]
    assert reading.peek_char(machine, "stdin") == "a"
    assert reading.read_bytes(machine, "stdin", 99) == make_list(data)

    machine = reading_from(data)
    assert reading.read_char(machine) == "a"
    second = "b".encode(encoding)
    assert reading.read_bytes(machine, "stdin", len(second)) == make_list(second)
    assert reading.read_line(machine) == "[]"
    assert reading.read_input_bytes(machine) == make_list(f"{LETTERS}\r".encode(encoding))


@pytest.mark.parametrize("data", [b"a\0name\0", b"\0\1\0\2", b"7\0"])
def test_zero_bytes_alone_do_not_make_utf16(data):
    assert reading.read_input_codes(reading_from(data)) == make_list(data)


def test_utf16_that_is_cut_short():
    machine = reading_from("ab".encode("utf-16")[:-1])
    assert format_term(reading.read_line(machine)) == "a\ufffd"


@pytest.mark.parametrize("length", [8190, 8191, 8192])
def test_a_crlf_at_the_edge_of_the_buffer_is_one_line_end(length):
    machine = reading_from(b"a" * length + b"\r\nb")
    assert shown(reading.read_line(machine), reading.read_line(machine)) == f"[{'a' * length},b]"


def test_a_word_in_latin1_is_read_whole():
    assert reading.read_atom(reading_from(b"\xe9t\xe9s chauds")) == "\udce9t\udce9s"


def test_a_line_of_utf16_from_a_pipe_is_answered_before_the_next(tmp_path):
    (tmp_path / "ask.pi").write_text("main => println(read_int() + 1), println(read_line()).")
    with subprocess.Popen(
        [*PICATLITE, tmp_path / "ask.pi"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        process.stdin.write("\ufeff1\n".encode("utf-16-le"))
        assert process.stdout.readline() == b"2\n"
        assert process.communicate("é\r\n".encode("utf-16-le"))[0] == "é\n".encode()
