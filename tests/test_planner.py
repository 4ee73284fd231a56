"""How the planner searches. cases/planner.cases has the plans checked against Picat."""

import re
import shutil
from pathlib import Path

import pytest
from properties.running import goal_output, loaded

from picatlite.engine.search.planner import Planner
from picatlite.installation.paths import STDLIB

OPTIMAL_SEARCHES = ["best_plan", "best_plan_bb", "best_plan_bin", "best_plan_unbounded"]


def model(edges, main, watch=""):
    return f"""
        import planner.
        final(goal) => true.
        action(From, To, Action, Cost) => {watch} edge(From, To, Cost), Action = To.
        {edges}
        main => {main}.
    """


def test_a_failed_state_is_expanded_again_only_under_a_larger_limit(output):
    edges = "edge(s, x, 3). edge(s, x, 3). edge(s, x, 4). edge(s, x, 1). edge(x, y, 20)."
    source = model(edges, "not plan(s, 10, _)", "println(From = current_resource()),")
    assert output(source).splitlines() == ["s = 10", "x = 7", "x = 9"]


def test_reusing_the_table_between_rounds_saves_expansions(output):
    # Each node has a costly way to the next, tried first, and a cheap one.
    edges = "edge(N, M, C), integer(N), N < 6 => M = N + 1, member(C, [3, 1])."
    edges += " edge(6, M, C) => M = goal, C = 1."
    reusing = model(edges, "best_plan(0, _, 7)", "print(x),")
    afresh = model(edges, "between(0, 7, Limit), plan(0, Limit, _, _)", "print(x),")
    assert 0 < len(output(reusing)) < len(output(afresh))


@pytest.mark.parametrize("watch", ["", "print([]),"], ids=["frontier", "deepening"])
def test_best_plan_fails_once_a_finite_space_holds_no_plan(output, watch):
    edges = "edge(a, b, 1). edge(b, a, 2). edge(b, b, 0)."
    assert output(model(edges, "not best_plan(a, _), print(none)", watch)).endswith("none")


@pytest.mark.parametrize("search", OPTIMAL_SEARCHES)
def test_fractional_costs_are_optimal(output, search):
    edges = "edge(a, goal, 1.75). edge(a, b, 0.5). edge(b, c, 0.5). edge(c, goal, 0.5)."
    assert output(model(edges, f"{search}(a, P, C), write(P = C)")) == "[b,c,goal] = 1.5"


@pytest.mark.parametrize("watch", ["", "print([]),"], ids=["pure", "watching"])
def test_a_strict_guard_passes_with_any_resource_to_spare(output, watch):
    edges = "edge(a, goal, 2). edge(a, b, 1) :- current_resource() > 1. edge(b, goal, 0.5)."
    searches = "[best_plan, best_plan_bb, best_plan_bin]"
    main = f"foreach (Search in {searches}) call(Search, a, _, C), print(' ' = C) end"
    assert output(model(edges, main, watch)).replace("[]", "").split() == ["=", "1.5"] * 3


@pytest.mark.parametrize("search", ["best_plan", "best_plan_bb", "best_plan_bin"])
def test_a_real_cost_that_first_shows_behind_a_strict_guard_is_not_missed(output, search):
    edges = """
        edge(a, b, 1) :- current_resource() > 1.
        edge(b, goal, Cost) :- member(Text, ["0.75", "0.25"]), Cost = to_real(Text).
    """
    assert output(model(edges, f"{search}(a, _, C), print(C)", "print([]),")).endswith("]1.25")


@pytest.mark.parametrize(
    "guard",
    [
        "not (current_resource() =< 1)",
        "1 - current_resource() < 0",
        "(current_resource() > 1 -> true ; fail)",
        "if 1 >= current_resource() then fail end",
    ],
)
def test_a_guard_keeps_the_cheapest_plan_however_it_is_written(output, guard):
    edges = f"edge(a, goal, 1.75). edge(a, goal, 1.5) :- {guard}."
    assert output(model(edges, "best_plan(a, _, C), print(C)")) == "1.5"


def test_a_strict_guard_fails_on_the_limit_itself(output):
    edges = "edge(a, b, 2000). edge(b, goal, 0.5) :- current_resource() > 1."
    main = "not best_plan(a, 2001, _), best_plan(a, 2002, _, C), print(C)"
    assert output(model(edges, main)) == "2000.5"


@pytest.mark.parametrize("watch", ["", "print([]),"], ids=["pure", "watching"])
def test_a_large_integer_limit_is_exact(output, watch):
    main = """
        foreach (Cost in [3000000002, 2**53 + 2, 2**64 + 2],
                 Search in [plan, best_plan, best_plan_bb, best_plan_bin, plan_unbounded])
            not call(Search, Cost, Cost - 1, _, _), call(Search, Cost, Cost, [goal], Cost)
        end,
        print(exact)
    """
    edges = "edge(From, To, Cost), integer(From) => To = goal, Cost = From."
    assert output(model(edges, main, watch)).endswith("exact")


@pytest.mark.parametrize("size", ["10**7", "2**40", "2**70"])
def test_a_strict_guard_is_exact_on_large_integers(output, size):
    edges = f"""
        edge(a, To, Cost) => To = b, Cost = {size}.
        edge(b, To, Cost) => current_resource() > {size}, To = goal, Cost = 1.
    """
    main = f"not best_plan(a, 2 * {size}, _), best_plan(a, 2 * {size} + 1, Plan), write(Plan)"
    assert output(model(edges, main)) == "[b,goal]"


ENDLESS = "between(1, 100000000000, N)"
# Each has an `edge/3` that Picat's search leaves after a few answers or never enters.
STUCK_MODELS = {
    "at the start": (
        f"""edge(a, To, Cost) => {ENDLESS}, To = cond(N == 3, goal, N), Cost = 1.
        heuristic(S) = cond(S == goal, 0, 1).""",
        "[goal]",
    ),
    "at every depth": (
        f"""edge(a, To, Cost) => To = 1, Cost = 1.
        edge(S, To, Cost) => {ENDLESS}, To = cond(S + N == 4, goal, S + N), Cost = 1 + N div 2.
        heuristic(S) = cond(integer(S), 4 - S, 0).""",
        "[1,2,3,goal]",
    ),
    "at no cost": (
        f"edge(a, To, Cost) => {ENDLESS}, To = cond(N == 1, goal, N), Cost = 0.",
        "[goal]",
    ),
    "the same state": (f"edge(a, To, Cost) => {ENDLESS}, To = goal, Cost = N - 1.", "[goal]"),
    "no more successors": (
        f"edge(a, To, Cost) => catch(({ENDLESS}, N == 2), _, fail), To = goal, Cost = 0.",
        "[goal]",
    ),
    "behind a guard": (
        f"""edge(a, To, Cost) ?=> current_resource() >= 5, {ENDLESS}, To = N, Cost = 1.
        edge(a, To, Cost) => To = goal, Cost = 2.""",
        "[goal]",
    ),
    "in an estimate": (
        f"""edge(a, goal, 1). edge(a, far, 5).
        heuristic(far) = N => {ENDLESS}, N < 0.
        heuristic(_) = 0.""",
        "[goal]",
    ),
    "in an endless layer": (
        """edge(a, To, Cost) => To = {0}, Cost = 1.
        edge({S}, To, Cost), S < 9 => To = {S + 1}, Cost = 1.
        edge({9}, To, Cost) => member(To, [goal, 0]), Cost = 0.
        edge(S, To, Cost) => To = S + 1, Cost = 0.""",
        "[{0},{1},{2},{3},{4},{5},{6},{7},{8},{9},goal]",
    ),
}


@pytest.mark.parametrize(("edges", "plan"), STUCK_MODELS.values(), ids=STUCK_MODELS)
def test_best_plan_ends_wherever_deepening_does(edges, plan):
    loader = loaded(model(edges, "true"))
    assert goal_output(loader, "best_plan(a, Plan), write(Plan)") == plan


def test_many_ways_to_one_successor_are_not_listed_all_along_a_plan():
    edges = """
        edge(S, To, Cost) => between(1, 200000, _), To = cond(S == 1, goal, S - 1), Cost = 1.
        heuristic(S) = cond(S == goal, 0, S).
    """
    assert goal_output(loaded(model(edges, "true")), "best_plan(3000, _, C), print(C)") == "3000"


def test_many_successors_do_not_rule_out_the_frontier_search():
    # Deepening would list the successors of `a` again for each of their costs.
    edges = """
        edge(a, To, Cost) => between(1, 30000, To), Cost = To.
        edge(30000, To, Cost) => To = goal, Cost = 1.
    """
    assert goal_output(loaded(model(edges, "true")), "best_plan(a, _, C), print(C)") == "30001"


def test_a_time_out_stops_searches_that_take_turns(output):
    edges = f"edge(a, To, Cost) => {ENDLESS}, To = N, Cost = 1."
    assert output(model(edges, "time_out(best_plan(a, _), 300, R), print(R)")) == "time_out"


def test_a_model_with_integer_costs_sees_only_integer_bounds(output):
    source = model("edge(a, goal, 1) :- current_resource() > 1.", "best_plan(a, _)", "print(x),")
    assert output(source) == "xxx"


@pytest.mark.parametrize("search", ["plan", "best_plan", "best_plan_bb", "best_plan_bin"])
def test_a_negative_cost_is_an_error_in_a_bounded_search(run, search):
    done = run(model("edge(a, goal, -1).", f"{search}(a, _)"))
    assert done.returncode == 1
    assert "negative_action_cost(goal,-1)" in done.stderr
    assert "cannot be negative in this search. Use best_plan_unbounded" in done.stderr


def test_an_error_in_a_state_that_deepening_never_reaches_stays_unseen(output):
    source = model("edge(a, goal, 1). edge(a, far, 5).", "best_plan(a, P), println(P)")
    assert output(source + "heuristic(far) = 1 div 0. heuristic(_) = 0.") == "[goal]\n"


def test_a_search_inside_a_search_keeps_its_own_resource(output):
    edges = "edge(a, b, 1). edge(b, goal, 1). edge(inner, goal, 4)."
    watch = "if From == b then best_plan(inner, _, Inner), print(Inner = current_resource()) end,"
    assert output(model(edges, "plan(a, 9, _)", watch)) == "4 = 8"


COUNTING = """
    import planner.
    final(30) => true.
    main => best_plan(0, _, 30).
    action(N, Next, Action, Cost) => Next = N + 1, Action = up, Cost = 1{}.
"""


@pytest.mark.parametrize(
    ("call", "setup"),
    [
        ("bp.note(N)", "bp.assert($(note(X) :- print(x)))"),
        ("note(N)", 'cl("notes")'),
    ],
)
def test_rules_added_at_run_time_may_have_side_effects(output, tmp_path, call, setup):
    (tmp_path / "notes.pi").write_text("note(_) => print(x).")
    source = f"""
        import planner.
        final(2) => true.
        action(N, Next, Action, Cost) => {call}, Next = N + 1, Action = up, Cost = 1.
        main => {setup}, best_plan(0, _).
    """
    assert output(source) == "xxxxx"


def test_an_update_of_a_state_is_an_error_in_the_frontier_search_too(run):
    source = """
        import planner.
        final({1}) => true.
        action(State, Next, Action, Cost) => State[1] := 1, Next = State, Action = set, Cost = 1.
        main => best_plan({0}, _).
    """
    assert "cannot be updated in place" in run(source).stderr


@pytest.mark.parametrize(
    ("more", "expands_once"),
    [
        ("", True),
        (", current_resource() >= Cost", True),
        (", Left = current_resource() - Cost, Left > -1", True),
        (", Cost - current_resource() =< 0", True),
        (", current_resource() < 100", False),
        (", _ = get_global_map().get(key, 0)", True),
        (", _ = map(abs, [N])", True),
        (", get_global_map().put(key, N)", False),
        (", print(stderr, '')", False),
        (", _ = current_plan()", False),
        (", (current_resource() >= 3 -> true ; true)", False),
        (", _ = current_resource() * 2", False),
        (", _ = map(random, [N])", False),
        (", F = abs, _ = apply(F, N)", True),
        (", Seen = new_set(), Seen.put(N), _ = get_global_map().get(key, 0)", True),
        (", Board = copy_term({{N}}), Board[1, 1] := 0", True),
        (', _ = apply(to_atom("abs"), N)', False),
        (", bp.assertz($seen(N))", False),
        (", _ = get_heap_map().get(key, 0)", False),
    ],
)
def test_the_search_is_reordered_only_if_the_model_cannot_tell(run, more, expands_once):
    expanded = states_expanded(run(COUNTING.format(more), "--stats"))
    assert expanded == (31 if expands_once else sum(range(1, 32)))


@pytest.mark.parametrize(
    ("start", "grown", "estimate"),
    [
        ("[]", "[N | Baggage]", "0"),
        ("[]", "[1..300 | Baggage]", "0"),
        ("1..3000", "[N | Baggage]", "0"),
        ("[]", "N * 100..N * 100 + 99", "tabled(Baggage)"),
        ("[]", "[_]", "0"),
        ("[]", "Blank, Blank = new_list(1), Blank[1] = N", "0"),
    ],
    ids=["small", "growing", "deep", "tabled", "not_ground", "bound_variable"],
)
def test_states_of_any_shape_give_the_same_plan(output, start, grown, estimate):
    source = f"""
        import planner.
        final({{150, _}}) => true.
        action({{N, Baggage}}, Next, Action, Cost) =>
            member(Action, [1, 50]), Cost = Action * Action,
            More = {grown}, Next = {{N + Action, More}}.
        heuristic({{_, Baggage}}) = {estimate}.
        table
        tabled(_) = 0.
        main => best_plan({{0, {start}}}, Plan, Cost), print([len(Plan), Cost]).
    """
    assert output(source) == "[150,150]"


def test_clearing_the_tables_in_a_search_loses_no_state(output):
    source = """
        import planner.
        final([40]) => true.
        action([N], Next, Action, Cost) =>
            initialize_table, Next = [N + 1], Action = up, Cost = 1.
        main => plan([0], 50, _, Cost), print(Cost).
    """
    assert output(source) == "40"


EVERY_SEARCH = """
    import {planner}.
    final({{4, _}}) => true.
    heuristic({{Big, _}}) = cond(Big == 4, 0, 1).
    action({{Big, Small}}, Next, Action, Cost) =>
        Poured = min(Big, 3 - Small), Back = min(Small, 5 - Big),
        member({{Action, Next, Cost}}, [
            {{fill, {{5, Small}}, 2}}, {{top_up, {{Big, 3}}, 1}}, {{empty, {{0, Small}}, 1}},
            {{drain, {{Big, 0}}, 1}}, {{pour, {{Big - Poured, Small + Poured}}, 1}},
            {{back, {{Big + Back, Small - Back}}, 1}}
        ]),
        current_resource() >= Cost.
    main =>
        plan({{0, 0}}, 20, A), best_plan({{0, 0}}, B), best_plan_bb({{0, 0}}, 20, C),
        best_plan_bin({{0, 0}}, D), plan_unbounded({{0, 0}}, E), best_plan_unbounded({{0, 0}}, F),
        println([A, B, C, D, E, F]), println(findall(G, best_plan_nondet({{0, 0}}, G))).
"""


@pytest.mark.parametrize(("limit", "printed"), [(2, "[2.0]\n"), (1, "[]\n")])
def test_a_bound_that_rises_by_one_still_tries_the_limit(output, limit, printed):
    source = f"""
        import planner.
        final(3) => true.
        action(N, Next, Action, Cost) =>
            Next = N + 1, Action = step, Cost = cond(N == 2, 1.0, 0.5),
            (N == 0 -> true ; 2.0 * current_resource() >= 4 - N).
        main => println(findall(Cost, best_plan(0, {limit}, _, Cost))).
    """
    assert output(source) == printed


def test_a_copy_of_the_planner_under_another_name_searches_alike(run, tmp_path):
    shutil.copytree(Path(STDLIB, "planner"), tmp_path / "planner")
    source = Path(STDLIB, "planner.pi").read_text(encoding="utf-8")
    copy = source.replace("module planner.", "module searches.")
    (tmp_path / "searches.pi").write_text(copy, encoding="utf-8")
    original, copied = (
        run(EVERY_SEARCH.format(planner=name), "--stats") for name in ("planner", "searches")
    )
    assert (original.returncode, copied.returncode) == (0, 0), copied.stderr
    assert copied.stdout == original.stdout
    assert states_expanded(copied) == states_expanded(original) > 0


def states_expanded(done):
    return int(re.search(r"States expanded: ([\d,]+)", done.stderr)[1].replace(",", ""))


@pytest.mark.parametrize("optimises", [True, False], ids=["frontier", "deepening"])
def test_the_last_search_is_on_record(optimises):
    loader = loaded(model("edge(a, b, 1). edge(b, goal, 2). edge(a, goal, 4).", "true"), optimises)
    assert goal_output(loader, "best_plan(a, 9, _, Cost), print(Cost)") == "3"
    search = loader.machine.part(Planner).last_search
    assert (search.start, search.limit, search.cost) == ("a", 9, 3)
    assert search.states == ["a", "b", "goal"]
    assert [bound for bound, _ in search.rounds] == [0, 1, 3]
