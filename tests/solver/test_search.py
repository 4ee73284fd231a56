"""The order of labelling, which is that of Picat 3.9, and searches that are long or cut short."""

import signal
import sys

import pytest
from solver.models import declare, domains_of, native_solver, on_both, solutions
from support import needs_native

from picatlite.engine.solver.constants import CHOSEN, INTERRUPTED, SOLVED
from picatlite.engine.solver.solver import Solver


@on_both
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", [1, 2, 4, 5, 9]),
        ("down split", [9, 5, 4, 2, 1]),
        ("split down", [1, 2, 4, 5, 9]),
        ("reverse_split", [9, 5, 4, 2, 1]),
        ("updown", [5, 4, 9, 2, 1]),
        ("updown", [8, 3, 9, 2, 1]),
        ("updown", [2, 1, 3, 4]),
        ("updown", [-1, -2, 0, -3]),
        ("updown", [2, 1]),
        ("rand_val", [2, 5, 3, 6, 4, 7, 1]),
    ],
)
def test_the_order_of_values(new_solver, options, expected):
    solver = new_solver()
    draws = [1804289383, 846930886, 1681692777, 1714636915, 1957747793, 424238335]  # C's first
    solver.random = iter(draws).__next__
    declare(solver, [sorted(expected)])
    assert solutions(solver, [0], options.split()) == [(value,) for value in expected]


def _selected(solver, options):
    """The variables, counting from 1, in the order in which they are chosen."""
    remaining, order = range(solver.variable_count), ""
    options = [*options.split(), "choose"]
    while True:
        [(status, x, remaining)] = solver.search(remaining, options)
        if status != CHOSEN:
            return order
        order += str(x + 1)
        options.append("resumed")


@on_both
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "12345"),
        ("min", "24135"),
        ("max", "53412"),
        ("max min", "24135"),
        ("ff", "51234"),
        ("min ff", "52134"),
        ("ff max", "53124"),
        ("ffd max", "53412"),
        ("ffd ff", "53214"),
        ("inout", "23145"),
        ("backward inout", "43521"),
        ("inout backward", "54132"),
    ],
)
def test_the_order_of_variables(new_solver, options, expected):
    solver = new_solver()
    for low, high in (1, 5), (0, 4), (2, 6), (0, 6), (3, 6):
        solver.new_variable(low, high)
    assert _selected(solver, options) == expected


@on_both
@pytest.mark.parametrize(
    ("options", "expected"),
    [("degree", "21543"), ("constr", "21453"), ("ffd ffc", "21453"), ("degree backward", "34512")],
)
def test_the_order_by_constraints(new_solver, options, expected):
    solver = new_solver()
    x, y, z, w, v = (solver.new_variable(1, 9) for _ in range(5))
    for pair, offset in ((x, y), 0), ((x, y), 5), ((x, y), 2), ((z, w), 5), ((v, w), 5):
        assert solver.post("linear", [1, -1], pair, "!=", offset)
    assert _selected(solver, options) == expected


@on_both
def test_a_watched_variable_interrupts(new_solver):
    solver = new_solver()
    x, y = solver.new_variable(1, 4), solver.new_variable(1, 2)
    solver.watch(x)
    assert next(solver.search([x, y], ["split"])) == (INTERRUPTED, x, (x, y))
    assert solver.take_changes() == [(x, [(3, 4)], 1, 4)]
    assert next(solver.search([y, x], ["split", "resumed"], first=x)) == (INTERRUPTED, x, (y, x))
    assert solver.take_changes() == [(x, [(2, 2)], 1, 2)]
    assert list(solver.search([y, x], ["split", "resumed"], first=x)) == [(SOLVED, 0, ())] * 2


def _queens(solver, count):
    xs = [solver.new_variable(1, count) for _ in range(count)]
    assert solver.post("all_distinct", xs)
    for i in xs:
        for j in xs[:i]:
            for offset in i - j, j - i:
                assert solver.post("linear", [1, -1], [i, j], "!=", offset)
    return xs


@on_both
def test_a_search_keeps_nothing_for_each_solution(new_solver):
    solver = new_solver()
    xs = _queens(solver, 8)
    heights = [solver.height for _ in solver.search(xs, ["ff"])]
    assert len(heights) == 92
    assert max(heights) < 2 * min(heights)
    assert 91 < solver.failures < solver.nodes


@on_both
def test_a_deep_search_does_not_recurse(new_solver):
    solver = new_solver()
    xs = [solver.new_variable(0, 1) for _ in range(20_000)]
    assert next(solver.search(xs, ["down"])) == (SOLVED, 0, ())
    assert sum(map(solver.low, xs)) == len(xs)


class Stop(BaseException):
    pass


def _stop(*_):
    raise Stop


def _endless(solver):
    x, y = solver.new_variable(0, 2**55), solver.new_variable(0, 2**55)
    assert solver.post("linear", [1, -1], [x, y], "<=", -1)
    return "linear", [1, -1], [y, x], "<=", -1


@on_both
def test_a_signal_stops_a_long_propagation(new_solver):
    solver = new_solver()
    constraint = _endless(solver)
    height, before = solver.height, domains_of(solver)
    usual = signal.signal(signal.SIGVTALRM, _stop)
    try:
        with pytest.raises(Stop):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            solver.post(*constraint)
    finally:
        signal.signal(signal.SIGVTALRM, usual)
    assert solver.height < height + 20
    solver.undo(height)
    assert domains_of(solver) == before
    assert solver.restrict(1, [(1, 1)])
    assert solver.high(0) == 0


@needs_native
def test_the_c_polls():
    solver = native_solver()
    pigeons = [solver.new_variable(1, 29) for _ in range(30)]
    assert solver.post("all_different", pigeons)
    constraint = _endless(solver)
    height = solver.height
    solver.poll = _stop
    for long_work in lambda: solver.post(*constraint), lambda: next(solver.search(pigeons, ())):
        with pytest.raises(Stop):
            long_work()
        solver.undo(height)
    assert solver.size(pigeons[0]) == 29


def test_python_can_be_stopped_at_any_line():
    solver = Solver()
    xs = _queens(solver, 4)
    height, before = solver.height, domains_of(solver)
    expected = solutions(solver, xs)

    def work():
        solver.watch(xs[0])
        assert solver.post("linear", [1, -1], [xs[1], solver.new_variable(0, 9)], "=", 1)
        assert solver.exclude(xs[2], [(2, 2)])
        assert solver.restrict(xs[0], [(2, 2)])
        solver.take_fixed()
        solver.undo(height)

    def count_down(*_):
        nonlocal lines_left
        lines_left -= 1
        return count_down if lines_left else _stop()

    usual = sys.gettrace()
    for lines in range(1, 10**6, 3):
        lines_left = lines
        try:
            sys.settrace(count_down)
            work()
            break
        except Stop:
            solver.undo(height)
        finally:
            sys.settrace(usual)
        assert (domains_of(solver), solver.take_fixed()) == (before, [])
        assert solutions(solver, xs) == expected
    assert lines > 500
