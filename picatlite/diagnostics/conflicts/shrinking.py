"""Finds lines that conflict, by leaving out each that the others conflict without."""

from time import monotonic

from picatlite.diagnostics.conflicts.tracing import Step, line_of
from picatlite.engine.constraints.model import Inconsistent
from picatlite.engine.constraints.reals import RealModel
from picatlite.engine.constraints.recording import RecordingModel
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.errors import Thrown
from picatlite.engine.external.answers import answers, is_installed
from picatlite.engine.external.problem import Problem
from picatlite.engine.external.runs import Job
from picatlite.engine.limits import watchdog
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.machine import Machine
from picatlite.engine.terms.trail import undo

Line = tuple[str, int]

_SECONDS_BEFORE_OR_TOOLS = 0.03  # for our own search, which settles most small models


class Conflict:
    """`lines` is empty if the steps have a solution, or were not shown to have none in time."""

    def __init__(self, machine: Machine, steps: list[Step], has_reals: bool, deadline: float):
        self._machine, self._steps, self._deadline = machine, steps, deadline
        self._new_model = RealModel if has_reals else RecordingModel
        methods: dict[Line, set[str]] = {}
        for step in steps:
            if step.site:
                methods.setdefault(line_of(step.site), set()).add(step.method)
        self.lines = set(methods) if self._conflicts(set(methods), share=0.5) else set()
        self.is_minimal = True
        # Domains go last, since a model is slow to solve without them.
        for are_constraints in (True, False):
            kind = [line for line in methods if ("post" in methods[line]) == are_constraints]
            self._leave_out([line for line in kind if line in self.lines])

    def _leave_out(self, lines: list[Line]) -> None:
        if not lines:
            return
        if verdict := self._conflicts(self.lines - {*lines}, share=0.15):
            self.lines -= {*lines}
        elif len(lines) > 1:
            self._leave_out(lines[len(lines) // 2 :])
            self._leave_out(lines[: len(lines) // 2])
        elif verdict is None:
            self.is_minimal = False

    def _conflicts(self, lines: set[Line], share: float) -> bool | None:
        """None if that cannot be told in a share of the time that is left."""
        seconds, mark = share * (self._deadline - monotonic()), len(self._machine.trail)
        if seconds <= 0:
            return None
        try:
            return not Guard(self._machine, seconds).run(lambda: self._has_solution(lines))
        except Inconsistent:
            return True
        except (LimitExceeded, Thrown):
            return None
        finally:
            undo(self._machine.trail, mark)

    def _has_solution(self, lines: set[Line]) -> bool:
        model = self._new_model(self._machine)
        model.solver.poll = lambda: watchdog.poll(None)
        for step in self._steps:
            if not step.site or line_of(step.site) in lines:
                getattr(model, step.method)(*step.arguments)
        model.settle()
        problem = Problem(model, [])

        def search() -> bool:
            return any(model.solver.search([*model.solver.suspended()], ("ff", "updown")))

        if problem.is_integral and not is_installed():
            return search()
        try:
            if problem.is_integral:
                return Guard(self._machine, _SECONDS_BEFORE_OR_TOOLS).run(search)
        except LimitExceeded:
            pass
        return any(answers(problem, Job(self._machine.part(Solving), problem)))
