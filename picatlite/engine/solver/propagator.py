"""What all propagators have in common."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from picatlite.engine.solver.store import Store
    from picatlite.engine.solver.variable import Variable

# What wakes a propagator: a variable's being fixed, a change to its bounds, or any change.
FIX, BOUNDS, DOMAIN = range(3)


class Propagator:
    """A propagator wakes itself too, so one run need not reach its fixed point."""

    __slots__ = ("age", "is_prompt", "is_retired", "store", "variables")

    # Prompt propagators are monotonic: a smaller domain never makes one prune less. So they reach
    # the same fixed point in any order. A deferred one waits for that, and the oldest goes first.
    is_deferred = False
    # Whether its last unfixed variable may still have values that break the constraint.
    is_weak = False
    # These three tell degrees.py how Picat holds such a constraint.
    is_pooled = is_listed = is_unification = False

    def __init__(self, store: Store, variables: Sequence[Variable], event: int) -> None:
        self.store = store
        self.variables = variables
        self.age = store.tick()
        self.is_prompt = not self.is_deferred
        self.is_retired = False
        store.trail.append((self._detach,))
        self._attach(variables, event)
        store.queue[self] = None

    def propagate(self) -> None:
        raise NotImplementedError

    def neighbourhood(self) -> Sequence[Variable]:
        """The variables of the whole constraint."""
        return self.variables

    def neighbours(self, x: Variable) -> tuple[Iterable[Variable], int]:
        """What Picat's `fd_degree` sees from `x`: variables, and a number of Picat's own."""
        return self.variables, 0

    def weight(self, x: Variable) -> int:
        """How many constraints on `x` the option `constr` takes it for."""
        return 1

    def retire(self) -> None:
        """The constraint holds, whatever values are taken."""
        self.store.trail.append((self._revive,))
        self.is_retired, self.is_prompt = True, False

    def wake_on_any_change(self, x: Variable) -> None:
        for woken in x.on_bounds, x.on_domain:
            if self not in woken:
                self.store.trail.append((woken.pop, self, None))
                woken[self] = None

    def _attach(self, variables: Sequence[Variable], event: int) -> None:
        for x in variables:
            if x.size > 1:
                x.on_fix[self] = None
                if event >= BOUNDS:
                    x.on_bounds[self] = None
                if event == DOMAIN:
                    x.on_domain[self] = None

    def _detach(self) -> None:
        for x in self.variables:
            x.on_fix.pop(self, None)
            x.on_bounds.pop(self, None)
            x.on_domain.pop(self, None)

    def _revive(self) -> None:
        self.is_retired, self.is_prompt = False, not self.is_deferred
