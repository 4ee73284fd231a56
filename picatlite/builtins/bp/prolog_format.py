"""`bp.format`, which prints by a template with `~` directives."""

from __future__ import annotations

from picatlite.builtins.bp.prolog_output import abridged, written
from picatlite.builtins.bp.prolog_streams import send
from picatlite.builtins.registry import OUTPUT, procedure
from picatlite.builtins.text.numerals import to_radix_string
from picatlite.engine.arithmetic import number
from picatlite.engine.errors import error
from picatlite.engine.machine import Machine
from picatlite.engine.terms import NIL, Term, split_list, text_of

_COLUMN_WIDTH = 8  # of a `~+` that gives none


@procedure("format(Format)", effect=OUTPUT, module="bp")
def format_alone(machine: Machine, template: Term) -> None:
    """Is `bp.format` with no arguments."""
    format_to(machine, "stdout", template, NIL)


@procedure("format(Format, Args)", effect=OUTPUT, module="bp")
def format_with(machine: Machine, template: Term, arguments: Term) -> None:
    """Prints to standard output by a Prolog format, with the directives `~w ~p ~q ~k ~a ~d ~D ~e
    ~f ~g ~r ~R ~c ~s ~i ~n ~~` and the column marks `~t ~| ~+`."""
    format_to(machine, "stdout", template, arguments)


@procedure("format(Stream, Format, Args)", effect=OUTPUT, module="bp")
def format_to(machine: Machine, stream: Term, template: Term, arguments: Term) -> None:
    """As `format/2`, to a stream."""
    values, end = split_list(arguments)
    # Args is a list of the arguments or, if that does not fit, the only one.
    for attempt in [values, [arguments]] if end == NIL else [[arguments]]:
        try:
            text = _Formatter(machine, attempt).run(_template_text(template))
        except (ValueError, IndexError, OverflowError):
            continue
        send(machine, stream, text)
        return
    note = "The arguments do not fit the format."
    raise error("invalid_argument", ["format", template, arguments], note)


def _template_text(template: Term) -> str:
    if type(template) is str and template != NIL:
        return template
    return text_of(template) or _text_of_codes(template)


class _Formatter:
    """Raises ValueError or IndexError if the arguments do not fit."""

    def __init__(self, machine: Machine, values: list[Term]) -> None:
        self._machine, self._values = machine, values[::-1]
        self._text = ""
        self._stop = 0  # where in the text the current column starts
        self._fills: list[tuple[int, str]] = []  # the place and character of each `~t` in it

    def run(self, template: str) -> str:
        self._text, tilde, rest = template.partition("~")
        while tilde:
            count, rest = self._count(rest)
            if rest[0] == "t":
                self._fills.append((len(self._text), " " if count is None else chr(count)))
            elif rest[0] in "|+":
                self._end_column(count, is_relative=rest[0] == "+")
            else:
                self._text += self._directive(rest[0], count)
            text, tilde, rest = rest[1:].partition("~")
            self._text += text
        if self._values:
            raise ValueError
        return self._text

    def _count(self, rest: str) -> tuple[int | None, str]:
        """The number that a directive starts with, and what follows it."""
        if rest[0] == "*":
            return int(self._number()), rest[1:]
        if rest[0] == "`":
            return ord(rest[1]), rest[2:]
        after = rest.lstrip("0123456789")
        return (int(rest[: -len(after)]) if after != rest else None), after

    def _end_column(self, count: int | None, is_relative: bool) -> None:
        """Pad the column at its `~t` marks, or else at its end."""
        text = self._text
        line = text.rfind("\n") + 1
        if is_relative:
            end = max(self._stop, line) + (_COLUMN_WIDTH if count is None else count)
        else:
            end = len(text) if count is None else line + count
        fills = [fill for fill in self._fills if fill[0] >= line] or [(len(text), " ")]
        share, spare = divmod(max(end - len(text), 0), len(fills))
        for index, (place, character) in reversed(list(enumerate(fills))):
            text = text[:place] + character * (share + (index < spare)) + text[place:]
        self._text, self._stop, self._fills = text, len(text), []

    def _number(self) -> float:
        return number(self._values.pop(), "format")

    def _directive(self, letter: str, count: int | None) -> str:
        repeats = 1 if count is None else count
        if letter in "n~N":
            return {"n": "\n" * repeats, "~": "~", "N": ""}[letter]
        if letter in "efgEG":
            return f"{self._number():.{6 if count is None else count}{letter}}"
        if letter in "dD":
            return f"{int(self._number()):{count or ''}{',' if letter == 'D' else ''}d}"
        value = self._values.pop()
        if letter == "p":
            return written(self._machine, abridged(value))
        if letter in "waqk":
            return written(self._machine, value, quoted=letter in "qk", canonical=letter == "k")
        if letter in "rR":
            digits = text_of(to_radix_string(value, count or 8)) or ""
            return digits.lower() if letter == "r" else digits.upper()
        if letter == "s":
            return _text_of_codes(value)[:count].ljust(count or 0)
        if letter == "c":
            return _text_of_codes((value, NIL)) * repeats
        if letter != "i":
            raise ValueError
        return ""


def _text_of_codes(term: Term) -> str:
    items, end = split_list(term)
    codes = [item for item in items if type(item) is int]
    if end != NIL or len(codes) < len(items):
        raise ValueError
    return "".join(map(chr, codes))
