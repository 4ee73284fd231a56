"""Turns a guard, which compares the planner's resource with something, into what it asks for.

Before:  current_resource(R), -(R, Cost, T), Estimate =< T
After:   R = 0, -(R, Cost, T), -(Estimate, T, Amount), $affords(Amount, 0)

The meaning is the same, but the planner learns how far short a failed guard fell. A test that the
resource is small, such as `R =< 3`, becomes the negation of a guard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import (
    And,
    Call,
    Clause,
    Goal,
    If,
    Name,
    Or,
    Reference,
    Term,
    Unify,
    Variable,
    conjunction,
    conjuncts,
    negation,
)
from picatlite.compiler.core.modules import Module
from picatlite.compiler.core.program import Program
from picatlite.syntax import tree

_RESOURCE = Name("current_resource", 0, True)
# Which operand of each comparison is the larger, and whether strictly.
_COMPARISONS = {">=": (0, 0), ">": (0, 1), "=<": (1, 0), "<=": (1, 0), "<": (1, 1)}


def with_guards_rewritten(program: Program, clause: Clause, head: Sequence[Variable]) -> Clause:
    if not any(map(is_planner, program.modules.values())):
        return clause
    goals = [*clause.guard.walk(), *clause.body.walk()]
    if not any(_reads_resource(program, goal) for goal in goals):
        return clause
    uses = Counter(head)
    for goal in goals:
        if not isinstance(goal, (And, Or, If)):
            uses.update(goal.variables)
    rewriter = _Rewriter(program, uses)
    return clause._replace(guard=rewriter.rewrite(clause.guard), body=rewriter.rewrite(clause.body))


def is_planner(module: Module) -> bool:
    """Whether a module, whatever its name, defines `current_resource() = '$resource'().`"""
    definition = module.definitions.get(_RESOURCE)
    match definition.rules if definition else None:
        case [tree.Rule(result=tree.Compound("$resource", ()), condition=None, body=None)]:
            return True
    return False


def _reads_resource(program: Program, goal: Goal) -> bool:
    match goal:
        case Call(callee=Reference(module, name)):
            return name == _RESOURCE and is_planner(program.modules[module])
    return False


def _builtin_name(goal: Goal) -> str:
    return goal.callee.name if isinstance(goal, Call) and isinstance(goal.callee, Builtin) else ""


class _Rewriter:
    def __init__(self, program: Program, uses: Counter[Variable]) -> None:
        self.program, self.uses = program, uses

    def rewrite(self, goal: Goal) -> Goal:
        if isinstance(goal, If):
            return If(*map(self.rewrite, (goal.condition, goal.then, goal.otherwise)))
        if isinstance(goal, Or):
            return Or([self.rewrite(branch) for branch in goal.subgoals], goal.site)
        if not isinstance(goal, And):
            return goal
        goals = [self.rewrite(conjunct) for conjunct in conjuncts(goal)]
        for n, conjunct in enumerate(goals):
            if isinstance(conjunct, Call) and _reads_resource(self.program, conjunct):
                if self._rewrite_comparison(goals, n + 1, conjunct.args[0]):
                    goals[n] = Unify(conjunct.args[0], 0)
        return conjunction(goals)

    def _rewrite_comparison(self, goals: list[Goal], start: int, resource: Term) -> bool:
        """Follow the resource through sums to the one comparison that uses it."""
        is_subtracted = False
        for n, goal in enumerate(goals[start:], start):
            if not isinstance(resource, Variable) or self.uses[resource] != 2:
                return False
            if resource not in goal.variables:
                continue
            name = _builtin_name(goal)
            if not isinstance(goal, Call) or goal.args.count(resource) != 1:
                return False
            position = goal.args.index(resource)
            if name in _COMPARISONS:
                goals[n] = self._guard(goal, position, is_subtracted)
                return True
            if len(goal.args) != 3 or name not in ("+", "-") or position == 2:
                return False
            is_subtracted ^= (name, position) == ("-", 1)
            resource = goal.args[2]
        return False

    def _guard(self, comparison: Call, position: int, is_subtracted: bool) -> Goal:
        """The operand at `position` has the resource added to it, or subtracted from it."""
        larger, is_strict = _COMPARISONS[_builtin_name(comparison)]
        own, other = comparison.args[position], comparison.args[1 - position]
        operands = [own, other] if is_subtracted else [other, own]
        amount, site = Variable("Amount"), comparison.site
        difference = Call(self.program.primitive("-", 2), [*operands, amount], site)
        affords = self.program.primitive("$affords", 2)
        if (position == larger) != is_subtracted:
            return And([difference, Call(affords, [amount, is_strict], site)])
        return And([difference, negation(Call(affords, [amount, 1 - is_strict], site), site)])
