"""Replays a plan by the domain's own definitions. It shares nothing with grounding or search."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence

from picatlite.pddl.definitions import (
    Action,
    Atom,
    Binding,
    Formula,
    Junction,
    Literal,
    Problem,
    atom_text,
    bound,
    formula_text,
    type_text,
)
from picatlite.pddl.expressions import Group, PddlError, Word, expected, file_text, parsed

# Some planners number their steps, as in `0: (move a b) [1]`.
_STEP_MARKS = re.compile(r"(?m)^[ \t]*(step[ \t]*)?[\d.]+:|\[[\d.]+\]")


class InvalidPlan(PddlError):
    """`step` counts from 1, and is None if it is the goal that fails."""

    def __init__(self, step: int | None, cause: str) -> None:
        super().__init__(cause)
        self.step = step


class _Refused(Exception):
    """Why an action cannot be taken."""


def cost_of_file(problem: Problem, file: str) -> float:
    steps = parsed(_STEP_MARKS.sub("", file_text(file)), file)
    for step in steps:
        if not (isinstance(step, Group) and step and all(isinstance(w, Word) for w in step)):
            raise expected("a step such as (action object ...)", step)
    try:
        return plan_cost(problem, [tuple(map(str, step)) for step in steps])
    except InvalidPlan as error:
        place = file if error.step is None else steps[error.step - 1].place
        raise InvalidPlan(error.step, f"{place}: {error}") from None


def plan_cost(problem: Problem, steps: Sequence[Atom]) -> float:
    facts = set(problem.facts)
    total: float = 0
    for number, step in enumerate(steps, 1):
        try:
            total += _take(step, problem, facts)
        except _Refused as cause:
            raise InvalidPlan(number, f"step {number}, {atom_text(step)}: {cause}") from None
    if unmet := unmet_part(problem.goal, {}, problem, facts):
        raise InvalidPlan(None, f"the goal {unmet} does not hold at the end of the plan")
    return total


def cost_text(cost: float) -> str:
    return str(cost) if isinstance(cost, int) else f"{cost:.12g}"


def holds(formula: Formula, binding: Binding, problem: Problem, facts: Container[Atom]) -> bool:
    if isinstance(formula, Literal):
        atom = bound(formula.atom, binding)
        return (atom[1] == atom[2] if atom[0] == "=" else atom in facts) == formula.is_positive
    if isinstance(formula, Junction):
        results = (holds(part, binding, problem, facts) for part in formula.parts)
        return all(results) if formula.is_and else any(results)
    inner = problem.bindings(formula.variables, binding)
    results = (holds(formula.body, each, problem, facts) for each in inner)
    return all(results) if formula.is_forall else any(results)


def unmet_part(formula: Formula, binding: Binding, problem: Problem, facts: Container[Atom]) -> str:
    """The smallest part of a condition that is to blame for its failure, or "" if it holds."""
    if isinstance(formula, Junction) and formula.is_and:
        cases = [(part, binding) for part in formula.parts]
    elif not isinstance(formula, (Literal, Junction)) and formula.is_forall:
        cases = [(formula.body, each) for each in problem.bindings(formula.variables, binding)]
    else:
        return "" if holds(formula, binding, problem, facts) else formula_text(formula, binding)
    return next(filter(None, (unmet_part(*case, problem, facts) for case in cases)), "")


def _take(step: Atom, problem: Problem, facts: set[Atom]) -> float:
    """Changes the facts, and returns the cost. Of actions that share a name, any may apply."""
    refusals = []
    for action in problem.domain.actions:
        if action.name == step[0]:
            try:
                return _apply(action, step[1:], problem, facts)
            except _Refused as refusal:
                refusals.append(refusal)
    raise refusals[0] if refusals else _Refused(f"the domain has no action {step[0]}")


def _apply(action: Action, arguments: Atom, problem: Problem, facts: set[Atom]) -> float:
    if len(arguments) != len(action.parameters):
        counts = f"{len(action.parameters)} argument(s), not {len(arguments)}"
        raise _Refused(f"{action.name} takes {counts}")
    for name, types in zip(arguments, action.parameters.values(), strict=True):
        if name not in problem.objects:
            raise _Refused(f"undeclared object {name}")
        if name not in problem.members(types):
            own = type_text(problem.objects[name])
            raise _Refused(f"{name} has type {own}, not {type_text(types)}")
    given = dict(zip(action.parameters, arguments, strict=True))
    if unmet := unmet_part(action.precondition, given, problem, facts):
        raise _Refused(f"the precondition {unmet} does not hold")
    adds: list[Atom] = []
    deletes: list[Atom] = []
    cost: float = 0
    for effect in action.effects:
        for binding in problem.bindings(effect.variables, given):
            if holds(effect.condition, binding, problem, facts):
                adds += [bound(atom, binding) for atom in effect.adds]
                deletes += [bound(atom, binding) for atom in effect.deletes]
                if problem.has_metric:
                    cost += sum(_amount(each, binding, problem) for each in effect.costs)
    facts.difference_update(deletes)
    facts.update(adds)
    return cost if problem.has_metric else 1


def _amount(cost: Atom | float, binding: Binding, problem: Problem) -> float:
    if not isinstance(cost, tuple):
        return cost
    if (term := bound(cost, binding)) not in problem.values:
        raise _Refused(f"its cost {atom_text(term)} has no value")
    return problem.values[term]
