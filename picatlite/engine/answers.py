"""The answers of one tabled call, and the rule by which a new answer updates them.

An answer is True if the call has no outputs, the value of its one output, or a tuple of several.
"""

from __future__ import annotations

from picatlite.engine.control import Offer
from picatlite.engine.copying import fresh_copy
from picatlite.engine.keys import variant_key
from picatlite.engine.order import compare
from picatlite.engine.sharing import table_key
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Hashable


class Policy:
    """How a table's modes decide which answers stay."""

    def __init__(self, output_modes: list[str], share: Callable[[Term], Term]) -> None:
        self.width = len(output_modes)
        self._share = share
        objectives = [n for n, mode in enumerate(output_modes) if mode[-3:] in ("min", "max")]
        self.objective = objectives[0] if objectives else None
        mode = output_modes[objectives[0]] if objectives else ""
        self.better = -1 if mode.endswith("min") else 1
        self.keeps_ties = mode not in ("min", "max")

    def stored(self, answer: Term) -> Term:
        """The answer as the table keeps it: shared if ground, or else copied for each taker."""
        if type(answer) is int or type(answer) is str or answer is True:
            return answer
        if self.width == 1:
            shared = self._share(answer)
            if shared is not None:
                return shared
            kept = fresh_copy(answer)
            return Offer(lambda trail: fresh_copy(kept))
        parts = [part if type(part) is int else self._share(part) for part in answer]
        if not [part for part in parts if part is None]:
            return tuple(parts)
        kept = fresh_copy(["", *answer])
        return Offer(lambda trail: tuple(fresh_copy(kept)[1:]))

    def identity(self, stored: Term) -> Hashable:
        """Equal for two answers exactly when they are variants of each other."""
        if type(stored) is Offer:
            instance = stored.accept([])
            return Offer, variant_key(instance if self.width == 1 else ["", *instance])
        if self.width > 1:
            return tuple([table_key(part) for part in stored])
        return table_key(stored)  # type: ignore[no-any-return]


class Answers:
    __slots__ = ("_best", "_policy", "_seen", "found")

    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self.found: list[Term] = []
        self._seen: set[Hashable] | None = None

    def add(self, answer: Term) -> bool:
        """Return whether the answers changed."""
        policy, found = self._policy, self.found
        if policy.objective is not None:
            value = answer if policy.width == 1 else answer[policy.objective]
            if not found:
                order = policy.better
            elif type(value) is int and type(self._best) is int:
                order = (value > self._best) - (value < self._best)
            else:
                order = _compare_objectives(value, self._best)
            if order == policy.better:
                self._best: Term = fresh_copy(value)
                found[:], self._seen = [policy.stored(answer)], None
                return True
            if order or not policy.keeps_ties:
                return False
        stored = policy.stored(answer)
        if found:
            if self._seen is None:
                self._seen = {policy.identity(found[0])}
            identity = policy.identity(stored)
            if identity in self._seen:
                return False
            self._seen.add(identity)
        found.append(stored)
        return True


def _compare_objectives(value: Term, best: Term) -> int:
    if type(value) in (int, float) and type(best) in (int, float):
        return int(value > best) - int(value < best)
    return compare(value, best)
