"""The machine's current constraint model, and what its searches have to report."""

from __future__ import annotations

from picatlite.engine.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from picatlite.engine.constraints.model import Model

_MODEL = "model"
HOPELESS_SIZE = 1 << 40  # of a domain that cannot be gone through value by value


class Solving:
    belongs_to_engine = True

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        # The trail removes the model from here, and each open query has its own.
        self.current: dict[str, Model] = {}
        self._latest: Model | None = None
        self._earlier_nodes = self._earlier_failures = 0
        # Of the latest search: its best objective, and the place of a variable with no real bounds.
        self.objective: float | None = None
        self.unbounded_place = 0
        # These stay set if an exception ends the search, so that its report can tell.
        self.is_labelling = self.is_optimising = False
        self.answers = self._earlier_answers = 0  # in all, and before the latest search
        self.new_model: Callable[[Machine], Model] = _new_model
        # Of an external solver: the cores that it may use, the bound that it has proved for the
        # objective, how to stop it, and what the user has been told about it.
        self.threads = 1
        self.bound: float | None = None
        self.stop_solver: Callable[[], None] | None = None
        # Its latest solution: the values by number, and the variables that were asked for.
        self.offer: tuple[dict[int, float], list[int]] | None = None
        self.told: set[str] = set()

    def model(self) -> Model:
        if _MODEL not in self.current:
            self._earlier_nodes, self._earlier_failures = self.nodes, self.failures
            self.is_labelling = self.is_optimising = False
            self._machine.trail.append((self.current, _MODEL, None))
            self._latest = self.current[_MODEL] = self.new_model(self._machine)
        return self.current[_MODEL]

    def begin_search(self) -> None:
        self._earlier_answers, self.unbounded_place, self.bound = self.answers, 0, None

    def add_counts(self, nodes: int, failures: int) -> None:
        self._earlier_nodes += nodes
        self._earlier_failures += failures

    @property
    def has_answered(self) -> bool:
        """Whether the latest search has found a solution."""
        return self.answers > self._earlier_answers

    @property
    def has_unbounded_variable(self) -> bool:
        model = self._latest
        if model is None:
            return False
        named = [n for n in range(len(model.owners)) if model.owner(n) and n not in model.untyped]
        return any(model.solver.size(number) > HOPELESS_SIZE for number in named)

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


def _new_model(machine: Machine) -> Model:
    solver = machine.loader.solver if machine.loader else "cp"
    if solver == "mip":
        from picatlite.engine.constraints.reals import RealModel

        return RealModel(machine)
    if solver == "sat":
        from picatlite.engine.constraints.recording import RecordingModel

        return RecordingModel(machine)
    from picatlite.engine.constraints.model import Model

    return Model(machine)
