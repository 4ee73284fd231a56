"""The trail and the queue, which the variables of one solver share.

Ctrl-C may stop any line here. So each change is trailed before it is made, and undoing it twice, or
without its having been made, does no harm.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Propagator = Any  # which is built on this file
    Change = tuple[int, list[tuple[int, int]], int, int]


class Store:
    __slots__ = ("changes", "clock", "epoch", "fixed", "narrowings", "patience", "queue", "trail")

    def __init__(self) -> None:
        # An entry is `(variable, low, high, size)`, or a function and its arguments.
        self.trail: list[tuple[Any, ...]] = []
        self.queue: dict[Propagator, None] = {}
        self.fixed: list[int] = []
        self.changes: list[Change] = []
        # Nobody can undo to the middle of an epoch, so a variable is trailed once in each.
        self.epoch = 0
        self.narrowings = self.patience = 0  # in this epoch: see Solver.patience
        self.clock = 0

    def tick(self) -> int:
        """An age for a variable or a propagator. The newest has the highest."""
        self.clock += 1
        return self.clock

    def set(self, owner: object, name: str, value: object) -> None:
        """Set an attribute, until backtracking."""
        self.trail.append((setattr, owner, name, getattr(owner, name)))
        setattr(owner, name, value)

    def append(self, items: list[Any], item: object) -> None:
        """Add to a list, until backtracking."""
        self.trail.append((shrink, items, len(items), len(items)))
        items.append(item)

    def run_to_fixed_point(self) -> None:
        queue = self.queue
        deferred: set[Propagator] = set()
        next_deferred: list[Propagator] = []
        while True:
            while queue:
                for propagator in list(queue):
                    del queue[propagator]
                    if propagator.is_prompt:
                        propagator.propagate()
                    elif not propagator.is_retired:
                        deferred.add(propagator)
            if not deferred:
                return
            if not next_deferred:
                next_deferred = sorted(deferred, key=lambda waiting: -waiting.age)
            deferred.remove(next_deferred[-1])
            next_deferred.pop().propagate()


def shrink(items: list[Any], start: int, length: int) -> None:
    """Delete items from `start` on, until the list has its old length."""
    del items[start : start + len(items) - length]
