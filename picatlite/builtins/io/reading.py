"""Reading lines, characters, bytes, numbers and whole files."""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_ATOMS
from picatlite.builtins.io.scanning import END_OF_FILE, TOKEN_SOURCE, read_token
from picatlite.builtins.io.streams import (
    Reader,
    Streams,
    name_of,
    not_a_stream,
    open_file,
    stream_number,
)
from picatlite.builtins.registry import ATOM, GROUND, INT, IO, NUMBER, function, predicate
from picatlite.engine.errors import Thrown, error, expected, indicator
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, make_list
from picatlite.engine.terms.printing import STREAM, abbreviate
from picatlite.syntax.encodings import with_line_feeds

_ESCAPED_BYTES = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def _reader(machine: Machine, stream: Term, source: str) -> Reader:
    return machine.part(Streams).reader(stream, source, f"b_{source.upper()}_cf")


def _codes(text: str) -> list[int]:
    """Code points, but the value of the byte where the input was not UTF-8."""
    return list(map(ord, text if text.isascii() else text.translate(_ESCAPED_BYTES)))


@predicate("at_end_of_stream(Stream)", effect=IO, module="io")
def at_end_of_stream(machine: Machine, stream: Term) -> bool:
    """Holds when an input stream has nothing left."""
    streams, number = machine.part(Streams), stream_number(stream)
    source = indicator("at_end_of_stream", 1)
    if number is None:
        raise not_a_stream(stream, source)
    if number and streams.is_open(number) and number not in streams.readers:
        raise error(["permission_error", "input", [STREAM, number]], source)
    return streams.reader(stream, "b_STREAM_GET_EOS_cf").is_at_end()


@function("read_line() = Line", GROUND, effect=IO, module="io")
@function("readln() = Line", GROUND, effect=IO, module="io")
def read_line(machine: Machine) -> Term:
    """Reads a line of standard input without its line end, or gives `end_of_file`."""
    return read_line_from(machine, "stdin")


@function("read_line(Stream) = Line", GROUND, effect=IO, module="io")
@function("readln(Stream) = Line", GROUND, effect=IO, module="io")
def read_line_from(machine: Machine, stream: Term) -> Term:
    """Reads a line without its line end, or gives `end_of_file`."""
    line = _reader(machine, stream, "read_line").read_line()
    return make_list(line.removesuffix("\n")) if line else END_OF_FILE


@function("peek_char(Stream) = Char", ATOM, effect=IO, module="io")
def peek_char(machine: Machine, stream: Term) -> Term:
    """Gives the next character without consuming it, or `end_of_file`."""
    return _reader(machine, stream, "peek_char").peek() or END_OF_FILE


@function("peek_byte(Stream) = Byte", INT, effect=IO, module="io")
def peek_byte(machine: Machine, stream: Term) -> Term:
    """Gives the next byte without consuming it, or -1."""
    return _reader(machine, stream, "peek_byte").peek_byte()


@function("read_char() = Char", ATOM, effect=IO, module="io")
def read_char(machine: Machine) -> Term:
    """Reads a character of standard input, or gives `end_of_file`."""
    return read_char_from(machine, "stdin")


@function("read_char(Stream) = Char", ATOM, effect=IO, module="io")
def read_char_from(machine: Machine, stream: Term) -> Term:
    """Reads a character, or gives `end_of_file`."""
    return _reader(machine, stream, "read_char").read() or END_OF_FILE


@function("read_char(Stream, N) = String", GROUND, effect=IO, module="io")
def read_chars(machine: Machine, stream: Term, count: Term) -> Term:
    """Reads at most N characters."""
    return make_list(_read_text(machine, stream, count, "read_char"))


@function("read_char_code() = Code", INT, effect=IO, module="io")
def read_char_code(machine: Machine) -> Term:
    """Reads a character of standard input as a code point, or gives -1."""
    return read_char_code_from(machine, "stdin")


@function("read_char_code(Stream) = Code", INT, effect=IO, module="io")
def read_char_code_from(machine: Machine, stream: Term) -> Term:
    """Reads a character as a code point, or gives -1."""
    char = _reader(machine, stream, "read_char_code").read()
    return _codes(char)[0] if char else -1


@function("read_char_code(Stream, N) = Codes", GROUND, effect=IO, module="io")
def read_char_codes(machine: Machine, stream: Term, count: Term) -> Term:
    """Reads at most N characters as code points."""
    return make_list(_codes(_read_text(machine, stream, count, "read_char_code")))


@function("read_byte() = Byte", INT, effect=IO, module="io")
def read_byte(machine: Machine) -> Term:
    """Reads a byte of standard input, or gives -1."""
    return read_byte_from(machine, "stdin")


@function("read_byte(Stream) = Byte", INT, effect=IO, module="io")
def read_byte_from(machine: Machine, stream: Term) -> Term:
    """Reads a byte, or gives -1."""
    return _reader(machine, stream, "read_byte").read_byte()


@function("read_byte(Stream, N) = Bytes", GROUND, effect=IO, module="io")
def read_bytes(machine: Machine, stream: Term, count: Term) -> Term:
    """Reads at most N bytes."""
    reader, most = _reader_and_count(machine, stream, count, "read_byte")
    values: list[int] = []
    while len(values) < most and (byte := reader.read_byte()) >= 0:
        values.append(byte)
    return make_list(values)


def _read_text(machine: Machine, stream: Term, count: Term, source: str) -> str:
    reader, most = _reader_and_count(machine, stream, count, source)
    chars: list[str] = []
    while len(chars) < most and (char := reader.read()):
        chars.append(char)
    return "".join(chars)


def _reader_and_count(
    machine: Machine, stream: Term, count: Term, source: str
) -> tuple[Reader, int]:
    # Picat blames the wrong argument in these errors; the notes name the right one.
    note = "The count must be a positive integer."
    if type(count) is not int:
        raise error(["file_descriptor_expected", stream], source, note)
    if count <= 0:
        cause = "positive_integer_expected" if count else "integer_expected"
        raise error([cause, count], source, note)
    if stream_number(stream) is None:
        raise error(["integer_expected", count], source, "The first argument is not a stream.")
    return _reader(machine, stream, source), count


@function("read_int() = Int", INT, effect=IO, module="io")
def read_int(machine: Machine) -> Term:
    """Reads an integer from standard input, and the character after it."""
    return read_int_from(machine, "stdin")


@function("read_int(Stream) = Int", INT, effect=IO, module="io")
def read_int_from(machine: Machine, stream: Term) -> Term:
    """Reads an integer, and the character after it."""
    return _read_signed(machine, stream, "read_int", ("integer",), "an integer")


@function("read_real() = Number", NUMBER, effect=IO, module="io")
def read_real(machine: Machine) -> Term:
    """Reads a number from standard input, and the character after it."""
    return read_real_from(machine, "stdin")


@function("read_real(Stream) = Number", NUMBER, effect=IO, module="io")
def read_real_from(machine: Machine, stream: Term) -> Term:
    """Reads a number, which stays an integer if written as one, and the character after it."""
    return _read_signed(machine, stream, "read_real", ("integer", "real"), "a number")


@function("read_number() = Number", NUMBER, effect=IO, module="io")
def read_number(machine: Machine) -> Term:
    """Reads a number from standard input, and the character after it."""
    return read_number_from(machine, "stdin")


@function("read_number(Stream) = Number", NUMBER, effect=IO, module="io")
def read_number_from(machine: Machine, stream: Term) -> Term:
    """Reads a number, and the character after it."""
    return _read_signed(machine, stream, "read_number", ("integer", "real"), "a number")


@function("read_atom() = Atom", ATOM, effect=IO, module="io", can=MAKE_ATOMS)
def read_atom(machine: Machine) -> Term:
    """Reads a word or a symbol from standard input, and the character after it."""
    return read_atom_from(machine, "stdin")


@function("read_atom(Stream) = Atom", ATOM, effect=IO, module="io", can=MAKE_ATOMS)
def read_atom_from(machine: Machine, stream: Term) -> Term:
    """Reads a word, a quoted atom or a symbol, and the character after it."""
    kind, value = read_token(machine.part(Streams).reader(stream, "read_atom", TOKEN_SOURCE))
    if kind not in ("atom", "var", "underscore", "punctuation"):
        raise _mismatch(kind, value, "read_atom", "an atom")
    return value


def _read_signed(
    machine: Machine, stream: Term, source: str, kinds: tuple[str, ...], wanted: str
) -> Term:
    reader = machine.part(Streams).reader(stream, source, TOKEN_SOURCE)
    kind, value = read_token(reader)
    if kind == "atom" and value == "-":
        kind, value = read_token(reader)
        value = -value if kind in kinds and isinstance(value, int | float) else ["-", value]
    if kind not in kinds:
        raise _mismatch(kind, value, source, wanted)
    return value


def _mismatch(kind: str, value: Term, source: str, wanted: str) -> Thrown:
    found = "no more input" if kind == END_OF_FILE else f"`{abbreviate(value, 60)}`"
    culprit = Var() if kind in (END_OF_FILE, "end_of_rule") else value
    return error(["syntax_error", culprit], source, f"{source} wants {wanted} but found {found}.")


def file_text(machine: Machine, path: Term) -> str:
    with open_file(machine, path) as file:
        return Reader(file).read_all()


def _file_name(path: Term) -> Term:
    if name_of(path) is None:
        raise expected("string", path, "to_atom")
    return path


def _input_text(machine: Machine) -> str:
    return machine.part(Streams).stdin().read_all()


def _lines(text: str) -> Term:
    lines = with_line_feeds(text).removesuffix("\n").split("\n") if text else []
    return make_list([make_list(line) for line in lines])


@function("read_file_lines() = Lines", GROUND, effect=IO, module="io")
def read_input_lines(machine: Machine) -> Term:
    """Reads the rest of standard input as a list of lines."""
    return _lines(_input_text(machine))


@function("read_file_lines(File) = Lines", GROUND, effect=IO, module="io")
def read_file_lines(machine: Machine, path: Term) -> Term:
    """Reads a file as a list of lines, without their line ends."""
    return _lines(file_text(machine, path))


@function("read_file_chars() = String", GROUND, effect=IO, module="io")
def read_input_chars(machine: Machine) -> Term:
    """Reads the rest of standard input as a string."""
    return make_list(_input_text(machine))


@function("read_file_chars(File) = String", GROUND, effect=IO, module="io")
def read_file_chars(machine: Machine, path: Term) -> Term:
    """Reads a file as a string."""
    return make_list(file_text(machine, _file_name(path)))


@function("read_file_codes() = Codes", GROUND, effect=IO, module="io")
def read_input_codes(machine: Machine) -> Term:
    """Reads the rest of standard input as a list of code points."""
    return make_list(_codes(_input_text(machine)))


@function("read_file_codes(File) = Codes", GROUND, effect=IO, module="io")
def read_file_codes(machine: Machine, path: Term) -> Term:
    """Reads a file as a list of code points."""
    return make_list(_codes(file_text(machine, _file_name(path))))


@function("read_file_bytes() = Bytes", GROUND, effect=IO, module="io")
def read_input_bytes(machine: Machine) -> Term:
    """Reads the rest of standard input as a list of bytes."""
    return make_list(machine.part(Streams).stdin().read_all_bytes())


@function("read_file_bytes(File) = Bytes", GROUND, effect=IO, module="io")
def read_file_bytes(machine: Machine, path: Term) -> Term:
    """Reads a file as a list of bytes."""
    with open_file(machine, _file_name(path)) as file:
        return make_list(Reader(file).read_all_bytes())
