"""Stopping a call: `cancel`, the wait for a busy engine, and the memory limit."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from support import each_engine, needs_plain_memory

import picatlite
from picatlite.engine.limits.memory import usage

MODEL = """
spin => spin.
table
deep(N) = N, N == 0 => started, spin.
deep(N) = deep(N - 1).
final(never) => true.
action(N, Next, Action, Cost) => started, Next = N + 1, Action = up, Cost = 1.
"""
CALLS = {
    "query_once": lambda engine: engine.query_once("started, catch(spin, _, true)"),
    "query": lambda engine: list(engine.query("X = 1 ; started, spin")),
    "tabled": lambda engine: engine.call("deep", 5),
    "best_plan": lambda engine: engine.best_plan(0),
    "explain": lambda engine: engine.explain(0),
    "nested": lambda engine: engine.query_once("catch(inner, _, true)"),
}


@each_engine
@pytest.mark.parametrize("call", CALLS)
def test_cancel_stops_the_running_call(engine_name, call):
    engine, started = picatlite.Engine(engine=engine_name), threading.Event()
    engine.register(started.set, name="started", predicate=True, pure=False)
    engine.register(lambda: engine.query_once("started, spin"), name="inner", predicate=True)
    engine.consult_text(MODEL)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(CALLS[call], engine)
        assert started.wait(60)
        engine.cancel()
        with pytest.raises(picatlite.PicatError, match="cancelled") as raised:
            running.result(60)
    assert raised.value.term == "cancelled"
    assert engine.query_once("X = 1 + 1") == {"X": 2}


def test_cancel_ends_a_loop_over_quick_answers(engine):
    engine.register(engine.cancel, name="cancel", predicate=True, pure=False)
    answers = engine.query("from(0, X), (X == 2 -> cancel ; true)")
    assert [next(answers), next(answers)] == [{"X": 0}, {"X": 1}]
    with pytest.raises(picatlite.PicatError, match="cancelled"):
        next(answers)
    assert list(answers) == []


def test_cancel_with_no_call_running_does_not_stop_the_next(engine):
    engine.cancel()
    with pytest.raises(picatlite.TimeLimitError):
        engine.query_once("spin", time_limit=0.05)


@contextmanager
def in_use(engine):
    started, released = threading.Event(), threading.Event()
    hold.events = started, released
    with ThreadPoolExecutor(1) as pool:
        holding = pool.submit(engine.query_once, "hold")
        assert started.wait(60)
        try:
            yield
        finally:
            released.set()
        assert holding.result() == {}


def hold():
    started, released = hold.events
    started.set()
    return released.wait(60)


def test_the_time_limit_counts_the_wait_for_a_busy_engine(engine):
    engine.register(hold, predicate=True)
    answers = engine.query("from(0, X)", time_limit=0.05)
    calls = [
        lambda: engine.query_once("true", time_limit=0.01),
        lambda: engine.query("true", time_limit=0.01),
        lambda: engine.call("same", 1, time_limit=0.01),
        lambda: engine.best_plan(0, time_limit=0.01),
        lambda: engine.explain(0, time_limit=0.01),
        lambda: next(answers),
    ]
    with in_use(engine), answers:
        for call in calls:
            with pytest.raises(picatlite.TimeLimitError, match="Another thread was using"):
                call()
    assert list(answers) == []
    assert engine.call("same", 1, time_limit=float("inf")) == 1


@needs_plain_memory
def test_memory_limit(engine):
    engine.consult_text("grow(L) => grow([len(L, 0) | L]). len(_, N) = $f(N).")
    with pytest.raises(picatlite.PicatError, match="Memory limit of") as raised:
        engine.query_once("grow([])", memory_limit=usage()[0] + (20 << 20))
    assert raised.value.term == "memory_limit_exceeded"
    assert engine.call("same", 1, memory_limit="1K") == 1


@pytest.mark.parametrize("size", [0, -1, "lots", float("nan")])
def test_a_memory_limit_that_is_no_size(engine, size):
    with pytest.raises(ValueError, match="size such as"):
        engine.query_once("true", memory_limit=size)
