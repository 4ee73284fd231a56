"""The solver as its callers see it. A variable is a number, and a domain is a list of intervals."""

from __future__ import annotations

import sys

from picatlite.engine.solver.constants import CHOSEN as CHOSEN
from picatlite.engine.solver.constants import INTERRUPTED as INTERRUPTED
from picatlite.engine.solver.constants import LARGEST as LARGEST
from picatlite.engine.solver.constants import SOLVED as SOLVED
from picatlite.engine.solver.degrees import constraint_count, degree, newest_age
from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.labelling import label
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Interval, Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from picatlite.engine.solver.labelling import Item
    from picatlite.engine.solver.store import Change

# Each kind of constraint: the file in propagators/ that has `post_KIND`, and its arguments. These
# are a variable (x), a list of variables (X), or anything else (-).
KINDS = {
    "linear": ("linear", "-X--"),
    "equal": ("linear", "xx"),
    "reified_linear": ("reified_linear", "-X--x"),
    "reified_domain": ("reified_domain", "x-x"),
    "clause": ("clause", "XX"),
    "reified_clause": ("clause", "XXx"),
    "times": ("times", "xxx"),
    "power": ("power", "xxx"),
    "absolute": ("distance", "xx"),
    "distance": ("distance", "xxx"),
    "quotient": ("quotient", "xxx"),
    "floor_quotient": ("quotient", "xxx"),
    "modulo": ("modulo", "xxx"),
    "at_least_minimum": ("at_least_minimum", "Xx"),
    "minimum": ("extremum", "Xx"),
    "maximum": ("extremum", "Xx"),
    "all_different": ("all_different", "X"),
    "all_distinct": ("all_distinct", "X"),
    "circuit": ("circuit", "X"),
    "element": ("element", "xXx"),
    "count": ("count", "xXx"),
    "table_in": ("table", "X-"),
    "table_notin": ("table", "X-"),
    "cumulative": ("cumulative", "XXXx"),
    "no_overlap": ("no_overlap", "xxxx"),
    "far_apart": ("no_overlap", "xxx"),
    "watch": ("watch", "x"),
}
_posters: dict[str, Callable[..., None]] = {}


def _load_poster(kind: str) -> Callable[..., None]:
    module = f"picatlite.engine.solver.propagators.{KINDS[kind][0]}"
    __import__(module)
    _posters[kind] = getattr(sys.modules[module], f"post_{kind}")
    return _posters[kind]


class Solver:
    """What narrows domains returns False on failure. After that or an exception, call `undo`."""

    def __init__(self) -> None:
        self.store = Store()
        self.variables: list[Variable] = []
        self.fixed_taken = 0
        self.nodes = 0
        self.failures = 0  # how often a search has gone back to try another branch
        # Unless this is 0, a propagation ignores all but so many of the changes that fix nothing.
        # It then prunes less, but a constraint is still checked when its variables are fixed.
        self.patience = 0
        self.random: Callable[[], int] | None = None  # as C's `rand`
        self.poll: Callable[[], object] | None = None  # only the twin in C needs to call it

    @property
    def height(self) -> int:
        return len(self.store.trail)

    @property
    def variable_count(self) -> int:
        return len(self.variables)

    def undo(self, height: int) -> None:
        """Forget all that was done since the trail had this height."""
        store = self.store
        store.queue.clear()
        store.changes.clear()
        trail = store.trail
        while len(trail) > height:
            entry = trail[-1]
            target = entry[0]
            if type(target) is Variable:
                _, target.low, target.high, target.size = entry
            else:
                target(*entry[1:])
            del trail[-1]

    def __setitem__(self, _: int, height: int) -> None:
        """`undo`, in the form in which the machine's trail restores things."""
        self.undo(height)

    def new_variable(self, low: int, high: int) -> int:
        if not -LARGEST <= low <= high <= LARGEST:
            raise ValueError("a domain must be non-empty, and within the solver's range")
        number = len(self.variables)
        self.store.append(self.variables, Variable(self.store, number, low, high))
        return number

    def low(self, x: int) -> int:
        return self.variables[x].low

    def high(self, x: int) -> int:
        return self.variables[x].high

    def size(self, x: int) -> int:
        return self.variables[x].size

    def contains(self, x: int, value: int) -> bool:
        return value in self.variables[x]

    def intervals(self, x: int) -> list[Interval]:
        return self.variables[x].intervals()

    def degree(self, x: int) -> int:
        return degree(self.variables[x])

    def restrict(self, x: int, intervals: Sequence[Interval]) -> bool:
        return self.attempt(self.variables[x].keep, intervals)

    def exclude(self, x: int, intervals: Sequence[Interval]) -> bool:
        return self.attempt(self.variables[x].exclude, intervals)

    def post(self, kind: str, *arguments: Any) -> bool:
        known = self.variables
        resolved = [
            known[given] if form == "x" else [known[x] for x in given] if form == "X" else given
            for form, given in zip(KINDS[kind][1], arguments, strict=True)
        ]
        return self.attempt(_posters.get(kind) or _load_poster(kind), self.store, *resolved)

    def attempt(self, narrow: Callable[..., None], *arguments: object) -> bool:
        """Narrow some domains, and propagate."""
        store = self.store
        store.epoch += 1
        store.narrowings, store.patience = 0, self.patience
        try:
            narrow(*arguments)
            store.run_to_fixed_point()
        except Wipeout:
            store.queue.clear()
            store.changes.clear()
            return False
        return True

    def take_fixed(self) -> list[int]:
        """The variables that have become fixed since the last call, in no particular order."""
        fixed = self.store.fixed[self.fixed_taken :]
        if fixed:
            self.store.set(self, "fixed_taken", len(self.store.fixed))
        return fixed

    def watch(self, x: int) -> None:
        self.post("watch", x)

    def take_changes(self) -> list[Change]:
        """Each is `(x, removed intervals, old low, old high)`, for a watched variable."""
        changes, self.store.changes = self.store.changes, []
        return changes

    def suspended(self) -> dict[int, int]:
        """The variables that a constraint waits on, each with the age of its newest constraint."""
        return {x.number: newest_age(x) for x in self.variables if constraint_count(x)}

    def search(
        self, variables: Sequence[int], options: Sequence[str], first: int | None = None
    ) -> Iterator[Item]:
        known = self.variables
        chosen = None if first is None else known[first]
        return label(self, [known[x] for x in variables], options, chosen)


def narrowed(kind: str, domains: list[list[Interval]], *constraint: Any) -> Any:
    """The domains under a linear constraint, or None. C asks when the numbers are too long for it.

    A reified constraint has its Boolean last, and `constraint` is without the variables.
    """
    solver = Solver()
    for domain in domains:
        solver.restrict(solver.new_variable(domain[0][0], domain[-1][1]), domain)
    coefficients, relation, constant = constraint
    xs, b = range(len(coefficients)), range(len(coefficients), len(domains))
    if solver.post(kind, coefficients, xs, relation, constant, *b):
        return [x.intervals() for x in solver.variables]
    return None
