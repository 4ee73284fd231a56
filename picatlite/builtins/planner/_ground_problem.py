"""A ground PDDL task as the terms that stdlib/pddl/any_domain.pi searches over."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from picatlite.builtins.planner._terms import atoms_of, term_of
from picatlite.engine.terms import ARRAY, Term, make_list
from picatlite.pddl.definitions import Problem
from picatlite.pddl.grounding import Change, Condition, Operator, ground
from picatlite.pddl.relaxation import Relaxation

_FEW_OPERATORS = 2  # it is as quick to test them as to branch


class GroundProblem:
    def __init__(self, problem: Problem) -> None:
        self.task = task = ground(problem)
        self.relaxation = Relaxation(task)
        self.tables, self.state_size = self.relaxation.tables(), len(task.facts) // 8 + 1
        self.start, self.goal = _bits(task.start), _condition(task.goal)

    def state_of(self, facts: Term) -> int:
        """Facts that cannot change, or do not matter to the goal, have no bit."""
        numbers = self.task.facts
        return _bits(numbers[atom] for atom in atoms_of(facts) if atom in numbers)

    @cached_property
    def operator_tree(self) -> Term:
        """Branches first on the facts that the most operators need."""
        operators = self.task.operators
        needs = [{n for n in each.precondition if type(n) is int and n >= 0} for each in operators]
        uses = Counter(fact for facts in needs for fact in facts)
        return _tree(
            [
                (sorted(facts, key=lambda fact: (uses[fact], fact)), _operator(operator))
                for facts, operator in zip(needs, operators, strict=True)
            ]
        )


def _tree(entries: list[tuple[list[int], Term]]) -> Term:
    """An entry is the facts that are still to be tested, the next one last, and an operator."""
    here: list[Term] = []
    below: dict[int, list[tuple[list[int], Term]]] = {}
    for entry in entries:
        if entry[0] and len(entries) > _FEW_OPERATORS:
            below.setdefault(entry[0].pop(), []).append(entry)
        else:
            here.append(entry[1])
    branches: list[Term] = [[ARRAY, 1 << fact, _tree(group)] for fact, group in below.items()]
    return [ARRAY, make_list(here), make_list(branches)]


def _bits(literals: Iterable[int]) -> int:
    """Those that are facts, and not complements."""
    bits = 0
    for literal in literals:
        if literal >= 0:
            bits |= 1 << literal
    return bits


def _condition(condition: Condition) -> Term:
    literals = [part for part in condition if isinstance(part, int)]
    choices = [make_list([*map(_condition, p)]) for p in condition if not isinstance(p, int)]
    return [ARRAY, _bits(literals), _bits([~each for each in literals]), make_list(choices)]


def _effect(change: Change) -> list[Term]:
    return [_bits(change.literals), _bits([~each for each in change.literals]), change.cost]


def _operator(operator: Operator) -> Term:
    step, precondition, (always, *others) = operator
    changes: list[Term] = [[ARRAY, _condition(each.condition), *_effect(each)] for each in others]
    return [ARRAY, _condition(precondition), term_of(step), *_effect(always), make_list(changes)]
