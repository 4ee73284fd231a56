"""Domains, the trail, and numbers at the edge of the solver's range."""

from random import Random

import pytest
from properties.seeds import LONG_RUN
from solver.models import as_intervals, domains_of, on_both, solutions

from picatlite.engine.solver.constants import LARGEST
from picatlite.engine.solver.errors import SolverOverflow

pytestmark = on_both

DEFAULT = 2**56 - 1


@pytest.mark.parametrize("width", [5, 64, 65, 200, 9000])
@pytest.mark.parametrize("low", [-100, 2**61 - 9000])
def test_a_domain_is_a_set(new_solver, width, low):
    random = Random(width)
    solver = new_solver()
    x = solver.new_variable(low, low + width - 1)
    saved = [(solver.height, set(range(low, low + width)))]
    for _ in range(LONG_RUN // 10 or 100):
        del saved[random.randrange(len(saved)) + 1 if random.random() < 0.1 else len(saved) :]
        height, values = saved[-1]
        solver.undo(height)
        assert (solver.intervals(x), solver.size(x)) == (as_intervals(values), len(values))
        starts = random.choices(range(low - 2, low + width), k=random.randrange(4))
        chosen = {v for start in starts for v in range(start, start + random.choice([1, 1, 3, 70]))}
        assert all(solver.contains(x, v) == (v in values) for v in chosen)
        keeps = random.random() < 0.05
        left = values & chosen if keeps else values - chosen
        assert (solver.restrict if keeps else solver.exclude)(x, as_intervals(chosen)) == bool(left)
        if left:
            saved.append((solver.height, left))


def test_a_huge_domain_keeps_its_holes(new_solver):
    solver = new_solver()
    x, y = (solver.new_variable(-DEFAULT, DEFAULT) for _ in "xy")
    assert solver.post("linear", [1, 1], [x, y], "=", 10)
    assert solver.restrict(x, [(-(10**30), 5), (7, 7), (10**12, 10**30)])
    assert solver.intervals(y) == [(10 - DEFAULT, 10 - 10**12), (3, 3), (5, DEFAULT)]


def test_undo_forgets_variables_constraints_and_watches(new_solver):
    solver = new_solver()
    x = solver.new_variable(1, 5)
    height = solver.height
    y = solver.new_variable(1, 5)
    solver.watch(x)
    assert solver.post("linear", [1, -1], [x, y], "<=", -4)
    assert solver.take_changes() == [(x, [(2, 5)], 1, 5)]
    assert (sorted(solver.take_fixed()), solver.take_fixed()) == ([x, y], [])
    solver[0] = height
    assert (solver.variable_count, solver.degree(x), solver.suspended()) == (1, 0, {})
    assert solver.restrict(x, [(5, 5)])
    assert (solver.take_fixed(), solver.take_changes()) == ([x], [])


def _unbounded(solver):
    return solver.new_variable(-LARGEST, LARGEST)


@pytest.mark.parametrize(
    ("kind", "a", "b"),
    [
        ("times", 2**40, 2**40),
        ("times", -(2**40), 2**40),
        ("power", 2, 70),
        ("power", -3, 10**9 + 1),
    ],
)
def test_a_result_out_of_range_is_an_error(new_solver, kind, a, b):
    solver = new_solver()
    x, y = (solver.new_variable(-DEFAULT, DEFAULT) for _ in "xy")
    assert solver.post(kind, x, y, _unbounded(solver))
    assert solver.restrict(x, [(a, a)])
    height, before = solver.height, domains_of(solver)
    with pytest.raises(SolverOverflow):
        solver.restrict(y, [(b, b)])
    solver.undo(height)
    assert domains_of(solver) == before
    assert solver.restrict(y, [(3, 3)])
    assert solver.low(2) == (a * 3 if kind == "times" else a**3)


@pytest.mark.parametrize("factor", [2**20, 2**90])
def test_a_clipped_bound_prunes_nothing(new_solver, factor):
    solver = new_solver()
    x, total = solver.new_variable(-DEFAULT, DEFAULT), _unbounded(solver)
    assert solver.post("linear", [factor, -1], [x, total], "=", 0)
    assert solver.post("absolute", total, _unbounded(solver))
    b = solver.new_variable(0, 1)
    assert solver.post("reified_linear", [1], [total], "<=", LARGEST, b)
    assert (solver.intervals(x), solver.size(b)) == ([(-DEFAULT, DEFAULT)], 2)
    with pytest.raises(SolverOverflow):
        solver.restrict(x, [(2**50, DEFAULT)])


def test_a_result_beyond_a_declared_bound_only_fails(new_solver):
    solver = new_solver()
    x = solver.new_variable(2**40, 2**41)
    assert not solver.post("times", x, x, solver.new_variable(0, DEFAULT))


@pytest.mark.parametrize("factor", [2**20, 2**59, 2**200])
def test_sums_do_not_wrap(new_solver, factor):
    solver = new_solver()
    xs = [solver.new_variable(DEFAULT - 1, DEFAULT) for _ in range(3)]
    assert solver.post("linear", [factor, factor, -2 * factor], xs, "=", factor)
    low = DEFAULT - 1
    assert solutions(solver, xs) == [(low, DEFAULT, low), (DEFAULT, low, low)]


def test_a_known_quotient_narrows_its_operands(new_solver):
    solver = new_solver()
    x, y = solver.new_variable(-20, 8), solver.new_variable(2, 5)
    assert solver.post("quotient", x, y, solver.new_variable(3, 3))
    assert domains_of(solver)[:2] == [[(6, 7)], [(2, 2)]]


def test_bad_arguments(new_solver):
    solver = new_solver()
    x = solver.new_variable(0, 1)
    for call, *arguments in [
        (solver.new_variable, 2, 1),
        (solver.new_variable, 0, LARGEST + 1),
        (solver.low, 7),
        (solver.restrict, x, [3]),
        (solver.post, "nothing"),
        (solver.post, "times", x, x),
        (solver.post, "all_different", [x, 7]),
        (solver.post, "linear", [1, 2], [x], "=", 0),
        (solver.post, "cumulative", [x], [], [], x),
    ]:
        with pytest.raises((ValueError, TypeError, LookupError)):
            call(*arguments)
