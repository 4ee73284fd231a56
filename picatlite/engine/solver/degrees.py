"""How constrained a variable is, for `fd_degree` and the options `degree` and `constr`.

These counts decide the order of solutions, so they follow Picat, quirks included. It walks a
variable's propagators from the newest, and counts the unfixed variables that it has not met yet.
Of those that a propagator holds in a list, it meets all but counts only the last.

- A *listed* propagator holds its other variables in such lists.
- The *pooled* propagators of a variable share one list, which is as old as the oldest of them, and
  counts as a further constraint.
- A *unification* makes two variables into one, which has the propagators of both.
"""

from __future__ import annotations

from picatlite.engine.solver.propagator import Propagator
from picatlite.engine.solver.variable import Variable


def _attached(x: Variable) -> tuple[set[Variable], list[tuple[Propagator, Variable]]]:
    """The variables that are unified with `x`, and their propagators from the newest."""
    same, unread = {x}, [x] if x.size > 1 else []
    attached = []
    while unread:
        y = unread.pop()
        for propagator in y.on_fix:
            if propagator.is_unification:
                unread += set(propagator.variables) - same
                same.update(propagator.variables)
            else:
                attached.append((propagator, y))
    return same, sorted(attached, key=lambda pair: (-pair[0].age, pair[1].number))


def degree(x: Variable) -> int:
    met, attached = _attached(x)
    pool = [(propagator, y) for propagator, y in attached if propagator.is_pooled]
    total = 0
    for propagator, y in attached:
        counted, hidden = propagator.neighbours(y)
        if propagator.is_pooled:
            if (propagator, y) != pool[-1]:
                continue
            partners = [z for p, owner in pool for z in p.neighbours(owner)[0] if z is not owner]
            met.update(partners[:-1])
            counted = partners[-1:]
        total += hidden + sum(z.size > 1 for z in set(counted) - met)
        met.update(propagator.neighbourhood() if propagator.is_listed else counted)
    return total


def constraint_count(x: Variable) -> int:
    """The number of constraints that still wait on `x`."""
    waiting = [
        (propagator, y)
        for propagator, y in _attached(x)[1]
        if propagator.is_weak or any(z.size > 1 and z is not y for z in propagator.neighbourhood())
    ]
    return sum(p.weight(y) for p, y in waiting) + any(p.is_pooled for p, _ in waiting)


def newest_age(x: Variable) -> int:
    """The age of the newest constraint on `x`, which must have one."""
    return _attached(x)[1][0][0].age
