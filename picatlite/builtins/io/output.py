"""Writing terms, characters and bytes."""

from __future__ import annotations

from picatlite.builtins.io.streams import Streams, emit, not_a_stream, stream_number
from picatlite.builtins.registry import OUTPUT, procedure
from picatlite.engine.errors import error, expected
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, split_list
from picatlite.engine.terms.printing import format_term
from picatlite.syntax.encodings import from_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TextIO


def output_file(machine: Machine, stream: Term, source: str) -> TextIO:
    streams = machine.part(Streams)
    if (file := streams.writer(stream)) is not None:
        return file
    number = stream_number(stream)
    if number is None or streams.is_open(number):
        raise expected("file_descriptor", stream, source)
    raise streams.misuse(number, "output", [Var()], "b_STREAM_GET_MODE_cf")


@procedure("print(Term)", effect=OUTPUT, module="io")
def print_term(machine: Machine, term: Term) -> None:
    """Prints a term, with strings as text and atoms unquoted."""
    emit(machine.stdout, format_term(term))


@procedure("print(Stream, Term)", effect=OUTPUT, module="io")
def print_to(machine: Machine, stream: Term, term: Term) -> None:
    """Prints a term to a stream."""
    emit(output_file(machine, stream, "print"), format_term(term))


@procedure("println(Term)", effect=OUTPUT, module="io")
def println(machine: Machine, term: Term) -> None:
    """Prints a term and ends the line."""
    emit(machine.stdout, format_term(term) + "\n")


@procedure("println(Stream, Term)", effect=OUTPUT, module="io")
def println_to(machine: Machine, stream: Term, term: Term) -> None:
    """Prints a term to a stream and ends the line."""
    emit(output_file(machine, stream, "println"), format_term(term) + "\n")


@procedure("write(Term)", effect=OUTPUT, module="io")
def write(machine: Machine, term: Term) -> None:
    """Writes a term, with strings as lists and atoms quoted unless they are plain words."""
    emit(machine.stdout, format_term(term, True))


@procedure("write(Stream, Term)", effect=OUTPUT, module="io")
def write_to(machine: Machine, stream: Term, term: Term) -> None:
    """Writes a term to a stream."""
    emit(output_file(machine, stream, "write"), format_term(term, True))


@procedure("writeln(Term)", effect=OUTPUT, module="io")
def writeln(machine: Machine, term: Term) -> None:
    """Writes a term and ends the line."""
    emit(machine.stdout, format_term(term, True) + "\n")


@procedure("writeln(Stream, Term)", effect=OUTPUT, module="io")
def writeln_to(machine: Machine, stream: Term, term: Term) -> None:
    """Writes a term to a stream and ends the line."""
    emit(output_file(machine, stream, "write"), format_term(term, True) + "\n")


@procedure("nl", effect=OUTPUT, module="io")
def nl(machine: Machine) -> None:
    """Ends the line."""
    emit(machine.stdout, "\n")


@procedure("nl(Stream)", effect=OUTPUT, module="io")
def nl_to(machine: Machine, stream: Term) -> None:
    """Ends the line on a stream."""
    if not stream_number(stream):
        raise not_a_stream(stream, "put_code")
    write_char_code_to(machine, stream, ord("\n"))


@procedure("write_byte(Bytes)", effect=OUTPUT, module="io")
def write_byte(machine: Machine, values: Term) -> None:
    """Writes a byte, or a list of bytes."""
    write_byte_to(machine, "stdout", values)


@procedure("write_byte(Stream, Bytes)", effect=OUTPUT, module="io")
def write_byte_to(machine: Machine, stream: Term, values: Term) -> None:
    """Writes a byte, or a list of bytes, to a stream."""
    _write_each(machine, stream, values, "write_byte", _byte_text)


@procedure("write_char(Chars)", effect=OUTPUT, module="io")
def write_char(machine: Machine, values: Term) -> None:
    """Writes a character, or a string."""
    write_char_to(machine, "stdout", values)


@procedure("write_char(Stream, Chars)", effect=OUTPUT, module="io")
def write_char_to(machine: Machine, stream: Term, values: Term) -> None:
    """Writes a character, or a string, to a stream."""
    _write_each(machine, stream, values, "write_char", _char_text)


@procedure("write_char_code(Codes)", effect=OUTPUT, module="io")
def write_char_code(machine: Machine, values: Term) -> None:
    """Writes the character of a code point, or those of a list of them."""
    write_char_code_to(machine, "stdout", values)


@procedure("write_char_code(Stream, Codes)", effect=OUTPUT, module="io")
def write_char_code_to(machine: Machine, stream: Term, values: Term) -> None:
    """Writes the character of a code point, or those of a list of them, to a stream."""
    _write_each(machine, stream, values, "write_char_code", _code_text)


def _write_each(
    machine: Machine,
    stream: Term,
    values: Term,
    source: str,
    spell: Callable[[Term, Term], Term],
) -> None:
    """`spell` takes an item and the whole argument to the item's text, or an error's cause."""
    streams, primitive = machine.part(Streams), f"b_{source.upper()}_cc"
    file = streams.writer(stream)
    if file is None:
        if number := stream_number(stream):
            raise streams.misuse(number, "output", [values], primitive)
        raise expected("file_descriptor", stream, source)
    pieces = []
    try:
        for value in split_list(values)[0] or [values]:
            if type(value) is Var:
                raise error("instantiation_error", primitive)
            text = spell(value, values)
            if type(text) is not str:
                raise error(text, primitive)
            pieces.append(text)
    finally:
        emit(file, "".join(pieces))


def _byte_text(value: Term, whole: Term) -> Term:
    if type(value) is int and 0 <= value <= 0xFF:
        return from_bytes(bytes([value]))
    in_list = type(whole) is tuple
    return ["type_error", "integer" if in_list and type(value) is not int else "byte", whole]


def _char_text(value: Term, whole: Term) -> Term:
    if type(value) is str:
        return value if len(value) == 1 else ["type_args", "char_expected", 1, whole]
    return ["type_error", "atom_expected" if type(whole) is tuple else "character", value]


def _code_text(value: Term, whole: Term) -> Term:
    if type(value) is not int:
        return ["type_error", "integer", value]
    return chr(value) if 0 <= value <= 0x10FFFF else ["representation_error", "character_code"]
