"""The optimal searches agree with Dijkstra, with plain deepening and with Picat."""

import heapq
import json
import math
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from properties.running import goal_output, loaded, printed_by_picat, rows
from properties.seeds import seeded
from support import needs_picat

BATCH = 50
NO_LIMIT = 268435455
BOUNDED = ["best_plan", "best_plan_bb", "best_plan_bin"]
UNBOUNDED = ["best_plan_unbounded", "best_plan_nondet"]
COSTS = {
    "unit": [1],
    "positive": [1, 1, 2, 3, 5],
    "zero": [0, 0, 1, 2, 4],
    "binary": [0, 0.25, 0.5, 1, 1.75, 2.0],
    "mixed": [1, 1, 2, 3, 0.5, 1.25, 1.5, 1.75],
    "decimal": [0.1, 0.2, 0.3, 0.7, 1, 1.1],
}

ENDINGS = {
    "final/1": "final([S]) => goal(S, _).",
    "final/3": "final([S], Plan, Cost) => goal(S, Cost), Plan = [-1].",
}
STEP = "action([S], Next, Action, Cost) => edge(S, Action, T, Cost), Next = [T]"
PRUNINGS = {
    "none": f"{STEP}.",
    "heuristic": f"{STEP}.\nheuristic([S]) = H => estimate(S, H).",
    "guard": f"{STEP}, estimate(T, H), H =< current_resource() - Cost.",
    "early guard": f"{STEP}, estimate(S, H), current_resource() >= H.",
    "both": f"{STEP}, estimate(T, H), current_resource() >= H + Cost.\n"
    "heuristic([S]) = H => estimate(S, H).",
}
# These pass whenever the resource covers a plan, but with less than 1 to spare.
STRICT_PRUNINGS = {
    "strict": f"{STEP}, estimate(T, H), ceiling(H) - 1 < current_resource() - Cost.",
    "early strict": f"{STEP}, estimate(S, H), current_resource() > ceiling(H) - 1.",
    "real strict": f"{STEP}, estimate(T, H), current_resource() > H + Cost - 0.125.",
    "subtracted": f"{STEP}, estimate(S, H), ceiling(H) - current_resource() < 1.",
}
# The compiler cannot make guards of these. The real in each tells it to expect fractional costs.
OPAQUE_PRUNINGS = {
    "scaled": f"{STEP}, estimate(S, H), 2.0 * current_resource() >= 2 * H.",
    "scaled strict": f"{STEP}, estimate(S, H), 2.0 * current_resource() > 2 * H - 1.",
}
# These ask for more than a plan costs, so only Picat and deepening can say what is right.
GREEDY_PRUNINGS = {
    "above cost": f"{STEP}, current_resource() > Cost.",
    "not at most": f"{STEP}, not (current_resource() =< Cost).",
    "above estimate": f"{STEP}, estimate(S, H), H < current_resource().",
}
EVERY_PRUNING = PRUNINGS | STRICT_PRUNINGS | OPAQUE_PRUNINGS | GREEDY_PRUNINGS
DRIVER = """
space(Edges, Goals, Estimates) =>
    initialize_table,
    cl_facts(
        [$edge(S, A, T, C) : {S, A, T, C} in Edges] ++ [$goal(S, C) : {S, C} in Goals] ++
        [$estimate(S, H) : {S, H} in Estimates]
    ).
print_best => best_plan([0], Plan, Cost), println([[Plan, Cost]]).
"""


def model(ending, pruning):
    return "\n".join(["import planner.", ENDINGS[ending], EVERY_PRUNING[pruning], DRIVER])


@cache
def loaded_model(ending, pruning, optimises):
    return loaded(model(ending, pruning), optimises)


def exact(cost):
    return Fraction(str(cost))


class Space:
    """States are numbers, from the start 0 on. An action is the number of its edge."""

    def __init__(
        self,
        random,
        cost_kinds=tuple(COSTS),
        may_overestimate=False,
        has_free_cycles=True,
        prunings=PRUNINGS,
    ):
        self.ending, self.pruning = random.choice([*product(ENDINGS, prunings)])
        self.cost_kind = random.choice(cost_kinds)
        costs, size = COSTS[self.cost_kind], random.randint(2, 9)
        states = range(size)
        self.edges = [
            (random.choice(states[: n + 1]), n, random.choice(states), random.choice(costs))
            for n in range(random.randint(size, 3 * size))
        ]
        if not has_free_cycles:
            self.edges = [(s, n, t, cost if s < t else cost or 1) for s, n, t, cost in self.edges]
        goals = random.sample(states[random.random() < 0.95 :], random.randint(1, 1 + size // 5))
        self.goals = {s: random.choice(costs) if self.ending == "final/3" else 0 for s in goals}
        distances = self.distances()
        self.estimates = {}
        for state in states:
            most = distances.get(state, 6) + may_overestimate * random.randint(0, 3)
            estimate = random.choice([0, most, most, most * Fraction(random.randint(0, 4), 4)])
            is_whole = self.cost_kind in ("unit", "positive", "zero")
            self.estimates[state] = math.floor(estimate) if is_whole else float(estimate)
        near = math.floor(distances.get(0, 5)) + random.randint(-1, 2)
        self.limit = random.choice([NO_LIMIT, max(0, near)])

    def __repr__(self):
        return f"Space({vars(self)})"

    def distances(self, passes_goals=True):
        """Dijkstra's algorithm, backwards from the goals."""
        queue, settled = sorted((exact(cost), state) for state, cost in self.goals.items()), {}
        while queue:
            distance, state = heapq.heappop(queue)
            if state not in settled:
                settled[state] = distance
                for source, _, target, cost in self.edges:
                    if target == state and (passes_goals or source not in self.goals):
                        heapq.heappush(queue, (distance + exact(cost), source))
        return settled

    def overestimates(self):
        return any(self.estimates[state] > least for state, least in self.distances().items())

    def cost_of(self, plan):
        """The cost of a plan, which must be valid."""
        state, total = 0, 0
        if self.ending == "final/3":
            *plan, last = plan
            assert last == -1, self
        for action in plan:
            source, _, target, cost = self.edges[action]
            assert source == state, self
            state, total = target, total + exact(cost)
        return total + exact(self.goals[state])

    def tables(self):
        return [self.edges, list(self.goals.items()), list(self.estimates.items())]

    def answers(self, search, optimises=True):
        goal = f"space(E, G, H), println(findall([Plan, Cost], {search}([0], Limit, Plan, Cost)))"
        inputs = {**dict(zip("EGH", map(rows, self.tables()), strict=True)), "Limit": self.limit}
        loader = loaded_model(self.ending, self.pruning, optimises)
        return json.loads(goal_output(loader, goal, inputs))


@pytest.mark.parametrize("search", BOUNDED + UNBOUNDED)
@seeded(quick=300, batch=BATCH)
def test_search_finds_the_least_cost(search, random):
    # With a cycle of no cost, there is no end to the cheapest plans.
    for space in [
        Space(random, has_free_cycles=search != "best_plan_nondet") for _ in range(BATCH)
    ]:
        # As in Picat, an unbounded search ends at the first final state on its way.
        least = space.distances(passes_goals=search in BOUNDED).get(0, math.inf)
        answers = space.answers(search)
        if least != space.limit or space.cost_kind != "decimal":  # or rounding decides
            assert bool(answers) == (least <= space.limit), space
        for plan, cost in answers:
            assert space.cost_of(plan) == least, space
            assert cost == pytest.approx(float(least)), space


@pytest.mark.parametrize(
    ("search", "optimises"),
    [("best_plan", False), *[(search, True) for search in ["plan", *BOUNDED, *UNBOUNDED]]],
)
@seeded(quick=100, batch=BATCH, share=1 / 4)
def test_large_integer_costs_are_exact(search, optimises, random):
    # Where a guard fails, the bound rises by 1, as in Picat, unless the search can be reordered.
    prunings = PRUNINGS if (search, optimises) == ("best_plan", True) else ["none", "heuristic"]
    for _ in range(BATCH):
        space = Space(random, ["unit"], prunings=prunings)
        unit = random.choice([10**8, 3 * 10**9, 10**13, 2**53, 2**62, 10**30, 10**400])
        space.edges = [(s, n, t, unit + random.randint(0, 3)) for s, n, t, _ in space.edges]
        distances = space.distances()
        for state in space.estimates:
            estimate = int(distances.get(state, 0)) // random.choice([1, 1, 2, unit])
            if space.pruning == "heuristic" and unit < 10**300 and random.random() < 0.4:
                estimate = math.nextafter(estimate, 0)
            space.estimates[state] = estimate
        least = space.distances(passes_goals=search not in UNBOUNDED).get(0, math.inf)
        space.limit = unit if least == math.inf else int(least) + random.randint(-2, 2)
        answers = space.answers(search, optimises)
        assert bool(answers) == (least <= space.limit), space
        for plan, cost in answers:
            assert cost == space.cost_of(plan), space
            assert cost <= (space.limit if search == "plan" else least), space


@pytest.mark.parametrize(
    ("search", "optimises"), [("best_plan", False), *[(search, True) for search in BOUNDED]]
)
@seeded(quick=200, batch=BATCH)
def test_strict_guards_keep_the_cheapest_plan(search, optimises, random):
    for _ in range(BATCH):
        space = Space(random, ["mixed", "binary"], prunings=STRICT_PRUNINGS)
        least = space.distances().get(0, math.inf)
        costs = [space.cost_of(plan) for plan, _ in space.answers(search, optimises)]
        assert costs == ([least] if least <= space.limit else []), space


@pytest.mark.parametrize("search", BOUNDED)
@seeded(quick=100, batch=BATCH, share=1 / 4)
def test_a_scaled_resource_keeps_the_cheapest_plan(search, random):
    for _ in range(BATCH):
        space = Space(random, ["mixed", "binary"], prunings=OPAQUE_PRUNINGS)
        # With no plan, such a search goes on to its limit, as more resource might always help.
        if (least := space.distances().get(0, math.inf)) <= space.limit:
            assert [space.cost_of(plan) for plan, _ in space.answers(search)] == [least], space


@seeded(quick=300, batch=BATCH)
def test_greedy_guards_give_the_plan_of_plain_deepening(random):
    for space in [Space(random, prunings=GREEDY_PRUNINGS) for _ in range(BATCH)]:
        assert space.answers("best_plan") == space.answers("best_plan", optimises=False), space


@seeded(quick=200, batch=BATCH)
def test_best_plan_nondet_gives_each_cheapest_plan_once(random):
    kinds = ["unit", "positive", "zero", "binary"]
    for space in [Space(random, kinds, has_free_cycles=False) for _ in range(BATCH)]:
        distances = space.distances(passes_goals=False)

        def plans(state, space=space, distances=distances):
            if state in space.goals:
                return [[-1] if space.ending == "final/3" else []]
            return [
                [action, *rest]
                for source, action, target, cost in space.edges
                if source == state and cost + distances.get(target, math.inf) == distances[state]
                for rest in plans(target)
            ]

        expected = plans(0) if distances.get(0, math.inf) <= space.limit else []
        assert sorted(p for p, _ in space.answers("best_plan_nondet")) == sorted(expected), space


@pytest.mark.parametrize("search", [*UNBOUNDED, "plan_unbounded"])
@seeded(quick=50, batch=BATCH)
def test_unbounded_search_takes_negative_costs(search, random):
    for space in [Space(random, ["positive"]) for _ in range(BATCH)]:
        # Adding the difference of two states' heights leaves the total of each cycle as it was.
        least, height = space.distances(passes_goals=False).get(0), {}
        for state in space.estimates:
            height[state] = 0 if state in space.goals else random.randint(-9, 9)
        space.edges = [(s, n, t, c + height[s] - height[t]) for s, n, t, c in space.edges]
        space.limit, space.pruning = NO_LIMIT, "none"
        answers = space.answers(search)
        assert bool(answers) == (least is not None), space
        for plan, cost in answers:
            assert cost == space.cost_of(plan), space
            assert cost == least + height[0] or search == "plan_unbounded", space


@seeded(quick=1000, batch=BATCH)
def test_best_plan_returns_the_plan_of_plain_deepening(random):
    for space in [Space(random, may_overestimate=random.random() < 0.5) for _ in range(BATCH)]:
        assert space.answers("best_plan") == space.answers("best_plan", optimises=False), space


@needs_picat
@seeded(quick=200, batch=200)
def test_best_plan_returns_the_plan_that_picat_returns(random):
    kinds = ["unit", "positive", "zero"]
    prunings = [name for name in EVERY_PRUNING if name != "real strict"]
    spaces = [Space(random, kinds, random.random() < 0.3, prunings=prunings) for _ in range(200)]
    groups = {}
    # Picat never ends if there is no plan, and can miss one that is within a limit.
    for space in [space for space in spaces if 0 in space.distances()]:
        space.limit = NO_LIMIT
        groups.setdefault((space.ending, space.pruning), []).append(space)
    for key, group in groups.items():
        [output] = printed_by_picat([f"{model(*key)}go => {', '.join(map(picat_goal, group))}.\n"])
        for space, line in zip(group, output.splitlines(), strict=True):
            [ours], [theirs] = space.answers("best_plan"), json.loads(line)
            # Picat's bound can pass over the cheapest plan. Where a guard asks for too much, a
            # larger bound can also let through another plan of the same cost.
            may_tie = space.pruning in GREEDY_PRUNINGS or space.overestimates()
            is_no_worse = ours[1] <= theirs[1] if may_tie else ours[1] < theirs[1]
            assert ours == theirs or is_no_worse, space
            assert ours[1] == space.cost_of(ours[0]), space


def picat_goal(space):
    tables = str(space.tables())[1:-1].replace("(", "{").replace(")", "}")
    return f"space({tables}), print_best"


def hidden(random, goal, rules, depth):
    """A goal that calls `goal`, a predicate of one argument, on N. It may add to `rules`."""
    if not depth:
        return f"{goal}(N)"
    name = f"p{len(rules)}"
    rules.append("")
    place = len(rules) - 1
    inner = hidden(random, goal, rules, depth - 1)
    spare = ", ".join(["0"] * (count := random.randint(1, 16)))
    blanks = ", ".join(["_"] * count)
    call, more = random.choice(
        [
            (f"call({name}, N)", ""),
            (f"call({name}_run, {name}, N)", f"{name}_run(G, N) => call(G, N)."),
            (f"call(${name}_run({name}), N)", f"{name}_run(G, N) => call(G, N)."),
            (f"_ = apply({name}_run, {name}, N)", f"{name}_run(G, N) = 0 => call(G, N)."),
            (f"_ = map(${name}_run({name}), [N])", f"{name}_run(G, N) = 0 => call(G, N)."),
            (f"call({name}_wide, N, {spare})", f"{name}_wide(N, {blanks}) => {name}(N)."),
            (f"call(call, ${name}(N))", ""),
            (f"G = $once({name}(N)), call(G)", ""),
            (f"call($(true, {name}(N)))", ""),
            (f"{name}_all([${name}(N)])", f"{name}_all([G]) => call(G)."),
            (f"{name}_is(G), call(G, N)", f"{name}_is({name})."),
            (f'call(to_atom("{name}"), N)', ""),
            (f"G = new_struct({name}, [N]), call(G)", ""),
            (f"(N < 0 -> G = integer ; G = {name}), call(G, N)", ""),
            (f"G = integer, foreach (_ in 1..2) call(G, N), G := {name} end", ""),
            (f"{name}_swap(integer, {name}, N, 1)",
             f"{name}_swap(F, _, N, 0) => call(F, N). "
             f"{name}_swap(F, G, N, 1) => {name}_swap(G, F, N, 0)."),
            (f"G = ${name}_run(integer, N), G[1] := {name}, call(G)",
             f"{name}_run(G, N) => call(G, N)."),
            (f"call_cleanup(true, {name}(N))", ""),
            (f"freeze(V, {name}(N)), V = 1", ""),
        ]
    )  # fmt: skip
    rules[place] = f"{name}(N) => {inner}.\n{more}"
    return call


EFFECTS = [
    "print(N)",
    "M = get_global_map(), M.put(log, [N | M.get(log, [])])",
    "M = get_table_map(), M.put(log, [N | M.get(log, [])])",
    # These last only until backtracking, so they show in the cost of the later actions.
    "M = get_heap_map(), M.put(price, M.get(price, 0) + 1)",
    "Counter = get_heap_map().get(counter), Counter[1] := Counter[1] + 1",
    "get_heap_map().get(flag) = {1}",
]
HIDING = """
    import planner.
    final(N) => {final}, N == 3.
    heuristic(N) = 0 => {heuristic}.
    action(N, Next, Action, Cost) =>
        N < 3, Cost = {cost}, {action}, Next = N + 1, Action = up.
    effect(N) => {effect}.
    price() = 1 + M.get(price, 0) + Counter[1] + cond(var(Flag[1]), 0, 1) =>
        M = get_heap_map(), Counter = M.get(counter), Flag = M.get(flag).
    go =>
        get_heap_map().put(counter, {{0}}), get_heap_map().put(flag, {{_}}),
        best_plan(0, Plan, Cost),
        println([Plan, Cost, get_global_map().get(log, []), get_table_map().get(log, [])]).
    {rules}
"""


@seeded(quick=8, batch=1, share=1 / 50)
def test_a_hidden_side_effect_happens_as_in_plain_deepening(random):
    rules, effect = [], random.choice([*EFFECTS, EFFECTS[0], EFFECTS[0]])
    places = dict.fromkeys(["final", "heuristic", "action"], "true")
    place = "action" if "heap" in effect else random.choice([*places])
    places[place] = hidden(random, "effect", rules, random.randint(1, 2))
    cost = "price()" if "heap" in effect else 1
    source = HIDING.format(**places, effect=effect, cost=cost, rules="\n".join(rules))
    optimised, plain = (goal_output(loaded(source, each), "go") for each in (True, False))
    assert optimised == plain, source
    assert "up,up,up" in plain, source
