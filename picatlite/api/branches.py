"""Lets several open queries take turns on a machine's one trail.

Queries share no variables, so bindings can stay as they are. What they do share, such as the
heap maps, is changed only by updates on the trail, and those are swapped out with their query.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from picatlite.builtins.collections.maps import rank_heap_maps
from picatlite.engine.machine import Machine
from picatlite.engine.terms.trail import Trail, undo


class Branch:
    """One query's trail, while another query has the machine."""

    def __init__(self) -> None:
        self.entries: Trail = []
        self.updates: list[Any] = []
        self.is_whole = True  # unless Ctrl-C or a limit has struck in the middle of a switch


class Branches:
    def __init__(self, machine: Machine) -> None:
        self._machine, self._trail = machine, machine.trail
        self.current = Branch()

    def switch_to(self, branch: Branch) -> None:
        trail, former = self._trail, self.current
        if not branch.is_whole:
            raise RuntimeError("the query was lost to an interrupt")
        if branch is former:
            return
        if trail:
            # Left to another query's first deletion, the ranking would miss this query's keys.
            rank_heap_maps(self._machine)
        was_whole, former.is_whole, branch.is_whole = former.is_whole, False, False
        former.entries = trail.copy()
        former.updates = _swapped(entry for entry in reversed(trail) if _may_be_shared(entry))
        trail[:], self.current = branch.entries, branch
        _swapped(reversed(branch.updates))
        branch.entries, branch.updates = [], []
        former.is_whole, branch.is_whole = was_whole, True

    def discard(self, branch: Branch) -> None:
        if branch is self.current:
            undo(self._trail, 0)
        branch.entries, branch.updates = [], []


def _may_be_shared(entry: Any) -> bool:
    return type(entry) is tuple and type(entry[0]) in (dict, list)


def _swapped(updates: Iterable[Any]) -> list[Any]:
    """Carry out some trail entries. Return those that would reverse each."""
    reverses = []
    for container, key, value in updates:
        is_dict = type(container) is dict
        reverses.append((container, key, container.get(key) if is_dict else container[key]))
        if value is None:
            container.pop(key, None)
        else:
            container[key] = value
    return reverses
