"""The machine's current constraint model, and what its searches have to report."""

from __future__ import annotations

from picatlite.engine.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picatlite.engine.constraints.model import Model

_MODEL = "model"


class Solving:
    belongs_to_engine = True

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        # The trail removes the model from here, and each open query has its own.
        self.current: dict[str, Model] = {}
        self._latest: Model | None = None
        self._earlier_nodes = self._earlier_failures = 0
        # Of the latest search: its best objective, and the place of a variable with no real bounds.
        self.objective: int | None = None
        self.unbounded_place = 0
        # These stay set if an exception ends the search, so that its report can tell.
        self.is_labelling = self.is_optimising = False

    def model(self) -> Model:
        if _MODEL not in self.current:
            from picatlite.engine.constraints.model import Model

            self._earlier_nodes, self._earlier_failures = self.nodes, self.failures
            self.is_labelling = self.is_optimising = False
            self._machine.trail.append((self.current, _MODEL, None))
            self._latest = self.current[_MODEL] = Model(self._machine)
        return self.current[_MODEL]

    @property
    def is_used(self) -> bool:
        return self._latest is not None

    @property
    def nodes(self) -> int:
        return self._earlier_nodes + (self._latest.solver.nodes if self._latest else 0)

    @property
    def failures(self) -> int:
        """How often labelling has gone back to try another value: Picat's backtracks."""
        return self._earlier_failures + (self._latest.solver.failures if self._latest else 0)
