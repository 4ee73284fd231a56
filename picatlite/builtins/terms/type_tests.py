"""Tests of what kind of term a value is."""

from __future__ import annotations

from picatlite.builtins.registry import INT, function, predicate
from picatlite.engine.terms import ARRAY, NIL, Map, Term, Var, text_of
from picatlite.engine.terms.watchers import domain_of, has_domain

_LARGEST_SMALL = (1 << 56) - 1
_DIGITS = frozenset("0123456789")
_LOWERCASE = frozenset("abcdefghijklmnopqrstuvwxyz")
_UPPERCASE = frozenset(letter.upper() for letter in _LOWERCASE)
_LETTERS = _LOWERCASE | _UPPERCASE
_LETTERS_AND_DIGITS = _LETTERS | _DIGITS


@predicate("var(Term)")
def is_var(term: Term) -> bool:
    """Term is an unbound variable."""
    return type(term) is Var


@predicate("nonvar(Term)")
def is_nonvar(term: Term) -> bool:
    """Term is anything but an unbound variable."""
    return type(term) is not Var


@predicate("atom(Term)")
def is_atom(term: Term) -> bool:
    """Term is an atom, as `[]` and `{}` are."""
    return type(term) is str


@predicate("atomic(Term)")
def is_atomic(term: Term) -> bool:
    """Term is an atom or a number."""
    return type(term) is str or type(term) is int or type(term) is float


@predicate("number(Term)")
def is_number(term: Term) -> bool:
    """Term is an integer or a real."""
    return type(term) is int or type(term) is float


@predicate("integer(Term)")
@predicate("int(Term)")
def is_integer(term: Term) -> bool:
    """Term is an integer of any size."""
    return type(term) is int


@predicate("real(Term)")
@predicate("float(Term)")
def is_real(term: Term) -> bool:
    """Term is a real."""
    return type(term) is float


@predicate("bigint(Term)")
def is_bigint(term: Term) -> bool:
    """Term is an integer above `maxint_small()` or below `minint_small()`."""
    return type(term) is int and abs(term) > _LARGEST_SMALL


@predicate("compound(Term)")
def is_compound(term: Term) -> bool:
    """Term is a list cell, a structure, a map or an array with elements."""
    return type(term) is tuple or type(term) is list or type(term) is Map


@predicate("struct(Term)")
def is_struct(term: Term) -> bool:
    """Term is a structure, a map or an array with elements."""
    return type(term) is list or type(term) is Map


@predicate("array(Term)")
def is_array(term: Term) -> bool:
    """Term is an array, perhaps the empty one."""
    return term[0] == ARRAY if type(term) is list else type(term) is str and term == ARRAY


@predicate("list(Term)")
def is_list(term: Term) -> bool:
    """Term is `[]` or a list cell, whatever its tail."""
    return type(term) is tuple or (type(term) is str and term == NIL)


@predicate("string(Term)")
def is_string(term: Term) -> bool:
    """Term is a complete list of characters, perhaps the empty one."""
    return text_of(term) is not None


@predicate("map(Term)")
def is_map(term: Term) -> bool:
    """Term is a map or a set."""
    return type(term) is Map


@predicate("char(Term)")
def is_char(term: Term) -> bool:
    """Term is an atom of one character."""
    return type(term) is str and len(term) == 1


@predicate("digit(Term)")
@predicate("ascii_digit(Term)")
def is_digit(term: Term) -> bool:
    """Term is one of the characters `0` to `9`."""
    return type(term) is str and term in _DIGITS


@predicate("lowercase(Term)")
@predicate("ascii_lowercase(Term)")
def is_lowercase(term: Term) -> bool:
    """Term is one of the characters `a` to `z`."""
    return type(term) is str and term in _LOWERCASE


@predicate("uppercase(Term)")
@predicate("ascii_uppercase(Term)")
def is_uppercase(term: Term) -> bool:
    """Term is one of the characters `A` to `Z`."""
    return type(term) is str and term in _UPPERCASE


@predicate("ascii_alpha(Term)")
def is_ascii_alpha(term: Term) -> bool:
    """Term is a character from `a` to `z`, in either case."""
    return type(term) is str and term in _LETTERS


@predicate("ascii_alpha_digit(Term)")
def is_ascii_alpha_digit(term: Term) -> bool:
    """Term is an ASCII letter or digit."""
    return type(term) is str and term in _LETTERS_AND_DIGITS


@predicate("dvar(Term)")
def is_dvar(term: Term) -> bool:
    """Term is an unbound variable that has a domain."""
    return type(term) is Var and has_domain(term)


@predicate("bool_dvar(Term)")
def is_boolean_dvar(term: Term) -> bool:
    """Term is an unbound variable with the domain `0..1`."""
    return type(term) is Var and domain_of(term) == [(0, 1)]


@predicate("dvar_or_int(Term)")
def is_dvar_or_int(term: Term) -> bool:
    """Term is a `dvar`, or an integer that is no `bigint`."""
    return abs(term) <= _LARGEST_SMALL if type(term) is int else is_dvar(term)


@function("maxint_small() = Integer", INT)
def maxint_small() -> int:
    """The greatest integer that is no `bigint`: 2**56 - 1."""
    return _LARGEST_SMALL


@function("minint_small() = Integer", INT)
def minint_small() -> int:
    """The least integer that is no `bigint`: 1 - 2**56."""
    return -_LARGEST_SMALL
