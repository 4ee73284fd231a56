"""Finds the bindings of an action's parameters, as the facts that it needs come within reach."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from picatlite.pddl.definitions import Action, Atom, Binding, Literal, Problem, bound, conjuncts

_Index = dict[Atom, list[Atom]]  # the facts of a predicate, by their arguments at some positions


class Matcher:
    """Considers only the plain facts among the preconditions, and the types."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._indexes: dict[str, dict[tuple[int, ...], _Index]] = defaultdict(dict)
        # For each predicate, the joins that a new fact of it starts.
        self._joins: dict[str, list[tuple[int, list[_Step]]]] = defaultdict(list)
        self._free: list[dict[str, tuple[str, ...]]] = []  # what no such fact binds, by action
        self._unconditional: list[int] = []
        for number, action in enumerate(problem.domain.actions):
            atoms = _needed_atoms(action)
            mentioned = {name for atom in atoms for name in atom}
            self._free.append({v: t for v, t in action.parameters.items() if v not in mentioned})
            for first in atoms:
                self._joins[first[0]].append((number, self._join(action, first, atoms)))
            if not atoms:
                self._unconditional.append(number)

    def initial_matches(self) -> Iterable[tuple[int, Binding]]:
        """The number and a binding of each action that needs no fact."""
        for number in self._unconditional:
            yield from ((number, each) for each in self._problem.bindings(self._free[number], {}))

    def add(self, fact: Atom) -> Iterable[tuple[int, Binding]]:
        """The matches that this fact completes. One may come several times."""
        for positions, index in self._indexes[fact[0]].items():
            index.setdefault(tuple([fact[place] for place in positions]), []).append(fact)
        for number, (first, *others) in self._joins[fact[0]]:
            is_alike = all(fact[p] == name for p, name in zip(*first.known, strict=True))
            bindings = first.extended({}, [fact]) if is_alike else []
            for step in others:
                if not bindings:
                    break
                index, key = step.index, step.known[1]
                bindings = [
                    longer
                    for binding in bindings
                    if (facts := index.get(bound(key, binding)))
                    for longer in step.extended(binding, facts)
                ]
            for binding in bindings:
                if free := self._free[number]:
                    yield from ((number, each) for each in self._problem.bindings(free, binding))
                else:
                    yield number, binding

    def _join(self, action: Action, first: Atom, atoms: list[Atom]) -> list[_Step]:
        known: set[str] = set()

        def openness(atom: Atom) -> tuple[bool, bool, int]:
            unknown = {name for name in atom if name in action.parameters} - known
            return bool(unknown), known.isdisjoint(atom), len(unknown)

        steps: list[_Step] = []
        waiting = list(atoms)
        while waiting:
            atom = min(waiting, key=openness) if steps else first
            waiting.remove(atom)
            step = _Step(atom, known, action, self._problem)
            if steps:
                step.index = self._indexes[atom[0]].setdefault(step.known[0], {})
            steps.append(step)
            known.update(name for name in atom if name in action.parameters)
        return steps


class _Step:
    """One atom of a join, given the variables that the atoms before it have bound."""

    def __init__(self, atom: Atom, known: set[str], action: Action, problem: Problem) -> None:
        unknown = action.parameters.keys() - known
        positions = tuple(place for place in range(1, len(atom)) if atom[place] not in unknown)
        self.known = positions, tuple(atom[place] for place in positions)
        self.index: _Index = {}
        self._outputs = [
            (place, name, problem.members(action.parameters[name]))
            for place, name in enumerate(atom)
            if name in unknown
        ]

    def extended(self, binding: Binding, facts: list[Atom]) -> list[Binding]:
        if not self._outputs:
            return [binding]
        found = []
        for fact in facts:
            longer = binding.copy()
            for place, name, members in self._outputs:
                value = fact[place]
                if value not in members or longer.setdefault(name, value) != value:
                    break
            else:
                found.append(longer)
        return found


def _needed_atoms(action: Action) -> list[Atom]:
    literals = [part for part in conjuncts(action.precondition) if isinstance(part, Literal)]
    return list({each.atom: None for each in literals if each.is_positive and each.atom[0] != "="})
