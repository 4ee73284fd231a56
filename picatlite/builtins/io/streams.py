"""Standard streams and open files.

All of them carry text. A byte that is not part of valid UTF-8 travels as a lone surrogate, as in
Python's `surrogateescape`, so that any file can be read and written back unchanged.
`input_buffer.py` finds the real encoding of an input in what it is given this way.
"""

from __future__ import annotations

from picatlite.builtins.io.input_buffer import InputBuffer
from picatlite.builtins.registry import GROUND, IO, OUTPUT, function, procedure
from picatlite.engine.errors import Thrown, error, expected, indicator
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, deref, text_of
from picatlite.engine.terms.printing import STREAM, abbreviate
from picatlite.syntax.encodings import to_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Literal, TextIO

    _Mode = Literal["r", "w", "a"]

_STANDARD = {"stdin": 0, "stdout": 1, "stderr": 2}
_MODES: dict[str, _Mode] = {"read": "r", "write": "w", "append": "a"}


def io_error(problem: OSError | ValueError, action: str, source: Term) -> Thrown:
    return error("io_error", source, f"Cannot {action}: {reason(problem)}.")


def reason(problem: OSError | ValueError) -> str:
    """The system's words for a problem, to end a sentence."""
    text = getattr(problem, "strerror", None) or str(problem)
    return text[:1].lower() + text[1:]


class Reader(InputBuffer):
    """An input stream over a Python file."""

    def __init__(self, file: TextIO, prompts: TextIO | None = None) -> None:
        super().__init__()
        self.file = file
        self.prompts = prompts  # flushed before any wait for input

    def _take(self, limit: int | None) -> str:
        if self.prompts is not None:
            flush_file(self.prompts)
        try:
            return self.file.read() if limit is None else self.file.readline(limit)
        except (OSError, ValueError) as problem:
            raise io_error(problem, "read the input", "read") from None

    def _may_wait(self) -> bool:
        return not (hasattr(self.file, "seekable") and self.file.seekable())


class Streams:
    """The files that a machine has open, by the number in their stream terms."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.readers: dict[int, Reader] = {}
        self.writers: dict[int, TextIO] = {}
        self.open: Callable[..., TextIO] = open  # a replay may open only some files
        self._stdin = Reader(machine.stdin)

    def stdin(self) -> Reader:
        if self._stdin.file is not self.machine.stdin:
            self._stdin = Reader(self.machine.stdin)
        self._stdin.prompts = self.machine.stdout
        return self._stdin

    def reader(self, stream: Term, source: Term, primitive: str = "") -> Reader:
        """The input that a term names.

        Errors name the built-in `source`, or Picat's `primitive` for it, such as `b_READ_LINE_cf`.
        """
        number = stream_number(stream)
        if number == 0:
            return self.stdin()
        if number in self.readers:
            return self.readers[number]
        if number is None or type(stream) is str:
            raise expected("file_descriptor", stream, source)
        outputs: list[Term] = [Var(), Var()] if primitive.endswith("_cff") else [Var()]
        raise self.misuse(number, "input", outputs, primitive or source)

    def writer(self, stream: Term) -> TextIO | None:
        """The output that a term names, if it names one."""
        number = stream_number(stream)
        if number == 1:
            return self.machine.stdout
        if number == 2:
            flush_file(self.machine.stdout)  # keeps the two in order on a terminal
            return self.machine.stderr
        return None if number is None else self.writers.get(number)

    def is_open(self, number: int) -> bool:
        return 0 <= number < len(_STANDARD) or number in self.readers or number in self.writers

    def misuse(self, number: int, direction: str, arguments: list[Term], source: Term) -> Thrown:
        """The error for a stream that is closed, or not open for `direction`."""
        if self.is_open(number):
            cause, note = f"{direction}_stream_expected", f"The file is not open for {direction}."
        else:
            cause, note = "could_not_open_stream", "The file has been closed."
        return error(["type_args", cause, number, *arguments], source, note)

    def flush_files(self) -> None:
        """Let readers see what was written. A file that refuses is reported when it is closed."""
        for file in self.writers.values():
            try:
                file.flush()
            except OSError:
                pass

    def flush_all(self) -> None:
        self.flush_files()  # first, so that one bad stream loses nothing of the others
        for file in (self.machine.stdout, self.machine.stderr, *self.writers.values()):
            flush_file(file)


def stream_number(stream: Term) -> int | None:
    if type(stream) is str:
        return _STANDARD.get(stream)
    if type(stream) is list and len(stream) == 2 and stream[0] == STREAM:
        number = deref(stream[1])
        return number if type(number) is int else None
    return None


def emit(file: TextIO, text: str) -> None:
    try:
        file.write(text)
    except UnicodeEncodeError:
        emit(file, text.encode(file.encoding, "backslashreplace").decode(file.encoding))
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as problem:
        raise io_error(problem, "write the output", "write") from None


def flush_file(file: TextIO) -> None:
    try:
        file.flush()
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as problem:
        raise io_error(problem, "write the output", "flush") from None


def name_of(path: Term) -> str | None:
    """The text of an atom or a string."""
    return path if type(path) is str else text_of(path)


def open_file(machine: Machine, path: Term, mode: _Mode = "r") -> TextIO:
    """Open the file that an atom or a string names, in one of Python's text modes."""
    name = name_of(path)
    if name is None:
        raise error(["invalid_file_name", path], "open", "A file name is a string or an atom.")
    streams = machine.part(Streams)
    streams.flush_files()
    try:
        return streams.open(
            to_bytes(name), mode, encoding="utf-8", errors="surrogateescape", newline="\n"
        )
    except (OSError, ValueError) as problem:
        note = f"Cannot open {abbreviate(name)}: {reason(problem)}."
        if mode == "r" and not isinstance(problem, PermissionError):
            raise error(["existence_error", "source_sink", name], "open", note) from None
        raise error(["permission_error", "open", "source_sink", name], "open", note) from None


@function("open(File) = Stream", GROUND, effect=IO, module="io")
def open_for_reading(machine: Machine, path: Term) -> Term:
    """Opens a file for reading."""
    return open_in_mode(machine, path, "read")


@function("open(File, Mode) = Stream", GROUND, effect=IO, module="io")
def open_in_mode(machine: Machine, path: Term, mode: Term) -> Term:
    """Opens a file in the mode `read`, `write` or `append`."""
    if type(mode) is not str:
        raise expected("atom", mode, indicator("open", 3))
    if mode not in _MODES:
        note = "The modes are read, write and append."
        raise error(["domain_error", "io_mode", mode], indicator("open", 3), note)
    file = open_file(machine, path, _MODES[mode])
    streams = machine.part(Streams)
    number = len(_STANDARD)
    while streams.is_open(number):
        number += 1
    if mode == "read":
        streams.readers[number] = Reader(file)
    else:
        streams.writers[number] = file
    return [STREAM, number]


@procedure("close(Stream)", effect=IO, module="io")
def close(machine: Machine, stream: Term) -> None:
    """Closes a file; the standard streams stay open."""
    streams, number = machine.part(Streams), stream_number(stream)
    if number is None:
        if type(stream) is str:
            raise error(["domain_error", "stream_or_alias", stream], indicator("close", 2))
        raise not_a_stream(stream, indicator("close", 2))
    if not streams.is_open(number):
        raise streams.misuse(number, "output", [], "b_CLOSE_c")
    try:
        if number in streams.readers:
            streams.readers.pop(number).file.close()
        elif number in streams.writers:
            streams.writers.pop(number).close()
    except OSError as problem:
        raise io_error(problem, "write the output", "close") from None


@procedure("flush", effect=OUTPUT, module="io")
def flush(machine: Machine) -> None:
    """Sends on whatever standard output still holds."""
    flush_file(machine.stdout)


@procedure("flush(Stream)", effect=OUTPUT, module="io")
def flush_stream(machine: Machine, stream: Term) -> None:
    """Sends on whatever an output stream still holds."""
    streams, number = machine.part(Streams), stream_number(stream)
    if (file := streams.writer(stream)) is not None:
        flush_file(file)
    elif not number:
        raise not_a_stream(stream, "set_output")
    elif streams.is_open(number):
        raise error(["permission_error", "output", "stream", stream], "b_SET_OUTPUT_cc")
    else:
        raise streams.misuse(number, "output", [stream], "b_SET_OUTPUT_cc")


def not_a_stream(culprit: Term, source: Term) -> Thrown:
    if type(culprit) is Var:
        return error("instantiation_error", source)
    return expected("stream_or_alias", culprit, source)
