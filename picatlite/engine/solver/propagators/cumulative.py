"""At no time do the running tasks use more of a resource than its limit.

A task surely runs from its latest start to its earliest end. These *compulsory parts* add up to a
profile, and no task may overlap a part of it that leaves too little.
"""

from __future__ import annotations

from itertools import pairwise

from picatlite.engine.solver.propagator import BOUNDS, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

Task = tuple[Variable, Variable, Variable]  # its start, its duration and its use of the resource


class Cumulative(Propagator):
    __slots__ = ("limit", "tasks")
    is_deferred = True
    is_weak = True

    def __init__(self, store: Store, tasks: list[Task], limit: Variable) -> None:
        super().__init__(store, [*(x for task in tasks for x in task), limit], BOUNDS)
        self.tasks, self.limit = tasks, limit

    def propagate(self) -> None:
        parts = [
            (task, task[0].upper(), task[0].lower() + task[1].low, task[1].low, task[2].low)
            for task in self.tasks
            if task[1].low > 0
        ]
        steps: dict[int, int] = {}
        for _, latest_start, earliest_end, _, use in parts:
            self.limit.set_low(use)
            if latest_start < earliest_end and use > 0:
                steps[latest_start] = steps.get(latest_start, 0) + use
                steps[earliest_end] = steps.get(earliest_end, 0) - use
        profile = []
        height = 0
        for begin, end in pairwise(sorted(steps)):
            height += steps[begin]
            profile.append((begin, end, height))
            self.limit.set_low(height)
        limit = self.limit.upper()
        for task, latest_start, earliest_end, duration, use in parts:
            start = task[0]
            task[2].set_high(limit)
            if start.size == 1:
                continue
            for begin, end, height in profile:
                if height + use > limit and not latest_start <= begin < earliest_end:
                    start.remove_range(begin - duration + 1, end - 1)
            # Two tasks that never fit together keep each other out, compulsory parts or not.
            for other, begin, end, _, other_use in parts:
                if use + other_use > limit and other is not task:
                    start.remove_range(begin - duration + 1, end - 1)


def post_cumulative(
    store: Store,
    starts: list[Variable],
    durations: list[Variable],
    uses: list[Variable],
    limit: Variable,
) -> None:
    for x in (*durations, *uses, limit):
        x.set_low(0)
    Cumulative(store, [(s, d, u) for s, d, u in zip(starts, durations, uses, strict=True)], limit)
