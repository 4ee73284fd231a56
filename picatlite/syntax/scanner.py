"""Splits text into tokens. What each word means is decided later, in roles.py."""

from __future__ import annotations

from picatlite.syntax.characters import (
    BLANKS,
    CAPITALS,
    PUNCTUATION,
    QUOTES,
    SMALL_LETTERS,
    SYMBOLS,
    is_variable,
)
from picatlite.syntax.lexemes import TOKEN, is_closed
from picatlite.syntax.literals import LiteralError, number_value, quoted_value
from picatlite.syntax.named_tuples import NamedTuple
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.tree import Span

WORD = "word"
QUOTED = "quoted"
FULL_STOP = "_FULL_STOP"

_SHAPE_BY_FIRST_CHARACTER = {
    **{first: WORD for first in SMALL_LETTERS + SYMBOLS + "!" if first not in "./"},
    **dict.fromkeys(CAPITALS + "_", "VARIABLE"),
    **{mark: mark for mark in PUNCTUATION},
}
_AFTER_FULL_STOP = frozenset(["", "%", "/", *BLANKS])
_SHORT_NUMERAL = 20
_UNFINISHED = {
    '"': ("string", 'add the closing `"`'),
    "'": ("quoted atom", "add the closing `'`"),
    "/*": ("comment", "end it with `*/`"),
}


class UnfinishedError(SourceError):
    """The text ends inside a string, a quoted atom or a comment."""

    def __init__(self, opening: str, file: str, line: int, column: int) -> None:
        noun, hint = _UNFINISHED[opening]
        super().__init__(f"this {noun} is never closed", file, line, column, hint)
        self.opening = opening


class Tokens(NamedTuple):
    """Parallel lists. The last token is a full stop, with no width if the text lacks it.

    A shape is VARIABLE, NUMBER, STRING, WORD, QUOTED, FULL_STOP or a punctuation mark.
    """

    shapes: list[str]
    values: list[str]
    spans: list[Span]
    numbers: dict[str, int | float]


def scan(text: str, file: str, *, to_first_full_stop: bool = False) -> Tokens:
    tokens = Tokens([], [], [], {})
    shapes, values, spans, numbers = tokens
    shape_of = _SHAPE_BY_FIRST_CHARACTER.get
    new = tuple.__new__
    line = column = 1
    for match in TOKEN.finditer(text):
        layout, value = match.groups()
        if not value:
            break
        if "\n" in layout:
            line += layout.count("\n")
            column = len(layout) - layout.rindex("\n")
        else:
            column += len(layout)
        end = column + len(value)
        span = new(Span, (line, column, line, end))
        shape = shape_of(value[0])
        if shape is None:
            if value in numbers:
                shape = "NUMBER"
            elif value == ".":
                shape = (
                    FULL_STOP if text[match.end() : match.end() + 1] in _AFTER_FULL_STOP else "."
                )
            else:
                line, end = place_after(value, line, column)
                span = Span(span.line, column, line, end)
                shape, value = _classify(value, span, tokens, file)
        shapes.append(shape)
        values.append(value)
        spans.append(span)
        column = end
        if to_first_full_stop and shape == FULL_STOP:
            break
    if shapes and shapes[-1] != FULL_STOP:
        shapes.append(FULL_STOP)
        values.append("")
        spans.append(Span(line, column, line, column))
    return tokens


def place_after(text: str, line: int, column: int) -> tuple[int, int]:
    """The line and column that follow a text which starts at the given ones."""
    if "\n" in text:
        return line + text.count("\n"), len(text) - text.rindex("\n")
    return line, column + len(text)


def _classify(text: str, span: Span, tokens: Tokens, file: str) -> tuple[str, str]:
    """The shape and value of a token that its first character does not settle."""
    first = text[0]
    try:
        if "0" <= first <= "9":
            is_plain = len(text) < _SHORT_NUMERAL and text.isdigit()
            # `scan` does not look for line ends in a numeral that it has seen before.
            numeral = text.replace("\n", "\\n")
            tokens.numbers[numeral] = int(text) if is_plain else number_value(text)
            return "NUMBER", numeral
        if first in QUOTES:
            if not is_closed(text):
                raise UnfinishedError(first, file, *span[:2])
            return "STRING" if first == '"' else QUOTED, quoted_value(text)
    except LiteralError as error:
        place = place_after(text[: error.offset], span.line, span.column)
        raise SourceError(error.message, file, *place, error.hint) from None
    if text.startswith("/*"):
        raise UnfinishedError("/*", file, *span[:2])
    if text == "|":
        return text, text
    if first in "./|":
        return WORD, text
    from picatlite.syntax.odd_characters import advice_on, name_of

    if advice := advice_on(first):
        raise SourceError(f"unexpected character {name_of(first)}", file, *span[:2], advice)
    return "VARIABLE" if first.isalpha() and is_variable(text) else WORD, text
