"""Estimates of the cost to the goal, from the task in which nothing is ever deleted.

That task has *rules*: once all of a rule's needs are reached, so are its results. Each change of an
operator is a rule. There is an extra fact for each fact that must be false somewhere, for each
disjunction, for the goal, and one that always holds. A state is an integer, with a bit a fact.

engine/native/kernels/relaxation_kernels.c is the twin of the estimates.
"""

from __future__ import annotations

from array import array
from heapq import heappop, heappush
from itertools import accumulate, chain
from math import inf

from picatlite.pddl.grounding import Condition, Task

_DEAREST = 1 << 36  # costs are capped, so that their sums are exact as reals


class Relaxation:
    def __init__(self, task: Task) -> None:
        self._state_bits = len(task.facts)
        self._always, self._goal = self._state_bits, self._state_bits + 1
        self._extra_facts: dict[int | tuple[Condition, ...], int] = {}
        self._needs: list[list[int]] = []
        self._results: list[list[int]] = []
        self._owners: list[int] = []  # of each rule: its operator, whose rules share one cost
        free = len(task.operators)  # the owner of the rules that cost nothing
        for number, (_, precondition, changes) in enumerate(task.operators):
            for condition, literals, _ in changes:
                self._add_rule(precondition + condition, literals, number, free)
        self._add_rule(task.goal, [self._goal], free, free)
        extra = self._extra_facts
        self._results = [
            [n if n >= 0 else extra[n] for n in literals if n >= 0 or n in extra]
            for literals in self._results
        ]
        self._opposites = [[extra[~n]] if ~n in extra else [] for n in range(self._state_bits)]
        fact_count = self._goal + 1 + len(extra)
        self._users = _inverted(self._needs, fact_count)
        self._makers = _inverted(self._results, fact_count)
        self._rules_of = _inverted([[owner] for owner in self._owners], free + 1)
        costs = [min(operator.changes[0].cost, _DEAREST) for operator in task.operators]
        self._is_whole = all(isinstance(cost, int) for cost in costs)
        self._costs = [*costs, 0]
        # By cost alone, a quick search would see no progress in a cheap action.
        usual = max(int(sum(costs) / max(len(costs), 1)), 1)
        self._efforts = [*[(int(cost) + usual + 1) // 2 for cost in costs], 0]

    def tables(self) -> tuple[object, ...]:
        """For the kernels, in the order of their `Relaxation`."""
        relations = [self._needs, self._results, self._users, self._makers, self._rules_of]
        arrays: list[array[int]] = []
        for rows in [*relations, self._opposites]:
            arrays += [array("i", accumulate(map(len, rows), initial=0)), array("i", chain(*rows))]
        arrays.append(array("i", self._owners))
        reals = array("d", self._costs), array("d", self._efforts)
        return (*map(bytes, arrays), *map(bytes, reals), self._is_whole)

    def ff(self, state: int) -> float | None:
        """The effort of one relaxed plan (Hoffmann and Nebel, 2001). None if there is no plan."""
        values, _, best_makers = self._explore(state, self._efforts, adds_needs=True)
        if values[self._goal] == inf:
            return None
        pending, seen, used = [self._goal], {self._goal}, set()
        for fact in pending:
            if (rule := best_makers[fact]) >= 0:
                used.add(self._owners[rule])
                pending += [need for need in self._needs[rule] if need not in seen]
                seen.update(self._needs[rule])
        return sum(self._efforts[owner] for owner in used)

    def lm_cut(self, state: int) -> float | None:
        """A lower bound by landmark cuts (Helmert and Domshlak, 2009). None if there is no plan.

        A cut lowers the cost of whole operators, so that one with conditional effects is not paid
        for twice. That can make the sum less than h-max, so the larger of the two is taken.
        """
        costs = self._costs.copy()
        values, dearest_needs, _ = self._explore(state, costs, adds_needs=False)
        if (h_max := values[self._goal]) == inf:
            return None
        total: float = 0
        while values[self._goal] > 0:
            cut = self._cut(costs, dearest_needs)
            least = min(costs[owner] for owner in cut)
            total += least
            for owner in cut:
                costs[owner] -= least
            self._lower(cut, costs, values, dearest_needs)
        return max(total, h_max) if self._is_whole else float(max(total, h_max))

    def _add_rule(self, condition: Condition, literals: list[int], owner: int, free: int) -> None:
        needs = []
        for part in condition:
            if isinstance(part, int) and part >= 0:
                needs.append(part)
                continue
            if part not in self._extra_facts:
                fact = self._extra_facts[part] = self._goal + 1 + len(self._extra_facts)
                for option in () if isinstance(part, int) else part:
                    self._add_rule(option, [fact], free, free)
            needs.append(self._extra_facts[part])
        self._needs.append(sorted(set(needs)) or [self._always])
        self._results.append(literals)
        self._owners.append(owner)

    def _explore(
        self, state: int, costs: list[float] | list[int], adds_needs: bool
    ) -> tuple[list[float], list[int], list[int]]:
        """Dijkstra's algorithm: each fact's h-add or h-max, each rule's dearest need, and each
        fact's cheapest rule. The last two are -1 where there is none.
        """
        values = [inf] * len(self._users)
        best_makers, dearest_needs = [-1] * len(values), [-1] * len(self._needs)
        lacking = list(map(len, self._needs))
        queue: list[tuple[float, int]] = []
        for fact in range(self._state_bits + 1):
            holds = fact == self._always or state >> fact & 1
            for reached in [fact] if holds else self._opposites[fact]:
                values[reached] = 0
                heappush(queue, (0, reached))
        while queue:
            value, fact = heappop(queue)
            if value > values[fact]:
                continue
            if adds_needs and fact == self._goal:
                break
            for rule in self._users[fact]:
                lacking[rule] -= 1
                if not lacking[rule]:
                    dearest_needs[rule] = fact
                    before = sum([values[n] for n in self._needs[rule]]) if adds_needs else value
                    after = before + costs[self._owners[rule]]
                    for result in self._results[rule]:
                        if after < values[result]:
                            values[result], best_makers[result] = after, rule
                            heappush(queue, (after, result))
        return values, dearest_needs, best_makers

    def _cut(self, costs: list[float], dearest_needs: list[int]) -> list[int]:
        """The operators that lead into the zone of facts from which the goal costs nothing."""
        zone, in_zone, entries = [self._goal], {self._goal}, []
        for fact in zone:
            for rule in self._makers[fact]:
                if (need := dearest_needs[rule]) < 0 or need in in_zone:
                    continue
                if costs[self._owners[rule]] > 0:
                    entries.append(rule)
                else:
                    in_zone.add(need)
                    zone.append(need)
        return list({self._owners[r]: None for r in entries if dearest_needs[r] not in in_zone})

    def _lower(
        self, cut: list[int], costs: list[float], values: list[float], dearest_needs: list[int]
    ) -> None:
        """Brings h-max up to date, now that the operators of a cut are cheaper."""
        queue: list[tuple[float, int]] = []

        def apply(rule: int) -> None:
            for need in self._needs[rule]:
                if values[need] > values[dearest_needs[rule]]:
                    dearest_needs[rule] = need
            after = values[dearest_needs[rule]] + costs[self._owners[rule]]
            for result in self._results[rule]:
                if after < values[result]:
                    values[result] = after
                    heappush(queue, (after, result))

        for owner in cut:
            for rule in self._rules_of[owner]:
                if dearest_needs[rule] >= 0:
                    apply(rule)
        while queue:
            value, fact = heappop(queue)
            for rule in self._users[fact] if value == values[fact] else ():
                if dearest_needs[rule] == fact:
                    apply(rule)


def _inverted(rows: list[list[int]], count: int) -> list[list[int]]:
    columns: list[list[int]] = [[] for _ in range(count)]
    for number, row in enumerate(rows):
        for item in row:
            columns[item].append(number)
    return columns
