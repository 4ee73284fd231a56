"""Loads the words that the native back end wrote, and runs them."""

from __future__ import annotations

from sys import intern

from picatlite.engine.control import resume
from picatlite.engine.limits.sampling import resume_natively
from picatlite.engine.native._machine import Code, Primitive, Run
from picatlite.engine.native.bridge import Bridge
from picatlite.engine.sites import Site
from picatlite.engine.terms import RawTerm, Term, Var, make_list

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from picatlite.engine.facts import Relation

_TYPES = {"variable": Var, "real": float, "atom": str, "cell": tuple, "structure": list}


class NativeUnit:
    """As `Unit`: one compiled entry, loaded on a machine."""

    def __init__(self, bridge: Bridge, image: tuple[Any, ...], outputs: list[str]) -> None:
        self.outputs, self._bridge = outputs, bridge
        words, start, descriptions, facts, (site_starts, site_numbers, sites), changes_terms = image
        if changes_terms:
            bridge.core.expect_updates()
        self._sites: list[Any] = [*map(Site, sites), None]
        for name, rows in facts.items():
            self._relation(name).provide(list(map(self._row, rows)))
        self.pool = tuple([self._object(*description) for description in descriptions])
        by_word = [self._sites[number] for number in site_numbers]
        self.entry = Code(words, start, self.pool, site_starts, by_word)

    def start(self, inputs: Sequence[Term]) -> Run:
        """A search for the entry's answers, which `resume_natively` takes on to each."""
        return Run(self._bridge.core, self.entry, tuple(inputs))

    def run(self, inputs: Sequence[Term], k: Callable[[RawTerm], RawTerm]) -> RawTerm:
        search = self.start(inputs)
        while found := resume_natively(search):
            answer, is_last = found
            if is_last:
                return k, answer
            if resume(k(answer)):
                return True
        return None

    def _object(self, kind: str, *details: Any) -> object:
        match kind:
            case "atomic":
                return _interned(details[0])
            case "primitive":
                return Primitive(*details)
            case "term":
                return self._row(details[0])[0]
            case "type":
                return _TYPES[details[0]]
            case "site":
                return self._sites[details[0]]
            case "cases":
                return {key: number for number, key in enumerate(details)}
            case "index":
                return self._relation(details[0]).index(details[1])
            case "rows":
                return self._relation(details[0]).index(details[1]).rows
        from picatlite.engine.tabling.tables import Tables

        table: Any = self._bridge.machine.part(Tables).table(*details)
        return table.entries

    def _relation(self, name: Any) -> Relation:
        from picatlite.engine.facts import FactBase

        return self._bridge.machine.part(FactBase).relation(name)

    def _row(self, tokens: Sequence[Any]) -> tuple[Term, ...]:
        """Some terms, from a tuple of atomic ones or from a list in postfix order."""
        if type(tokens) is tuple:
            return tuple(map(_interned, tokens))
        terms: list[Term] = []
        for token in tokens:
            if type(token) is tuple:
                *parts, last = terms[-token[0] :]
                whole = [intern(token[1]), *parts, last] if token[1:] else make_list(parts, last)
                terms[-token[0] :] = [whole]
            else:
                terms.append(_interned(token))
        return tuple(map(self._bridge.core.copy, terms))


def _interned(value: Term) -> Term:
    """The machine compares two interned atoms by their addresses and hashes alone."""
    return intern(value) if type(value) is str else value
