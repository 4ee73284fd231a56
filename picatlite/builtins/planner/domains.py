"""The primitives of stdlib/pddl.pi that rest on a domain file.

A model that declares its domain as a term loads these too, so they import picatlite/pddl/ late.
"""

from __future__ import annotations

from functools import partial

from picatlite.builtins import registry
from picatlite.builtins.abilities import LOAD_FACTS, MAKE_ATOMS, MAKE_STRUCTURES
from picatlite.builtins.registry import GROUND, IO, NUMBER, OUTPUT, STATE
from picatlite.engine.errors import Thrown
from picatlite.engine.machine import Machine
from picatlite.engine.search.planner import SEARCH, Planner
from picatlite.engine.terms import RawTerm, Term, make_list

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picatlite.builtins.planner._ground_problem import GroundProblem
    from picatlite.pddl.definitions import Problem


class OpenProblem:
    """The problem that was last read with a domain file."""

    def __init__(self, machine: Machine) -> None:
        self.machine, self.planner = machine, machine.part(Planner)
        self.problem: Problem | None = None
        self.ground: GroundProblem | None = None

    def open(self, problem: Problem) -> None:
        self.problem, self.ground = problem, None

    def required(self) -> Problem:
        if self.problem is None:
            raise pddl_error("no problem has been read with a domain file")
        return self.problem

    def grounded(self) -> GroundProblem:
        if self.ground is None:
            from picatlite.builtins.planner._ground_problem import GroundProblem

            self.ground = GroundProblem(self.required())
        return self.ground

    def kernel_inputs(self, state: int) -> tuple[object, bytes]:
        ground = self.ground or self.grounded()
        return ground.tables, state.to_bytes(ground.state_size, "little")


def pddl_error(message: object) -> Thrown:
    return Thrown(["error", ["pddl_error", make_list(str(message))], "pddl"])


function, predicate, procedure = (
    partial(declare, state=OpenProblem)
    for declare in (registry.function, registry.predicate, registry.procedure)
)


@function("$read_problem(File, DomainFile) = Problem", effect=IO, can=MAKE_ATOMS | MAKE_STRUCTURES)
def read_problem(current: OpenProblem, file: Term, domain_file: Term) -> Term:
    from picatlite.builtins.planner._terms import file_name, problem_term
    from picatlite.pddl import domains, expressions, problems

    try:
        domain = domains.read_domain(file_name(domain_file))
        problem = problems.read_problem(file_name(file), domain)
    except expressions.PddlError as fault:
        raise pddl_error(fault) from None
    current.machine.stderr.writelines(f"{warning}\n" for warning in problem.warnings)
    current.open(problem)
    return problem_term(problem)


@procedure("$check_plan(Actions, Cost)", effect=OUTPUT)
def check_plan(current: OpenProblem, actions: Term, cost: Term) -> None:
    from picatlite.builtins.planner._terms import plan_fault

    if cause := plan_fault(current.required(), actions, cost):
        raise pddl_error(f"{current.required().file}: the plan is not valid: {cause}")


@procedure("load_facts(Relations)", effect=STATE, can=LOAD_FACTS | MAKE_ATOMS, module="pddl")
def load_facts(current: OpenProblem, relations: Term) -> None:
    """Defines indexed facts from the last problem read with a domain file, even where it has none.

    A relation is `road(_, _) = predicate(road)`, `van(_) = type(van)` or
    `km(_, _, _) = function(length)`. The tables are emptied, as by `cl_facts`.
    """
    from picatlite.builtins.planner._terms import load_relations

    load_relations(current.machine, current.required(), relations)


@predicate("goal_holds(Facts)", module="pddl")
def goal_holds(current: OpenProblem, facts: Term) -> bool:
    """Whether the goal of the last problem read with a domain file holds, given the Facts that are
    true among those that actions can change.
    """
    from picatlite.builtins.planner._terms import is_goal

    return is_goal(current.required(), facts)


@function("$state_of_facts(Facts) = State", registry.INT)
def state_of_facts(current: OpenProblem, facts: Term) -> int:
    return current.grounded().state_of(facts)


@function("$operator_tree = Tree", GROUND)
def operator_tree(current: OpenProblem) -> Term:
    return current.grounded().operator_tree


@function("$goal_condition = Condition", GROUND)
def goal_condition(current: OpenProblem) -> Term:
    return current.grounded().goal


@predicate("$takes_guesses")
def takes_guesses(current: OpenProblem) -> RawTerm:
    return current.planner.registers[SEARCH].takes_guesses


@predicate("$ff(State, -Estimate)", NUMBER)
def ff(current: OpenProblem, state: int) -> float | None:
    return current.grounded().relaxation.ff(state)


@predicate("$lm_cut(State, -Estimate)", NUMBER)
def lm_cut(current: OpenProblem, state: int) -> float | None:
    return current.grounded().relaxation.lm_cut(state)
