"""A model that notes each step of its making, and the goal in the source that took it."""

import sys
from typing import Any, NamedTuple

from picatlite.diagnostics.excerpts import is_library
from picatlite.engine.constraints.domains import DEFAULT_BOUND, Domain
from picatlite.engine.constraints.model import Model
from picatlite.engine.constraints.normaliser import Normaliser
from picatlite.engine.constraints.reals import ANY_REAL, RealModel, RealNormaliser
from picatlite.engine.constraints.recording import Record, RecordingModel
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.limits.sampling import sites_on
from picatlite.engine.machine import Machine
from picatlite.engine.sites import Site
from picatlite.engine.terms import RawTerm, Term, Var
from picatlite.engine.terms.watchers import has_domain


class Step(NamedTuple):
    """A call of a method of the model. One that only makes a variable has no site."""

    site: Site | None
    method: str
    arguments: tuple[Any, ...]
    answers: int  # how many solutions the program had been given by then


class Trace:
    """What a run was doing when it last failed, and what it had solved.

    With `delays_binding`, a variable that propagation fixes stays unbound until it is labelled.
    Later constraints then name it and not its value, and so are seen to depend on what fixed it.
    """

    def __init__(self, delays_binding: bool) -> None:
        self.delays_binding = delays_binding
        # The user's goals, innermost first, and the steps, of a change that has not ended.
        self.goals: list[Site] = []
        self.steps: Record[Step] | None = None
        self.has_reals = False
        self.answers = 0
        self.solved_lines: set[tuple[str, int]] = set()
        self.has_rejected_answer = False

    def new_model(self, machine: Machine) -> Model:
        self.has_reals = bool(machine.loader and machine.loader.solver == "mip")
        return (_TracedRealModel if self.has_reals else _TracedModel)(machine, self)


class _TracedModel(RecordingModel):
    def __init__(self, machine: Machine, trace: Trace) -> None:
        super().__init__(machine)
        self.normaliser = _TracedRealNormaliser if trace.has_reals else _TracedNormaliser
        self.trace, self._solving = trace, machine.part(Solving)
        self._steps: Record[Step] = Record(self.trail)
        self._answers_kept = [0]  # backtracking lowers it
        self._depth = 0

    def begin_change(self) -> None:
        super().begin_change()
        trace = self.trace
        trace.goals = [site for site in sites_on(sys._getframe()) if not is_library(site.file)]
        trace.steps = self._steps.copy()
        trace.has_rejected_answer = self._answers_kept[0] < trace.answers

    def end_change(self) -> None:
        trace, solved = self.trace, self.trace.solved_lines
        trace.steps = None
        if is_answer := trace.answers < self._solving.answers:
            for step in self._steps.latest_first():
                if step.answers < trace.answers and step.site and line_of(step.site) in solved:
                    break
                solved.update([line_of(step.site)] if step.site else [])
            trace.answers = self._solving.answers
            self.trail.append((self._answers_kept, 0, self._answers_kept[0]))
            self._answers_kept[0] += 1
        if is_answer or not trace.delays_binding:
            super().end_change()

    def temporary(self, *bounds: int) -> int:
        return self._take(False, "temporary", *bounds)  # type: ignore[no-any-return]

    def constant(self, value: int) -> int:
        return self._take(False, "constant", value)  # type: ignore[no-any-return]

    def post(self, kind: str, *arguments: Any) -> None:
        self._take(True, "post", kind, *arguments)

    def restrict(self, number: int, domain: Domain) -> None:
        self._take(True, "restrict", number, domain)

    def exclude(self, number: int, domain: Domain) -> None:
        self._take(True, "exclude", number, domain)

    def declare(self, variable: Var, domain: Domain) -> None:
        """The domain is a step of its own, so that the model can be tried without it."""
        if max(-domain[0][0], domain[-1][1]) <= DEFAULT_BOUND:
            self.number_of(variable)
        super().declare(variable, domain)

    def name(self, variable: Var, number: int) -> int:
        if not self.trace.delays_binding or self.solver.size(number) > 1:
            return super().name(variable, number)
        self.post("equal", number, own := super().name(variable, self.temporary()))
        return own

    def unify(self, number: int, value: RawTerm) -> bool:
        is_real = number in self.reals and type(value) in (int, float)
        if is_real or (type(value) is int and not self.allows(number, value)):
            self.begin_change()
            arguments = (value, value) if is_real else ([(value, value)],)
            self._note(True, "restrict_real" if is_real else "restrict", number, *arguments)
        return super().unify(number, value)

    def _take(self, has_site: bool, method: str, *arguments: Any) -> Any:
        if not self._depth:  # what a step calls is done again with it
            self._note(has_site, method, *arguments)
        self._depth += 1
        try:
            return getattr(super(), method)(*arguments)
        finally:
            self._depth -= 1

    def _note(self, has_site: bool, method: str, *arguments: Any) -> None:
        trace = self.trace
        site = trace.goals[0] if has_site and trace.goals else None
        self._steps.add(Step(site, method, arguments, trace.answers))
        trace.steps = self._steps.copy()


class _TracedRealModel(_TracedModel, RealModel):
    def new_real(self, *bounds: Any) -> int:
        return self._take(False, "new_real", *bounds)  # type: ignore[no-any-return]

    def restrict_real(self, number: int, low: float, high: float) -> None:
        self._note(False, "restrict_real", number, *ANY_REAL)  # without its bounds, it stays a real
        self._take(True, "restrict_real", number, low, high)


class _TracedNormaliser(Normaliser):
    model: _TracedModel

    def _post_definition(self, expression: RawTerm, result: Term) -> None:
        """`X #= 3` is posted as an equation, since unifying would bind X."""
        sides = (expression, result)
        has_domains = all(type(t) is int or (type(t) is Var and has_domain(t)) for t in sides)
        if has_domains and self.model.trace.delays_binding:
            self.truth_of_sum(*self._difference("#=", expression, result), True)
        else:
            super()._post_definition(expression, result)


class _TracedRealNormaliser(_TracedNormaliser, RealNormaliser):  # type: ignore[misc]
    pass


def line_of(site: Site) -> tuple[str, int]:
    return site.file, site.line
