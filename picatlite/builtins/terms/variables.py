"""Finding, renaming and binding the variables of a term."""

from __future__ import annotations

from picatlite.builtins.registry import (
    BINDS,
    BUILT,
    INT,
    NEW_TERM,
    PART,
    function,
    predicate,
    procedure,
)
from picatlite.engine.errors import error, indicator
from picatlite.engine.terms import Map, Term, Var, deref, make_list
from picatlite.engine.terms.copying import copy_term, fresh_copy, variables_of
from picatlite.engine.terms.trail import Trail, undo
from picatlite.engine.terms.unification import bind, identical, unify

_STEPS_BEFORE_SUSPECTING_A_CYCLE = 10_000


@function("copy_term(Term) = Copy", PART, makes=NEW_TERM)
def copy(term: Term) -> Term:
    """A copy of Term that has fresh variables, and that no update of the original changes."""
    return fresh_copy(term)


@function("vars(Term) = Variables", BUILT)
def variables(term: Term) -> Term:
    """The unbound variables of Term, each once, from left to right."""
    return make_list(variables_of(term))


@predicate("ground(Term)")
def is_ground(term: Term) -> bool:
    """Term holds no unbound variable and no map."""
    pending, met, steps = [term], set(), 0
    while pending:
        term = pending.pop()
        if type(term) is tuple or type(term) is list:
            if (steps := steps + 1) > _STEPS_BEFORE_SUSPECTING_A_CYCLE:
                if id(term) in met:
                    continue
                met.add(id(term))
            pending += term[::-1]
        elif type(term) is Var and term.ref is not None:
            pending.append(term.ref)
        elif type(term) is Var or type(term) is Map:
            return False
    return True


@predicate("acyclic_term(Term)")
def is_acyclic(term: Term) -> bool:
    """No part of Term holds itself."""
    is_open: dict[int, bool] = {}  # for each compound met, whether the walk is still inside it
    pending = [(term, False)]
    while pending:
        term, is_leaving = pending.pop()
        term = deref(term)
        if is_leaving:
            is_open[id(term)] = False
        elif is_open.get(id(term)):
            return False
        elif isinstance(term, (tuple, list, Map)) and id(term) not in is_open:
            is_open[id(term)] = True
            pending.append((term, True))
            parts = term.entries.values() if type(term) is Map else term
            pending += [(part, False) for part in parts]
    return True


@predicate("variant(X, Y)")
def are_variants(x: Term, y: Term) -> bool:
    """X and Y differ at most by a one-to-one renaming of variables."""
    ours, theirs = variables_of(x), variables_of(y)
    if len(ours) != len(theirs):
        return False
    return identical(copy_term(x, dict(zip(ours, theirs, strict=True))) if ours else x, y)


@predicate("subsumes(General, Specific)")
def subsumes(trail: Trail, general: Term, specific: Term) -> bool:
    """General could be made identical to Specific without changing Specific; nothing is bound."""
    mark = len(trail)
    for variable in variables_of(specific):
        bind(variable, Map({variable: variable}), trail)  # a value that equals no other
    matches = unify(general, specific, trail)
    undo(trail, mark)
    return matches


@procedure("bind_vars(Term, Value)", effect=BINDS)
def bind_vars(trail: Trail, term: Term, value: Term) -> None:
    """Binds every unbound variable of Term to Value."""
    for variable in variables_of(term):
        if variable is not value:
            bind(variable, value, trail)


@procedure("number_vars(Term)", effect=BINDS)
def number_vars(trail: Trail, term: Term) -> None:
    """Binds the variables of Term, from left to right, to `'$VAR'(0)`, `'$VAR'(1)` and so on."""
    number_vars_from(trail, term, 0)


@function("number_vars(Term, First) = Next", INT, effect=BINDS)
def number_vars_from(trail: Trail, term: Term, first: Term) -> int:
    """As `number_vars/1`, counting from First, and gives the first number left unused."""
    source = indicator("number_vars", 3)
    if type(first) is not int:
        raise error(["type_error", "integer", first], source)
    if first < 0:
        raise error(["type_args", "invalid_argument", term, first, Var()], source)
    unbound = variables_of(term)
    for count, variable in enumerate(unbound, first):
        bind(variable, ["$VAR", count], trail)
    return first + len(unbound)
