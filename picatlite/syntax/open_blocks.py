"""Supplies each `end` that Picat lets a program leave out.

A loop, or an `if` that has reached its `else`, also ends where whatever encloses it goes on or
ends: at a full stop, a closing bracket, an arrow, or a keyword of an outer `if`.
"""

from picatlite.syntax.scanner import FULL_STOP, WORD, Tokens
from picatlite.syntax.tree import Span
from picatlite.syntax.vocabulary import ARROWS, BRACKETS, CLOSERS, OPENERS

_STOPS = frozenset(
    {FULL_STOP, "_CLOSE_HEADER", "then", "elseif", "else", *BRACKETS.values(), *ARROWS.values()}
)
_NEED_NO_END = ("foreach", "while", "else")


def with_blocks_closed(tokens: Tokens, roles: list[str]) -> Tokens:
    closed = Tokens([], [], [], tokens.numbers)
    unclosed: list[str] = []

    def add(shape: str, value: str, span: Span) -> None:
        closed.shapes.append(shape)
        closed.values.append(value)
        closed.spans.append(span)

    for index, role in enumerate(roles):
        while role in _STOPS and unclosed and unclosed[-1] in _NEED_NO_END:
            unclosed.pop()
            add(WORD, "end", tokens.spans[index - 1])
        add(tokens.shapes[index], tokens.values[index], tokens.spans[index])
        if role in OPENERS:
            unclosed.append(role)
        elif role == "else":
            unclosed[-1:] = [role]
        elif role in CLOSERS:
            del unclosed[-1:]
    return closed
