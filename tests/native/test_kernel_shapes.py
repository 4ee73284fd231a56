"""Kernels agree with their twins on the inputs that test_kernels.py would seldom or never draw."""

from properties.running import goal_output, loaded
from properties.seeds import seeded
from support import needs_native

pytestmark = needs_native

LEAVES = [
    *"0 7 (-12) 123456789012 (2**70) 0.0 (-0.0) 2.5 (-0.125) 0.1 1234567.891 1.0e20 1.0e-7".split(),  # noqa: SIM905
    *"100000.00001 a ab_C1 'Ab' '' é [] {} 'a\\nb' 'it\\'s' \"text\" \"é€\" '+'".split(),  # noqa: SIM905
]
NAMES = [
    "f",
    "'{}'",
    "'F'",
    "'+'",
    "'-'",
    "'*'",
    "'**'",
    "'='",
    "','",
    "';'",
    "mod",
    "not",
    "'$VAR'",
]


def assert_engines_agree(goals, rules=""):
    attempts = [f"not not (catch(({goal}), E, println(E)) -> nl ; println(no))" for goal in goals]
    source = rules + "".join(f"\ngoal{n} => {each}." for n, each in enumerate(attempts))
    source += f"\ngo => {', '.join(f'goal{n}' for n in range(len(goals)))}."
    python, native = (goal_output(loaded(source, engine=e), "go") for e in ("python", "native"))
    assert python.count("\n") >= len(goals)
    assert native.splitlines() == python.splitlines()


def term(random, depth=3):
    if depth == 0 or random.random() < 0.3:
        return random.choice(LEAVES)
    items = ", ".join(term(random, depth - 1) for _ in range(random.choice([1, 2, 2, 2, 3])))
    return (
        f"[{items}]" if random.random() < 0.2 else f"new_struct({random.choice(NAMES)}, [{items}])"
    )


@seeded(quick=1, batch=200)
def test_operators_and_atoms_are_printed_alike(random):
    calls = 'println(T), writeln(T), println(to_string(T)), printf("%9w", T)'
    assert_engines_agree([f"T = {term(random)}, {calls}" for _ in range(40)])


@seeded(quick=1, batch=200)
def test_formats(random):
    fitting = {"d": LEAVES[:5], "f": LEAVES[:14], "e": LEAVES[:14], "s": LEAVES[-3:-1], "c": "aé"}

    def goal():
        text, arguments = "", []
        for _ in range(random.randint(0, 3)):
            letter = random.choice("ddffesswwc%nx")
            if random.random() < 0.6:
                text += "%" + random.choice(["", "", "", "-", "0", "+", "-0"])
                text += random.choice(["", "1", "6", "14"])
                text += random.choice(
                    ["", ".", ".0", ".3"] if letter in "fe" else [""] * 9 + [".2"]
                )
            else:
                text += "é %"
            text += letter
            if letter not in "%n" and random.random() < 0.97:
                arguments.append(random.choice(fitting.get(letter, LEAVES) or LEAVES))
        inputs = ", ".join([f'"{text}{"%" * (random.random() < 0.03)}"', *arguments])
        return random.choice(["printf({})", "writef({})", "print(to_fstring({}))"]).format(inputs)

    assert_engines_agree([goal() for _ in range(60)])


@seeded(quick=1, batch=200)
def test_the_order_of_a_map(random):
    def goal():
        spread = random.choice([20, 1000, 2**40, 2**70])
        keys = [str(random.randint(-spread, spread)) for _ in range(random.choice([1, 8, 9, 40]))]
        if random.random() < 0.3:
            keys[::2] = [term(random, 2) for _ in keys[::2]]
            keys += random.choices(["[new_set([1])]", "nested(300)"], k=random.randint(0, 1))
        made = random.choice(["new_map()", "new_map(0)", "new_map(30)", "get_global_map(g)"])
        return f"""Keys = [{", ".join(keys)}], M = {made}, fill(M, Keys),
            {random.choice(["true", "true", "M.del(Keys[1]), M.put(5, 5)"])},
            println([keys(M), values(M), map_to_list(M), [P : P in M], keys(new_set(Keys))])"""

    rules = "nested(0) = a.\nnested(N) = {nested(N - 1), N}.\n"
    rules += "fill(M, Keys) => foreach (K in Keys) M.put(K, [K]) end."
    assert_engines_agree([goal() for _ in range(12)], rules)


@seeded(quick=1, batch=200)
def test_deep_terms(random):
    rules = """
        deep(0, Leaf, _, _) = Leaf.
        deep(N, Leaf, At, Odd) = cond(N mod 3 == 0, [Inner, Side], {Inner, Side}) =>
            Inner = deep(N - 1, Leaf, At, Odd), Side = cond(N == At, Odd, N)."""

    def deep(depth):
        leaf, odd = random.choices(["a", "a", "a", "b", "V", "{1}", "{1, 2}"], k=2)
        return f"deep({depth}, {leaf}, {random.choice([0, 0, 5, depth - 200])}, {odd})"

    goals = [
        f"""A = {deep(depth)}, B = {deep(depth)},
        print([cond(A == B, y, n), cond(A @< B, y, n), cond(A @> B, y, n)]),
        A = B, number_vars(V), print(V)"""
        for depth in random.choices([199, 200, 201, 202, 700], k=30)
    ]
    cyclic = "A = deep(300, A, 0, a), B = deep(300, B, 0, a)"
    assert_engines_agree([*goals, f"{cyclic}, A == B", f"{cyclic}, A @< B, ground(A)"], rules)


@seeded(quick=1, batch=200)
def test_frozen_goals(random):
    def step(n):
        x, y = random.sample("XYZ", 2)
        freezes = [f"freeze({x}, print({n}))", f"freeze({x}, freeze({y}, print({n})))"] * 2
        bindings = [f"{x} = {y}", f"[{x}, {y}] = [1, 1]", f"member({x}, [2, 1])", f"{x} == 1"]
        return random.choice(freezes + bindings[: n // 2 * 4])

    assert_engines_agree([", ".join(map(step, range(7))) for _ in range(12)])


@seeded(quick=1, batch=200)
def test_planning_with_states_that_are_mostly_constant(random):
    rules = """import planner.
        final({Goal, _, Goal}) => true.
        action({X, Fixed, Goal}, Next, Step, Cost) =>
            member(Step, [3, 7, -2]), Next = {X + Step, Fixed, Goal}, Cost = 1."""
    goals = [
        f"best_plan({{0, [I mod 5 : I in 1..{size}], {random.randint(150, 300)}}}, P), print(P)"
        for size in (20, 120, 900, 1100)
    ]
    assert_engines_agree(goals, rules)


@seeded(quick=1, batch=200)
def test_reals_and_random_numbers_agree_in_every_digit(random):
    def reals():
        return ", ".join(f"{random.uniform(-9, 9):.3f}" for _ in range(5))

    calls = "sum(L), sum(to_array(L)), sin(X), cos(X), exp(X), log(abs(X) + 1), round(X)"
    goals = [
        f"""L = [{reals()}], X = L[1], _ = random({random.randrange(2**32)}),
        print(to_string([{calls}, random(), random(-5, 2**{n * 7}), frand(), round({n - 4.5})]))"""
        for n in range(10)
    ]
    assert_engines_agree(goals)


@seeded(quick=1, batch=200)
def test_sorting_by_a_key(random):
    def goal():
        form = random.choice(["{{{}, {}}}", "[{}, {}]", "$f({}, {})"])
        items = [form.format(*random.choices(["1", "2", "1.0", "a", "[b]"], k=2)) for _ in range(9)]
        whole = random.choice(["[{}]", "{{{}}}"]).format(", ".join(items))
        index = random.choice([1, 1, 2, 2, 3, 0, -1])
        return f"print({random.choice(['sort', 'sort_down'])}({whole}, {index}))"

    assert_engines_agree([goal() for _ in range(20)])
