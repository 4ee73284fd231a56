"""Parses a program that has syntax errors, by going on after each at the next rule."""

import re
from functools import lru_cache

from picatlite.syntax.characters import BLANKS
from picatlite.syntax.lexemes import TOKEN
from picatlite.syntax.parser import parse_program
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.tree import Item

# A line that is not indented, and starts as a rule, a directive or a declaration can.
_MARGIN = re.compile(r"(?m)^(?!(?:end|else|elseif|then)\b)[a-z].*")
_ARROW = re.compile(r"\??=>|:-|-->")
# Each rule is parsed alone, after blank lines that keep its place. In a long file those add up.
_MANY_LINES = 3000


def parse_with_errors(
    text: str, file: str, warnings: list[SourceError]
) -> tuple[list[Item], list[SourceError]]:
    """The items that parse, and an error for each that does not.

    A faulty rule whose head is sound is kept with an empty body, so that an editor still knows it.
    """
    if text.count("\n") > _MANY_LINES:
        try:
            return parse_program(text, file), []
        except SourceError:
            pass
    items: list[Item] = []
    errors: list[SourceError] = []
    start = 0
    while start < len(text):
        end = _after_full_stop(text, start)
        piece = _in_place(text, start, end)
        try:
            parsed, slips = _parsed_piece(piece, file)
            items += parsed
            warnings += slips
        except SourceError as error:
            errors.append(error)
            end = _next_rule(text, start, end, error)
            items += _head_alone(_in_place(text, start, end))
        start = end
    return items, errors


@lru_cache(maxsize=2048)
def _parsed_piece(piece: str, file: str) -> tuple[list[Item], list[SourceError]]:
    """While one rule is being typed, the others stay as they are."""
    warnings: list[SourceError] = []
    return parse_program(piece, file, warnings), warnings


def _after_full_stop(text: str, start: int) -> int:
    for match in TOKEN.finditer(text, start):
        if match[2] == "." and text[match.end() : match.end() + 1] in f"%/{BLANKS}":
            return match.end()
    return len(text)


def _in_place(text: str, start: int, end: int) -> str:
    """A part of the text, with blanks before it that keep its lines and columns."""
    column = start - text.rfind("\n", 0, start) - 1
    return "\n" * text.count("\n", 0, start) + " " * column + text[start:end]


def _next_rule(text: str, start: int, end: int, error: SourceError) -> int:
    """Without its full stop or its closing quote, a faulty rule runs on into the next ones."""
    first = TOKEN.match(text, start)
    assert first
    line, position = 1, 0
    for match in _MARGIN.finditer(text, first.end(), end):
        line, position = line + text.count("\n", position, match.start()), match.start()
        if (line, 1) >= (error.line, error.column) and _starts_rule(text, match):
            return position
    return end


def _starts_rule(text: str, line: re.Match[str]) -> bool:
    """It may also be a goal of a body that is not indented."""
    start = line.start()
    if _ARROW.search(line[0]) or text[:start].rstrip().endswith("."):
        return True
    return bool(_parsed_or_none(text[start : _after_full_stop(text, start)]))


def _head_alone(piece: str) -> list[Item]:
    for match in TOKEN.finditer(piece):
        if _ARROW.fullmatch(match[2]):
            return _parsed_or_none(f"{piece[: match.end()]} true.")
    return []


def _parsed_or_none(text: str) -> list[Item]:
    try:
        return parse_program(text, "")
    except SourceError:
        return []
