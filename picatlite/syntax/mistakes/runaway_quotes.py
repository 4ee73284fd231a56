"""Traces a syntax error back to a quotation that was not closed where its writer meant.

Quoted text may span lines, so one such slip pairs every later quote wrongly, and the error that
follows can be anywhere below it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from picatlite.syntax.characters import QUOTES
from picatlite.syntax.lexemes import TOKEN, is_closed
from picatlite.syntax.scanner import UnfinishedError, place_after
from picatlite.syntax.source_error import SourceError

_ESCAPE = re.compile(r"\\(.)(?=(.?))", re.DOTALL)
_AFTER_OPERAND = " \t\n,;.|)]}=+"


class _Quotation(NamedTuple):
    text: str
    start: tuple[int, int]  # the line and the column
    end_line: int
    next_character: str


def traced_back(error: SourceError, text: str) -> SourceError:
    """The error, or one at the opening quote that most likely led to it."""
    on_line: list[_Quotation] = []
    for quotation in _quotations(text):
        if quotation.start > (error.line, error.column):
            break
        line = quotation.start[0]
        on_line = on_line if on_line and on_line[0].start[0] == line else []
        on_line.append(quotation)
        if is_closed(quotation.text) and quotation.end_line == line:
            continue
        escaped = next(filter(_escapes_its_end, on_line), None)
        if escaped or _explains(quotation, error):
            return _blame(escaped or quotation, quotation, error, escaped is not None)
    return error


def _quotations(text: str) -> Iterator[_Quotation]:
    place = (1, 1)
    for match in TOKEN.finditer(text):
        layout, token = match.groups()
        start = place_after(layout, *place)
        place = place_after(token, *start)
        if token and token[0] in QUOTES:
            yield _Quotation(token, start, place[0], text[match.end() : match.end() + 1])


def _escapes_its_end(quotation: _Quotation) -> bool:
    r"""Whether its first line has a lone `\'` where a closing quote would fit, as in `f('\')`."""
    escapes = _ESCAPE.findall(quotation.text.partition("\n")[0])
    followers = [follower for escaped, follower in escapes if escaped == quotation.text[0]]
    is_whole = quotation.end_line > quotation.start[0] and _ends_well(quotation)
    if is_whole and not quotation.text.startswith("\\", 1):
        return False
    return len(followers) % 2 == 1 and followers[0] in _AFTER_OPERAND


def _ends_well(quotation: _Quotation) -> bool:
    return is_closed(quotation.text) and quotation.next_character in _AFTER_OPERAND + "("


def _explains(quotation: _Quotation, error: SourceError) -> bool:
    """Whether a quotation that runs over a line end is a likelier cause than the error's own."""
    if not _ends_well(quotation) or _leaves_open(error, quotation.text[0]):
        return True
    # Strings of several lines are common, and a bad escape in one is an error of its own.
    return error.line == quotation.end_line and "escape" not in error.message


def _leaves_open(error: SourceError, quote: str) -> bool:
    return isinstance(error, UnfinishedError) and error.opening == quote


def _blame(
    culprit: _Quotation, runaway: _Quotation, error: SourceError, is_escaped: bool
) -> SourceError:
    quote, file = culprit.text[0], error.file
    if is_closed(runaway.text) and not _leaves_open(error, quote):
        message = f"this quoted text runs on to line {runaway.end_line}"
        hint = f"is its closing `{quote}` missing?"
    else:
        unfinished = UnfinishedError(quote, file, *culprit.start)
        message, hint = unfinished.message, unfinished.hint
    if is_escaped:
        hint = rf"`\{quote}` does not close it: write a backslash twice, as in `{quote}\\{quote}`"
    return SourceError(message, file, *culprit.start, hint)
