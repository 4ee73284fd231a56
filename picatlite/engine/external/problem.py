"""What is left to solve of a recorded model, with its variables numbered afresh from 0."""

from __future__ import annotations

from picatlite.engine.constraints.recording import renumbered, variables_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from picatlite.engine.constraints.recording import RecordingModel

    # Intervals of integers or of reals. An infinite end is no bound.
    Ranges = list[tuple[Any, Any]]


class Problem:
    def __init__(self, model: RecordingModel, wanted: list[int]) -> None:
        """`wanted` has the variables that tell one solution from another."""
        self._model = model
        self.places: dict[int, int] = {}  # by the model's number
        self.domains: list[Ranges] = []
        self.reals: set[int] = set()
        self.wanted = [*dict.fromkeys(map(self.place, wanted))]
        self.objective, self.sign = 0, 0  # their product is to be least, unless `sign` is 0
        # Propagation has checked a constraint whose variables are all fixed.
        size, recorded = model.solver.size, model.record.items()
        open_ones = [each for each in recorded if any(size(x) > 1 for x in variables_in(each))]
        with_reals = model.real_record.items()
        self.constraints = [renumbered(each, self.place) for each in open_ones + with_reals]
        self._has_real_constraints = bool(with_reals)

    @property
    def is_integral(self) -> bool:
        return not self._has_real_constraints and not self.reals

    def place(self, number: int) -> int:
        if number not in self.places:
            self.places[number] = len(self.domains)
            if bounds := self._model.reals.get(number):
                self.reals.add(len(self.domains))
            self.domains.append([bounds] if bounds else self._model.solver.intervals(number))
        return self.places[number]

    def unconnected(self) -> set[int]:
        """The variables that no chain of constraints links to a wanted one."""
        groups: dict[int, list[list[int]]] = {x: [] for x in range(len(self.domains))}
        for constraint in self.constraints:
            group = variables_in(constraint)
            for x in group:
                groups[x].append(group)
        pending = self.wanted.copy()
        while pending:
            x = pending.pop()
            if self.domains[x][0][0] < self.domains[x][-1][1]:
                for group in groups.pop(x, ()):
                    pending += group
                    group.clear()
        return set(groups)
