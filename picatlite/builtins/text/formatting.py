"""C-style formats: `printf`, `writef` and `to_fstring`."""

from __future__ import annotations

from picatlite.builtins.io.output import output_file
from picatlite.builtins.io.streams import Streams, emit, stream_number
from picatlite.builtins.registry import GROUND, OUTPUT, function, procedure
from picatlite.engine.errors import Thrown, error
from picatlite.engine.machine import Machine
from picatlite.engine.terms import NIL, Term, make_list, text_of
from picatlite.engine.terms.printing import (
    PADDED,
    PRINT,
    TO_STRING,
    WRITE,
    Style,
    abbreviate,
    format_in_style,
    format_term,
)
from picatlite.syntax.encodings import from_bytes, to_bytes

_DIGITS = "0123456789"
_WIDEST_FIELD = 1 << 28
_STAR = -1  # in place of a width or a precision that an argument gives
_WANTED = {
    **dict.fromkeys("diouxX", "an integer"),
    **dict.fromkeys("eEfgG", "a number"),
    "c": "a character",
    "s": "a string",
}


class _FormatError(Exception):
    """The cause of an error, whose source only the calling built-in knows."""

    def __init__(self, cause: Term, note: str) -> None:
        self.cause = cause
        self.note = note

    def thrown(self, source: Term) -> Thrown:
        return error(self.cause, source, self.note)


class _Directive:
    """One `%[flags][width][.precision][l]letter`, read from `template` at its `%`."""

    def __init__(self, template: str, start: int) -> None:
        self.template = template
        self.start = start
        self.end = start + 1
        self.flags = self._take("-+ #0")
        self.width = self._take_count()
        self.precision = self._take_count() if self._take_one(".") else None
        self.is_long = self._take_one("l")
        self.letter = template[self.end : self.end + 1]
        self.end += 1
        self.is_plain = self.end == start + 2
        self.has_star = _STAR in (self.width, self.precision)

    def _take(self, characters: str) -> str:
        start = self.end
        while self.end < len(self.template) and self.template[self.end] in characters:
            self.end += 1
        return self.template[start : self.end]

    def _take_one(self, character: str) -> bool:
        found = self.template.startswith(character, self.end)
        self.end += found
        return found

    def _take_count(self) -> int:
        return _STAR if self._take_one("*") else int(self._take(_DIGITS) or 0)

    def render(self, pending: list[Term], plain: Style, padded: Style) -> str:
        """Take this directive's arguments from the end of `pending`, and return their text."""
        flags, width, precision, letter = self.flags, self.width, self.precision, self.letter
        if self.has_star:
            width = self._count(width, pending)
            precision = precision and self._count(precision, pending)
            if width < 0:
                flags, width = flags + "-", -width
            if precision is not None and precision < 0:
                precision = None
        value = self._next(pending)
        if width > _WIDEST_FIELD or (precision or 0) > _WIDEST_FIELD:
            raise _FormatError(["invalid_format", self.template], "The field is too wide.")
        if letter == "w":
            if self.is_plain:
                return format_term(value) if plain is PRINT else format_in_style(value, plain)
            text = format_in_style(value, padded)
        elif not letter:
            raise _FormatError(["format_expected", NIL], "The format ends inside a directive.")
        elif type(value) is int and letter in "diouxX":
            if self.is_plain and letter == "d":
                return str(value)
            text = _integer_text(value, letter, flags, width, precision, self.is_long)
        elif (type(value) is int or type(value) is float) and letter in "eEfgG":
            return _real_text(value, letter, flags, width, precision)
        elif letter == "s" and (string := text_of(value)) is not None:
            text = string
            if not text.isascii():  # as in C, widths count bytes
                data = to_bytes(text)[:precision]
                text = from_bytes(data)
                width -= len(data) - len(text)
            text = text[:precision]
        elif letter == "c" and type(value) is str and len(value) == 1:
            text = value
        else:
            raise _FormatError(["format_data_mismatch", letter, value], self._explain(value))
        return text.ljust(width) if "-" in flags else text.rjust(width)

    def _next(self, pending: list[Term]) -> Term:
        if pending:
            return pending.pop()
        rest = make_list(self.template[self.start :])
        note = "The format has more directives than there are arguments."
        raise _FormatError(["format_data_mismatch", rest, NIL], note)

    def _count(self, written: int, pending: list[Term]) -> int:
        count = self._next(pending) if written == _STAR else written
        if type(count) is not int:
            raise _FormatError(["integer_expected", count], "A * in a format takes an integer.")
        return count

    def _explain(self, value: Term) -> str:
        if self.letter not in _WANTED:
            return f"There is no directive %{self.letter}; write %% for a percent sign."
        wanted = _WANTED[self.letter]
        return f"%{self.letter} takes {wanted}, not {abbreviate(value, 60)}; %w takes any term."


def _integer_text(
    value: int, letter: str, flags: str, width: int, precision: int | None, is_long: bool
) -> str:
    lead = ""
    if letter in "di":
        lead = "-" if value < 0 else "+" if "+" in flags else " " if " " in flags else ""
        value = abs(value)
    elif value < 0:
        value %= 1 << (64 if is_long else 32)
    digits = format(value, letter if letter in "oxX" else "d")
    if precision is not None:
        digits = digits.lstrip("0").zfill(precision)
    if "#" in flags and letter == "o" and not digits.startswith("0"):
        digits = "0" + digits
    elif "#" in flags and letter in "xX" and value:
        lead = "0" + letter
    if "0" in flags and "-" not in flags and precision is None:
        digits = digits.zfill(width - len(lead))
    return lead + digits


def _real_text(value: float, letter: str, flags: str, width: int, precision: int | None) -> str:
    try:
        value = float(value)
    except OverflowError:
        raise error(["evaluation_error", "float_overflow", value], "float") from None
    if value - value != 0:  # infinity or NaN
        flags = flags.replace("0", "")
    return f"%{flags}*.*{letter}" % (width, 6 if precision is None else precision, value)


def _parse(template: str) -> list[str | _Directive]:
    parts: list[str | _Directive] = []
    text, position = "", 0
    while (percent := template.find("%", position)) >= 0:
        text += template[position:percent]
        if template.startswith(("%%", "%n"), percent):
            text += "%" if template[percent + 1] == "%" else "\n"
            position = percent + 2
        else:
            directive = _Directive(template, percent)
            parts += [text, directive]
            text, position = "", directive.end
    parts.append(text + template[position:])
    return [part for part in parts if part]


# Keyed by a format's text, since the list that holds it may be updated between two uses.
_PARSED: dict[str, list[str | _Directive]] = {}
_MOST_PARSED = 512


def _parts(template: Term) -> list[str | _Directive]:
    text = text_of(template)
    if text is None:
        raise _FormatError(["invalid_format", template], "A format is a double-quoted string.")
    if (parts := _PARSED.get(text)) is None:
        if len(_PARSED) >= _MOST_PARSED:
            _PARSED.clear()
        parts = _PARSED[text] = _parse(text)
    return parts


def _render(
    template: Term,
    arguments: tuple[Term, ...],
    plain: Style,
    padded: Style,
    pieces: list[str],
) -> None:
    pending = list(arguments)
    pending.reverse()
    for part in _parts(template):
        pieces.append(part if isinstance(part, str) else part.render(pending, plain, padded))
    if pending:
        note = "There are more arguments than the format has directives."
        raise _FormatError(["format_data_mismatch", NIL, make_list(pending[::-1])], note)


def _write(
    machine: Machine, template: Term, arguments: tuple[Term, ...], plain: Style, source: str
) -> None:
    file = machine.stdout
    if type(template) is not tuple and arguments and _is_output(machine, template):
        file = output_file(machine, template, source)
        template, arguments = arguments[0], arguments[1:]
    pieces: list[str] = []
    try:
        _render(template, arguments, plain, PADDED, pieces)
    except _FormatError as problem:
        emit(file, "".join(pieces))
        raise problem.thrown(source) from None
    emit(file, "".join(pieces))


def _is_output(machine: Machine, term: Term) -> bool:
    number = stream_number(term)
    return bool(number) and number not in machine.part(Streams).readers


@procedure("printf(Format, Args...)", effect=OUTPUT, module="io")
def printf(machine: Machine, template: Term, *arguments: Term) -> None:
    """Prints by a C-style format, in which `%w` takes any term and `%n` ends the line; an output
    stream may come before the format."""
    _write(machine, template, arguments, PRINT, "printf")


@procedure("writef(Format, Args...)", effect=OUTPUT, module="io")
def writef(machine: Machine, template: Term, *arguments: Term) -> None:
    """Is `printf`, except that `%w` shows its term as `write` does."""
    _write(machine, template, arguments, WRITE, "writef")


@function("to_fstring(Format, Args...) = String", GROUND)
def to_fstring(template: Term, *arguments: Term) -> Term:
    """Builds a string by a format like that of `printf`; `%w` is as `to_string`."""
    pieces: list[str] = []
    try:
        _render(template, arguments, TO_STRING, TO_STRING, pieces)
    except _FormatError as problem:
        raise problem.thrown(["to_fstring", template, *arguments]) from None
    return make_list("".join(pieces))
