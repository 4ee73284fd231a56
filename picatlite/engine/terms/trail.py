"""The trail: what to undo on backtracking.

An entry is a Var to unbind, or an update `(container, key, old)` to reverse:

    (Python list, index, old item)
    (dict, key, old value), where the old value is None if the key was absent
    (list cell, the function that sets a cell's head, old head)

A choice point remembers the trail's length as its mark. The code that resumes a choice point
undoes the trail down to that mark, so code that fails need not undo anything.
"""

from __future__ import annotations

from sys import getrefcount

from picatlite.engine.terms import Cell, Term, Var

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable
    from typing import Any, TypeAlias

    Update: TypeAlias = tuple[list[Any] | dict[Any, Any] | Cell, Hashable, object]
    Trail: TypeAlias = list[Var | Update]
else:
    Trail = list

UNINTERRUPTIBLE = True  # stopped halfway, it would lose an entry


def undo(trail: Trail, mark: int) -> None:
    while len(trail) > mark:
        entry = trail.pop()
        if type(entry) is Var:
            entry.ref = None
        else:
            restore(entry)


def restore(update: Update) -> None:
    container: Any
    key: Any
    container, key, old = update
    if old is None:
        container.pop(key, None)
    elif type(container) is tuple:
        key(container, old)
    else:
        container[key] = old


TIDY_INTERVAL = 1 << 16


def tidy(trail: Trail, mark: int) -> int:
    """Drop needless entries above `mark`. Return the trail length at which to do so again.

    No choice point may have a higher mark. A deterministic loop calls this to run in constant
    memory. Of several updates to one place only the oldest matters, and no entry matters for a
    term that only the trail still holds.
    """
    oldest: dict[object, Var | Update] = {}
    for entry in trail[mark:]:
        if type(entry) is Var:
            oldest[entry] = entry
        else:
            oldest.setdefault((id(entry[0]), entry[1]), entry)
    del trail[mark:]
    entries = list(oldest.values())
    oldest.clear()
    updates = [entry for entry in entries if type(entry) is not Var]
    variables = [entry for entry in entries if type(entry) is Var]
    entries.clear()
    trail += _of_live_containers(updates)
    trail += _live_variables(variables)
    return len(trail) + max(TIDY_INTERVAL, 4 * (len(trail) - mark))


def _live_variables(variables: list[Var]) -> list[Var]:
    """The variables that something besides this list refers to. The list is emptied.

    The oldest is tested first, as dropping it often frees the younger ones that it holds.
    """
    # A new variable shows what the reference count of an unused one is.
    variables.append(Var())
    variables.reverse()
    probe = variables.pop(0)
    unreferenced = getrefcount(probe)
    live = []
    while variables:
        probe = variables.pop()
        if getrefcount(probe) > unreferenced:
            live.append(probe)
    return live


def _of_live_containers(updates: list[Update]) -> list[Update]:
    """The updates to containers that something besides these updates refers to."""
    probe: tuple[list[Term]] = ([],)
    holders: dict[int, int] = {}
    for entry in updates:
        holders[id(entry[0])] = holders.get(id(entry[0]), 0) + 1
    overhead = getrefcount(probe[0]) - 1
    return [entry for entry in updates if getrefcount(entry[0]) - overhead > holders[id(entry[0])]]
