"""Whatever a built-in can do, the compiler allows for it, however the program reaches it."""

from typing import NamedTuple

import pytest
from properties.running import goal_output, loaded
from properties.seeds import LONG_RUN
from support import each_engine

from picatlite.builtins import abilities as can
from picatlite.builtins.registry import all_builtins
from picatlite.driver.builder import Builder
from picatlite.driver.dumps import dumped

EFFECTS = can.ALL & ~can.ON_NAMES


class Use(NamedTuple):
    """A call of `name`, in a program that prints something else if the compiler overlooks it."""

    reaches: str  # the built-ins that this is a test of
    name: str
    arguments: list[str]  # a function's result is the last
    body: str  # with CALL in it
    printed: str
    is_function: bool = False
    rules: str = ""


def map_use(name, arguments, printed):
    body = (
        "Map = new_map([a = 1]), cl_facts([$held(Map)]), held(M), CALL, held(N), println(N.keys())"
    )
    return Use(name, name, arguments, body, printed)


def stored_use(name, arguments):
    prefix = "R = " if not arguments else "K = k, R = "
    fill = f"{prefix}{name}({', '.join(arguments)})"
    body = "(poke(1), fail ; true), show"
    rules = f"poke(I) => K = k, CALL, A = R.get(a), A[I] := 1.\nshow => {fill}, println(R.get(a))."
    return Use(
        name, name, [*arguments, "R"], f"{fill}, R.put(a, {{0}}), {body}", "{0}", True, rules
    )


def planner_use(reaches, name, arguments, is_function):
    rules = (
        "final(1) => true.\naction(0, Next, Action, Cost) => CALL, Next = 1, Action = R, Cost = 1."
    )
    printed = {"current_plan": "[[]]"}.get(name, "[5]")
    return Use(reaches, name, arguments, "plan(0, 5, P), println(P)", printed, is_function, rules)


_REPLACED = "L = [$fact(2)], CALL, println(findall(X, fact(X)))"
_PROBLEM = "(define (problem p) (:domain d) (:objects b) (:init (new b)) (:goal (new b)))"
_FROM_PROBLEM = _REPLACED.replace(
    "L = [$fact(2)]", '_ = read_problem("p.pddl", "d.pddl"), L = $[fact(_) = predicate(new)]'
)
_HEAP = "H = new_min_heap([2, 3]), C = copy_term(H), CALL, println(heap_to_list(H))"
_CHOICE = "CALL, member(X, [1, 2]), println(X)"
USES = [
    Use(
        "$update",
        "'$bp setarg'",
        ["1", "C", "V"],
        "T = $f(1), C = copy_term(T), CALL, V = 9, println([T, C, C[1] + 1])",
        "[f(1),f(9),10]",
    ),
    map_use("put", ["M", "b", "2"], "a"),
    map_use("del", ["M", "a"], "a"),
    map_use("clear", ["M"], "a"),
    Use("heap_push", "heap_push", ["C", "1"], _HEAP, "[2,3]"),
    Use("heap_pop", "heap_pop", ["C", "_"], _HEAP, "[2,3]", is_function=True),
    stored_use("get_heap_map", []),
    stored_use("get_heap_map", ["K"]),
    stored_use("get_table_map", []),
    Use("$freeze", "freeze", ["X", "G"], f"G = $'>'(X, 1), {_CHOICE}", "2"),
    Use("$attach_actor", "different_terms", ["X", "1"], _CHOICE, "2"),
    Use("fd_member", "fd_member", ["X", "[2, 3]"], _CHOICE, "2"),
    Use("all_different", "all_different", ["[X, 1]"], _CHOICE, "2"),
    Use("put_attr", "put_attr", ["X", "k", "1"], "CALL, same(X, Y), same(Z, X), all([Y, Z])", "2"),
    Use("cl_facts", "cl_facts", ["L"], _REPLACED, "[2]", rules="fact(1)."),
    Use("load_facts", "load_facts", ["L"], _FROM_PROBLEM, "b", rules="fact(a)."),
    Use("cl_facts_table", "cl_facts_table", ["L"], _REPLACED, "[2]", rules="fact(1)."),
    *[
        Use(name, name, ["F"], 'F = "poking", CALL, T = row(), poke(T), println(row())', "{0}")
        for name in ("cl", "load")
    ],
    planner_use("$resource $affords $new_state_store", "current_resource", ["R"], True),
    planner_use("$actions", "current_plan", ["R"], True),
    planner_use("$current_node", "current_resource_plan_cost", ["R", "_", "_"], False),
]
HELPERS = """
opaque(X) = Y => member(Y, [X]).
with_last(Goal, Last) => call(Goal, Last).
value_with_last(Function, Last) = apply(Function, Last).
same(X, Y) => X = Y.
all(Variables) => println(sum([get_attr(V, k) : V in Variables])).
row() = {0}.
"""


def written(name, arguments, quote=""):
    return f"{quote}{name}({', '.join(arguments)})" if arguments or not quote else name


def called(use, target, arguments):
    if not use.is_function:
        return written("call", [target, *arguments])
    return f"{arguments[-1]} = {written('apply', [target, *arguments[:-1]])}"


def directly(use):
    if use.is_function:
        return f"{use.arguments[-1]} = {written(use.name, use.arguments[:-1])}"
    return written(use.name.replace("'$bp setarg'", "bp.setarg"), use.arguments)


def quoted(use):
    inputs = use.arguments[: len(use.arguments) - use.is_function]
    call = called(use, "Goal", use.arguments[len(inputs) :])
    return f"Goal = opaque({written(use.name, inputs, '$')}), {call}"


def through_a_closure(use):
    inputs = use.arguments[: len(use.arguments) - use.is_function]
    if not inputs:
        return called(use, use.name, use.arguments)
    closure = written(use.name, inputs[:-1], "$")
    if use.is_function:
        return f"{use.arguments[-1]} = value_with_last({closure}, {inputs[-1]})"
    return f"with_last({closure}, {inputs[-1]})"


def by_a_name_from_text(use):
    return f'Name = to_atom("{use.name.strip(chr(39))}"), {called(use, "Name", use.arguments)}'


def as_a_built_structure(use):
    return f"Built =.. [act, {', '.join(use.arguments)}], call(Built)"


def through_prolog(use):
    return written("bp.call", ["'e$$glb$$act'", *use.arguments])


def from_facts(use):
    return f"names(Name), {written('call', ['Name', *use.arguments])}"


def in_loaded_code(use):
    return written("late", use.arguments)


def from_an_earlier_query(use):
    return called(use, "get_global_map().get(name)", use.arguments)


ROUTES = [
    *[directly, quoted, through_a_closure, by_a_name_from_text, as_a_built_structure],
    *[through_prolog, from_facts, in_loaded_code, from_an_earlier_query],
]


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.__name__)
@pytest.mark.parametrize("use", USES, ids=lambda use: f"{use.name}/{len(use.arguments)}")
def test_each_route_to_an_effect_is_allowed_for(use, route, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parameters = [f"P{n}" for n in range(len(use.arguments))]
    wrapped = directly(use._replace(arguments=parameters))
    imports = "import planner.\n" * ("plan(" in use.body)
    module = all_builtins()[use.reaches.split()[0]][0].module
    imports += f"import {module}.\n" * (module in ("cp", "pddl"))
    (tmp_path / "d.pddl").write_text("(define (domain d) (:predicates (new ?x)))")
    (tmp_path / "p.pddl").write_text(_PROBLEM)
    (tmp_path / "poking.pi").write_text("poke(T) => T[1] := 1.")
    (tmp_path / "late.pi").write_text(f"{imports}{written('late', parameters)} => {wrapped}.")
    start = 'cl("late"), ' if route is in_loaded_code else ""
    source = f"{imports}go => {start}{use.body}.\n{use.rules}\n".replace("CALL", route(use))
    source += f"{written('act', parameters)} => {wrapped}.\nnames(act).\n{HELPERS}"
    # The unoptimised code shows that the expected output is right. It is slow to compile.
    for optimises in (True, False) if LONG_RUN or route in (directly, quoted) else (True,):
        loader = loaded(source, optimises)
        if route is from_an_earlier_query:
            goal_output(loader, f"get_global_map().put(name, {use.name})")
        loader.query("go")
        allowed_for = loader.abilities
        assert goal_output(loader, "go") == f"{use.printed}\n", source
        for builtin in all_builtins()[use.reaches.split()[0]]:
            assert not builtin.abilities & EFFECTS & ~allowed_for


def test_every_effect_in_the_registry_has_a_use():
    builtins = [builtin for family in all_builtins().values() for builtin in family]
    used = {name for use in USES for name in use.reaches.split()}
    # The solvers' built-ins share one declaration, so two of them stand for all.
    assert len({builtin.abilities for builtin in builtins if builtin.module == "cp"}) == 1
    with_effects = {b.name for b in builtins if b.abilities & EFFECTS and b.module != "cp"}
    assert with_effects | {"fd_member", "all_different"} == used


def code_of(source):
    return dumped(Builder({"a.pi": source.encode()}, [], True, False), "wam", None, False)


@pytest.mark.parametrize(
    "innocent",
    [
        "Name = $freeze(X, true), println(Name)",
        "println([$cl(file), $setarg(1, a, b), load])",
        "time(p(X)), println($freeze(X, true))",
        "println(map(to_atom, [Text : Text in read_file_lines()]))",
        "println(read_file_lines().map(parse_term).reduce(max))",
        "Function = to_atom, println(map(Function, read_file_lines()))",
    ],
)
def test_a_name_that_no_call_can_reach_changes_nothing(innocent):
    unreached = "unused(A) => A[1] := _, freeze(A, true), cl(file)."
    code = code_of(f"main => p([_]), {innocent}.\np(X) => X = [1].\n{unreached}")
    assert "wake" not in code
    assert "put_list(1, '[]')" not in code  # the literal is still a constant


@each_engine
def test_a_later_query_gets_new_code_for_what_it_calls(engine_name):
    source = "run(Goal) => call(Goal).\npick(X) => member(X, [1, 2]), println(X)."
    loader = loaded(source + HELPERS, engine=engine_name)
    assert goal_output(loader, "run(opaque($pick(_)))") == "1\n"
    assert goal_output(loader, "freeze(X, X > 1), run(opaque($pick(X)))") == "2\n"


@each_engine
def test_the_inner_goals_of_two_queries_stay_apart(engine_name):
    loader = loaded("", engine=engine_name)
    for word in ("one", "two", "one"):
        assert goal_output(loader, f"freeze(X, println({word})), X = 1") == f"{word}\n"
