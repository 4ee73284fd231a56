"""Copies Python values into Picat terms. docs/python.md has the table.

The copy recurses, so it runs under `picat_settings`.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from enum import Enum, Flag
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from picatlite.api.rows import fields_of, is_data_frame, table_of
from picatlite.api.tracebacks import short_tracebacks
from picatlite.engine.cpython.depth import call_host
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.terms import SET_MEMBER, Map, Term, Var, make_array, make_list
from picatlite.engine.terms.keys import to_key
from picatlite.engine.terms.printing import format_term

if TYPE_CHECKING:
    from picatlite.engine.facts import Row

MAX_DEPTH = 10_000
# What to pass in place of a value that has no term, by the name of its class or of a base class.
_ADVICE = {
    "NoneType": 'pass an atom that stands for it, such as "none"',
    **dict.fromkeys(["bytes", "bytearray"], "pass its decode() for an atom, or list() of it"),
    **dict.fromkeys(["date", "time"], "pass its isoformat(), or a number such as its timestamp()"),
    "timedelta": "pass its total_seconds()",
    "Decimal": "pass float() of it, or an int of a smaller unit",
    "complex": "pass the tuple of its real and imag",
    **dict.fromkeys(["PurePath", "UUID"], "pass str() of it for an atom, or String(str(...))"),
    **dict.fromkeys(["function", "method"], "make it callable from Picat with Engine.register"),
    "object": "pass its parts in a Struct, a dataclass, a tuple or a dict",
}
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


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
        if isinstance(value, Flag):
            return make_list([str(member.name).lower() for member in value])
        if is_data_frame(value):
            return self._frame(value)
        if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
            return self._collection(value)
        if isinstance(value, getattr(sys.modules.get("numpy"), "bool_", ())):
            return self.term(bool(value))
        if isinstance(value, Enum):
            return value.name.lower()
        if (fields := fields_of(value)) is not None:
            name = _WORD_START.sub("_", kind.__name__).lower()
            return [name, *self.parts(fields, value)] if fields else name
        culprit = "None" if value is None else f"a value of type {kind.__name__}"
        advice = next(_ADVICE[base.__name__] for base in kind.__mro__ if base.__name__ in _ADVICE)
        raise TypeError(f"Picat has no term for {culprit}; {advice}")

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

    def _frame(self, frame: object) -> Term:
        rows = []
        for number, row in enumerate(table_of(frame)[0], 1):
            try:
                rows.append(make_array(self.parts(row, frame)))
            except TypeError as problem:
                problem.args = (f"row {number} of the data frame: {problem}",)
                raise
        return make_list(rows)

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


def fact_rows(table: Iterable[Sequence[object]], name: str, arity: int) -> list[Row]:
    facts, converter = [], ToPicat()
    with short_tracebacks, picat_settings:
        for number, row in enumerate(table, 1):
            try:
                if len(row) != arity:
                    raise ValueError(f"its length is {len(row)}")
                facts.append(tuple(converter.terms(row)))
                if converter.variables or converter.made_map:
                    raise ValueError("a fact cannot hold a variable, a dict or a set")
            except (TypeError, ValueError) as problem:
                problem.args = (f"row {number} of {name}/{arity}: {problem}",)
                raise
    return facts


class _ToShown(ToPicat):
    def variable(self, name: str) -> Term:
        return name


def printed(value: object) -> str:
    """What Picat's `print` shows for a value, with its variables by name."""
    with short_tracebacks, picat_settings:
        return format_term(_ToShown().term(value))
