"""Reads a problem file, and checks it against its domain."""

from __future__ import annotations

from picatlite.pddl.definitions import Atom, Domain, Problem, Type, atom_text, type_text
from picatlite.pddl.expressions import (
    Expression,
    Group,
    PddlError,
    Word,
    expected,
    fault,
    unsupported,
)
from picatlite.pddl.formulas import (
    NUMERIC,
    FormulaReader,
    declare_objects,
    definition,
    number,
    operands_of,
)

_SECTIONS = (":domain", ":requirements", ":objects", ":init", ":goal", ":length", ":metric")


def read_problem(file: str, domain: Domain) -> Problem:
    sections = {each.head: each for each in definition(file, "problem", _SECTIONS)[1]}
    for keyword in (":domain", ":init", ":goal"):
        if keyword not in sections:
            raise PddlError(f"{file}: the problem has no {keyword} section")
    named = sections[":domain"]
    if len(named) != 2 or not isinstance(named[1], Word):
        raise fault(named, "expected (:domain NAME)")
    problem = Problem(file, domain)
    mismatch = f"this is a problem of the domain {named[1]}, not of {domain.name}"
    try:
        _fill(problem, sections)
    except PddlError as error:
        if named[1] == domain.name:
            raise
        raise fault(named, f"{mismatch}, and does not fit it: {error}") from None
    if named[1] != domain.name:
        problem.warnings.append(f"{named.place}: warning: {mismatch}")
    return problem


def _fill(problem: Problem, sections: dict[str, Group]) -> None:
    def check_object(name: Word, types: Type) -> None:
        if name not in problem.objects:
            raise fault(name, f"undeclared object {name}")
        if name not in problem.members(types):
            own = type_text(problem.objects[name])
            raise fault(name, f"{name} has type {own}, not {type_text(types)}")

    declare_objects(sections.get(":objects", Group())[1:], problem.domain, problem.objects)
    for name, place in problem.domain.presumed_objects.items():
        if name not in problem.objects:
            raise PddlError(f"{place}: undeclared object {name}")
    reader = FormulaReader(problem.domain, check_object)
    denied: dict[Atom, Expression] = {}
    for item in sections[":init"][1:]:
        _add_initial(item, problem, reader, denied)
    for atom, item in denied.items():
        if atom in problem.facts:
            raise fault(item, f"{atom_text(atom)} is both true and false")
    if len(sections[":goal"]) != 2:
        raise fault(sections[":goal"], "expected one formula after :goal, such as (and ...)")
    problem.goal = reader.formula(sections[":goal"][1], {})
    problem.has_metric = ":metric" in sections and _minimises_cost(sections[":metric"])


def _add_initial(
    item: Expression, problem: Problem, reader: FormulaReader, denied: dict[Atom, Expression]
) -> None:
    if not isinstance(item, Group):
        raise expected("(predicate object ...)", item)
    if not item or item.head == "and":
        for part in item[1:]:
            _add_initial(part, problem, reader, denied)
    elif item.head == "not":
        denied[reader.atom(operands_of(item, 1)[0], {})] = item
    elif item.head == "=":
        function, amount = operands_of(item, 2)
        term, value = reader.atom(function, {}, "function"), number(amount)
        if value is None:
            raise expected("a number", amount)
        if value < 0 and _is_charged(term[0], problem.domain):
            raise fault(amount, "the cost of an action cannot be negative")
        if problem.values.setdefault(term, value) != value:
            raise fault(item, f"{atom_text(term)} already has another value")
    elif item.head == "at" and len(item) == 3 and isinstance(item[2], Group):
        raise unsupported("timed initial literals", item)
    else:
        problem.facts[reader.atom(item, {})] = None


def _is_charged(function: str, domain: Domain) -> bool:
    costs = [cost for action in domain.actions for each in action.effects for cost in each.costs]
    return any(isinstance(cost, tuple) and cost[0] == function for cost in costs)


def _minimises_cost(metric: Group) -> bool:
    """Without durative actions, the time that a plan takes is its number of steps."""
    if len(metric) == 3 and metric[1] == "minimize":
        for name in ("total-cost", "total-time"):
            if metric[2] in (name, [name]):
                return name == "total-cost"
    feature = "preferences" if "is-violated" in repr(metric) else NUMERIC
    cause = f"{feature} are not supported: the only metric is minimize (total-cost)"
    raise fault(metric, cause)
