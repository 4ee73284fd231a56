"""Reading Picat tokens from a stream, one at a time and without loading the parser.

A lexeme is a token, a comment or a run of blanks. The rules are those of source text, in
`syntax/lexemes.py`. They are regular expressions, which take longer to load than a small program
takes to run, so the plainest lexemes are recognised here without them.
"""

from __future__ import annotations

from picatlite.builtins.io.streams import Reader
from picatlite.engine.errors import Thrown, error
from picatlite.engine.terms import Term, make_list
from picatlite.syntax.characters import (
    BLANKS,
    CAPITALS,
    DIGITS,
    PUNCTUATION,
    QUOTES,
    SMALL_LETTERS,
    SYMBOLS,
    is_variable,
)
from picatlite.syntax.encodings import with_line_feeds

END_OF_FILE = "end_of_file"
TOKEN_SOURCE = "b_GET_NEXT_PICAT_TOKEN_cff"  # what Picat's errors call its token reader

_BLANKS = BLANKS + "\ufeff"  # files that were joined have byte-order marks in the middle
_NAME_CHARACTERS = SMALL_LETTERS + CAPITALS + DIGITS + "_"
_IN_OTHER_NUMERALS = tuple("_'.eExXoObB")
_RUN_STEP = 64  # how much of a long line is copied at a time
_LOOKAHEAD = 16  # no text further than this beyond a token can lengthen it


def read_token(reader: Reader) -> tuple[str, Term]:
    """The type and value of the next token. The character after it is consumed too."""
    reader.restore_after_token()
    while (lexeme := _read_lexeme(reader)) and _is_layout(lexeme):
        pass
    if not lexeme:
        return END_OF_FILE, END_OF_FILE
    following = reader.read_after_token()
    first = lexeme[0]
    if first in DIGITS:
        number = _number(lexeme, following)
        return "integer" if type(number) is int else "real", number
    if first in QUOTES:
        text = _quoted(lexeme)
        return ("atom", text) if first == "'" else ("string", make_list(text))
    if lexeme == "." and following <= " ":
        return "end_of_rule", ". "
    if lexeme in PUNCTUATION or lexeme == "|":
        return "punctuation", lexeme
    if lexeme == "_":
        return "underscore", lexeme
    return "var" if is_variable(lexeme) else "atom", lexeme


def read_through_full_stop(reader: Reader) -> str:
    """The text of the next term. The blank after its full stop is consumed too."""
    reader.restore_after_token()
    lexemes = []
    while lexeme := _read_lexeme(reader):
        lexemes.append(lexeme)
        if lexeme == "." and reader.peek() <= " ":
            reader.read_after_token()
            break
    return with_line_feeds("".join(lexemes))


def _is_layout(lexeme: str) -> bool:
    return lexeme[0] in _BLANKS or lexeme.startswith(("%", "/*"))


def _read_lexeme(reader: Reader) -> str:
    """The text of the next lexeme, or "" at the end of the input."""
    if not (first := reader.peek()):
        return ""
    while True:
        text, start = reader.text, reader.position
        end = _end_of_plain_lexeme(text, start) or _end_of_any_lexeme(text, start)
        # A blank settles what comes before it, so a line from a terminal is enough.
        ahead = text[end : end + _LOOKAHEAD]
        if first in _BLANKS or len(ahead) == _LOOKAHEAD or (ahead and min(ahead) <= " "):
            break
        is_open = end == len(text) and (first in QUOTES or text.startswith("/*", start))
        if not reader.buffer_more(through=first if is_open else ""):
            break
    reader.position += end - start
    return text[start:end]


def _end_of_plain_lexeme(text: str, start: int) -> int | None:
    first = text[start]
    if first in _BLANKS:
        return _end_of_run(text, start, _BLANKS)
    if first in DIGITS:
        end = _end_of_run(text, start, DIGITS)
        if text.startswith(".", end) and text[end + 1 : end + 2].isdigit():
            end = _end_of_run(text, end + 1, DIGITS)
        is_whole = text[end - 1] != "." and not text.startswith(_IN_OTHER_NUMERALS, end)
        return end if is_whole else None
    if first in _NAME_CHARACTERS:
        end = _end_of_run(text, start, _NAME_CHARACTERS)
        return end if text[end : end + 1].isascii() else None
    if first in SYMBOLS and not text.startswith(("/*", "#!", "..-", "..+", "..~"), start):
        # Unlike source text, data has no comment that cuts such a run short.
        return _end_of_run(text, start, SYMBOLS)
    if first == "%":
        end = text.find("\n", start) + 1 or len(text)
        return start + len(text[start:end].partition("\r")[0].removesuffix("\n"))
    if first in QUOTES:
        end = text.find(first, start + 1) + 1
        is_plain = end and "\\" not in text[start:end] and not text.startswith(first, end)
        return end if is_plain else None
    return start + 1 if first in PUNCTUATION else None


def _end_of_run(text: str, start: int, characters: str) -> int:
    while piece := text[start : start + _RUN_STEP]:
        if rest := piece.lstrip(characters):
            return start + len(piece) - len(rest)
        start += len(piece)
    return start


def _end_of_any_lexeme(text: str, start: int) -> int:
    from picatlite.syntax.lexemes import end_of_lexeme

    return end_of_lexeme(text, start)


def _number(numeral: str, following: str) -> int | float:
    is_plain = numeral.replace(".", "", 1).isdigit()
    if following in ("e", "E") and "." in numeral and is_plain:
        raise _malformed("bad exponent", f"The number {numeral}{following} lacks its exponent.")
    if numeral == "0" and following.lower() in ("x", "o", "b"):
        raise _malformed("integer", f"A digit was expected after 0{following}.")
    if is_plain:
        return float(numeral) if "." in numeral else int(numeral)
    from picatlite.syntax.literals import LiteralError, number_value

    try:
        return number_value(with_line_feeds(numeral))
    except LiteralError as fault:
        raise _malformed("integer", f"In the number {numeral}, {fault.message}.") from None


def _quoted(quotation: str) -> str:
    text, quote, rest = quotation[1:].partition(quotation[0])
    if quote and not rest and "\\" not in text:
        return with_line_feeds(text)
    from picatlite.syntax.lexemes import is_closed
    from picatlite.syntax.literals import LiteralError, quoted_value

    if not is_closed(quotation):
        raise _malformed("unexpected_end_of_file", "The input ends inside quotes.")
    try:
        return quoted_value(with_line_feeds(quotation))
    except LiteralError as fault:
        raise _malformed("wrong_escape_character", f"In the input: {fault.message}.") from None


def _malformed(cause: str, note: str) -> Thrown:
    return error(["syntax_error", cause], TOKEN_SOURCE, note)
