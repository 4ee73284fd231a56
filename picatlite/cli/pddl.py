"""The jobs that start from a PDDL domain file: planning, `--validate` and `--to-picat`."""

from __future__ import annotations

import os
from collections.abc import Callable

from picatlite.builtins.planner._terms import atoms_of
from picatlite.builtins.planner.domains import OpenProblem, pddl_error
from picatlite.cli import standard_streams
from picatlite.cli.options import Options
from picatlite.diagnostics.monitoring.plans import state_of_search
from picatlite.driver.loader import Loader
from picatlite.engine.control import resume
from picatlite.engine.machine import Machine
from picatlite.engine.terms import RawTerm, Term, make_list, split_list
from picatlite.installation.paths import STDLIB
from picatlite.pddl.definitions import Problem, atom_text
from picatlite.pddl.domains import read_domain
from picatlite.pddl.expressions import PddlError
from picatlite.pddl.problems import read_problem
from picatlite.pddl.validation import cost_of_file, cost_text, plan_cost

MODEL = os.path.join(STDLIB, "pddl", "any_domain.pi")
_HIGHEST_COST = 1 << 59  # the planner's usual limit is within the reach of some domains' costs


def do_job(options: Options, loader: Loader) -> None:
    """To plan, the loader must have `MODEL` open."""
    domain_file, *others = options.operands
    try:
        domain = read_domain(domain_file)
        if options.pddl_job == "--to-picat":
            from picatlite.pddl.model import model_text

            standard_streams.show(model_text(domain, _is_taken(loader)))
            return
        problem = read_problem(others[0], domain)
        for warning in problem.warnings:
            standard_streams.tell(warning)
        if options.pddl_job == "--validate":
            cost = cost_of_file(problem, others[1])
            standard_streams.show(f"The plan is valid. cost = {cost_text(cost)}")
        else:
            _plan(problem, loader)
    except PddlError as fault:
        raise pddl_error(fault) from None


def step_text(action: Term) -> str:
    return atom_text(atoms_of(make_list([action]))[0])


def state_of_planning(machine: Machine) -> list[str]:
    """How far planning had come when it was stopped."""
    if lines := state_of_search(machine, step_text):
        return lines
    current = machine.part(OpenProblem)
    stage = "read" if current.problem is None else "grounded" if not current.ground else ""
    return [f"The problem was still being {stage}, so no search had begun."] if stage else []


def _is_taken(loader: Loader) -> Callable[[str, int], bool]:
    from picatlite.compiler.core.clauses import Name

    loader.roots = {"<model>": b"import pddl, planner."}
    resolve = loader.builder.program.resolve_anywhere
    return lambda name, arity: resolve(Name(name, arity, False)) is not None


def _plan(problem: Problem, loader: Loader) -> None:
    current = loader.machine.part(OpenProblem)
    current.open(problem)
    start = current.grounded().start
    unit = loader.query("best_plan(Start, Limit, Plan, _)", ["Limit", "Start"], wants_one=True)
    plans = []

    def take(values: RawTerm) -> bool:
        plans.append(atoms_of(split_list(values)[0][unit.outputs.index("Plan")]))
        return True

    if not resume(unit.run([_HIGHEST_COST, start], take)):
        raise PddlError(f"{problem.file}: the problem has no plan")
    cost = cost_text(plan_cost(problem, plans[0]))
    standard_streams.show("\n".join([*map(atom_text, plans[0]), f"; cost = {cost}"]))
