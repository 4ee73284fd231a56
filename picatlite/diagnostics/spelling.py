"""Finds the name that a person meant to type.

A similarity ratio is too generous for this: `wall` is three quarters of `call`, and `point` four
fifths of `print`, but both are words in their own right. So two names count as close only if a
usual typing slip leads from one to the other.
"""

from collections.abc import Iterable
from functools import lru_cache

_KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_SOUND_ALIKE = ("aeiouy", "ck", "cs", "sz")
# Among the library's hundreds of names, a word shorter than this is close to one by chance.
_SHORTEST_DISTINCTIVE = 5
_SHORTEST_OWN = 3
# Names of this length or more are seldom within two edits of each other by chance.
_LONG = 8


def nearest(word: str, own: Iterable[str] = (), library: Iterable[str] = ()) -> str | None:
    """The likeliest name for a misspelt word, among the program's own and the library's.

    Of equally close names, the first one wins.
    """
    scored = [(_slips(word, name, is_own=True), name) for name in own]
    scored += [(_slips(word, name, is_own=False), name) for name in library]
    close = [(slips, name) for slips, name in scored if slips is not None and name != word]
    return min(close, key=lambda pair: pair[0])[1] if close else None


@lru_cache(maxsize=1 << 16)  # an editor asks about the same names after each key
def _slips(word: str, name: str, is_own: bool) -> int | None:
    """How many slips turn the name into the word, or None if that is not plausible."""
    if not word.isidentifier() or not name.isidentifier():
        return None
    typed, meant = _plain(word), _plain(name)
    length = max(len(typed), len(meant))
    if typed == meant:
        return 0
    if length < _SHORTEST_OWN or abs(len(typed) - len(meant)) > 2:
        return None
    start, typed_part, meant_part = _difference(typed, meant)
    if len(typed_part) == 2 and typed_part == meant_part[::-1]:
        return 1
    if start == 0 and length < _LONG:
        return None
    if len(typed_part) <= 1 and len(meant_part) <= 1:
        if is_own or length >= _LONG:
            return 1
        is_usual = _is_usual_slip(typed, start, typed_part, meant_part)
        return 1 if is_usual and length >= _SHORTEST_DISTINCTIVE else None
    if length >= _LONG and _is_within(2, typed_part, meant_part):
        return 2
    return None


def _plain(name: str) -> str:
    """So that `toString` and `tostring` both equal `to_string`."""
    return name.lower().replace("_", "")


def _difference(typed: str, meant: str) -> tuple[int, str, str]:
    """Where two words first differ, and each without the start and the end that they share."""
    start = _shared_start(typed, meant)
    shared_end = _shared_start(typed[start:][::-1], meant[start:][::-1])
    return start, typed[start : len(typed) - shared_end], meant[start : len(meant) - shared_end]


def _shared_start(first: str, second: str) -> int:
    differing = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differing, min(len(first), len(second)))


def _is_within(edits: int, typed: str, meant: str) -> bool:
    """Whether so many insertions, deletions, replacements or swaps make two words equal."""
    _, typed, meant = _difference(typed, meant)
    if max(len(typed), len(meant)) <= edits:
        return True
    rests = [(typed[1:], meant), (typed, meant[1:]), (typed[1:], meant[1:])]
    if typed[:2] == meant[:2][::-1]:
        rests.append((typed[2:], meant[2:]))
    return edits > 0 and any(_is_within(edits - 1, *rest) for rest in rests)


def _is_usual_slip(typed: str, at: int, wrong: str, right: str) -> bool:
    """A letter left out, doubled or mistaken for a similar one, a stray key, or a plural."""
    if not wrong:
        return True
    if right:
        return _are_adjacent(wrong, right) or any(wrong in s and right in s for s in _SOUND_ALIKE)
    beside = typed[at - 1] + typed[at + 1 : at + 2]
    return typed[at:] == "s" or any(_are_adjacent(wrong, letter) for letter in beside)


def _are_adjacent(first: str, second: str) -> bool:
    """Whether two letters are the same key, or neighbours in a row of the keyboard."""
    return first == second or any(
        first + second in row or second + first in row for row in _KEYBOARD
    )
