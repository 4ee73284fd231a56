"""Backtracking leaves a map as if the undone changes had never been made, its order included."""

import pytest
from properties.running import goal_output, loaded
from properties.seeds import seeded

from picatlite import Engine

KEYS = [
    [str(n * 7) for n in range(30)],
    list("abcdefgh"),
    ["1", "1.0", "a", '"ab"', "$f(1)", "{1, 2}", "2**70", "[]"],
]
CHANGES = """
    change(M, {put, Key}) => M.put(Key, [Key]).
    change(M, {del, Key}) => M.del(Key).
    change(M, {clear, _}) => M.clear().
    change(M, {undone, Changes}) => (changes(M, Changes), fail ; true).
    changes(M, Changes) => foreach (Change in Changes) change(M, Change) end.
    show(M) => Copy = copy_term(M), println([keys(M), values(M), [P : P in M], M, Copy]).
"""


def changes(random, keys, depth=2):
    """Some changes, and the same without those that are undone."""
    every, lasting = [], []
    for _ in range(random.randint(1, 25)):
        kind = random.choices(["put", "del", "clear", "undone"], [24, 8, 1, 2 * depth])[0]
        if kind == "undone":
            every.append(f"{{undone, {changes(random, keys, depth - 1)[0]}}}")
        else:
            every.append(f"{{{kind}, {random.choice(keys)}}}")
            lasting.append(every[-1])
    return f"[{', '.join(every)}]", f"[{', '.join(lasting)}]"


@seeded(quick=30, batch=30)
def test_undone_changes_leave_no_trace(random):
    loader = loaded(CHANGES)
    for _ in range(30):
        new = random.choice(["new_map()", "new_set(2)", "get_heap_map($map(@))"])
        every, lasting = changes(random, random.choice(KEYS))
        first, second = (new.replace("@", str(random.random())) for _ in range(2))
        goal = f"A = {first}, changes(A, {every}), show(A), B = {second}, changes(B, {lasting})"
        undone, never_made = goal_output(loader, f"{goal}, show(B)").splitlines()
        assert undone == never_made, every


@pytest.mark.parametrize("change", ["M.del(a)", "M.put(b, 0), M.clear()", "M.del(a), M.put(a, 0)"])
def test_the_order_outlasts_a_tidying_of_the_trail(change):
    loop = f"foreach (N in 1..20000) M.put(N, N), {change} end"
    goal = f"M = new_map([a=1, b=2, c=3]), ({loop}, fail ; print(M))"
    assert goal_output(loaded(""), goal) == "(map)[a = 1,b = 2,c = 3]"


def test_a_key_that_is_added_again_comes_last():
    goal = "M = new_set([a, b, c]), M.del(a), M.put(d), M.put(a), M.put(b), write(keys(M))"
    assert goal_output(loaded(""), goal) == "[b,c,d,a]"


@seeded(quick=5, batch=5)
def test_queries_that_take_turns_keep_their_own_order(random):
    def query(engine, steps):
        return engine.query(f"_M = get_heap_map(), {steps}, Keys = keys(_M)")

    for _ in range(5):
        goals = [
            f"changes(_M, {changes(random, KEYS[1], 0)[0]}), member(_N, 1..3), "
            f"changes(_M, [{{put, _N}} | {changes(random, KEYS[1], 1)[0]}])"
            for _ in range(2)
        ]
        goals.append(
            "changes(_M, [{put, h}, {put, c}, {put, a}]), member(_K, [h, c, z]), _M.del(_K)"
        )
        goals.append("changes(_M, [{put, c}, {put, h}]), member(_K, [a, b, c]), _M.put(_K)")
        random.shuffle(goals)
        engine = Engine()
        engine.consult_text(CHANGES)
        queries = [query(engine, goal) for goal in goals]
        turns = [[next(each)["Keys"] for each in queries] for _ in range(3)]
        alone = [[answer["Keys"] for answer in query(engine, goal)] for goal in goals]
        assert [list(answers) for answers in zip(*turns, strict=True)] == alone, goals
