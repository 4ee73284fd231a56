"""Asks the user's model about one state at a time, as the planner would, in a sandbox."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from typing import NamedTuple

from picatlite.builtins.planner.planning import signed_cost
from picatlite.builtins.planner.probes import Probes
from picatlite.compiler.analysis.purity import check_model
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import Definition, Module
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.searches.coverage import (
    ACTION,
    FINALS,
    UNCOMMITTED_ACTION,
    Coverage,
    ProbedDefinition,
    ProbedRule,
)
from picatlite.diagnostics.searches.sandbox import Sandbox
from picatlite.driver.loader import Loader
from picatlite.engine.arithmetic import number
from picatlite.engine.control import resume
from picatlite.engine.terms import ARRAY, Term, Thrown, Var, split_list
from picatlite.engine.terms.copying import fresh_copy, variables_of
from picatlite.engine.terms.trail import undo
from picatlite.syntax import tree

HEURISTIC = Name("heuristic", 1, True)
_SEQUENCE = Name("sequence", 2, False)

# One goal serves every question, so that the model is compiled once. A search of its own gives the
# model `current_resource()` and the like.
_GOAL = """
    '$begin_search'([], 0, {{'$new_state_store'(false), '$new_vector'()}}),
    '$enter_state'(State, Visit),
    (   Question == ending -> {final}, Answer = [Cost]
    ;   Question == estimate -> Answer = [{heuristic}]
    ;   (Question == demands -> '$note_guards' ; true),
        (   {sequence}, glb.'{action}'(State, Next, Action, Cost),
            Answer = [Next, Action, Cost, '$required_by_guards'()]
        ;   '$least_shortfall'(_), Answer = []
        )
    )
"""


class Visit(NamedTuple):
    """A state, the resource left there, and the actions that led there, latest first."""

    state: Term
    left: float
    actions: Term
    spent: float


class Move(NamedTuple):
    """An answer of action/4."""

    next: Term
    action: Term
    cost: float
    required: float  # the least resource that passes the model's tests of `current_resource()`
    rule: ProbedRule | None  # unknown if action/4 is only facts that were loaded
    committed: ProbedRule | None  # the first rule with `=>` that applied


class Unbound(NamedTuple):
    """An argument of action/4 that a rule left unbound, or with an unbound variable in it."""

    position: int
    value: Term
    is_whole: bool
    names: list[str]  # of the rule's variables that stand for what is unbound
    state: Term


class Model:
    """`uncommitted` has rules of the program whose `=>` is to be read as `?=>`."""

    def __init__(
        self, original: Loader, probes_helpers: bool = True, uncommitted: Sequence[tree.Rule] = ()
    ) -> None:
        self._original, self.coverage = original, Coverage(probes_helpers)
        self.sandbox = Sandbox(
            original, lambda module: self.coverage.rewrite(_relaxed(module, uncommitted))
        )
        self.sandbox.machine.part(Probes).listener = self.coverage.record
        self.program = original.builder.program
        definitions = self.program.modules[GLOBAL].definitions
        self.heuristic: Definition | None = definitions.get(HEURISTIC)
        self.has_final_actions = FINALS[0] in definitions
        probed = self.coverage.definitions
        self.action: ProbedDefinition | None = probed.get((GLOBAL, ACTION))
        self.final = probed.get((GLOBAL, FINALS[0 if self.has_final_actions else 1]))
        self.unbound: dict[tuple[ProbedRule, int], Unbound] = {}
        self.bad_cost: tuple[ProbedRule, Term, Term] | None = None  # with a state, and the cost
        self.ignores_commits = False  # whether each `=>` of action/4 is read as `?=>`
        self._goal_parts = {
            "final": "glb.final(State, _, Cost)"
            if self.has_final_actions
            else "glb.final(State), Cost = 0",
            "heuristic": "glb.heuristic(State)" if self.heuristic else "0",
            "sequence": "glb.sequence(Visit[2], Action)" if _SEQUENCE in definitions else "true",
        }

    @property
    def has_effects(self) -> bool:
        return not check_model(self.program).is_pure

    def without_commits(self, rules: Sequence[tree.Rule]) -> Model:
        return Model(self._original, probes_helpers=False, uncommitted=rules)

    def ending(self, visit: Visit) -> float | None:
        """The least cost of finishing in this state, or None if it is not final."""
        costs: list[float] = []
        self._ask("ending", visit, lambda answer: costs.append(number(answer[0], "-")))
        return min(costs, default=None)

    def estimate(self, visit: Visit) -> float | None:
        """None if the heuristic fails."""
        values: list[float] = []
        self._ask("estimate", visit, lambda answer: values.append(number(answer[0], "-")))
        return values[0] if values else None

    def moves(self, visit: Visit, most: int) -> tuple[list[Move], bool]:
        """The first moves from a state, and whether more resource might allow others."""
        return self._moves("moves", visit, most)

    def unaffordable_moves(self, visit: Visit, most: int) -> list[Move]:
        was_counting, self.coverage.is_counting = self.coverage.is_counting, False
        try:
            moves, _ = self._moves("demands", visit, most)
        finally:
            self.coverage.is_counting = was_counting
        return [move for move in moves if move.required > visit.left]

    def _moves(self, question: str, visit: Visit, most: int) -> tuple[list[Move], bool]:
        coverage, moves, wants_more = self.coverage, list[Move](), False

        def take(answer: list[Term]) -> bool | None:
            nonlocal wants_more
            if not answer:
                wants_more = True
                return None
            self._note_unbound(answer[:3], visit.state)
            next_state, action, cost, required = map(fresh_copy, answer)
            if coverage.ended and not (isinstance(cost, (int, float)) and cost >= 0):
                self._note_if_bad(coverage.ended, visit.state, cost)
            amounts = signed_cost(cost, action), number(required, "-")
            moves.append(Move(next_state, action, *amounts, coverage.ended, coverage.committed))
            return len(moves) >= most or None

        coverage.ended = coverage.committed = None
        self._ask(question, visit, take)
        return moves, wants_more

    def _note_if_bad(self, rule: ProbedRule, state: Term, cost: Term) -> None:
        with suppress(Thrown):
            if number(cost, "-") >= 0:  # a term such as `$(1 + 2)` will do
                return
        self.bad_cost = self.bad_cost or (rule, state, cost)

    def _note_unbound(self, outputs: list[Term], state: Term) -> None:
        rule = self.coverage.ended
        for position, value in enumerate(outputs, 1):
            if rule and (rule, position) not in self.unbound and (free := variables_of(value)):
                if not variables_of(state):  # or the fault is an earlier rule's, if it is one
                    values = split_list(self.coverage.values)[0]
                    pairs = zip(rule.probes[-1].names, values, strict=True)
                    names = [name for name, term in pairs if type(term) is Var and term in free]
                    found = Unbound(position, fresh_copy(value), type(value) is Var, names, state)
                    self.unbound[rule, position] = found

    def _ask(self, question: str, visit: Visit, take: Callable[[list[Term]], bool | None]) -> None:
        """`take` is given each answer while its bindings stand, and returns True to stop."""
        action = UNCOMMITTED_ACTION if self.ignores_commits else ACTION
        goal = _GOAL.format(action=action.name, **self._goal_parts)
        unit = self.sandbox.loader.query(goal, ["Question", "State", "Visit"])
        position, trail = unit.outputs.index("Answer"), self.sandbox.machine.trail

        def take_answer(values: Term) -> bool | None:
            return take(split_list(split_list(values)[0][position])[0])

        mark = len(trail)
        try:
            resume(unit.run([question, visit.state, [ARRAY, *visit[1:]]], take_answer))
        finally:
            undo(trail, mark)


def _relaxed(module: Module, rules: Sequence[tree.Rule]) -> Module:
    result, chosen = copy(module), set(map(id, rules))
    result.definitions = dict(module.definitions)
    for name, definition in module.definitions.items() if chosen else ():
        result.definitions[name] = own = copy(definition)
        own.rules = [
            rule._replace(arrow="?=>") if id(rule) in chosen else rule for rule in own.rules
        ]
    return result
