"""Depth-first search, in Picat's order.

A variable is selected and then labelled to the end before the next is selected. When a value has
failed, the next is tried in the same state: Picat does not propagate that `X != V`.
"""

from __future__ import annotations

from picatlite.engine.solver.constants import CHOSEN, INTERRUPTED, SOLVED
from picatlite.engine.solver.degrees import constraint_count, degree
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Protocol

    from picatlite.engine.solver.store import Store

    Item = tuple[int, int, tuple[int, ...]]
    Branches = Iterator[tuple[Callable[[int], None], int]]
    Random = Callable[[], int]

    class Searcher(Protocol):
        store: Store
        nodes: int
        failures: int
        random: Random | None

        def undo(self, height: int) -> None: ...
        def attempt(self, narrow: Callable[..., None], *arguments: object) -> bool: ...


_VALUE_ORDERS = ("down", "updown", "split", "reverse_split", "rand", "rand_val")


def label(
    solver: Searcher, variables: list[Variable], options: Sequence[str], x: Variable | None
) -> Iterator[Item]:
    """Label `x`, if there is one, and then the variables."""
    if "resumed" not in options:
        variables = _reordered(variables, options)
    random = solver.random or (lambda: 0)
    select = _selection(options, random)
    value_order = next((option for option in options if option in _VALUE_ORDERS), "up")
    store = solver.store
    choices: list[tuple[int, int, Variable, Branches]] = []
    start = 0  # the variables before this one are fixed
    is_consistent = True
    while True:
        if is_consistent:
            while start < len(variables) and variables[start].size == 1:
                start += 1
            if x is None or x.size == 1:
                x = select(variables, start) if start < len(variables) else None
            if x is None:
                yield SOLVED, 0, ()
            elif "choose" in options:
                yield CHOSEN, x.number, tuple(y.number for y in variables[start:] if y is not x)
            else:
                choices.append((len(store.trail), start, x, _branches(x, value_order, random)))
                solver.failures -= 1  # as the first branch is no second try
        while choices:
            height, start, x, branches = choices[-1]
            solver.undo(height)
            if branch := next(branches, None):
                break
            choices.pop()
        else:
            return
        solver.nodes += 1
        solver.failures += 1
        is_consistent = solver.attempt(*branch)
        if store.changes:
            yield INTERRUPTED, x.number, tuple(y.number for y in variables[start:])
            is_consistent = False


def _reordered(variables: list[Variable], options: Sequence[str]) -> list[Variable]:
    for option in options:
        if option == "backward":
            variables.reverse()
        elif option == "inout":
            middle = len(variables) // 2
            places = sorted(range(len(variables)), key=lambda i: abs(4 * (i - middle) + 3))
            variables = [variables[place] for place in places]
        elif option in ("degree", "ffd"):
            variables.sort(key=lambda x: (degree(x), x.age), reverse=True)
        elif option in ("constr", "ffc"):
            variables.sort(key=lambda x: (constraint_count(x), x.age), reverse=True)
    return variables


def _selection(options: Sequence[str], random: Random) -> Callable[[list[Variable], int], Variable]:
    """How to select among the variables from a position on, of which the first is unfixed."""

    def least(key: Callable[[Variable], tuple[int, int]]) -> Callable[..., Variable]:
        return lambda xs, start: min((x for x in xs[start:] if x.size > 1), key=key)

    def any_unfixed(xs: list[Variable], start: int) -> Variable:
        unfixed = [x for x in xs[start:] if x.size > 1]
        return unfixed[random() % len(unfixed)]

    if "min" in options:
        return least(lambda x: (x.size, x.low) if "ff" in options else (x.low, x.size))
    if "max" in options:
        return least(lambda x: (x.size, -x.high) if "ff" in options else (-x.high, x.size))
    if "ff" in options or "ffc" in options or "ffd" in options:
        return _first_smallest
    if "rand" in options or "rand_var" in options:
        return any_unfixed
    return lambda xs, start: xs[start]


def _first_smallest(variables: list[Variable], start: int) -> Variable:
    best = variables[start]
    for place in range(start + 1, len(variables)):
        if best.size == 2:
            break
        if 1 < variables[place].size < best.size:
            best = variables[place]
    return best


def _branches(x: Variable, order: str, random: Random) -> Branches:
    """The ways to narrow `x`. Its domain is restored before each is asked for."""
    low, high = x.low, x.high
    if order in ("split", "reverse_split"):
        middle = (low + high) // 2
        halves = [(x.set_high, middle), (x.set_low, middle + 1)]
        yield from halves if order == "split" else reversed(halves)
    elif order in ("rand", "rand_val"):
        value = x.at_least(low + random() % (high - low + 1))
        yield x.label, value
        yield x.remove, value
    else:
        # Values are taken in turn from two runs, one going up and one going down.
        if order == "up":
            rising = low
        elif order == "down" or x.size == 2:
            rising = high + 1
        else:
            rising = (low + high + (low + high < 0)) // 2
        falling = rising - 1
        while rising <= high or falling >= low:
            if rising <= high:
                rising = x.at_least(rising) + 1
                yield x.label, rising - 1
            if falling >= low:
                falling = x.at_most(falling) - 1
                yield x.label, falling + 1
