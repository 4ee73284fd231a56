"""Random constraints, with the solutions of their definitions and those that a solver finds.

A *kind* is a function from a Scope to a Constraint.
"""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from constraints import expressions
from constraints.bit_vectors import BIT_VECTOR_CONSTRAINTS
from constraints.graphs import GRAPH_CONSTRAINTS
from constraints.sequences import SEQUENCE_CONSTRAINTS
from constraints.terms import Scope, Structure, substituted, written

MODULES = ("cp", "sat", "mip", "smt")


class Constraint(NamedTuple):
    term: Structure
    test: Callable  # of the term, once it is ground

    def holds(self, values):
        return self.test(substituted(self.term, values))


def _with_operator(name, is_reified, scope):
    truth = scope.boolean() if is_reified else None
    term = expressions.constraint(scope, scope.random.randint(0, 2), name)
    return Constraint(Structure("#<=>", truth, term) if is_reified else term, expressions.value)


def _with_function(function, is_reified, scope):
    truth = scope.boolean() if is_reified else None
    other, relation = scope.integer(), scope.random.choice(["#="] * 5 + [*expressions.RELATIONS])
    call = expressions.application(scope, function, scope.random.choice([0, 0, 1]))
    term = Structure(relation, *scope.random.sample([call, other], 2))
    return Constraint(Structure("#<=>", truth, term) if is_reified else term, expressions.value)


def _global(definition, scope):
    term = Structure(definition.name, *definition.arguments(scope))
    return Constraint(term, lambda ground: definition.holds(*ground.args))


def _plain_and_reified(make, names):
    return [partial(make, name, is_reified) for name in names for is_reified in (False, True)]


FAMILIES = {
    "operators": _plain_and_reified(_with_operator, expressions.OPERATORS),
    "functions": _plain_and_reified(_with_function, expressions.FUNCTIONS),
    "sequences": [partial(_global, each) for each in SEQUENCE_CONSTRAINTS],
    "graphs": [partial(_global, each) for each in GRAPH_CONSTRAINTS],
    "bit_vectors": [partial(_global, each) for each in BIT_VECTOR_CONSTRAINTS],
}


def solutions(scope, constraints):
    """By brute force, in the order of the default labelling."""
    return [
        list(values.values())
        for values in scope.assignments()
        if all(each.holds(values) for each in constraints)
    ]


class Case(NamedTuple):
    text: str
    solutions: list


def random_case(kind, random):
    """Of two tries, one whose constraint neither always holds nor always fails, if there is one."""
    for _ in range(2):
        scope = Scope(random)
        constraint = kind(scope)
        expected = solutions(scope, [constraint])
        if 0 < len(expected) < len(list(scope.assignments())):
            break
    domains = [list(each.domain) for each in scope.variables]
    return Case(written(Structure("case", scope.variables, domains, constraint.term)), expected)


# The cases are read as data, so that the time to compile does not grow with their number.
_READER = """
import {module}.

main([File]) =>
    Stream = open(File),
    Case = read_term(Stream),
    while (Case != end_of_file)
        println(findall(Lists, catch(listed(Case, Lists), Error, Lists = to_string(Error)))),
        Case := read_term(Stream)
    end.

listed(case(Vars, Domains, Constraint), Lists) =>
    foreach ({{X, Domain}} in zip(Vars, Domains)) X :: Domain end,
    call(Constraint),
    Lists = {lists}.
"""
# `indomain` labels no variable that a decomposition adds, so it shows that propagation is enough.
_CP_LISTS = """[solve_all(Vars), findall(Vars, label_each(Vars))].

label_each([]) => true.
label_each([X|Xs]) => indomain(X), label_each(Xs)"""
# One real variable makes `mip` solve the whole model as a linear program.
_LINEAR_LISTS = "[findall(Vars, (Real :: 0.0..1.0, solve([Real|Vars])))]"


def reader(module):
    lists = {"cp": _CP_LISTS, "linear": _LINEAR_LISTS}.get(module, "[solve_all(Vars)]")
    return _READER.format(module="mip" if module == "linear" else module, lists=lists)


def disagreements(module, cases, folder, printed_by):
    """A report on each case where the module's solutions are not those of the definition."""
    program, data = Path(folder, "reader.pi"), Path(folder, "cases.txt")
    program.write_text(reader(module), encoding="utf-8")
    data.write_text("".join(f"{case.text}.\n" for case in cases), encoding="utf-8")
    lines = printed_by(program, data).splitlines()
    return [
        f"{case.text}\n  expected {case.solutions}\n  printed  {line}"
        for case, line in zip(cases, lines, strict=True)
        if not _agrees(module, line, case.solutions)
    ]


def _agrees(module, line, expected):
    try:
        postings = json.loads(line)
    except ValueError:
        return False
    if not postings:
        return not expected
    # Only `cp` promises an order.
    lists = postings[0] if module == "cp" else map(sorted, postings[0])
    return len(postings) == 1 and all(each == expected for each in lists)
