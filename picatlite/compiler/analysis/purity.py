"""Decides whether a planning model could tell in what order its states are expanded.

It cannot if `action`, `final` and `heuristic` have no side effects, and `action` uses the resource
only in guards whose failure does nothing but drop the successor. The check follows every call from
those three. What it cannot prove harmless counts as a side effect: a goal that the source does not
show, for one, or a change to a map that the model did not make itself.
"""

from __future__ import annotations

from collections.abc import Sequence

from picatlite.builtins import abilities as can
from picatlite.builtins import registry
from picatlite.builtins.registry import Builtin
from picatlite.compiler.analysis.higher_order import called_parameters
from picatlite.compiler.analysis.written_goals import MAX_CONTEXTS, Written, cannot_apply, known_of
from picatlite.compiler.core.clauses import (
    And,
    Call,
    Callee,
    Cut,
    Facts,
    Goal,
    If,
    Loop,
    MetaCall,
    Name,
    Or,
    Procedure,
    Term,
    Unify,
    Variable,
    variables_of,
)
from picatlite.compiler.core.program import GLOBAL, Program
from picatlite.syntax.named_tuples import NamedTuple

_ACTION = Name("action", 4, False)
_FINALS = [Name("final", 3, False), Name("final", 1, False)]
_HEURISTIC = Name("heuristic", 1, True)
_SEQUENCE = Name("sequence", 2, False)

# What is known of each variable that has occurred so far: a `Written`, the `makes` of the built-in
# that has just made its value, or None. Any other variable is still unbound.
_Value = object
_Known = dict[Variable, _Value]


class Verdict(NamedTuple):
    is_pure: bool
    # Whether a `:=` might reach a state. That throws, provided that the state is hash-consed.
    may_update_states: bool


def check_model(program: Program) -> Verdict:
    check = _Check(program)
    for names in ([_ACTION], _FINALS, [_HEURISTIC]):
        for name in names:
            if callee := program.export(GLOBAL, name):
                check.call(callee, [None] * (name.arity + name.is_function), name == _ACTION)
                break
        else:  # the planner calls these two even if the source does not define them
            check.has_effect |= check.may_gain_rules and names != [_HEURISTIC]
    check.finish()
    is_impure = check.has_effect or (check.reads_shared_map and check.updates_unknown_term)
    is_pure = not is_impure and not program.export(GLOBAL, _SEQUENCE)
    return Verdict(is_pure, check.updates_unknown_term)


def is_pure(program: Program, procedure: Procedure) -> bool:
    """Whether it has no side effect, and calls only what the call graph shows."""
    check = _Check(program)
    check.call(procedure, [None] * len(procedure.parameters), is_monotone=False)
    check.finish()
    return not (check.has_effect or check.updates_unknown_term or check.has_meta_call)


class _Check:
    """A goal is *monotone* if its failure can only remove answers of `action`, never add one."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.has_effect = self.reads_shared_map = self.updates_unknown_term = False
        self.has_meta_call = False
        # Whether a predicate that has no rules yet may get some from `cl`.
        self.may_gain_rules = program.survey.allows(can.LOAD_CODE)
        self._contexts: dict[Procedure, set[tuple[tuple[_Value, ...], bool]]] = {}
        self._pending: list[tuple[Procedure, tuple[_Value, ...], bool]] = []

    def call(self, callee: Callee, args: Sequence[_Value], is_monotone: bool) -> None:
        target = self._program.expanded(callee)
        if isinstance(target, Builtin):
            self._builtin(target, args, is_monotone)
        elif isinstance(target, Facts):
            self.has_effect |= self.may_gain_rules and not target.is_final
        else:
            self._schedule(target, args, is_monotone)

    def finish(self) -> None:
        while self._pending and not self.has_effect:
            self._procedure(*self._pending.pop())

    def _builtin(self, builtin: Builtin, args: Sequence[_Value], is_monotone: bool) -> None:
        if builtin.name == "$affords":
            self.has_effect |= not is_monotone
        elif builtin.name == "$undefined":
            self.has_effect |= self.may_gain_rules
        elif builtin.abilities & (can.DELAY_GOALS | can.LOAD_CODE):
            self.has_effect = True
        elif builtin.abilities & can.UPDATE_TERMS:
            self.updates_unknown_term |= args[0] is None
        elif builtin.effect == registry.READS_STORE:
            self.reads_shared_map = True
        elif builtin.effect == registry.UPDATES:
            self.has_effect |= args[0] != registry.NEW_COLLECTION
        else:
            self.has_effect |= builtin.effect not in (registry.PURE, registry.BINDS)

    def _schedule(self, procedure: Procedure, args: Sequence[_Value], is_monotone: bool) -> None:
        contexts = self._contexts.setdefault(procedure, set())
        if len(contexts) >= MAX_CONTEXTS:
            args = [None] * len(args)
        elif not called_parameters(self._program, procedure):
            args = [None if isinstance(value, Written) else value for value in args]
        if (context := (tuple(args), is_monotone)) not in contexts:
            contexts.add(context)
            self._pending.append((procedure, *context))

    def _procedure(self, procedure: Procedure, args: Sequence[_Value], is_monotone: bool) -> None:
        has_cut = any(isinstance(goal, Cut) for goal in procedure.goals())
        is_monotone &= not procedure.table_modes and not has_cut
        for clause in procedure.clauses:
            if cannot_apply(clause, args):
                continue
            known: _Known = dict.fromkeys(variables_of(clause.patterns))
            known.update(zip(procedure.parameters, args, strict=True))
            result = procedure.parameters[-1] if procedure.name.is_function else None
            self._goal(clause.guard, known, result, is_monotone and not clause.commits)
            self._goal(clause.body, known, result, is_monotone)

    def _goal(self, goal: Goal, known: _Known, result: Variable | None, is_monotone: bool) -> None:
        """`result` is the enclosing function's, which is unbound until one goal names its value."""
        if isinstance(goal, Unify):
            if goal.left is result and isinstance(goal.right, Variable):
                return
            left, right = self._value(goal.left, known), self._value(goal.right, known)
            _learn(goal.left, right, known)
            _learn(goal.right, left, known)
        elif isinstance(goal, Call):
            self.call(goal.callee, [self._value(arg, known) for arg in goal.args], is_monotone)
            if isinstance(goal.callee, Builtin) and goal.callee.makes:
                _learn(goal.args[-1], goal.callee.makes, known)
        elif isinstance(goal, MetaCall):
            self._meta_call(goal, known)
        elif isinstance(goal, And):
            for subgoal in goal.subgoals:
                self._goal(subgoal, known, result, is_monotone)
            return
        elif isinstance(goal, If):
            self._goal(goal.condition, passed := dict(known), result, False)
            self._goal(goal.then, passed, result, is_monotone)
            self._goal(goal.otherwise, dict(known), result, is_monotone)
        elif isinstance(goal, Loop):
            bound: _Known = dict.fromkeys([goal.item, *goal.carried, *goal.variables])
            self._goal(goal.body, bound | known, result, is_monotone)
        else:
            for subgoal in goal.subgoals:
                self._goal(subgoal, dict(known), result, is_monotone and isinstance(goal, Or))
        for variable in goal.variables:
            known.setdefault(variable, None)

    def _meta_call(self, goal: MetaCall, known: _Known) -> None:
        target, self.has_meta_call = self._value(goal.target, known), True
        if isinstance(target, Written) and not self.may_gain_rules:
            extra = [self._value(arg, known) for arg in goal.args]
            name, args = target.called_with(extra, goal.is_function)
            if callee := self._program.resolve_anywhere(name):
                self.call(callee, args, is_monotone=False)
                return
        self.has_effect = True

    def _value(self, term: Term, known: _Known) -> _Value:
        return known_of(term, known.get, self._program.survey.updates)


def _learn(term: Term, value: _Value, known: _Known) -> None:
    if isinstance(term, Variable):
        known.setdefault(term, value)
