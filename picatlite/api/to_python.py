"""Copies Picat terms into Python values. docs/python.md has the table.

The copy recurses, so it runs under `picat_settings`.
"""

from __future__ import annotations

from typing import Any

from picatlite.api.to_picat import MAX_DEPTH, too_deep
from picatlite.api.values import PARTIAL_LIST, KeyList, String, Struct, Variable
from picatlite.engine.terms import ARRAY, NIL, SET_MEMBER, Map, Term, Var, deref, name_of
from picatlite.engine.terms.keys import from_key
from picatlite.engine.terms.maps import ordered_keys
from picatlite.engine.terms.watchers import domain_of

_SPECIAL_ATOMS = {"true": True, "false": False, ARRAY: ()}


class ToPython:
    """Converts the terms of one answer, which may share variables."""

    def __init__(self, strings: bool = False) -> None:
        self._strings = strings
        self.variables: dict[Var, Variable] = {}
        self._enclosing: set[int] = set()
        self._is_in_key = False

    def value(self, term: Term) -> Any:
        if type(term) is Var:
            term = deref(term)
        if type(term) is int or type(term) is float:
            return term
        if type(term) is str:
            if term == NIL:
                return KeyList() if self._is_in_key else []
            return _SPECIAL_ATOMS.get(term, term)
        if type(term) is Var:
            if term not in self.variables:
                ranges = tuple([range(low, high + 1) for low, high in domain_of(term) or ()])
                self.variables[term] = Variable(f"_{len(self.variables) + 1}", ranges or None)
            return self.variables[term]
        enclosing = self._enclosing
        if id(term) in enclosing or len(enclosing) >= MAX_DEPTH:
            raise too_deep()
        enclosing.add(id(term))
        value: Any
        if type(term) is tuple:
            value = self._list(term)
        elif type(term) is Map:
            value = self._map(term)
        else:
            assert type(term) is list
            args = [part if type(part) is int else self.value(part) for part in term[1:]]
            value = tuple(args) if term[0] == ARRAY else Struct(name_of(term), *args)
        enclosing.remove(id(term))
        return value

    def _list(self, term: Term) -> Any:
        items: list[Any] = KeyList() if self._is_in_key else []
        links: set[Var] = set()  # a list can be its own tail only through a variable
        while True:
            while type(term) is tuple:
                item, term = term
                items.append(item if type(item) is int else self.value(item))
            if type(term) is not Var or term.ref is None:
                if term != NIL:
                    return Struct(PARTIAL_LIST, items, self.value(term))
                is_string = self._strings and all(type(c) is str and len(c) == 1 for c in items)
                return String("".join(items)) if is_string else items
            if term in links:
                raise too_deep()
            links.add(term)
            term = term.ref

    def _map(self, mapping: Map) -> Any:
        stored, was_in_key = ordered_keys(mapping), self._is_in_key
        self._is_in_key = True
        keys = [self.value(from_key(key)) for key in stored]
        self._is_in_key = was_in_key
        values = [self.value(mapping.entries[key]) for key in stored]
        result: Any
        if all(type(v) is str and v == SET_MEMBER for v in values) and (values or was_in_key):
            result = frozenset(keys) if was_in_key else set(keys)
        elif was_in_key:
            raise ValueError("a map that is a key of another map has no Python value")
        else:
            result = dict(zip(keys, values, strict=True))
        if len(result) < len(keys):
            raise ValueError("a map has keys that Python takes as one, such as 1 and 1.0")
        return result
