"""Reading and narrowing the domain of one variable."""

from __future__ import annotations

from picatlite.builtins.constraints import function, predicate
from picatlite.builtins.constraints.operators import outside, within
from picatlite.builtins.registry import ANY, GROUND, INT, PURE
from picatlite.engine.constraints.domains import DEFAULT_BOUND, Domain, contains, overlap
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.errors import error, expected
from picatlite.engine.terms import NIL, Term, Var, make_list
from picatlite.engine.terms.trail import Trail
from picatlite.engine.terms.unification import unify
from picatlite.engine.terms.watchers import MODEL, NUMBER, domain_of, has_domain

_LONGEST_LIST = 10**8


def _domain(term: Term, source: str) -> Domain:
    if type(term) is int:
        return [(term, term)]
    if type(term) is Var and (domain := domain_of(term)):
        return domain
    raise expected("dvar", term, source)


def _integer(term: Term, source: str) -> int:
    if type(term) is not int:
        raise expected("integer", term, source)
    return term


@function("new_dvar() = Variable", ANY)
@function("new_fd_var() = Variable", ANY)
def new_domain_variable(solving: Solving) -> Term:
    """A variable with the default domain, which reaches 2**56 - 1 on each side of 0."""
    within(solving, variable := Var(), ["..", -DEFAULT_BOUND, DEFAULT_BOUND])
    return variable


@predicate("fd_member(Variable, Values)")
def member(solving: Solving, variable: Term, values: Term) -> bool:
    """The same as `Variable :: Values`."""
    return within(solving, variable, values)


@predicate("fd_set_false(Variable, Value)")
def remove_value(solving: Solving, variable: Term, value: Term) -> bool:
    """Removes an integer from the variable's domain."""
    if type(variable) is not int and not (type(variable) is Var and has_domain(variable)):
        raise expected("dvar", variable, "fd_set_false")
    return outside(solving, variable, (_integer(value, "fd_set_false"), NIL))


@predicate("fd_min_max(Variable, -Least, -Greatest)", INT, effect=PURE, state=None)
def bounds(variable: Term) -> tuple[int, int]:
    """The least and the greatest value of the domain. A plain variable has the default ones."""
    if type(variable) is int:
        return variable, variable
    if type(variable) is not Var:
        raise expected("dvar", variable, "fd_min_max")
    if not has_domain(variable):
        return -DEFAULT_BOUND, DEFAULT_BOUND
    solver, number = variable.watchers[MODEL].solver, variable.watchers[NUMBER]
    return solver.low(number), solver.high(number)


@function("fd_min(Variable) = Least", INT, effect=PURE, state=None)
def least(variable: Term) -> int:
    """The least value of the domain."""
    return bounds(variable)[0]


@function("fd_max(Variable) = Greatest", INT, effect=PURE, state=None)
def greatest(variable: Term) -> int:
    """The greatest value of the domain."""
    return bounds(variable)[1]


@function("fd_size(Variable) = Count", INT, effect=PURE, state=None)
def size(variable: Term) -> int:
    """How many values the domain has."""
    return sum([high - low + 1 for low, high in _domain(variable, "fd_size")])


@function("fd_dom(Variable) = Values", GROUND, effect=PURE, state=None)
def values(variable: Term) -> Term:
    """The values of the domain, in rising order."""
    domain = _domain(variable, "fd_dom")
    if size(variable) > _LONGEST_LIST:
        note = "The domain is too large to list. Give the variable bounds with ::."
        raise error(["domain_too_large", variable], "fd_dom", note)
    return make_list([value for low, high in domain for value in range(low, high + 1)])


@function("fd_degree(Variable) = Count", INT, effect=PURE, state=None)
def degree(variable: Term) -> int:
    """How many variables with no value yet share a constraint with this one."""
    _domain(variable, "fd_degree")
    if type(variable) is not Var:
        return 0
    return variable.watchers[MODEL].solver.degree(variable.watchers[NUMBER])  # type: ignore[no-any-return]


@predicate("fd_true(Variable, Value)", effect=PURE, state=None)
def has_value(variable: Term, value: Term) -> bool:
    """The integer is in the domain."""
    return contains(_domain(variable, "fd_true"), _integer(value, "fd_true"))


@predicate("fd_false(Variable, Value)", effect=PURE, state=None)
def lacks_value(variable: Term, value: Term) -> bool:
    """The integer is not in the domain."""
    return not contains(_domain(variable, "fd_false"), _integer(value, "fd_false"))


@predicate("fd_disjoint(Variable, Other)", effect=PURE, state=None)
def are_disjoint(variable: Term, other: Term) -> bool:
    """The two domains have no value in common."""
    return not overlap(_domain(variable, "fd_disjoint"), _domain(other, "fd_disjoint"))


@function("fd_next(Variable, Value) = Next", INT, effect=PURE, state=None)
def next_value(variable: Term, value: Term) -> int:
    """The least value of the domain above Value. There must be one."""
    start = _integer(value, "fd_next") + 1
    for low, high in _domain(variable, "fd_next"):
        if high >= start:
            return max(low, start)
    raise error("failed", "fd_next", "The domain has no greater value.")


@function("fd_prev(Variable, Value) = Previous", INT, effect=PURE, state=None)
def previous_value(variable: Term, value: Term) -> int:
    """The greatest value of the domain below Value. There must be one."""
    start = _integer(value, "fd_prev") - 1
    for low, high in reversed(_domain(variable, "fd_prev")):
        if low <= start:
            return min(high, start)
    raise error("failed", "fd_prev", "The domain has no smaller value.")


@predicate("fd_vector_min_max(Least, Greatest)", state=None)
def vector_range(trail: Trail, least: Term, greatest: Term) -> bool:
    """Gives unbound arguments Picat's range for domains with holes. Here any domain can have
    holes, so integers change nothing."""
    pairs = (least, -3200), (greatest, 3200)
    return all(type(given) is int or unify(given, default, trail) for given, default in pairs)
