"""Recognises the notation of other languages where the parser stopped, and gives Picat's."""

import re

from picatlite.syntax.mistakes.surroundings import Surroundings
from picatlite.syntax.scanner import WORD
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.vocabulary import ARROWS, INFIX

_ASSIGNMENT = "assign with `:=`, as in `X := X + 1`"
_COMMENT = "a comment starts with `%`, or stands between `/*` and `*/`"
_LOOP = "a loop is written `foreach (X in List) ... end`, or `foreach (I in 1..N) ... end`"
_DEFINITION = "define a function as `f(X) = X + 1.`, and a predicate as `p(X) => Goals.`"
_DEFINING_WORDS = ("def", "function", "func", "fun", "fn", "procedure")
# A `%`, then what reads more like the rest of an expression than like prose.
_DIVISOR = re.compile(r" *(%) *\(?(\w+) *(?:[)\]}=<>!*/+]|- *\w+\W|then\b|[,;.]? *$|, *[A-Z])")
_FOREIGN_SYMBOLS = {
    **dict.fromkeys(("+=", "-=", "*=", "/="), _ASSIGNMENT),
    **dict.fromkeys(("<>", "=/=", "~="), "inequality is `!=`"),
    **dict.fromkeys(("#", "//", "--"), _COMMENT),
    "===": "identity is `==`",
    "&": "`,` and `&&` join goals; `/\\` joins bits",
    "`": "an atom is quoted with `'`, and a string with `\"`",
}
_FOREIGN_WORDS = {
    **dict.fromkeys(("elif", "elsif"), "it is spelt `elseif`"),
    **dict.fromkeys(("endif", "fi", "done", "endfor"), "every block closes with `end`"),
    "for": _LOOP,
    "return": "a function names its result in its head, as in `f(X) = Result => ...`",
    "and": "`,` or `&&` joins goals",
    "or": "`;` or `||` separates alternatives",
    "xor": "`^` is the exclusive or of bits",
}


def foreign_notation(here: Surroundings) -> SourceError | None:
    for find in (_remainder, _definition, _counting_loop, _not_in, _colon, _foreign_token):
        if error := find(here):
            return error
    return None


def _remainder(here: Surroundings) -> SourceError | None:
    """`X % 2`, whose comment has swallowed the rest of the line."""
    if not here.is_after_operand or here.shapes[here.index - 1] == WORD:
        return None
    span = here.spans[here.index - 1]
    found = _DIVISOR.match(here.text.split("\n")[span.end_line - 1].rstrip(), span.end_column - 1)
    if not found:
        return None
    tokens = zip(here.shapes[here.first : here.index], here.values[here.first :], strict=False)
    if not found[2].isdigit() and ("VARIABLE", found[2]) not in tokens:
        return None
    hint = "for a remainder, write `X mod Y`"
    return SourceError("`%` starts a comment", here.file, span.end_line, found.start(1) + 1, hint)


def _definition(here: Surroundings) -> SourceError | None:
    word = here.values[here.first]
    is_named = here.index == here.first + 1 and here.role == "NAME"
    if is_named and word in _DEFINING_WORDS and not here.starts_line(here.index):
        return _not_a_keyword(here, here.first, _DEFINITION)
    return None


def _counting_loop(here: Surroundings) -> SourceError | None:
    """C's `for (I = 0; I < N; I++)`."""
    if (
        here.unclosed_words[-1:] != ["("]
        or ";" not in here.roles[here.unclosed[-1] : here.index + 1]
    ):
        return None
    keyword = here.unclosed[-1] - 1
    if here.values[keyword] == "for":
        return _not_a_keyword(here, keyword, _LOOP)
    if here.values[keyword] == "foreach" and here.previous_role == "CONCATENATION":
        return here.error(
            "`foreach` takes iterators, not a start, a test and a step", _LOOP, keyword
        )
    return None


def _not_in(here: Surroundings) -> SourceError | None:
    if here.is_after_operand and here.values[here.index : here.index + 2] == ["not", "in"]:
        return here.error("`not in` is not an operator", "write `not membchk(X, List)`")
    return None


def _colon(here: Surroundings) -> SourceError | None:
    """Python's `L[1:2]` and `{a: 1, b: 2}`."""
    if not here.unclosed:
        return None
    opener = here.unclosed[-1]
    colon = here.index - (here.values[opener + 1] == ":" and here.index == opener + 2)
    if here.values[colon] != ":":
        return None
    if here.values[opener] == "[" and here.shapes[opener - 1] == "VARIABLE":
        hint = "for the items from I to J, counted from 1, write `slice(List, I, J)`"
        return here.error("a subscript cannot hold `:`", hint, colon)
    if here.values[opener] == "{" and "in" not in here.values[opener:colon]:
        return here.error("braces make an array, not a map", "write `new_map([Key = Value])`")
    return None


def _not_a_keyword(here: Surroundings, index: int, hint: str) -> SourceError:
    return here.error(f"`{here.values[index]}` is not a keyword of Picat", hint, index)


def _foreign_token(here: Surroundings) -> SourceError | None:
    word = here.word if here.shapes[here.index] == WORD else ""
    if here.role == "NAME" and word and not word[0].isalpha() and word != "!":
        return here.error(f"`{word}` is not an operator", _symbol_hint(word))
    operand = here.previous_operand()
    is_prose = here.role == here.previous_role == "NAME" and not here.starts_line(here.index)
    if is_prose and operand and here.values[operand - 1] == "//":
        return here.error("`//` is integer division", _COMMENT, operand - 1)
    for index in (here.index, operand):
        word = here.values[index]
        if here.shapes[index] == WORD and word in _FOREIGN_WORDS:
            return _not_a_keyword(here, index, _FOREIGN_WORDS[word])
        if here.shapes[index] == WORD and word in ("#", "//", "`") and here.roles[index] == "NAME":
            return here.error(f"unexpected `{word}`", _FOREIGN_SYMBOLS[word], index)
    if here.index and here.roles[here.index - 1] == "CONCATENATION" and here.role in (",", "end"):
        return here.error("`++` joins two lists", _ASSIGNMENT, here.index - 1)
    return None


def _symbol_hint(word: str) -> str:
    if word in _FOREIGN_SYMBOLS:
        return _FOREIGN_SYMBOLS[word]
    for length in range(min(len(word) - 1, 4), 0, -1):
        if word[:length] in INFIX or word[:length] in ARROWS:
            return f"put a space between `{word[:length]}` and `{word[length:]}`"
    return ""
