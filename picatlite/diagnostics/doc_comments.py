"""Describes one of the user's definitions, as the library reference describes its own."""

import re

from picatlite.reference import NONDETERMINISTIC, Entry
from picatlite.syntax import tree

_DIRECTIVES = re.compile(r"\s*(?:(?:private|table|index)\b[^.%a-z]*(?:\([^()]*\)\s*)*)*(?:%.*)?")


def first_line(rule: tree.Rule, lines: list[str]) -> int:
    """The number of the line where the comments and directives directly above a rule begin."""
    number = rule.span.line
    if _DIRECTIVES.fullmatch(lines[number - 1][: rule.span.column - 1]):
        while number > 1 and lines[number - 2].strip() and _DIRECTIVES.fullmatch(lines[number - 2]):
            number -= 1
    return number


def entry_for(rule: tree.Rule, module: str, lines: list[str]) -> Entry:
    """For a definition's first rule. If its comment has `%%` lines, only those count.

    The comment may open with a signature. If it does not, the rule's head serves as one.
    """
    above = [line.strip() for line in lines[first_line(rule, lines) - 1 : rule.span.line - 1]]
    marked = [line for line in above if line.startswith("%%")]
    comments = marked or [line for line in above if line.startswith("%")]
    texts = [text for line in comments if (text := line.strip("% \t"))]
    name = rule.head.name
    form = rf"{re.escape(name)}(\(.*\))?( = \S+)?({NONDETERMINISTIC})?"
    heading = texts.pop(0) if texts and re.fullmatch(form, texts[0]) else _head_of(rule, lines)
    signature = heading.removesuffix(NONDETERMINISTIC)
    return Entry(module, name, signature, " ".join(texts), signature != heading)


def _head_of(rule: tree.Rule, lines: list[str]) -> str:
    line, column, end_line, end_column = rule.head.span
    parts = lines[line - 1 : end_line]
    parts[-1] = parts[-1][: end_column - 1]
    head = " ".join(" ".join(parts)[column - 1 :].split())
    if rule.result is None:
        return head
    is_named = isinstance(rule.result, tree.Variable) and rule.result.name != "_"
    return f"{head} = {getattr(rule.result, 'name', '') if is_named else 'Value'}"
