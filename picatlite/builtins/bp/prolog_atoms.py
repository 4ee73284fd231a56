"""The `bp` predicates that take atoms and numbers apart, and build them from characters."""

from __future__ import annotations

import sys

from picatlite.builtins.abilities import MAKE_ATOMS
from picatlite.builtins.registry import ATOM, BINDS, function, predicate, relation
from picatlite.builtins.text.numerals import to_number
from picatlite.engine.errors import Thrown, error, expected, indicator
from picatlite.engine.terms import NIL, Term, Var, make_list, split_list
from picatlite.engine.terms.printing import format_real_in_full
from picatlite.engine.terms.trail import Trail
from picatlite.engine.terms.unification import unify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


def _atom(term: Term, name: str, source: Term) -> str:
    if type(term) is Var:
        raise error("instantiation_error", source)
    if type(term) is not str:
        raise expected("atom", term, name)
    return term


def _size(term: Term, name: str, source: Term) -> int | None:
    """A count of characters, or None if it is unbound."""
    if type(term) is Var:
        return None
    if type(term) is not int:
        raise expected("integer", term, name)
    if term < 0:
        raise error(["domain_error", term], source)
    return term


def _items(term: Term, name: str, source: Term) -> list[Term]:
    items, end = split_list(term)
    if type(end) is Var or Var in map(type, items):
        raise error("instantiation_error", source, f"bp.{name} needs one of its arguments bound.")
    if end != NIL:
        raise expected("list", term, name)
    return items


def _character(code: Term, source: str) -> str:
    if type(code) is not int or not 0 <= code <= sys.maxunicode:
        raise error(["representation_error", "character_code"], source)
    return chr(code)


def _text_of_codes(codes: Term, name: str, source: str) -> str:
    return "".join([_character(code, source) for code in _items(codes, name, source)])


def _text_of_chars(chars: Term, name: str) -> str:
    pieces = []
    for char in _items(chars, name, indicator(name, 2)):
        if type(char) is not str:
            raise expected("char", char, name)
        pieces.append(_one_character(char))
    return "".join(pieces)


def _one_character(term: Term) -> str:
    if type(term) is not str or len(term) != 1:
        raise error(["type_error", "character", term], "b_CHAR_CODE_cf")
    return term


def _codes(text: str) -> Term:
    return make_list(list(map(ord, text)))


def _numeral(number: float) -> str:
    return str(number) if type(number) is int else format_real_in_full(number)


def _number_or_none(text: str) -> Term | None:
    if not text.removeprefix("-")[:1].isdigit() or (text[-1].isspace() and text != "0' "):
        return None
    if len(text) == 3 and text.startswith("0'"):
        return ord(text[2])
    try:
        number: Term = to_number(make_list(text))
    except Thrown:
        return None
    return number


def _number(text: str) -> Term:
    number = _number_or_none(text.lstrip())
    if number is None:
        raise error(["syntax_error", "invalid_number_format"], "b_BLDNUM_fc")
    return number


@predicate("atom_length(Atom, Length)", effect=BINDS, module="bp")
def atom_length(trail: Trail, atom: Term, length: Term) -> bool:
    """Atom has Length characters."""
    text = _atom(atom, "atom_length", indicator("atom_length", 2))
    _size(length, "atom_length", indicator("atom_length", 2))
    return unify(length, len(text), trail)


@predicate("atom_codes(Atom, Codes)", effect=BINDS, module="bp", can=MAKE_ATOMS)
def atom_codes(trail: Trail, atom: Term, codes: Term) -> bool:
    """Relates an atom to its code points, in either direction."""
    if type(atom) is Var:
        return unify(atom, _text_of_codes(codes, "atom_codes", "b_BLDATOM_fc"), trail)
    if type(atom) is not str:
        raise error(["type_error", "atom", atom], "atom_codes")
    return unify(codes, _codes(atom), trail)


@predicate("atom_chars(Atom, Chars)", effect=BINDS, module="bp", can=MAKE_ATOMS)
def atom_chars(trail: Trail, atom: Term, chars: Term) -> bool:
    """Relates an atom to its characters, in either direction."""
    if type(atom) is Var:
        return unify(atom, _text_of_chars(chars, "atom_chars"), trail)
    return unify(chars, make_list(_atom(atom, "atom_chars", "atom_chars")), trail)


@predicate("char_code(Char, Code)", effect=BINDS, module="bp")
def char_code(trail: Trail, char: Term, code: Term) -> bool:
    """Relates a character to its code point, in either direction."""
    if type(char) is not Var:
        return unify(code, ord(_one_character(char)), trail)
    if type(code) is Var:
        raise error("instantiation_error", "char_code")
    if type(code) is not int:
        raise error(["type_error", "character", char], "char_code")
    return unify(char, _character(code, "char_code"), trail)


@predicate("number_codes(Number, Codes)", effect=BINDS, module="bp")
def number_codes(trail: Trail, number: Term, codes: Term) -> bool:
    """Relates a number to the code points that spell it, in either direction."""
    if type(number) not in (int, float, Var):
        raise expected("number", number, "number_codes")
    if numeral := _numeral_to_give(number, codes):
        return unify(codes, _codes(numeral), trail)
    return unify(number, _number(_text_of_codes(codes, "number_codes", "b_BLDNUM_fc")), trail)


@predicate("number_chars(Number, Chars)", effect=BINDS, module="bp")
def number_chars(trail: Trail, number: Term, chars: Term) -> bool:
    """Relates a number to the characters that spell it, in either direction."""
    if numeral := _numeral_to_give(number, chars):
        return unify(chars, make_list(numeral), trail)
    if type(number) not in (int, float, Var):
        raise error(["type_error", "number", number], "number_chars")
    return unify(number, _number(_text_of_chars(chars, "number_chars")), trail)


def _numeral_to_give(number: Term, spelling: Term) -> str | None:
    """None if there is no number yet, or a whole spelling, which is then to be read instead."""
    if (type(number) is int or type(number) is float) and not _is_complete(spelling):
        return _numeral(number)
    return None


def _is_complete(term: Term) -> bool:
    items, end = split_list(term)
    return end == NIL and Var not in map(type, items)


@predicate("name(Atomic, Codes)", effect=BINDS, module="bp", can=MAKE_ATOMS)
def name(trail: Trail, atomic: Term, codes: Term) -> bool:
    """Relates an atom or a number to its code points. Codes that spell a number give one."""
    if type(atomic) is Var:
        text = _text_of_codes(codes, "name", "b_BLDATOM_fc")
        number = _number_or_none(text)
        return unify(atomic, text if number is None else number, trail)
    if type(atomic) is int or type(atomic) is float:
        atomic = _numeral(atomic)
    if type(atomic) is not str:
        raise error(["type_args", "invalid_argument", atomic, codes], "b_NAME0_cf")
    return unify(codes, _codes(atomic), trail)


def _part_of_concatenation(term: Term) -> str:
    return _atom(term, "atom_concat", indicator("atom_concat", 3))


@function("$joined_atoms(Front, Back) = Whole", ATOM, can=MAKE_ATOMS)
def joined_atoms(front: Term, back: Term) -> str:
    return _part_of_concatenation(front) + _part_of_concatenation(back)


@relation("$split_atom(Whole, KnownFront, KnownBack, -Front, -Back)", ATOM, can=MAKE_ATOMS)
def split_atom(whole: Term, front: Term, back: Term) -> Iterator[tuple[str, str]]:
    text = _part_of_concatenation(whole)
    places = range(len(text) + 1)
    if type(front) is not Var:
        places = places[len(_part_of_concatenation(front)) :][:1]
    elif type(back) is not Var:
        places = places[::-1][len(_part_of_concatenation(back)) :][:1]
    return ((text[:place], text[place:]) for place in places)


@relation("$sub_atom(Atom, B, L, A, S, -Before, -Length, -After, -Sub)", can=MAKE_ATOMS)
def sub_atoms(
    atom: Term, before: Term, length: Term, after: Term, sub: Term
) -> Iterator[tuple[int, int, int, str]]:
    """The arguments after Atom are what is known of the outputs, and narrow the search."""
    text = _atom(atom, "sub_atom", "sub_atom")
    start, size, rest = [_size(term, "sub_atom", "sub_atom") for term in (before, length, after)]
    wanted = None if type(sub) is Var else _atom(sub, "sub_atom", "sub_atom")
    if wanted is not None:
        size = len(wanted)
    if start is None and size is not None and rest is not None:
        start = len(text) - size - rest
    for first in range(len(text) + 1) if start is None else [start]:
        last = first + size if size is not None else None if rest is None else len(text) - rest
        for end in range(first, len(text) + 1) if last is None else [last]:
            if 0 <= first <= end <= len(text) and (not wanted or text.startswith(wanted, first)):
                yield first, end - first, len(text) - end, text[first:end]
