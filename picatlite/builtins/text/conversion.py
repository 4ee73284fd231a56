"""Characters, atoms, codes and strings, one from another."""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_ATOMS
from picatlite.builtins.registry import ATOM, GROUND, INT, function
from picatlite.engine.errors import expected
from picatlite.engine.terms import NIL, Term, make_list, text_of
from picatlite.engine.terms.printing import TO_STRING, format_in_style

_LAST_CODE_POINT = 0x10FFFF
_TO_LOWERCASE = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}
_TO_UPPERCASE = {lower: upper for upper, lower in _TO_LOWERCASE.items()}


def _codes(text: str) -> Term:
    return make_list(list(map(ord, text)))


@function("chr(Code) = Char", ATOM)
def character(code: Term) -> str:
    """The character at a Unicode code point."""
    if type(code) is not int or not 0 <= code <= _LAST_CODE_POINT:
        raise expected("code", code, "chr")
    return chr(code)


@function("ord(Char) = Code", INT)
def code_point(char: Term) -> int:
    """The Unicode code point of a character."""
    if type(char) is not str or len(char) != 1:
        raise expected("char", char, "ord")
    return ord(char)


@function("atom_chars(Atom) = String", GROUND)
def atom_chars(atom: Term) -> Term:
    """The string that spells an atom."""
    if type(atom) is not str:
        raise expected("atom", atom, "atom_chars")
    return make_list(atom)


@function("atom_codes(Atom) = Codes", GROUND)
def atom_codes(atom: Term) -> Term:
    """The code points that spell an atom."""
    if type(atom) is not str:
        raise expected("atom", atom, "atom_codes")
    return _codes(atom)


@function("to_atom(String) = Atom", ATOM, can=MAKE_ATOMS)
def to_atom(string: Term) -> str:
    """The atom that a string spells."""
    text = text_of(string)
    if text is None:
        raise expected("string", string, "to_atom")
    return text


@function("to_string(Term) = String", GROUND)
def to_string(term: Term) -> Term:
    """The text that `print` shows for a term, but with reals to fifteen places."""
    string: Term = NIL
    for char in (str(term) if type(term) is int else format_in_style(term, TO_STRING))[::-1]:
        string = (char, string)
    return string


@function("to_codes(Term) = Codes", GROUND)
def to_codes(term: Term) -> Term:
    """The code points of `to_string(Term)`."""
    return _codes(format_in_style(term, TO_STRING))


@function("number_chars(Number) = String", GROUND)
def number_chars(number: Term) -> Term:
    """As `to_string`, for numbers only."""
    if type(number) is not int and type(number) is not float:
        raise expected("number", number, ["number_chars", number])
    return to_string(number)


@function("number_codes(Number) = Codes", GROUND)
def number_codes(number: Term) -> Term:
    """As `to_codes`, for numbers only."""
    if type(number) is not int and type(number) is not float:
        raise expected("number", number, ["number_codes", number])
    return to_codes(number)


@function("to_lowercase(Text) = Lowered", GROUND)
def to_lowercase(text: Term) -> Term:
    """A string or a character with `A` to `Z` changed to `a` to `z`."""
    return _translate(text, _TO_LOWERCASE, "string_or_char", "to_lowercase")


@function("to_uppercase(Text) = Raised", GROUND)
def to_uppercase(text: Term) -> Term:
    """A string or a character with `a` to `z` changed to `A` to `Z`."""
    return _translate(text, _TO_UPPERCASE, "string", "to_uppercase")


def _translate(term: Term, table: dict[int, int], kind: str, source: str) -> Term:
    if type(term) is str and len(term) == 1:
        return term.translate(table)
    text = text_of(term)
    if text is None:
        raise expected(kind, term, source)
    return make_list(text.translate(table))
