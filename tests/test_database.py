"""The dynamic database against a plain list, and the list of `bp`'s names against the library."""

import random

import pytest

from picatlite import reference
from picatlite.builtins.bp import prolog_names
from picatlite.compiler.core.clauses import Name
from picatlite.driver.builder import Builder
from picatlite.engine.database import Database
from picatlite.engine.terms import Var, make_list
from picatlite.engine.terms.unification import unifiable

NAME = ("p", 2)


def random_head(generator):
    def argument():
        number = generator.randrange(3)
        compound = generator.choice([["f", number], ["f", Var()], make_list([number])])
        return generator.choice([number, float(number), "a", Var(), compound, compound, compound])

    return ["p", argument(), argument()]


@pytest.mark.parametrize("seed", range(10))
def test_a_call_sees_the_clauses_of_when_it_started(seed):
    generator, database = random.Random(seed), Database(None)
    predicate = database.declare(NAME)
    stored, calls = [], []
    for step in range(400):
        head = random_head(generator)
        if stored and generator.random() < (0.2 if step % 200 < 120 else 0.8):
            place = generator.choice([0, -1, generator.randrange(len(stored))])
            database.remove(stored.pop(place)[0])
        else:
            is_first = generator.random() < 0.4
            position = database.add(NAME, head, "true", is_first)
            stored.insert(0 if is_first else len(stored), (position, head))
        goal = random_head(generator)
        expected = [position for position, head in stored if unifiable(goal, head, [])]
        calls.append((goal, database.matching(predicate, goal), expected))
    for goal, matches, expected in calls:
        found = list(matches)
        assert [c.position for c, _ in found if unifiable(goal, c.head, [])] == expected
        assert not any(is_last for _, is_last in found[:-1])


@pytest.mark.parametrize("key", [lambda n: n, lambda n: ["state", make_list([n, 0])]])
def test_a_bound_first_argument_selects_one_clause(key):
    database = Database(None)
    for number in range(100):
        database.add(NAME, ["p", key(number), number], "true", is_first=False)
    candidates = database.predicates[NAME].candidates(key(42), now=100)
    assert [clause.head[2] for clause in candidates] == [42]


def test_the_built_in_names_are_those_that_bp_has():
    documented = set()
    for entry in reference.entries():
        if entry.module == "bp":
            arity = entry.signature.count(",") + entry.signature.endswith(")")
            documented.add((entry.name.replace("\\\\", "\\"), arity))
    control = {(",", 2), (";", 2), ("->", 2), ("!", 0)}
    assert documented | prolog_names.SHARED | control == prolog_names.BUILT_IN
    program = Builder({}, [], optimises=False, traces=False).program
    for name, arity in prolog_names.BUILT_IN - control:
        assert program.export("bp", Name(name, arity, False)), (name, arity)
