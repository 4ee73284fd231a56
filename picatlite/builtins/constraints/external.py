"""The steps of `solve` in `sat`, `smt` and `mip`. stdlib/constraints/external.pi joins them."""

from __future__ import annotations

import os
from itertools import chain
from math import inf

from picatlite.builtins.constraints import predicate, relation
from picatlite.builtins.constraints.operators import posted
from picatlite.builtins.io.streams import Streams, emit, flush_file, open_file
from picatlite.builtins.registry import ATOM, INT, IO, OUTPUT
from picatlite.engine.constraints.expressions import leaves
from picatlite.engine.constraints.model import Inconsistent
from picatlite.engine.constraints.normaliser import Normaliser
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.errors import error, expected
from picatlite.engine.external.answers import answers, dumped, is_installed
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, deref, split_list
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.watchers import MODEL, field_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from picatlite.engine.constraints.recording import RecordingModel
    from picatlite.engine.external.problem import Problem
    from picatlite.engine.external.runs import Job, Values

_INSTALL = "pip install 'picatlite[solvers]'"
_MOST_THREADS = 256


@predicate("$summarise(Kind, Lists)")
def summarise(solving: Solving, kind: str, lists: Term) -> bool:
    """Records one of the summaries that recording.py lists."""

    def record(normaliser: Normaliser) -> None:
        numbers = [[*map(normaliser.variable_for, leaves(each))] for each in split_list(lists)[0]]
        if all(numbers) and _model(solving).reals.keys().isdisjoint(chain(*numbers)):
            _model(solving).record.add((kind, *numbers))

    return posted(solving, record)


@predicate("$settle(Variables)")
def settle(solving: Solving, variables: Term) -> bool:
    """Gets the model ready for the steps below."""
    model = _model(solving)
    solving.begin_search()
    model.begin_change()
    try:
        for variable in variables_of(variables):
            if not field_of(variable, MODEL):
                note = "One of the variables has no domain and no constraint. Give it one with ::."
                raise error(["free_var_not_allowed", variable], "solve", note)
            model.number_of(variable)
        model.settle()
    except Inconsistent:
        return False
    model.end_change()
    return True


@predicate("$is_for_own_solver(Variables, Objective)", state=None)
def is_for_own_solver(machine: Machine, variables: Term, objective: Term) -> bool:
    """Either OR-Tools is missing, or there is nothing for it to do."""
    model = _model(solving := machine.part(Solving))
    is_integral = not model.real_record.items() and not any(
        model.number_of(each) in model.reals for each in variables_of(["", variables, objective])
    )
    is_integral = is_integral and type(objective) is not float
    if is_integral and type(objective) is int and not model.solver.suspended():
        return True
    if is_installed():
        return False
    if not is_integral:
        note = f"A model with reals needs OR-Tools, which is not installed: {_INSTALL}"
        raise error(["existence_error", "module", "ortools"], "solve", note)
    _tell(machine, f"OR-Tools is not installed, so cp's solver is used. For speed: {_INSTALL}")
    solving.model().solver.patience = 0
    return True


@predicate("$model_size(Variables, -VariableCount, -ConstraintCount)", INT)
def model_size(solving: Solving, variables: Term) -> tuple[int, int]:
    problem = _problem(_model(solving), variables, 0, 0)
    return len(problem.domains), len(problem.constraints)


@predicate("$dump_model(Variables, Sign, Objective)", state=None, effect=OUTPUT)
def dump(machine: Machine, variables: Term, sign: int, objective: Term) -> bool:
    emit(machine.stdout, _text(machine, variables, sign, objective))
    return True


@predicate("$dump_model(Variables, Sign, Objective, File)", state=None, effect=IO)
def dump_to(machine: Machine, variables: Term, sign: int, objective: Term, file: Term) -> bool:
    text = _text(machine, variables, sign, objective)
    with open_file(machine, file, "w") as stream:
        emit(stream, text)
        flush_file(stream)
    return True


@relation("$solve_externally(Options, Variables, Sign, Objective, -Outcome)", ATOM, state=None)
def solve(
    machine: Machine, options: Term, variables: Term, sign: int, objective: Term
) -> Iterator[str]:
    """Finds each answer, with the Outcome `success` or `time_out`, for `$adopt_solution` to take.

    Before that, under the option `report`, it finds each solution that is `better`.
    """
    from picatlite.engine.external.runs import Job

    model = _model(solving := machine.part(Solving))
    problem, given = _problem(model, variables, sign, objective), _options(options)
    threads = (os.cpu_count() or 1) if "threads" in split_list(options)[0] else solving.threads
    threads = min(max(_integer(given, "threads", threads), 1), _MOST_THREADS)
    milliseconds, limit = _integer(given, "time_out", -1), _integer(given, "limit", inf)
    job = Job(solving, problem, threads, milliseconds / 1000 if 0 <= milliseconds < 1e15 else inf)
    solving.objective = solving.bound = solving.offer = None
    solving.is_optimising = bool(problem.sign)
    best, count = None, 0
    for count, best in enumerate(answers(problem, job), 1):
        if not problem.sign:
            yield _offered(solving, problem, best, "success")
            if count >= limit or "time_out" in given:
                return
        elif "report" in given:
            yield _offered(solving, problem, best, "better")
    solving.is_optimising = False
    if job.is_unfinished and not job.is_timed:
        raise MemoryError  # the only limit of the solver's own
    if not job.is_unfinished and (problem.sign or not count):
        _tell_of_clipping(machine, job, best)
    outcome = "time_out" if job.is_unfinished else "success"
    if problem.sign and best:
        yield _offered(solving, problem, best, outcome)
    elif job.is_unfinished:
        yield outcome


@predicate("$adopt_solution")
def adopt(solving: Solving) -> bool:
    """Binds the variables to the solution that has just been found, if one has."""
    offer, solving.offer = solving.offer, None
    solving.answers += bool(offer)
    return not offer or posted(solving, lambda _: _model(solving).adopt(*offer))


def _model(solving: Solving) -> RecordingModel:
    from picatlite.engine.constraints.recording import RecordingModel

    if not isinstance(model := solving.model(), RecordingModel):
        note = "Constraints were posted under cp before this solver's module was loaded."
        raise error("solver_changed", "solve", note)
    return model


def _problem(model: RecordingModel, variables: Term, sign: int, objective: Any) -> Problem:
    from picatlite.engine.external.problem import Problem

    problem = Problem(model, [*map(model.number_of, variables_of(["", variables, objective]))])
    if sign:
        number = model.number_of(objective) if type(objective) is Var else model.constant(objective)
        problem.objective, problem.sign = problem.place(number), sign
    return problem


def _text(machine: Machine, variables: Term, sign: int, objective: Term) -> str:
    problem = _problem(_model(machine.part(Solving)), variables, sign, objective)
    return dumped(problem, bool(machine.loader and machine.loader.solver == "mip"))


def _options(options: Term) -> dict[str, Term]:
    """The first argument of each option that has one."""
    items = split_list(options)[0]
    return {str(each[0]): deref(each[1]) for each in items[::-1] if type(each) is list and each[1:]}


def _integer(options: dict[str, Term], name: str, default: Any) -> Any:
    if name in options and type(options[name]) is not int:
        raise expected("integer", options[name], "solve")
    return options.get(name, default)


def _offered(solving: Solving, problem: Problem, values: Values, outcome: str) -> str:
    numbers = list(problem.places)
    solving.offer = dict(zip(numbers, values, strict=False)), [numbers[x] for x in problem.wanted]
    return outcome


def _tell_of_clipping(machine: Machine, job: Job, best: Values | None) -> None:
    """There is no solution, or no better one, but perhaps only among the values that were tried."""
    if job.width and (best is None or max(map(abs, best)) > job.width >> 8):
        reach = f"2**{job.width.bit_length() - 1}"
        _tell(machine, f"the solver tried values only as far as {reach}. Give variables bounds.")


def _tell(machine: Machine, message: str) -> None:
    """Say something once."""
    told = machine.part(Solving).told
    if message not in told and (stream := machine.part(Streams).writer("stderr")):
        told.add(message)
        emit(stream, f"picatlite: {message}\n")
