"""PDDL's problems, facts and plans as Picat terms."""

from __future__ import annotations

from math import isclose
from typing import TYPE_CHECKING

from picatlite.builtins.system.loading import initialize_table
from picatlite.engine.errors import error, expected
from picatlite.engine.facts import FactBase
from picatlite.engine.machine import Machine
from picatlite.engine.terms import (
    ARRAY,
    NIL,
    RawTerm,
    Term,
    deref,
    make_list,
    split_list,
    text_of,
)
from picatlite.engine.terms.copying import fresh_copy
from picatlite.engine.terms.printing import abbreviate
from picatlite.pddl.definitions import Atom, Literal, Problem, conjuncts
from picatlite.pddl.validation import InvalidPlan, cost_text, holds, plan_cost

if TYPE_CHECKING:
    from picatlite.engine.facts import Row


def file_name(term: Term) -> str:
    if (name := term if type(term) is str and term != NIL else text_of(term)) is None:
        raise expected("string", term, "read_problem")
    return name


def term_of(atom: Atom) -> Term:
    return [*atom] if len(atom) > 1 else atom[0]


def atoms_of(terms: Term) -> list[Atom]:
    """An argument that is no name, such as a number, stands for its text."""
    items, end = split_list(terms)
    if end != NIL:
        raise expected("list", terms, "pddl")
    return [
        tuple([name if type(name) is str else abbreviate(name) for name in map(deref, parts)])
        for parts in [item if type(item) is list else [item] for item in map(deref, items)]
    ]


def problem_term(problem: Problem) -> Term:
    """What `problem_of` in stdlib/pddl.pi makes, but with unsorted lists for the facts and goals,
    and a list of pairs for the values. The goals are `formula` unless they are plain facts.
    """
    objects: list[Term] = [
        [
            ARRAY,
            name,
            make_list(_narrowest(problem, types)),
            make_list(problem.domain.ancestry(types)),
        ]
        for name, types in problem.objects.items()
    ]
    facts = make_list([term_of(fact) for fact in problem.facts])
    values: list[Term] = [["=", term_of(term), value] for term, value in problem.values.items()]
    parts = conjuncts(problem.goal)
    goals = [p.atom for p in parts if isinstance(p, Literal) and p.is_positive and p.atom[0] != "="]
    goal = make_list([term_of(each) for each in goals]) if len(goals) == len(parts) else "formula"
    metric = "true" if problem.has_metric else "false"
    return [ARRAY, make_list(objects), facts, make_list(values), goal, metric]


def _narrowest(problem: Problem, types: tuple[str, ...]) -> list[str]:
    kept = list(types)
    for each in types:
        others = tuple(other for other in kept if other != each)
        if others and each in problem.domain.ancestry(others):
            kept.remove(each)
    return kept


def plan_fault(problem: Problem, actions: Term, cost: Term) -> str | None:
    try:
        true_cost = plan_cost(problem, atoms_of(actions))
    except InvalidPlan as fault:
        return str(fault)
    is_real = float in (type(cost), type(true_cost))
    if cost == true_cost or (
        isinstance(cost, int | float) and is_real and isclose(cost, true_cost)
    ):
        return None
    return f"it costs {cost_text(true_cost)}, not {abbreviate(cost)}"


def is_goal(problem: Problem, facts: Term) -> bool:
    return holds(problem.goal, {}, problem, _State(problem, set(atoms_of(facts))))


class _State:
    """The given facts, and those of the problem that no action can change."""

    def __init__(self, problem: Problem, facts: set[Atom]) -> None:
        self._problem, self._facts = problem, facts

    def __contains__(self, atom: RawTerm) -> bool:
        problem = self._problem
        return atom in (self._facts if atom[0] in problem.domain.changing else problem.facts)


def load_relations(machine: Machine, problem: Problem, relations: Term) -> None:
    items, end = split_list(fresh_copy(relations))
    if end != NIL:
        raise expected("list", relations, "load_facts")
    for relation in items:
        match relation:
            case ["=", list() | str() as head, [str(kind), source]]:
                (name, *arguments), named = atoms_of(make_list([head, source]))
            case _:
                raise expected("relation", relation, "load_facts")
        arity, rows = _relation(problem, kind, named)
        if arity != len(arguments):
            note = "The domain declares no such name with that number of arguments."
            raise error(["domain_error", "relation", relation], "load_facts", note)
        machine.part(FactBase).load(("glb", name, len(arguments), False), rows)
    initialize_table(machine)


def _relation(problem: Problem, kind: str, source: Atom) -> tuple[int | None, list[Row]]:
    """Its arity, or None if the domain does not declare it, and its rows."""
    domain, name, types = problem.domain, source[0], source[1:] or source
    if kind == "predicate" and name in domain.predicates:
        return len(domain.predicates[name]), [fact[1:] for fact in problem.facts if fact[0] == name]
    if kind == "function" and name in domain.functions:
        rows: list[Row] = [(*t[1:], value) for t, value in problem.values.items() if t[0] == name]
        return len(domain.functions[name]) + 1, rows
    if kind == "type" and domain.parents.keys() >= set(types):
        return 1, [(each,) for each in problem.members(types)]
    return None, []
