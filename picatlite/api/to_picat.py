"""Copies Python values into Picat terms. docs/python.md has the table.

The copy recurses, so it runs under `picat_settings`.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Set
from numbers import Integral, Real
from typing import Any

from picatlite.api.tracebacks import short_tracebacks
from picatlite.engine.cpython.depth import call_host
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.terms import SET_MEMBER, Map, Term, Var, make_array, make_list
from picatlite.engine.terms.keys import to_key
from picatlite.engine.terms.printing import format_term

MAX_DEPTH = 10_000


def too_deep() -> ValueError:
    return ValueError(f"the term contains itself, or is nested more than {MAX_DEPTH:,} deep")


class PicatValue:
    """A value of one of picatlite's own types, which knows its term."""

    __slots__ = ()

    def _as_term(self, converter: ToPicat) -> Term:
        raise NotImplementedError


class ToPicat:
    """Converts the values of one call, which may share variables."""

    def __init__(self) -> None:
        self.variables: dict[str, Term] = {}
        self.made_map = False
        self._enclosing: set[int] = set()

    def term(self, value: Any) -> Term:
        kind = type(value)
        if kind is int or kind is str or kind is float:
            return value  # type: ignore[no-any-return]
        if kind is list:
            return make_list(self.parts(value, value))
        if kind is tuple:
            return make_array(self.parts(value, value))
        if isinstance(value, PicatValue):
            return value._as_term(self)
        if kind is bool:
            return "true" if value else "false"
        if isinstance(value, str):
            return str.__str__(value)
        if isinstance(value, Real):
            return int(value) if isinstance(value, Integral) else float(value)
        if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
            return self._collection(value)
        if isinstance(value, getattr(sys.modules.get("numpy"), "bool_", ())):
            return self.term(bool(value))
        culprit = "None" if value is None else f"a value of type {kind.__name__}"
        raise TypeError(f"Picat has no term for {culprit}")

    def variable(self, name: str) -> Term:
        return self.variables.setdefault(name, Var())

    def terms(self, values: Iterable[object]) -> list[Term]:
        return [v if type(v) is int or type(v) is str else self.term(v) for v in values]

    def parts(self, values: Iterable[object], whole: object) -> list[Term]:
        """As `terms`, for the parts of a value that may contain itself."""
        enclosing = self._enclosing
        if id(whole) in enclosing or len(enclosing) >= MAX_DEPTH:
            raise too_deep()
        enclosing.add(id(whole))
        terms = self.terms(values)
        enclosing.remove(id(whole))
        return terms

    def _collection(self, value: Iterable[object]) -> Term:
        if isinstance(value, tuple):
            return make_array(self.parts(value, value))
        if not isinstance(value, (Mapping, Set)):
            return make_list(self.parts(call_host(list, value), value))  # it may be a generator
        self.made_map = True
        keys = [to_key(key) for key in self.parts(value, value)]
        if isinstance(value, Set):
            return Map(dict.fromkeys(keys, SET_MEMBER))
        return Map(dict(zip(keys, self.parts(value.values(), value), strict=True)))


class _ToShown(ToPicat):
    def variable(self, name: str) -> Term:
        return name


def printed(value: object) -> str:
    """What Picat's `print` shows for a value, with its variables by name."""
    with short_tracebacks, picat_settings:
        return format_term(_ToShown().term(value))
