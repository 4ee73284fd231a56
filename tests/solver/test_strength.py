"""How much each constraint prunes. The expected domains and degrees are those of Picat 3.9."""

import pytest
from solver.models import as_intervals, declare, domains_of, on_both

pytestmark = on_both


def _to(low, high):
    return list(range(low, high + 1))


DIGITS = _to(1, 9)
# The domains, the constraint, which variable is then left with which values, and the result.
CASES = {
    "a sum of three passes on no holes": (
        [[1, 3, 5, 9], [0, 1], _to(0, 20)],
        ("linear", [1, 1, -1], [0, 1, 2], "=", 0),
        {},
        [[1, 3, 5, 9], [0, 1], _to(1, 10)],
    ),
    "it does once two are left": (
        [[1, 3, 5, 9], [0, 1], _to(0, 40)],
        ("linear", [2, 3, -1], [0, 1, 2], "=", 0),
        {1: [1]},
        [[1, 3, 5, 9], [1], [5, 9, 13, 21]],
    ),
    "but not in a domain that was wide": (
        [DIGITS, _to(0, 30000)],
        ("linear", [3, -1], [0, 1], "=", 0),
        {},
        [DIGITS, _to(3, 27)],
    ),
    "a reified equation sees disjoint domains": (
        [DIGITS, DIGITS, [0, 1]],
        ("reified_linear", [1, -1], [0, 1], "=", 0, 2),
        {0: [1, 3, 5], 1: [2, 4]},
        [[1, 3, 5], [2, 4], [0]],
    ),
    "a product rounds outwards": (
        [_to(2, 9), _to(2, 9), _to(11, 13)],
        ("times", 0, 1, 2),
        {},
        [_to(2, 7), _to(2, 7), _to(11, 13)],
    ),
    "and then waits": (
        [_to(3, 9), _to(2, 9), _to(1, 120)],
        ("times", 0, 1, 2),
        {2: _to(1, 12)},
        [_to(3, 9), _to(2, 9), _to(6, 12)],
    ),
    "a known product keeps divisors": (
        [_to(3, 9), _to(2, 9), _to(1, 120)],
        ("times", 0, 1, 2),
        {2: [12]},
        [[3, 4, 6], [2, 3, 4], [12]],
    ),
    "a maximum waits": (
        [_to(1, 5), DIGITS, DIGITS],
        ("maximum", [0, 1], 2),
        {1: [7, 8, 9]},
        [_to(1, 5), [7, 8, 9], DIGITS],
    ),
    "a remainder prunes its dividend": (
        [_to(0, 20), [3], DIGITS],
        ("modulo", 0, 1, 2),
        {2: [1]},
        [[1, 4, 7, 10, 13, 16, 19], [3], [1]],
    ),
    "all_different removes only fixed values": (
        [[1, 2], [1, 2], [1, 2, 3]],
        ("all_different", [0, 1, 2]),
        {},
        [[1, 2], [1, 2], [1, 2, 3]],
    ),
    "all_distinct finds full domains": (
        [_to(1, 5)] * 3,
        ("all_distinct", [0, 1, 2]),
        {0: [1, 2], 1: [1, 2]},
        [[1, 2], [1, 2], [3, 4, 5]],
    ),
    "but no matching": (
        [[1, 2], [2, 3], [1, 3], _to(1, 5)],
        ("all_distinct", [0, 1, 2, 3]),
        {},
        [[1, 2], [2, 3], [1, 3], _to(1, 5)],
    ),
    "element of variables": (
        [DIGITS] * 5,
        ("element", 0, [1, 2, 3], 4),
        {1: [1, 3], 4: [2, 4]},
        [[2, 3], [1, 3], DIGITS, DIGITS, [2, 4]],
    ),
    "circuit": (
        [_to(1, 5)] * 5,
        ("circuit", _to(0, 4)),
        {0: [2], 1: [3]},
        [[2], [3], [4, 5], [1, 5], [1, 4]],
    ),
    "two tasks make holes": (
        [DIGITS, [2], DIGITS, [3]],
        ("no_overlap", 0, 1, 2, 3),
        {0: [4, 5]},
        [[4, 5], [2], [1, 2, 6, 7, 8, 9], [3]],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_domains(new_solver, case):
    domains, constraint, narrowings, expected = CASES[case]
    solver = new_solver()
    declare(solver, domains)
    assert solver.post(*constraint)
    for x, values in narrowings.items():
        assert solver.restrict(x, as_intervals(values))
    assert domains_of(solver) == [as_intervals(values) for values in expected]


def _pair(x, y, relation, constant=0):
    return "linear", [1, -1], [x, y], relation, constant


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ([_pair(0, 1, "<=", -1), _pair(1, 2, "!=")], [1, 2, 1, 0]),
        ([_pair(0, 1, "!="), _pair(0, 2, "!="), _pair(0, 3, "!=")], [1, 1, 1, 1]),
        ([_pair(0, 1, "!=", 1)], [0, 0, 0, 0]),
        ([("all_different", [2, 0, 3, 1]), _pair(0, 3, "<=", -1)], [3, 1, 1, 3]),
        ([_pair(0, 3, "<=", -1), ("all_different", [2, 0, 3, 1])], [2, 1, 1, 2]),
        ([_pair(0, 1, "<=", -1), _pair(2, 3, "<=", -1), ("equal", 1, 2)], [1, 2, 2, 1]),
    ],
)
def test_degrees(new_solver, constraints, expected):
    solver = new_solver()
    declare(solver, [DIGITS] * 4)
    assert all(solver.post(*constraint) for constraint in constraints)
    assert [solver.degree(x) for x in range(4)] == expected
