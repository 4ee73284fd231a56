"""Numbers from text, and integers in other bases."""

from __future__ import annotations

from picatlite.builtins.registry import FLOAT, GROUND, INT, NUMBER, function
from picatlite.engine import numeric
from picatlite.engine.errors import Thrown, error, expected
from picatlite.engine.terms import NIL, Term, make_list, split_list, text_of

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_DIGITS = {digit: int(digit) for digit in _ALPHABET[:10]}
_RADIX_DIGITS = {digit: int(digit, 36) for digit in _ALPHABET + _ALPHABET.lower()}
_FORMATS = {2: "b", 8: "o", 10: "d", 16: "X"}
_BLANKS = " \t\n\v\f\r"


@function("to_int(Value) = Integer", INT)
@function("to_integer(Value) = Integer", INT)
def to_integer(value: Term) -> Term:
    """As `to_number`, less any fraction."""
    if type(value) is str and value in _DIGITS:
        return _DIGITS[value]
    number = _number_in(value, "to_integer")
    return number if type(number) is int else numeric.to_whole(int, number, "truncate")


@function("to_float(Value) = Real", FLOAT)
@function("to_real(Value) = Real", FLOAT)
def to_real(value: Term) -> Term:
    """As `to_number`, but always a real."""
    return numeric.to_real(_number_in(value, "to_real"))


@function("to_number(Value) = Number", NUMBER)
def to_number(value: Term) -> Term:
    """The number that a string or a digit character spells, or Value itself if it is a number."""
    return _number_in(value, "to_number")


def _number_in(value: Term, name: str) -> float:
    if type(value) is int or type(value) is float:
        return value
    if type(value) is str and value in _DIGITS:
        return _DIGITS[value]
    text = text_of(value) or ""
    if text.isdigit() and text.isascii():
        return int(text)
    text = "" if text.endswith(".") else text.strip(_BLANKS)  # the parser would take a full stop
    is_signed = text.startswith(("+", "-"))
    magnitude = _unsigned(text[1:].lstrip(_BLANKS) if is_signed else text)
    if magnitude is None:
        raise error(["invalid_argument", value], [name, value], "That does not spell a number.")
    return 0 - magnitude if text[0] == "-" else magnitude


def _unsigned(text: str) -> float | None:
    if text[:1] not in _DIGITS:
        return None
    whole, point, fraction = text.partition(".")
    if text.isascii() and whole.isdigit() and (fraction.isdigit() or not point):
        return float(text) if point else int(text)
    from picatlite.builtins.io.parsing import parse_term

    try:
        term = parse_term(make_list(text))
    except Thrown:
        return None
    return term if type(term) is int or type(term) is float else None


@function("to_radix_string(Integer, Base) = String", GROUND)
def to_radix_string(integer: Term, base: Term) -> Term:
    """The digits of an integer in a base from 2 to 36, with capitals for those above 9."""
    if type(integer) is not int:
        raise expected("integer", integer, "to_radix_string")
    base = _checked_base(base, "to_radix_string")
    if base in _FORMATS:
        return make_list(format(integer, _FORMATS[base]))
    rest, digit = divmod(abs(integer), base)
    string: Term = (_ALPHABET[digit], NIL)
    while rest:
        rest, digit = divmod(rest, base)
        string = (_ALPHABET[digit], string)
    return ("-", string) if integer < 0 else string


@function("to_binary_string(Integer) = String", GROUND)
def to_binary_string(integer: Term) -> Term:
    """The digits of an integer in base 2."""
    return to_radix_string(integer, 2)


@function("to_oct_string(Integer) = String", GROUND)
def to_oct_string(integer: Term) -> Term:
    """The digits of an integer in base 8."""
    return to_radix_string(integer, 8)


@function("to_hex_string(Integer) = String", GROUND)
def to_hex_string(integer: Term) -> Term:
    """The digits of an integer in base 16, with `A` to `F` in capitals."""
    return to_radix_string(integer, 16)


@function("parse_radix_string(String, Base) = Integer", INT)
def parse_radix_string(string: Term, base: Term) -> Term:
    """The integer that a string of digits spells in a base from 2 to 36, with no sign."""
    source = "parse_radix_string"
    base = _checked_base(base, source)
    digits, end = split_list(string)
    if end != NIL:
        raise expected("string", string, source)
    total = 0
    for digit in digits:
        if type(digit) is not str or len(digit) != 1:
            raise expected("char", digit, source)
        value = _RADIX_DIGITS.get(digit, base)
        if value >= base:
            raise error(["invalid_digit", digit], source)
        total = total * base + value
    return total


def _checked_base(base: Term, source: str) -> int:
    if type(base) is not int:
        raise expected("integer", base, source)
    if not 2 <= base <= len(_ALPHABET):
        raise error(["domain_error", "base", base], source)
    return base
