"""Python functions that Picat calls."""

import contextlib
import time
from collections import Counter

import pytest

from picatlite import Engine, PicatError, Struct, TimeLimitError


def test_each_arity_of_the_signature_is_defined(engine):
    @engine.register
    def scaled(x, factor=2):
        return x * factor

    engine.register(lambda: 7, name="seven")
    engine.register(lambda *parts: parts, name="packed", arity=2)
    answer = engine.query_once("X = packed(scaled(seven()), map(scaled, [1]) ++ [scaled(a, 3)])")
    assert answer == {"X": (14, [2, "aaa"])}
    assert scaled(1) == 2


def test_registering_again_replaces_and_drops_tables(engine):
    engine.consult_text("table\nf() = g().")
    for value in (1, 2):
        engine.register(lambda value=value: value, name="g", arity=0)
        assert engine.call("f") == value


def test_a_predicate_fails_on_false_alone(engine):
    seen = []
    engine.register(seen.append, name="note", predicate=True, pure=False)
    engine.register(lambda n: n % 2 == 0, name="keep", predicate=True)
    engine.register(lambda n: [n], name="vague", predicate=True)
    assert engine.query_once("member(X, 1..4), keep(X), note(X), fail") is None
    assert seen == [2, 4]
    with pytest.raises(PicatError, match="True, False or None"):
        engine.query_once("vague(1)")


def test_a_variable_that_is_handed_back_is_the_same_one(engine):
    engine.register(lambda x: [x], name="boxed")
    assert engine.query_once("Box = boxed(X), X = 1") == {"Box": [1], "X": 1}


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda x: x, {}, "give name="),
        (lambda *x: x, {"name": "f"}, "give arity="),
        (lambda x: x, {"name": "sqrt"}, "built-in function sqrt/1"),
        ("f", {}, "only a function"),
    ],
)
def test_what_cannot_be_called_is_refused(engine, function, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        engine.register(function, **options)


def test_an_exception_can_be_caught_or_is_the_cause(engine):
    engine.register(lambda key: {}[key], name="missing")
    engine.consult_text("\nf(X) = missing(X).")
    answer = engine.query_once("catch(_ = f(k), error(python_error(Type, _), _), true)")
    assert answer == {"Type": "KeyError"}
    with pytest.raises(PicatError) as raised:
        next(engine.query("X = f(k)"))
    assert type(raised.value.__cause__) is KeyError
    assert raised.value.term.args == (
        Struct("python_error", "KeyError", "'k'"),
        Struct("/", "missing", 1),
    )
    assert (raised.value.file, raised.value.line) == ("<text 2>", 2)


def test_an_interrupt_passes_through_catch(engine):
    @engine.register(predicate=True)
    def interrupted():
        raise KeyboardInterrupt

    for ask in (engine.query_once, lambda goal: next(engine.query(goal))):
        with pytest.raises(KeyboardInterrupt):
            ask("catch(interrupted, _, true)")


def test_only_a_pure_heuristic_gets_the_search_that_repeats_nothing(engine):
    engine.consult_text("final(6) => true.\naction(S, N, A, C) => N = S + 1, A = N, C = 1.")
    for is_pure in (True, False):
        calls = Counter()
        engine.register(
            lambda s, c=calls: c.update([s]) or 0, name="heuristic", arity=1, pure=is_pure
        )
        assert engine.best_plan(0).actions == [1, 2, 3, 4, 5, 6]
        assert (calls[0] == 1) == is_pure


def test_a_function_may_ask_its_own_engine(engine):
    engine.consult_text("table\nfib(N) = cond(N < 2, N, two_before(N)).")

    @engine.register
    def two_before(n):
        return engine.call("fib", n - 1) + next(engine.query("X = fib(N)", N=n - 2))["X"]

    assert next(engine.query("X = fib(30)")) == {"X": 832040}


def test_two_engines_may_ask_each_other(engine):
    other = Engine()
    other.register(lambda x: engine.call("same", x), name="back")
    engine.register(lambda x: next(other.query("Y = back(X)", X=x))["Y"], name="across")
    assert next(engine.query("Y = across(5)")) == {"Y": 5}


def test_a_function_may_advance_another_query(engine):
    engine.register(lambda: next(numbers)["X"], name="fresh", pure=False)
    numbers = engine.query("from(1, X)")
    answers = engine.query("L = new_list(1), member(A, [a, b]), L = [A], N = fresh()")
    assert [(answer["L"], answer["N"]) for answer in answers] == [(["a"], 1), (["b"], 2)]


def test_what_a_function_may_not_ask(engine):
    engine.consult_text("table\ncircular() = hook().")
    opened = []
    for hook, goal, message in [
        (lambda: engine.call("circular"), "X = circular()", "tabled call that is waiting"),
        (lambda: engine.call("hook"), "X = hook()", "over 100 calls"),
        (lambda: engine.consult_text("p => true."), "X = hook()", "cannot change"),
        (lambda: engine.add_facts("p", [1]), "X = hook()", "cannot change"),
        (lambda: next(opened[-1]), "X = hook()", "the query that called it"),
    ]:
        engine.register(hook, name="hook")
        opened.append(engine.query(goal))
        with pytest.raises(PicatError) as raised:
            next(opened[-1])
        cause = raised.value
        while cause.__cause__:
            cause = cause.__cause__
        assert message in str(cause)


def test_a_time_limit_reaches_into_a_function(engine):
    def idle():
        while True:
            time.sleep(0.001)

    for hook in (idle, lambda: engine.query_once("spin"), lambda: next(engine.query("spin"))):
        engine.register(hook, name="hook")
        with pytest.raises(TimeLimitError):
            engine.call("hook", time_limit=0.05)
        assert list(engine.query("X = same(1)")) == [{"X": 1}]


def test_time_limits_that_strike_anywhere_in_nested_queries_leave_the_engine_sound(engine):
    engine.consult_text("edge(X, Y) => Y = following(X).")
    engine.register(lambda x: next(engine.query("from(X + 1, Y)", X=x))["Y"] % 20, name="following")
    for step in range(1, 15):
        engine.query_once("initialize_table")
        with contextlib.suppress(TimeLimitError):
            list(engine.query("reach(0, Y)", time_limit=step / 2000))
        assert sorted(answer["Y"] for answer in engine.query("reach(0, Y)")) == list(range(20))
