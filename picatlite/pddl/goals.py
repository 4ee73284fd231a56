"""Writes a PDDL condition as Picat goals, in an order that binds and tests early."""

from __future__ import annotations

import re
from collections.abc import Iterable

from picatlite.pddl.definitions import (
    Atom,
    Formula,
    Junction,
    Literal,
    Quantified,
    Type,
    Variables,
    conjuncts,
    free_variables,
    negated,
)
from picatlite.pddl.naming import Names, capitalised, quoted, unused

_Scope = dict[str, str]  # the Picat name of each PDDL variable that has a value


class GoalWriter:
    """Writes the goals of one rule, in which no two variables may share a name."""

    def __init__(self, names: Names, taken: Iterable[str]) -> None:
        self._names, self._taken = names, set(taken)

    def variable(self, wanted: str) -> str:
        name = unused(capitalised(wanted), self._taken)
        self._taken.add(name)
        return name

    def search(
        self, variables: Variables, formula: Formula, scope: _Scope
    ) -> tuple[list[str], _Scope]:
        """Goals that find each binding of the variables under which the formula holds, and the
        scope after them.
        """
        inner = scope | {name: self.variable(name) for name in variables}
        waiting, unbound, goals = conjuncts(formula), dict(variables), []
        while waiting or unbound:
            tests = [part for part in waiting if unbound.keys().isdisjoint(free_variables(part))]
            sources = [part for part in waiting if _is_fact(part)]
            if tests:
                part = min(tests, key=lambda test: not isinstance(test, Literal))
                goals += self._test(part, inner)
            elif sources:
                part = min(sources, key=lambda source: self._rank(source, unbound))
                assert isinstance(part, Literal)
                goals += self._bind(part.atom, unbound, inner)
            else:
                name = next(iter(unbound))
                goals.append(f"{self._names.of_type(unbound.pop(name))}({inner[name]})")
                continue
            waiting.remove(part)
        return goals, inner

    def item(self, atom: Atom, scope: _Scope) -> str:
        """How the list of a predicate holds one of its facts."""
        arguments = _arguments(atom, scope)
        return arguments[0] if len(arguments) == 1 else f"{{{', '.join(arguments)}}}"

    def _rank(self, source: Formula, unbound: Variables) -> tuple[int, int]:
        """An index finds fixed facts from an argument, and the state holds few facts. Of those, a
        wide one comes first, since it leaves the others only to be tested. The fixed facts as a
        whole come last.
        """
        assert isinstance(source, Literal)
        name, *arguments = source.atom
        new = len(unbound.keys() & arguments)
        is_fixed, is_linked = name not in self._names.parts, new < len(set(arguments))
        return (0, new) if is_linked else (2, new) if is_fixed else (1, -new)

    def _bind(self, atom: Atom, unbound: Variables, scope: _Scope) -> list[str]:
        goals = [self._fact(atom, scope, "member")]
        for name, held in zip(atom[1:], self._names.held_types[atom[0]], strict=True):
            if name in unbound and not self._is_within(held, wanted := unbound.pop(name)):
                goals.append(f"{self._names.of_type(wanted)}({scope[name]})")
        return goals

    def _is_within(self, held: set[str], wanted: Type) -> bool:
        return all(set(wanted) & set(self._names.domain.ancestry((each,))) for each in held)

    def _fact(self, atom: Atom, scope: _Scope, lookup: str) -> str:
        if (part := self._names.parts.get(atom[0])) is None:
            return call(self._names.of_predicate(atom[0]), _arguments(atom, scope))
        return f"{lookup}({self.item(atom, scope)}, {part})" if atom[1:] else f"{part} == true"

    def _test(self, formula: Formula, scope: _Scope) -> list[str]:
        if isinstance(formula, Junction):
            if formula.is_and:
                return self.search({}, formula, scope)[0]
            options = [", ".join(self._test(part, scope)) or "true" for part in formula.parts]
            return [f"once(({' ; '.join(options)}))" if options else "fail"]
        if isinstance(formula, Quantified):
            body = negated(formula.body) if formula.is_forall else formula.body
            goals = ", ".join(self.search(formula.variables, body, scope)[0]) or "true"
            return [f"not ({goals})" if formula.is_forall else f"once(({goals}))"]
        if formula.atom[0] == "=":
            return [
                (" == " if formula.is_positive else " !== ").join(_arguments(formula.atom, scope))
            ]
        goal = self._fact(formula.atom, scope, "membchk")
        if formula.is_positive:
            return [goal]
        return [re.sub(" == true$", " == false", goal) if " == " in goal else f"not {goal}"]


def call(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


def _arguments(atom: Atom, scope: _Scope) -> list[str]:
    return [scope.get(name) or quoted(name) for name in atom[1:]]


def _is_fact(formula: Formula) -> bool:
    return isinstance(formula, Literal) and formula.is_positive and formula.atom[0] != "="
