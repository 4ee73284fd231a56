"""From a file's bytes to nested lists of lower-case words, each of which knows its line."""

from __future__ import annotations

import re

_TOKEN = re.compile(r"[()]|\??[^\s()?]+|\?")
_FOREIGN = re.compile(r"[^ -~\t\f]|,")
_DEEPEST = 200
# The most operands of each form that may hold lists. Any other list is a fact, and holds words.
_MOST_OPERANDS = {
    **dict.fromkeys(["and", "or", "define", "either"], 1 << 30),
    **dict.fromkeys(["=", "imply", "when", "forall", "exists", "increase"], 2),
    "not": 1,
}


class PddlError(Exception):
    """A fault in a file. The message starts with its name and, if it has one, the line."""


class Word(str):
    place: str


class Group(list["Expression"]):
    place: str

    @property
    def head(self) -> str:
        return self[0] if self and isinstance(self[0], Word) else ""


Expression = Word | Group


def fault(at: Expression, cause: str) -> PddlError:
    return PddlError(f"{at.place}: {cause}")


def expected(what: str, found: Expression) -> PddlError:
    shown = found if isinstance(found, Word) else f"({found.head} ...)" if found.head else "a list"
    return fault(found, f"expected {what}, found {shown}")


def unsupported(feature: str, at: Expression) -> PddlError:
    return fault(at, f"{feature} are not supported")


def word_at(text: str, place: str) -> Word:
    word = Word(text)
    word.place = place
    return word


def file_text(file: str) -> str:
    try:
        with open(file, "rb") as source:
            data = source.read()
    except (OSError, ValueError):
        raise PddlError(f"{file}: cannot read this file") from None
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    return data.decode("utf-8-sig", "replace")  # PDDL is ASCII outside its comments


def parsed(text: str, file: str) -> Group:
    """All the expressions of a text."""
    stack = [Group()]
    stack[0].place = file
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        place = f"{file}:{number}"
        code = re.sub("[\x1a\xa0]", " ", line.partition(";")[0])
        if foreign := _FOREIGN.search(code):
            raise PddlError(f"{place}: {_about_character(foreign[0])}")
        for token in _TOKEN.findall(code.lower()):
            if token == "(":
                group = Group()
                group.place = place
                stack[-1].append(group)
                stack.append(group)
                if len(stack) > _DEEPEST:
                    raise fault(_unclosed(stack[0]) or group, "this ( is never closed")
            elif token != ")":
                stack[-1].append(word_at(token, place))
            elif len(stack) > 1:
                stack.pop()
            else:
                raise PddlError(f"{place}: this ) closes nothing")
    if len(stack) > 1:
        raise fault(_unclosed(stack[0]) or stack[-1], "this ( is never closed")
    return stack[0]


def _about_character(character: str) -> str:
    if character == ",":
        return "a stray comma: PDDL separates names with spaces"
    return f"only printable ASCII may stand outside a comment, found code {ord(character)}"


def _unclosed(outer: Group) -> Group | None:
    """The first list that holds what cannot belong to it, and so has taken another's bracket."""
    for group in outer:
        if isinstance(group, Group):
            if inner := _unclosed(group):
                return inner
            if _holds_too_much(group):
                return group
    return None


def _holds_too_much(group: Group) -> bool:
    lists = [item for item in group if isinstance(item, Group) and item.head != "either"]
    if group.head != "define" and any(item.head.startswith(":") for item in lists):
        return True
    if group.head.startswith(":"):
        return False
    if any(isinstance(item, Word) and item.startswith(":") for item in group):
        return True
    if group.head == "=" and len(group) == 2:
        return True
    return bool(lists) and len(group) - 1 > _MOST_OPERANDS.get(group.head, 0)
