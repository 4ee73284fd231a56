"""Finds a line of source, and shows it with carets under a part of it."""

import os
import unicodedata

from picatlite.diagnostics.colours import ERROR, FAINT, HINT, STRONG, painted
from picatlite.driver.loader import Loader
from picatlite.engine.sites import Site
from picatlite.installation import cache
from picatlite.installation.paths import STDLIB
from picatlite.syntax.source_error import GOAL_FILE
from picatlite.syntax.source_text import decode_text

_TAB_WIDTH = 4
_WIDEST = 100  # the most characters of a line that are shown
_LEAD = 40  # of those, how many come before the caret when the start is cut off
_CUT = "..."


def is_library(file: str) -> bool:
    return file.startswith(STDLIB + os.sep)


def is_planner(file: str) -> bool:
    return file.startswith(os.path.join(STDLIB, "planner"))


def shown_name(file: str) -> str:
    """The library's files are named without the folder that they were installed in."""
    return file[len(STDLIB) + 1 :].replace(os.sep, "/") if is_library(file) else file


def place(file: str, line: int, column: int) -> str:
    return ":".join(str(part) for part in (shown_name(file), line, column) if part)


class SourceLines:
    """The lines of the text that was compiled or, with `as_loaded` False, of the files today."""

    def __init__(self, loader: Loader, goal_text: str = "", as_loaded: bool = True) -> None:
        self._loader, self._goal_text, self._as_loaded = loader, goal_text, as_loaded
        self._lines: dict[str, list[str]] = {}

    def lines(self, file: str) -> list[str]:
        if file not in self._lines:
            text = self._text(file)
            self._lines[file] = text.split("\n") if text else []
        return self._lines[file]

    def line(self, file: str, number: int) -> str | None:
        lines = self.lines(file)
        return lines[number - 1] if 0 < number <= len(lines) else None

    def _text(self, file: str) -> str:
        loader, is_typed = self._loader, file.startswith("<")
        if file == GOAL_FILE or (is_typed and self._goal_text and not self._as_loaded):
            return self._goal_text
        loaded = loader.roots.get(file)
        if self._as_loaded and loaded is None:
            loaded = loader.builder.dependencies.get(file)
        if os.path.isfile(file) and not (self._as_loaded and loaded):
            return decode_text(cache.file_content(file) or b"")
        return decode_text(loaded or b"")


def goal_lines(site: Site, repeats: int, source: SourceLines, colour: bool) -> list[str]:
    times = f" ({repeats:,} times)" if repeats > 1 else ""
    if is_library(site.file):
        return [painted(f"  {shown_name(site.file)}: in {site.predicate}{times}", FAINT, colour)]
    where = painted(f"{place(site.file, site.line, site.column)}:", STRONG, colour)
    lines = [f"  {where} in {site.predicate}{times}"]
    if (text := source.line(site.file, site.line)) is not None:
        end = site.end_column if site.end_line == site.line else len(text) + 1
        lines += excerpt(text, site.line, site.column, end, ERROR, colour)
    return lines


def hint_line(text: str, colour: bool) -> str:
    return f"{painted('hint:', HINT, colour)} {text}"


def excerpt(
    text: str, line: int, column: int, end_column: int, style: str, colour: bool
) -> list[str]:
    """The numbered line, and carets from `column` up to `end_column`: at least one."""
    text = text.rstrip(" \t")
    start, end = column - 1, max(end_column - 1, column)
    first = 0
    if len(text) > _WIDEST and min(end, start + _LEAD) > _WIDEST:
        first = min(start - _LEAD, len(text) - _WIDEST)
    last = first + _WIDEST
    shown, offsets = _laid_out(_CUT if first else "", text[first:last])
    shown += _CUT if last < len(text) else ""
    left, right = (offsets[min(index - first, len(offsets) - 1)] for index in (start, end))
    carets = " " * left + painted("^" * max(right - left, 1), style, colour)
    number = f"{line:5}"
    return [
        f"{painted(number + ' |', FAINT, colour)} {shown}".rstrip(" "),
        f"{painted(' ' * len(number) + ' |', FAINT, colour)} {carets}",
    ]


def _laid_out(prefix: str, text: str) -> tuple[str, list[int]]:
    """The text without tabs or control characters, and the screen column of each character.

    One more column follows, for the end of the text.
    """
    shown, offsets = prefix, [len(prefix)]
    for character in text:
        category = unicodedata.category(character)
        if character == "\t":
            width = _TAB_WIDTH - offsets[-1] % _TAB_WIDTH
            character = " " * width
        elif category in ("Cc", "Cf", "Cs", "Zl", "Zp"):
            character, width = "\ufffd", 1
        elif category in ("Mn", "Me"):
            width = 0
        else:
            width = 2 if unicodedata.east_asian_width(character) in "WF" else 1
        shown += character
        offsets.append(offsets[-1] + width)
    return shown, offsets
