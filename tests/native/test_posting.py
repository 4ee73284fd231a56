"""The kernels that post constraints leave the domains that the normaliser in Python does."""

import pytest
from properties.running import goal_output, loaded
from properties.seeds import seeded
from support import needs_native

pytestmark = needs_native

PRELUDE = """
import cp.
state(X) = cond(dvar(X), cond(fd_size(X) < 99, fd_dom(X), [fd_min(X), fd_max(X)]), X).
try(Vars@[A, B, C, P, Q, _], Goals) =>
    [A, B] :: -3..4, C :: [0, 2, 3, 7], [P, Q] :: 0..1,
    foreach (Goal in Goals)
        call(Goal), println([[state(X), cond(dvar(X), fd_degree(X), 0)] : X in Vars])
    end,
    Codes = findall(Code, (indomain(A), indomain(B), indomain(C), Code = A + 9 * B + 81 * C)),
    println([len(Codes), sum(Codes)]).
shown(Vars, Goals) => catch(try(Vars, Goals), Error, println(Error[1])) -> true ; println(failed).
go => Vars = new_list(6), case(Vars, Goals), shown(Vars, Goals), println(end), fail.
"""
RELATIONS = ["#=", "#=", "#!=", "#<", "#=<", "#>", "#>="]


def expression(random, depth):
    if depth == 0 or random.random() < 0.25:
        rare = ["Plain", "4611686018427387904", "1099511627776", "1.5", "a", "[A]"]
        return random.choice([*"ABCPQ0123" * 9, "-2", *rare])
    forms = ["({} + {})", "({} - {})", "({} * {})", "2 * {}", "-({})", "sum([{}, {{{}}}])"] * 2
    forms += ["abs({})", "({} mod 3)", "({} // 2)", "({} div {})", "max({}, {})", "({2})"]
    parts = [expression(random, depth - 1) for _ in range(2)]
    return random.choice(forms).format(*parts, constraint(random, depth - 1))


def constraint(random, depth):
    if depth == 0 or random.random() < 0.5:
        left, right = (
            expression(random, min(depth, 2)),
            expression(random, random.randint(0, 1) * depth),
        )
        return f"{left} {random.choice(RELATIONS)} {right}"
    operands = [
        random.choice([f"({constraint(random, depth - 1)})"] * 9 + [*"PQPQ01A", "Plain"])
        for _ in range(2)
    ]
    forms = ["{} #\\/ {}", "{} #/\\ {}", "{} #=> {}", "{} #<=> {}", "{} #^ {}", "#~ {}"]
    return random.choice(forms).format(*operands)


def goal(random):
    others = [
        "[A, {B, Plain}] :: 0..2",
        "A = B",
        "[A, C] = [2, 2]",
        "abs(A - B) #!= 1",
        "Plain = a",
    ]
    others += ["A + 2 #=< B #\\/ B + 1 #=< A", "abs(A - C) #> 2", "A * B #>= 5", "max(A, C) #< 3"]
    others += [f"Plain #= {expression(random, 2)}", f"C #= {expression(random, 1)}"]
    return f"$({random.choice([constraint(random, 3)] * 14 + others)})"


@seeded(quick=100, batch=100, share=1 / 2)
def test_the_kernels_post_what_the_normaliser_does(random):
    cases = [", ".join(goal(random) for _ in range(random.randint(1, 3))) for _ in range(100)]
    rules = "".join(
        f"case([A, B, C, P, Q, Plain], Goals) ?=> Goals = [{each}].\n" for each in cases
    )
    source = PRELUDE + rules
    python, native = (goal_output(loaded(source, engine=e), "go") for e in ("python", "native"))
    outputs = zip(cases, python.split("end\n"), native.split("end\n"), strict=False)
    for case, expected, printed in outputs:
        assert printed == expected, case
    assert python.count("end\n") == len(cases)


@pytest.mark.parametrize(
    "posting",
    ["X + 2 * Y #=< 9", "abs(X - Y) #!= 2", "X #= 1 #=> Y mod 2 #= X * Y", "Z #= sum([X #> Y, 1])"],
)
def test_a_common_constraint_needs_no_python(posting):
    loader = loaded(f"import cp.\ngo => [X, Y] :: 1..5, {posting}.", engine="native")
    assert goal_output(loader, "go") == ""
    calls = [getattr(each, "python_calls", 0) for each in loader.query("go", wants_one=True).pool]
    assert sum(calls) == 1  # the first goal makes the model
