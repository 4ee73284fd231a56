"""Whole random models, as source text, against brute force and against Picat."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest
from constraints import expressions
from constraints.harness import FAMILIES, solutions
from constraints.terms import Scope, Structure, substituted, written
from properties.seeds import seeded
from support import PICAT, needs_picat, printed_by

MODELS_IN_A_PROGRAM = 30
KINDS = [*FAMILIES["operators"], *FAMILIES["functions"], *FAMILIES["sequences"]]

# With these, the order of the solutions does not depend on how strongly constraints propagate.
FIXED_ORDERS = ["forward", "leftmost", "backward", "down", "split", "reverse_split"]
VARIABLE_ORDERS = [
    *["forward", "leftmost", "backward"] * 3,
    *["ff", "ffc", "ffd", "degree", "constr", "min", "max", "inout", "rand_var", "rand"],
]
VALUE_ORDERS = ["down", "split", "reverse_split", "updown", "rand_val"]


class Model(NamedTuple):
    goals: list
    candidates: list  # the solutions, or those that are optimal
    how_many: int  # of those are asked for
    is_ordered: bool

    def source(self, name):
        body = ",\n    ".join(self.goals)
        return f"{name}(Found) =>\n    {body}.\n"

    def accepts(self, found):
        if self.is_ordered:
            return found == self.candidates[: self.how_many]
        is_enough = (
            len(set(map(tuple, found))) == len(found) == len(self.candidates[: self.how_many])
        )
        return is_enough and all(each in self.candidates for each in found)


def random_model(module, random):
    scope = Scope(random)
    constraints = []
    for _ in range(random.randint(2, 5)):
        constraint = random.choice(KINDS)(scope)
        # Most sets of random constraints conflict, and a conflict shows little.
        if solutions(scope, [*constraints, constraint]) or random.random() < 0.1:
            constraints.append(constraint)
    candidates = solutions(scope, constraints)
    options = _labelling(random) if module == "cp" else []
    is_ordered = module == "cp" and all(each in FIXED_ORDERS for each in options)
    candidates.sort(
        key=lambda values: values[::-1] if "backward" in options else values,
        reverse="down" in options or "reverse_split" in options,
    )
    how_many, roll = len(candidates), random.random()
    if roll < 0.4 and scope.variables:
        direction, objective = random.choice([min, max]), _objective(scope)
        options.append(Structure(direction.__name__, objective))
        candidates, how_many = _optimal(scope, candidates, direction, objective), 1
    elif roll < 0.5:
        how_many = random.randint(1, 5)
        options.append(Structure("limit", how_many))
    goals = [
        *(f"{x.name} :: {list(x.domain)}" for x in scope.variables),
        *(_goal(each.term) for each in constraints),
        f"Vars = {written(scope.variables)}",
        f"Found = findall(Vars, solve(${written(options)}, Vars))",
    ]
    return Model(goals, candidates, how_many, is_ordered)


def _goal(term):
    """A global constraint's arguments are evaluated, so a list with structures needs a `$`."""
    if not term.name.isidentifier() or term.name == "notin":
        return written(term)
    arguments = ["$" * isinstance(each, (list, tuple)) + written(each) for each in term.args]
    return f"{term.name}({', '.join(arguments)})"


def _labelling(random):
    return [
        random.choice(each) for each in (VARIABLE_ORDERS, VALUE_ORDERS) if random.random() < 0.6
    ]


def _objective(scope):
    x, y = scope.random.choices(scope.variables, k=2)
    return scope.random.choice([x, Structure(scope.random.choice("+-*"), x, y)])


def _optimal(scope, candidates, direction, objective):
    names = [each.name for each in scope.variables]
    costs = [
        expressions.value(substituted(objective, dict(zip(names, values, strict=True))))
        for values in candidates
    ]
    best = direction(costs, default=None)
    return [values for values, cost in zip(candidates, costs, strict=True) if cost == best]


def program(folder, module, models):
    calls = [
        f"(not (model{n}(F{n}), println(F{n})) -> println([]) ; true)" for n in range(len(models))
    ]
    rules = [model.source(f"model{n}") for n, model in enumerate(models)]
    path = Path(folder, "models.pi")
    main = ",\n    ".join(calls)
    path.write_text("\n".join([f"import {module}.", f"main =>\n    {main}.", *rules]))
    return path


def solved(module, models):
    with tempfile.TemporaryDirectory() as folder:
        return [
            json.loads(line) for line in printed_by(program(folder, module, models)).splitlines()
        ]


def solved_by_picat(model):
    """None where Picat throws or crashes, as it does on some forms of argument."""
    with tempfile.TemporaryDirectory() as folder:
        command = [PICAT, program(folder, "cp", [model])]
        try:
            return json.loads(
                subprocess.run(command, input=b"", capture_output=True, timeout=2).stdout
            )
        except (ValueError, subprocess.TimeoutExpired):
            return None


@pytest.mark.parametrize("module", ["cp", "sat"])
@seeded(MODELS_IN_A_PROGRAM, batch=MODELS_IN_A_PROGRAM)
def test_models_agree_with_brute_force(module, random):
    models = [random_model(module, random) for _ in range(MODELS_IN_A_PROGRAM)]
    for model, found in zip(models, solved(module, models), strict=True):
        assert model.accepts(found), model.source("model")


@needs_picat
@seeded(MODELS_IN_A_PROGRAM, batch=MODELS_IN_A_PROGRAM)
def test_models_agree_with_picat(random):
    """Picat loses or invents solutions of some constraints, so only its right answers count."""
    models = [random_model("cp", random) for _ in range(MODELS_IN_A_PROGRAM)]
    compared = 0
    for model, found in zip(models, solved("cp", models), strict=True):
        theirs = solved_by_picat(model)
        if theirs is None or not model._replace(is_ordered=False).accepts(theirs):
            continue
        compared += 1
        if model.is_ordered:
            assert found == theirs, model.source("model")
        elif model.how_many >= len(model.candidates):
            assert sorted(found) == sorted(theirs), model.source("model")
    assert compared > len(models) // 3
