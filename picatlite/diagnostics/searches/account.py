"""Decides what to search again after a search, and what to tell of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

from picatlite.builtins.planner.probes import Unrepeatable
from picatlite.diagnostics.excerpts import SourceLines
from picatlite.diagnostics.searches import commits, growth, rules
from picatlite.diagnostics.searches.findings import Finding, amount, counted, laid_out, written
from picatlite.diagnostics.searches.heuristics import overestimate, overestimating_test
from picatlite.diagnostics.searches.model import Model
from picatlite.diagnostics.searches.outcome import Outcome
from picatlite.diagnostics.searches.picture import dot_source
from picatlite.diagnostics.searches.space import Budget, Edge, Space, exceeds
from picatlite.driver.loader import Loader
from picatlite.engine.search.planner import NO_LIMIT
from picatlite.engine.terms import Thrown, Var
from picatlite.engine.terms.printing import abbreviate
from picatlite.syntax.source_error import SourceError

# For each of the few searches behind an account: one that was asked for, one that comes with a
# failure, and one that delays the end of a run that is over its limit already.
_ASKED_FOR, _AFTER_FAILURE, _AFTER_LIMIT = Budget(10_000, 3), Budget(2000, 1), Budget(1000, 0.4)


class Account:
    """The account of a loader's last search. Nothing is searched until it is needed."""

    def __init__(self, loader: Loader, is_asked_for: bool = False, limit: float = math.inf) -> None:
        """`limit` is the caller's own, if it refuses some plans that the search may return."""
        self._loader, self._outcome = loader, Outcome(loader.machine, limit)
        unasked = _AFTER_FAILURE if self._outcome.has_ended else _AFTER_LIMIT
        self._budget = _ASKED_FOR if is_asked_for and self._outcome.has_ended else unasked
        self.is_told = False

    def report(self, colour: bool = False, goal_text: str = "") -> str:
        self.is_told, outcome = True, self._outcome
        if not outcome.has_ended:
            findings = self._of_stopped_search()
        else:
            findings = self._of_failure() if outcome.cost is None else self._of_plan(outcome.cost)
        told: list[Finding] = []
        try:
            for finding in findings:
                told += [finding] if finding and finding not in told else []
        except SourceError:  # the run was cached, and a module of it has been edited since
            pass
        return laid_out(told, SourceLines(self._loader, goal_text), colour)

    def picture(self) -> str:
        """In the DOT language."""
        return dot_source(self._space, self._plan or [], self._plan is not None)

    @cached_property
    def _model(self) -> Model:
        return Model(self._loader, probes_helpers=self._outcome.has_ended)

    @cached_property
    def _space(self) -> Space:
        """As far as the budget goes, the states that the search reached."""
        outcome = self._outcome
        if outcome.cost is not None and outcome.is_bounded:
            return self._searched(outcome.cost, uses_heuristic=True)
        return self._searched(outcome.limit, outcome.is_bounded)

    @cached_property
    def _plan(self) -> list[Edge] | None:
        return None if self._outcome.cost is None else self._space.follow(self._outcome.steps())

    def _empty_space(self, bound: float, uses_heuristic: bool) -> Space:
        start = self._model.sandbox.imported(self._outcome.start)
        return Space(self._model, start, self._budget, bound, uses_heuristic)

    def _searched(self, bound: float, uses_heuristic: bool) -> Space:
        space = self._empty_space(bound, uses_heuristic)
        space.explore(space.cheapest_first)
        return space

    def _of_plan(self, cost: float) -> Iterator[Finding | None]:
        outcome, space = self._outcome, self._space
        text = (
            f"The search found a plan of {counted(len(outcome.actions or ()), 'action')}, "
            f"which costs {amount(cost)}. It made {counted(outcome.expansions, 'expansion')}."
        )
        if self._plan is None:
            yield from [Finding(text), _unrepeatable(space)]
            return
        blind = self._searched(NO_LIMIT, False) if outcome.is_bounded else space
        states = counted(max(len(blind.nodes), len(space.nodes)), "state")
        findings = list(filter(None, self._doubts(cost, blind)))
        verdict = "this:" if findings else "no slip."
        yield Finding(f"{text} A second search, of {states}, shows {verdict}")
        yield from findings

    def _doubts(self, cost: float, blind: Space) -> Iterator[Finding | None]:
        """About a model that has a plan. `blind` was searched without its heuristic."""
        outcome, model, space = self._outcome, self._model, self._space
        least = blind.plan_cost
        if least is not None and exceeds(cost, least):
            hint = "" if outcome.is_optimal else "best_plan finds the cheapest."
            yield Finding(f"There is a cheaper plan, which costs {amount(least)}.", hint=hint)
        if outcome.is_bounded:
            yield overestimate(blind) or overestimate(space) or overestimating_test(blind)
        yield from rules.unbound_outputs(model)
        yield from rules.idle_actions(blind)
        yield growth.reordered_states(blind)

    def _of_failure(self) -> Iterator[Finding | None]:
        outcome, model, space = self._outcome, self._model, self._space
        has_shrunk = space.is_complete and len(space.nodes) < (outcome.states or 0)
        if space.obstacle or space.goal or (has_shrunk and model.has_effects):
            yield Finding(self._recorded_extent())
            yield _unrepeatable(space)
            return
        next_bound, extent = outcome.next_bound, self._recorded_extent()
        if space.is_complete:
            next_bound = space.next_bound if outcome.has_limit else None
            extent = _extent(len(space.nodes), outcome.limit, next_bound)
        widest = self._searched(NO_LIMIT, outcome.is_bounded) if outcome.has_limit else space
        blind = self._searched(NO_LIMIT, False) if widest.uses_heuristic else widest
        solved = blind if blind.goal else widest
        if (cost := solved.plan_cost) is not None:
            if exceeds(cost, outcome.limit):
                text = f"{extent} The cheapest plan costs {amount(cost)}."
                yield Finding(text, hint=f"Raise the limit to {math.ceil(cost)}, or leave it out.")
            else:
                yield Finding(f"There is a plan that costs {amount(cost)}, but it was pruned.")
            yield overestimate(solved) or overestimating_test(solved)
            return
        if blind.is_complete:
            widest = blind
        if next_bound is not None and widest.is_complete:
            whole = counted(len(widest.nodes), "state")
            extent += f" But no limit would do: the whole space has {whole}, and no plan."
        elif widest.is_complete:
            extent = _extent(len(widest.nodes), outcome.limit, None)
        may_lack_limit = next_bound is not None and not widest.is_complete
        hint = "Try a higher limit, or none." if may_lack_limit else ""
        yield Finding(f"{extent} {_sample_note(widest)}", terms=_dead_end(widest), hint=hint)
        yield from self._faulty_rules(widest)
        if may_lack_limit:
            yield growth.growing_part(self._empty_space(NO_LIMIT, False))

    def _recorded_extent(self) -> str:
        outcome = self._outcome
        if outcome.has_limit and not outcome.is_bounded:
            return f"There is no plan within the limit of {amount(outcome.limit)}."
        return _extent(outcome.states, outcome.limit, outcome.next_bound)

    def _faulty_rules(self, space: Space) -> Iterator[Finding]:
        if start := rules.misshapen_start(space):
            yield start
            return
        faults = [*rules.unbound_outputs(self._model), *rules.misshapen_successors(space)]
        is_suspect = space.is_complete and not faults
        commit = commits.harmful_commit(space, self._budget) if is_suspect else None
        faults += [commit] if commit else []
        idle = rules.idle_actions(space, faults)
        yield from faults + idle
        has_moved = len(space.nodes) > 1 or not (faults or idle)
        if has_moved and not commit and Var not in [type(n.state) for n in space.nodes.values()]:
            yield from rules.unmet_final(self._model)

    def _of_stopped_search(self) -> Iterator[Finding | None]:
        outcome = self._outcome
        text = f"The search was stopped after {counted(outcome.expansions, 'expansion')}"
        if outcome.bound is not None and outcome.bound < NO_LIMIT:
            text += f", at the bound {amount(outcome.bound)}"
        yield Finding(f"{text}.")
        growing = growth.growing_part(self._empty_space(NO_LIMIT, False))
        yield growing or growth.reordered_states(self._space)
        yield from rules.unbound_outputs(self._model)
        if not growing:
            yield from rules.unmatched_final(self._model)


def bad_moves(loader: Loader) -> list[Finding]:
    """The rules whose unbound outputs or costs may have made the last search throw."""
    try:
        model, outcome = Model(loader, probes_helpers=False), Outcome(loader.machine)
        space = Space(model, model.sandbox.imported(outcome.start), _AFTER_LIMIT, NO_LIMIT, True)
        space.explore(space.cheapest_first)
    except SourceError:
        return []
    return [*rules.unbound_outputs(model), *rules.bad_cost(model)]


def _extent(states: int | None, limit: float, next_bound: float | None) -> str:
    if next_bound is None:
        size = f" It has {counted(states, 'state')}." if states else ""
        return f"The whole space was searched, and holds no plan.{size}"
    after = f" after {counted(states, 'state')}" if states else ""
    if type(next_bound) is float:  # it may hold the planner's slack
        next_bound -= min(1e-9 * abs(next_bound), 0.5)
    least = max(math.ceil(next_bound), math.floor(limit) + 1)
    text = f"The limit of {amount(limit)} cut the search off{after}."
    return f"{text} A limit of {least} would go further."


def _dead_end(space: Space) -> list[tuple[str, str]]:
    states = [node.state for node in space.nodes.values() if node.edges == []]
    label = "a dead end:" if states[1:] else "the dead end:"
    return [(label, written(states[0]))] if states and len(space.nodes) > 1 else []


def _sample_note(space: Space) -> str:
    if space.is_complete:
        return ""
    return f"The rest of this account is from a sample of {counted(len(space.nodes), 'state')}."


def _unrepeatable(space: Space) -> Finding:
    match space.obstacle:
        case Unrepeatable():
            cause = "the model reads input, or acts outside the program"
        case Thrown(term=term):
            cause = f"this time the model threw {abbreviate(term, quoted=True)}"
        case None:
            cause = "the model gave other answers this time. It may depend on its side effects"
        case _:
            cause = "the model took too long, or too much memory"
    return Finding(f"The search could not be repeated to learn more, as {cause}.")
