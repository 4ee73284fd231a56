"""Programs that are larger, or more deeply nested, than Python's own compiler takes."""

import pytest

from picatlite.syntax.roles import MAX_NESTING

GOALS = 500
DEEP = MAX_NESTING - 10


def goals(template, count=GOALS):
    return ", ".join(template.format(n=n, next=n + 1) for n in range(count))


def nested(opening, core, closing, depth=DEEP):
    return opening * depth + core + closing * depth


HELPERS = """
same(X) = X.
step(X, Y) => Y = X + 1.
steps(X, Y) ?=> Y = X + 1.
steps(X, Y) => Y = X + 2.
depth(f(Inner)) = depth(Inner) + 1.
depth([Inner]) = depth(Inner) + 1.
depth(_) = 0.
zero() = Zero => Zero = get_global_map().get(zero, 0).
"""
BRANCHES = " ".join(f"elseif Y == {n} then X = {2 * n}" for n in range(1, 1001))
LOOPS = "".join(f"foreach (I{n} in 1..{2 if n % 10 == 0 else 1}) " for n in range(40))
RULES = {
    "deterministic_goals": (f"X0 = zero(), {goals('step(X{n}, X{next})')}, X = X{GOALS}", GOALS),
    "nondeterministic_goals": (
        f"X0 = zero(), {goals('steps(X{n}, X{next})')}, X = X{GOALS}, X > {GOALS}",
        GOALS + 1,
    ),
    "enumerations": (
        f"X0 = zero(), {goals('member(X{next}, [X{n} + 1, X{n} + 2])')}, X = X{GOALS}, X > {GOALS}",
        GOALS + 1,
    ),
    "if_then_elses": (
        f"X = zero(), {goals('if X == {n} then X := X + 1 else X := -1 end')}",
        GOALS,
    ),
    "elseifs": (f"Y = zero() + 1000, if Y == 0 then X = 0 {BRANCHES} else X = none end", 2000),
    "nested_loops": (f"X = 0, {LOOPS} X := X + 1 {'end ' * 40}", 16),
    "nested_structure": (f"X = depth(${nested('f(', 'a', ')')})", DEEP),
    "nested_open_structure": (f"X = depth(${nested('f(', '_', ')')})", DEEP),
    "nested_list": (f"Y = zero(), X = depth({nested('[', 'Y', ']')})", DEEP),
    "nested_calls": (f"X = {nested('same(', 'zero()', ')')}", 0),
    "nested_arithmetic": (f"Y = zero(), X = {nested('(Y + 1 + ', 'Y', ')', DEEP // 2)}", DEEP // 2),
    "long_sum": (f"Y = zero() + 1, X = {' + '.join(['Y'] * DEEP)}", DEEP),
    "nested_ifs": (
        f"Y = zero(), {nested('if Y < 1 then ', 'X = inner', ' else X = outer end')}",
        "inner",
    ),
}


@pytest.mark.parametrize(("body", "expected"), RULES.values(), ids=RULES)
def test_a_large_rule(output, body, expected):
    assert output(f"{HELPERS}\nmain => {body}, println(X).") == f"{expected}\n"


def test_a_deep_pattern(output):
    pattern, term = nested("f(", "X", ")"), nested("f(", "core", ")")
    assert output(f"core({pattern}) = X.\nmain => println(core(${term})).") == "core\n"


def test_nesting_past_the_limit_is_refused(run):
    done = run(f"main => X = {nested('[', '', ']', 100_000)}, println(X).")
    assert done.returncode == 1
    assert done.stderr.startswith("model.pi:1:")
    assert f"{MAX_NESTING}" in done.stderr.replace(",", "")


def test_a_hundred_thousand_facts(output):
    facts = "".join(f"edge({n},{n + 1}).\n" for n in range(100_000))
    rule = "main => edge(99999, To), edge(From, 7), println([To, From, count_all(edge(_, _))])."
    assert output(f"index (+,-) (-,+) (-,-)\n{facts}{rule}") == "[100000,6,100000]\n"


def test_a_list_of_a_hundred_thousand(output):
    numbers = list(range(100_000))
    assert output(f"main => println(sum({numbers})).") == f"{sum(numbers)}\n"
