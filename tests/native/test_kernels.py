"""Each kernel gives what its Python twin gives, errors included, on terms of every kind.

The kernels of the searches and of loops are not named here: generated programs reach those.
Those of constraints are in test_posting.py.
"""

import re

import pytest
from properties.running import goal_output, loaded
from properties.seeds import seeded
from support import needs_native

from picatlite.builtins.registry import all_builtins

pytestmark = needs_native
machine = pytest.importorskip("picatlite.engine.native._machine")

EDGES = [30, 53, 62, 63, 64]  # of a digit, an exact real, a tagged integer and a word
NUMBERS = [
    *"0 1 2 3 -1 -2 7 10 -7 62 65 4096 -300 0.0 1.0 -2.5 2.5 1.0e20".split(),  # noqa: SIM905
    *(f"({sign * 2**bits + by})" for bits in EDGES for sign in (1, -1) for by in (-1, 0)),
]
ATOMS = ["a", "b", "'7'", "' '", "é", "long", "[]", "{}", "''"]
TEXTS = ['"12"', '"a b  c"', '" "', '"-5"', '"1234567890123456789012"', '["ab", "c"]', '"ba"']
OTHERS = ["_", "Shared", "bound(1)", "new_map([a=1, 2=[b], $f(1)=_])", "new_set([1, a, [1]])"]
HEAPS = ["new_min_heap([3, 1, 2, 1.0, a])", "new_max_heap([[2], 5])", "new_min_heap([])"]
PRELUDE = """
import util.
% A term that is reached through a variable.
bound(Term) = Held[1] => Held = new_array(1), Held[1] = Term.
shown(Term) = cond(map(Term), sort(map_to_list(Term)), Term).
"""
# Given a large number, these would fill the memory on both engines alike.
MAKE_ROOM = {"new_list", "new_array", "..", "**"}
SHIFTS = {"<<", ">>"}
# Unbound variables are ordered by address, so a call of one of these gets a single variable.
ORDERS = re.compile("@|max|min|sort|insert_ordered|heap")


def term(random, numbers, depth=2):
    draw = random.random()
    if draw < 0.35 or (depth == 0 and draw < 0.7):
        return random.choice(numbers[:4] if random.random() < 0.5 else numbers)
    if draw < 0.5 or depth == 0:
        return random.choice(random.choice([ATOMS, TEXTS, OTHERS]))
    if draw < 0.55 and depth == 2:
        return random.choice(HEAPS + OTHERS[-2:])
    plain = random.random() < 0.5
    items = [
        random.choice(numbers[:6]) if plain else term(random, numbers, depth - 1)
        for _ in range(random.randint(1, 4))
    ]
    forms = ["[{}]"] * 4 + ["{{{}}}"] * 2 + ["new_struct(f, [{}])", "[{} | bound([2, a])]"]
    return random.choice([*forms, "[{} | _]", "[{} | b]"]).format(", ".join(items))


def kernels():
    for kernel in machine.kernel_names():
        module, name, inputs = re.fullmatch(r"(\w+)\.(.+)/(\d+)", kernel).groups()
        for builtin in all_builtins().get(name, []) if module != "operation" else []:
            given = [each for each in builtin.parameters if not each.startswith("-")]
            takes = builtin.is_variadic or len(given) == int(inputs)
            if takes and builtin.module == module and not name.startswith("$") and module != "cp":
                yield name, int(inputs), builtin


def call_of(name, count, builtin):
    inputs = iter(f"A{n}" for n in range(count))
    parameters = ["+"] * count if builtin.is_variadic else builtin.parameters
    arguments = ["Result" if each.startswith("-") else next(inputs) for each in parameters]
    call = f"'{name.replace(chr(92), chr(92) * 2)}'({', '.join(arguments)})"
    return f"Result = {call}" if builtin.is_function else call


def program(random, name, count, builtin):
    numbers = NUMBERS[:13] if name in MAKE_ROOM else NUMBERS
    numbers = numbers[:10] if name in ("new_array", "**") else numbers
    firsts = HEAPS if name.startswith("heap") else OTHERS[-2:] if "Map" in builtin.signature else []
    rows = [[term(random, numbers) for _ in range(count)] for _ in range(40)]
    for row in rows[10:] if count else []:
        row[0] = random.choice(firsts) if firsts else row[0]
    if builtin.module == "math" or not name[0].isalpha():
        rows += [random.choices(numbers, k=count) for _ in range(40)]
    for row in rows:
        if name in SHIFTS and row[1] in NUMBERS[13:]:
            row[1] = random.choice(NUMBERS[:13])
        if ORDERS.match(name):
            row[:] = [re.sub(r"\b_\b", "Shared", each) for each in row]
        if name == "to_codes":  # it would spell their addresses
            row[:] = [re.sub(r"\b(_|Shared)\b", "a", each) for each in row]
    inputs = ", ".join(f"A{n}" for n in range(count))
    return f"""{PRELUDE}
        try(Row) => catch(attempt(Row), Error, println(Error)) -> true ; println(failed).
        attempt(Row@[{inputs}]) =>
            {call_of(name, count, builtin)}, println([shown(X) : X in [Result | Row]]).
        go => {", ".join(f"not not try([{', '.join(row)}])" for row in rows)}.
    """


@pytest.mark.parametrize(
    "kernel", [pytest.param(each, id=f"{each[0]}/{each[1]}") for each in kernels()]
)
@seeded(quick=1, batch=4000)
def test_a_kernel_agrees_with_its_twin(kernel, random):
    source = program(random, *kernel)
    python, native = (goal_output(loaded(source, engine=e), "go") for e in ("python", "native"))
    assert native.splitlines() == python.splitlines()


def test_every_kernel_belongs_to_a_built_in():
    declared = {f"{each.module}.{each.name}" for all_ in all_builtins().values() for each in all_}
    names = {kernel.rpartition("/")[0] for kernel in machine.kernel_names()}
    assert {name for name in names - declared if not name.startswith("operation.")} == set()


def test_the_prime_kernel_agrees_with_the_sieve():
    source = """go =>
        [N : N in -3..70000, prime(N)] == primes(70000),
        println([N : N in [3215031751, 4294967279, 4294967291, 4294967295, 25326001], prime(N)])."""
    assert goal_output(loaded(source, engine="native"), "go") == "[4294967279,4294967291]\n"
