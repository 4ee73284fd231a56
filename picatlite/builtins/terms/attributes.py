"""Keys and values attached to unbound variables."""

from __future__ import annotations

from picatlite.builtins.abilities import WATCH_VARIABLES
from picatlite.builtins.registry import UPDATES, function, predicate, procedure
from picatlite.engine.errors import error, expected
from picatlite.engine.terms import Term, Var
from picatlite.engine.terms.keys import to_key
from picatlite.engine.terms.trail import Trail
from picatlite.engine.terms.watchers import ATTRIBUTES, field_of, is_watched, set_field

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable


def _attributes(variable: Term, key: Term, source: str) -> dict[Hashable, Term]:
    if type(variable) is not Var:
        raise expected("attr_var", variable, source)
    if type(key) is Var:
        raise error("nonvar_key_expected", source)
    return field_of(variable, ATTRIBUTES) or {}


@predicate("attr_var(Term)")
def has_attributes(term: Term) -> bool:
    """Term is an unbound variable that has an attribute, a domain or a goal that waits for it."""
    return type(term) is Var and is_watched(term)


@procedure("put_attr(Variable, Key, Value)", effect=UPDATES, can=WATCH_VARIABLES)
def put_attr(trail: Trail, variable: Term, key: Term, value: Term) -> None:
    """Attaches Value to an unbound variable under Key, until backtracking undoes it."""
    pairs, hashable = _attributes(variable, key, "put_attr"), to_key(key)
    if pairs:
        trail.append((pairs, hashable, pairs.get(hashable)))
    elif type(variable) is Var:
        set_field(variable, ATTRIBUTES, pairs, trail)
    pairs[hashable] = value


@procedure("put_attr(Variable, Key)", effect=UPDATES, can=WATCH_VARIABLES)
def put_flag(trail: Trail, variable: Term, key: Term) -> None:
    """As `put_attr/3`, with the value `not_a_value`."""
    put_attr(trail, variable, key, "not_a_value")


@function("get_attr(Variable, Key) = Value")
def get_attr(variable: Term, key: Term) -> Term:
    """The value attached to a variable under Key, which must be there."""
    value = _attributes(variable, key, "get_attr").get(to_key(key))
    if value is None:
        raise error(["existence_error", "key", key], "get_attr")
    return value


@function("get_attr(Variable, Key, Default) = Value")
def get_attr_or_default(variable: Term, key: Term, default: Term) -> Term:
    """The value attached to a variable under Key, or else Default."""
    return _attributes(variable, key, "get_attr").get(to_key(key), default)
