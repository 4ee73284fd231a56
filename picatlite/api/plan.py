"""`Plan`: what `Engine.best_plan` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, final

from picatlite.api.html_table import table
from picatlite.api.to_picat import printed
from picatlite.api.to_python import ToPython
from picatlite.api.tracebacks import short_tracebacks
from picatlite.api.values import Struct, plain
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.terms import Term


class Path:
    """The states along a plan, and the cost of reaching each.

    The terms share most of their cells and Python's values do not, so they are copied on demand.
    """

    bound: float | None = None  # on the cost of any plan, if this one may not be the cheapest

    def __init__(
        self, costs: Sequence[float] = (), terms: Sequence[Term] = (), strings: bool = False
    ) -> None:
        self.costs, self._terms, self._strings = costs, terms, strings
        self._values: list[Any] | None = None

    def states(self) -> list[Any]:
        if self._values is None:
            with short_tracebacks, picat_settings:
                self._values = [ToPython(self._strings).value(term) for term in self._terms]
        return self._values

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return Path, (self.costs,), Struct("states", self.states())  # it pickles at any depth
        except ValueError:  # the states have no Python values, but the rest of the plan does
            return Path, ()

    def __setstate__(self, packed: Struct) -> None:
        [self._values] = packed.args


class _HasPath:
    """The path is not one of the fields of a Plan, so it takes no part in equality or `repr`."""

    __slots__ = ("_path",)


@final
@dataclass(frozen=True, slots=True)
class Plan(_HasPath):
    """The actions that lead to a final state, and their total cost."""

    actions: list[Any]
    cost: int | float

    @property
    def states(self) -> list[Any]:
        """The states along the plan, from the first to the last. Empty if no search found it."""
        return _path_of(self).states()

    @property
    def bound(self) -> int | float:
        """No plan costs less. It is below `cost` only for a plan that may not be the cheapest."""
        bound = _path_of(self).bound
        return self.cost if bound is None else bound

    def to_plain(self) -> dict[str, Any]:
        """`{"actions": [...], "cost": ...}`, in the types that `json.dumps` takes."""
        return {"actions": plain(self.actions), "cost": self.cost}

    def __reduce__(self) -> tuple[Any, ...]:
        return plan_along, (_path_of(self), self.actions, self.cost, self.bound)

    def _repr_html_(self) -> str | None:
        try:
            rows = self._rows()
        except (TypeError, ValueError):  # a plan that the host made may hold any value
            return None
        count = len(self.actions)
        caption = f"{count} {'action' if count == 1 else 'actions'}, total cost {_shown(self.cost)}"
        return table(["Step", "Action", "State", "Cost so far"], rows, caption, {0, 3})

    def _rows(self) -> list[list[str]]:
        """The actions that `final/3` adds have no states, and only a total cost."""
        actions = ["(start)", *map(printed, self.actions)]
        states, costs = map(printed, self.states), map(_shown, _path_of(self).costs)
        steps = zip_longest(actions, states, costs, fillvalue="")
        rows = [[str(number), *step] for number, step in enumerate(steps)]
        rows[-1][-1] = _shown(self.cost)
        return rows if self.states else rows[1:]


def _shown(cost: int | float) -> str:
    return f"{cost:.12g}" if isinstance(cost, float) else str(cost)


def _path_of(plan: Plan) -> Path:
    return getattr(plan, "_path", None) or Path()


def plan_along(
    path: Path, actions: list[Any], cost: int | float, bound: float | None = None
) -> Plan:
    plan, path.bound = Plan(actions, cost), bound
    object.__setattr__(plan, "_path", path)
    return plan
