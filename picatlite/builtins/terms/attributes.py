"""Keys and values attached to unbound variables."""

from __future__ import annotations

from picatlite.builtins.registry import UPDATES, function, predicate, procedure
from picatlite.engine.errors import error, expected
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, deref
from picatlite.engine.terms.keys import to_key

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable


class Attributes:
    """The attributes of all variables. A slot in `Var` would slow programs that use none."""

    def __init__(self, _machine: Machine) -> None:
        self.by_variable: dict[Var, dict[Hashable, Term]] = {}

    def of(self, variable: Var) -> dict[Hashable, Term]:
        """A variable's own attributes, or those of one that has since been bound to it."""
        if variable in self.by_variable:
            return self.by_variable[variable]
        for owner, pairs in self.by_variable.items():
            if owner.ref is not None and deref(owner) is variable:
                return pairs
        return {}


def _attributes(machine: Machine, variable: Term, key: Term, source: str) -> dict[Hashable, Term]:
    if type(variable) is not Var:
        raise expected("attr_var", variable, source)
    if type(key) is Var:
        raise error("nonvar_key_expected", source)
    return machine.part(Attributes).of(variable)


@predicate("attr_var(Term)")
def has_attributes(machine: Machine, term: Term) -> bool:
    """Term is an unbound variable that `put_attr` has given an attribute."""
    return type(term) is Var and bool(machine.part(Attributes).of(term))


@procedure("put_attr(Variable, Key, Value)", effect=UPDATES)
def put_attr(machine: Machine, variable: Term, key: Term, value: Term) -> None:
    """Attaches Value to an unbound variable under Key, until backtracking undoes it."""
    pairs = _attributes(machine, variable, key, "put_attr")
    if not pairs:
        by_variable = machine.part(Attributes).by_variable
        assert type(variable) is Var
        by_variable[variable] = pairs
        machine.trail.append((by_variable, variable, None))
    hashable = to_key(key)
    machine.trail.append((pairs, hashable, pairs.get(hashable)))
    pairs[hashable] = value


@procedure("put_attr(Variable, Key)", effect=UPDATES)
def put_flag(machine: Machine, variable: Term, key: Term) -> None:
    """As `put_attr/3`, with the value `not_a_value`."""
    put_attr(machine, variable, key, "not_a_value")


@function("get_attr(Variable, Key) = Value")
def get_attr(machine: Machine, variable: Term, key: Term) -> Term:
    """The value attached to a variable under Key, which must be there."""
    value = _attributes(machine, variable, key, "get_attr").get(to_key(key))
    if value is None:
        raise error(["existence_error", "key", key], "get_attr")
    return value


@function("get_attr(Variable, Key, Default) = Value")
def get_attr_or_default(machine: Machine, variable: Term, key: Term, default: Term) -> Term:
    """The value attached to a variable under Key, or else Default."""
    return _attributes(machine, variable, key, "get_attr").get(to_key(key), default)
