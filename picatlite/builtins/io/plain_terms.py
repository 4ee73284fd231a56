"""Reads the plainest terms several times faster than the parser does, and without loading it.

These are made of numbers, words, variables, lists, arrays, structures and `+ - * /`. The parser is
the specification: it gets every other text, and so reports every error.
"""

from __future__ import annotations

from picatlite.engine.terms import ARRAY, NIL, Term, Var, make_list

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# The words of syntax/vocabulary.py that a term can treat specially, listed here to save loading it.
_SPECIAL = "div do else elseif end foreach if in is mod not notin once rem then throw while"
_SPECIAL_WORDS = frozenset(_SPECIAL.split())
_LONGEST_NUMERAL = 400
_END = ""


class _NotPlainError(Exception):
    pass


def read_plain_term(text: str) -> tuple[Term, dict[str, Var]] | None:
    """The term and its variables by name, if the text up to a last full stop is a plain term."""
    text = text.replace("\n", " ").rstrip(" ").removesuffix(".")
    if not (text.isascii() and text.isprintable()) or text.endswith(("+", "-", "*", "/")):
        return None
    if "--" in text or "+-" in text or "*-" in text or "/-" in text:  # each is one symbol
        return None
    # A name stays joined to the bracket that makes it a functor, and a minus to what follows it.
    text = text.replace("(", "( ").replace("-", " -")
    for mark in "+*/,)[]{}":
        if mark in text:
            text = text.replace(mark, f" {mark} ")
    tokens = [_END, *reversed(text.split())]
    variables: dict[str, Var] = {}
    try:
        term = _expression(tokens, variables, 1)
    except _NotPlainError:
        return None
    return (term, variables) if tokens == [_END] else None


def _expression(tokens: list[str], variables: dict[str, Var], least_precedence: int) -> Term:
    """Takes tokens from the end of the list."""
    token = tokens.pop()
    is_short_integer = token.isdigit() and len(token) < _LONGEST_NUMERAL
    term = int(token) if is_short_integer else _operand(token, tokens, variables)
    while (precedence := _PRECEDENCE.get(tokens[-1][:1], 0)) >= least_precedence:
        token = tokens.pop()
        if len(token) > 1:
            tokens.append(token[1:])
        term = [token[0], term, _expression(tokens, variables, precedence + 1)]
    return term


def _operand(token: str, tokens: list[str], variables: dict[str, Var]) -> Term:
    if token == "[" and tokens[-1] == "]":
        tokens.pop()
        return NIL
    if token in _CLOSERS:
        items = _items(tokens, variables, _CLOSERS[token])
        if token != "(":
            return make_list(items) if token == "[" else [ARRAY, *items]
        if len(items) == 1:
            return items[0]
    name = token.removesuffix("(")
    if not name.isidentifier():
        return _number(token)
    if name[0].islower() and name not in _SPECIAL_WORDS:
        return name if name == token else [name, *_items(tokens, variables, ")")]
    if name != token or not name[0].isupper():
        raise _NotPlainError
    return variables.setdefault(name, Var())


def _items(tokens: list[str], variables: dict[str, Var], closer: str) -> list[Term]:
    items = [_expression(tokens, variables, 1)]
    while (token := tokens.pop()) == ",":
        items.append(_expression(tokens, variables, 1))
    if token != closer:
        raise _NotPlainError
    return items


def _number(token: str) -> int | float:
    whole, point, fraction = token.removeprefix("-").partition(".")
    if not whole.isdigit() or (point and not fraction.isdigit()) or len(token) > _LONGEST_NUMERAL:
        raise _NotPlainError
    return float(token) + 0.0 if point else int(token)  # the sum drops the sign of -0.0
