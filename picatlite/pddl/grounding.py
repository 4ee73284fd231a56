"""Turns a problem into operators without variables, over numbered facts.

Only the operators are made that can be reached if nothing is ever deleted, and only those are kept
that can contribute to the goal. A disjunction stays one, as multiplying it out may take
exponential room.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from picatlite.pddl.definitions import (
    Action,
    Atom,
    Binding,
    Formula,
    Junction,
    Literal,
    Problem,
    bound,
)
from picatlite.pddl.matching import Matcher

# A conjunction. Each part is a fact's number, its complement ~number if the fact must be false, or
# a disjunction, which is a tuple of conditions. A condition that cannot hold is None.
Condition = tuple["int | tuple[Condition, ...]", ...]
_NEVER: Condition = ((),)


class Change(NamedTuple):
    condition: Condition
    literals: list[int]  # the facts that it adds, and the complements of those that it deletes
    cost: float


class Operator(NamedTuple):
    step: Atom
    precondition: Condition
    changes: list[Change]  # the first, and only the first, has no condition


class Task(NamedTuple):
    facts: dict[Atom, int]  # numbered from 0
    start: list[int]
    goal: Condition
    operators: list[Operator]


def ground(problem: Problem) -> Task:
    grounder = _Grounder(problem)
    operators = grounder.reachable_operators()
    goal = grounder.condition(problem.goal, {})
    start = {grounder.numbers[atom] for atom in problem.facts if atom in grounder.numbers}
    task = Task(grounder.numbers, sorted(start), _NEVER if goal is None else goal, operators)
    changed = {each for op in operators for change in op.changes for each in change.literals}
    # A fact keeps its first value unless some operator can reverse it.
    varying = {n for n in task.facts.values() if (~n if n in start else n) in changed}
    if len(varying) < len(task.facts):
        task = _restricted(task, varying, task.operators)
    return _restricted(task, *_relevant(task))


def literals_in(condition: Condition) -> Iterator[int]:
    for part in condition:
        if isinstance(part, int):
            yield part
        else:
            for option in part:
                yield from literals_in(option)


def _all_of(conditions: Iterable[Condition | None]) -> Condition | None:
    parts: list[int | tuple[Condition, ...]] = []
    for condition in conditions:
        if condition is None:
            return None
        parts += condition
    return tuple(dict.fromkeys(parts))


def _any_of(conditions: Iterable[Condition | None]) -> Condition | None:
    options: dict[Condition, None] = {}
    for condition in conditions:
        if condition == ():
            return ()
        if condition is not None:
            options[condition] = None
    return (tuple(options),) if len(options) > 1 else next(iter(options), None)


class _Grounder:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._changing = set(problem.domain.changing)
        self.numbers: dict[Atom, int] = {}

    def reachable_operators(self) -> list[Operator]:
        problem, matcher = self._problem, Matcher(self._problem)
        pending, reached = list(problem.facts), set(problem.facts)
        operators: dict[tuple[int, Atom], Operator | None] = {}

        def take(matches: Iterable[tuple[int, Binding]]) -> None:
            for number, binding in matches:
                action = problem.domain.actions[number]
                step = (action.name, *map(binding.__getitem__, action.parameters))
                if (number, step) not in operators:
                    adds: list[Atom] = []
                    operators[number, step] = made = self._operator(action, step, binding, adds)
                    for atom in adds if made else ():
                        if atom not in reached:
                            reached.add(atom)
                            pending.append(atom)

        take(matcher.initial_matches())
        for fact in pending:
            take(matcher.add(fact))
        return [operator for operator in operators.values() if operator]

    def condition(self, formula: Formula, binding: Binding) -> Condition | None:
        if isinstance(formula, Literal):
            atom = bound(formula.atom, binding)
            if atom[0] in self._changing:
                number = self.numbers.setdefault(atom, len(self.numbers))
                return (number if formula.is_positive else ~number,)
            is_true = atom[1] == atom[2] if atom[0] == "=" else atom in self._problem.facts
            return () if is_true == formula.is_positive else None
        if isinstance(formula, Junction):
            parts = (self.condition(part, binding) for part in formula.parts)
            return _all_of(parts) if formula.is_and else _any_of(parts)
        inner = self._problem.bindings(formula.variables, binding)
        parts = (self.condition(formula.body, each) for each in inner)
        return _all_of(parts) if formula.is_forall else _any_of(parts)

    def _operator(
        self, action: Action, step: Atom, given: Binding, added: list[Atom]
    ) -> Operator | None:
        """Also puts what it may add in `added`."""
        problem, numbers = self._problem, self.numbers
        if (precondition := self.condition(action.precondition, given)) is None:
            return None
        changes = [Change((), [], 0 if problem.has_metric else 1)]
        for effect in action.effects:
            bindings = problem.bindings(effect.variables, given) if effect.variables else [given]
            for binding in bindings:
                if (condition := self.condition(effect.condition, binding)) is None:
                    continue
                amounts = [
                    problem.values.get(bound(each, binding)) if isinstance(each, tuple) else each
                    for each in (effect.costs if problem.has_metric else ())
                ]
                if None in amounts:  # an action does not apply where its cost has no value
                    if (unless := _negation(condition)) is None:
                        return None
                    precondition += unless
                    continue
                adds = [bound(atom, binding) for atom in effect.adds]
                added += adds
                literals = [numbers.setdefault(atom, len(numbers)) for atom in adds]
                for atom in effect.deletes:
                    literals.append(~numbers.setdefault(bound(atom, binding), len(numbers)))
                changes.append(Change(condition, literals, sum(filter(None, amounts))))
        return Operator(step, precondition, _merged(changes))


def _negation(condition: Condition) -> Condition | None:
    return _any_of(
        (~part,) if isinstance(part, int) else _all_of(map(_negation, part)) for part in condition
    )


def _merged(changes: list[Change]) -> list[Change]:
    """One change for each condition. Where a fact is both added and deleted, it is added."""
    merged: dict[Condition, Change] = {}
    for change in changes:
        if other := merged.get(change.condition):
            change = Change(other[0], other.literals + change.literals, other.cost + change.cost)
        merged[change.condition] = change
    return [
        Change(condition, [n for n in literals if n >= 0 or ~n not in literals], cost)
        for condition, literals, cost in merged.values()
    ]


def _relevant(task: Task) -> tuple[set[int], list[Operator]]:
    """The facts that the goal depends on, and the operators that can change one for the better."""
    makers: dict[int, list[int]] = defaultdict(list)
    wanted = list(literals_in(task.goal))
    for number, operator in enumerate(task.operators):
        for change in operator.changes:
            for literal in change.literals:
                makers[literal].append(number)
    seen, useful = set(wanted), set()
    for literal in wanted:
        for number in makers[literal]:
            if number not in useful:
                useful.add(number)
                _, precondition, changes = task.operators[number]
                needed = list(literals_in(precondition))
                for change in changes[1:]:  # it may be as important to avoid one as to trigger it
                    needed += [each for n in literals_in(change.condition) for each in (n, ~n)]
                wanted += [each for each in needed if each not in seen]
                seen.update(needed)
    return {max(each, ~each) for each in seen}, [task.operators[n] for n in sorted(useful)]


def _restricted(task: Task, kept: set[int], operators: list[Operator]) -> Task:
    """Renumbers the kept facts. In a condition, any other fact has its first value."""
    renamed = {old: new for new, old in enumerate(sorted(kept))}
    renamed |= {~old: ~new for old, new in renamed.items()}
    start = set(task.start)

    def restricted(condition: Condition) -> Condition | None:
        parts: list[int | tuple[Condition, ...]] = []
        for part in condition:
            if not isinstance(part, int):
                if (inner := _any_of(map(restricted, part))) is None:
                    return None
                parts += inner
            elif part in renamed:
                parts.append(renamed[part])
            elif (part not in start) if part >= 0 else (~part in start):
                return None
        return tuple(parts)

    remaining = []
    for step, precondition, changes in operators:
        if (needed := restricted(precondition)) is not None:
            left: list[Change] = []
            for condition, literals, cost in changes:
                literals = [renamed[each] for each in literals if each in renamed]
                if (when := restricted(condition)) is not None and (literals or cost or not left):
                    left.append(Change(when, literals, cost))
            remaining.append(Operator(step, needed, _merged(left) if len(left) > 1 else left))
    goal = restricted(task.goal)
    facts = {atom: renamed[number] for atom, number in task.facts.items() if number in kept}
    first = [renamed[number] for number in task.start if number in kept]
    return Task(facts, first, _NEVER if goal is None else goal, remaining)
