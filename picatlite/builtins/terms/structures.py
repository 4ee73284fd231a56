"""Taking terms apart and building them."""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_STRUCTURES
from picatlite.builtins.registry import (
    ATOM,
    BINDS,
    BUILT,
    INT,
    NEW_TERM,
    NONVAR,
    PART,
    function,
    predicate,
)
from picatlite.engine.errors import error, expected, indicator
from picatlite.engine.terms import NIL, Map, Term, Var, deref, make_list, split_list
from picatlite.engine.terms.trail import Trail
from picatlite.engine.terms.unification import unify

_CELL = "."
_MAP = "$hshtb"
_MAX_ARITY = 1 << 28


def _functor_of(term: Term) -> tuple[Term, int]:
    if type(term) is list:
        return term[0], len(term) - 1
    if type(term) is tuple:
        return _CELL, 2
    return (_MAP, 2) if type(term) is Map else (term, 0)


def _compose(name: Term, args: list[Term]) -> Term:
    if name == _CELL and len(args) == 2:
        return args[0], args[1]
    return [name, *args] if args else name


def _fresh(count: int) -> list[Term]:
    return [Var() for _ in range(count)]


def _checked_count(count: Term, source: Term) -> int:
    if type(count) is Var:
        raise error("instantiation_error", source)
    if type(count) is not int:
        raise error(["type_error", "integer", count], source)
    if count < 0:
        raise error(["domain_error", "not_less_than_zero", count], source)
    return count


@function("name(Structure) = Name", ATOM, can=MAKE_STRUCTURES)
def structure_name(structure: Term) -> Term:
    """The name of a structure, which is `{}` for an array."""
    if type(structure) is not list and type(structure) is not Map:
        raise expected("struct", structure, "name")
    return _functor_of(structure)[0]


@function("arity(Structure) = Arity", INT)
def structure_arity(structure: Term) -> int:
    """How many arguments a structure has."""
    if type(structure) is not list and type(structure) is not Map:
        raise expected("struct", structure, "arity")
    return _functor_of(structure)[1]


@predicate("functor(Term, Name, Arity)", effect=BINDS, can=MAKE_STRUCTURES)
def functor(trail: Trail, term: Term, name: Term, arity: Term) -> bool:
    """Term has that name and arity; if unbound, it becomes such a term with fresh arguments."""
    if type(term) is not Var:
        actual_name, actual_arity = _functor_of(term)
        return unify(name, actual_name, trail) and unify(arity, actual_arity, trail)
    source = indicator("functor", 3)
    if type(name) is Var:
        raise error("instantiation_error", source)
    arity = _checked_count(arity, source)
    if type(name) not in (str, int, float):
        raise error(["type_error", "atomic", name], source)
    if arity and type(name) is not str:
        raise error(["type_error", "atom", name], source)
    if arity > _MAX_ARITY:
        raise error(["representation_error", "max_arity"], source)
    return unify(term, _compose(name, _fresh(arity)), trail)


@predicate("arg(Index, Term, -Value)", PART)
def arg(index: Term, term: Term) -> Term | None:
    """Value is that argument of Term, counting from 1; a list has two, its head and its tail."""
    if type(index) is int and index >= 0:
        if type(term) is list:
            return term[index] if 0 < index < len(term) else None
        if type(term) is tuple:
            return term[index - 1] if 0 < index <= 2 else None
    source = indicator("arg", 3)
    _checked_count(index, source)
    cause: Term = "instantiation_error" if type(term) is Var else ["type_error", "compound", term]
    raise error(cause, source)


@predicate("=..(Term, List)", effect=BINDS, can=MAKE_STRUCTURES)
def univ(trail: Trail, term: Term, parts: Term) -> bool:
    """List holds the name of Term and then its arguments; either is made from the other."""
    if type(term) is Var:
        return unify(term, _from_parts(parts), trail)
    if type(term) is tuple:
        return unify(parts, make_list([_CELL, *term]), trail)
    return unify(parts, make_list(term) if type(term) is list else (term, NIL), trail)


def _from_parts(parts: Term) -> Term:
    items, end = split_list(parts)
    if type(end) is Var or (items and type(items[0]) is Var):
        raise error("instantiation_error", "=..")
    if end != NIL:
        raise error(["type_error", "list", parts], "=..")
    if not items:
        raise error(["domain_error", "non_empty_list", NIL], "=..")
    name, *args = items
    if args and type(name) is not str:
        raise error(["type_error", "atom", name], "=..")
    if type(name) is tuple or type(name) is list:
        raise error(["type_error", "atomic", name], "=..")
    return _compose(name, args)


@function("new_struct(Name, ArityOrArgs) = Structure", NONVAR, can=MAKE_STRUCTURES, makes=NEW_TERM)
def new_struct(name: Term, shape: Term) -> Term:
    """A structure with the arguments in a list, or with that many fresh variables."""
    if type(name) is not str:
        raise expected("atom", name, ["new_struct", name, shape])
    if type(shape) is tuple or type(shape) is Var:
        return _from_parts((name, shape))
    if type(shape) is not int or shape <= 0:
        raise error(["invalid_argument", shape], ["new_struct", name, shape])
    if shape > _MAX_ARITY:
        raise error(["resource_error", "out_of_memory"], "stack_heap")
    return [name, *_fresh(shape)]


@function("copy_term_shallow(Term) = Shell")
def copy_term_shallow(term: Term) -> Term:
    """A term with the name and arity of Term, and fresh variables for arguments."""
    if type(term) is list:
        return [term[0], *_fresh(len(term) - 1)]
    if type(term) is tuple:
        return Var(), Var()
    if type(term) is Map:
        return Map({})
    return Var() if type(term) is Var else term


@function("and_to_list(Conjunction) = List", BUILT)
def and_to_list(conjunction: Term) -> Term:
    """The list `[A,B,C]` for the term `(A,B,C)`."""
    items = []
    while type(conjunction) is list and len(conjunction) == 3 and conjunction[0] == ",":
        items.append(conjunction[1])
        conjunction = deref(conjunction[2])
    return make_list(items, (conjunction, NIL))


@function("list_to_and(List) = Conjunction", PART)
def list_to_and(terms: Term) -> Term:
    """The term `(A,B,C)` for the list `[A,B,C]`, which must not be empty."""
    items, end = split_list(terms)
    if end != NIL or not items:
        raise expected("list", end, "list_to_and")
    conjunction = items.pop()
    for item in reversed(items):
        conjunction = [",", item, conjunction]
    return conjunction
