"""The answers of one tabled call, and the rule by which a new answer updates them.

An answer is True if the call has no outputs, the value of its one output, or a tuple of several.
"""

from __future__ import annotations

from picatlite.engine.tabling.hash_consing import table_key
from picatlite.engine.terms import RawTerm
from picatlite.engine.terms.copying import fresh_copy
from picatlite.engine.terms.keys import variant_key
from picatlite.engine.terms.order import compare
from picatlite.engine.terms.trail import Trail

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Hashable

UNINTERRUPTIBLE = True  # stopped halfway, it would lose an answer


class Offer:
    """An answer that can be taken only by copying it or by binding variables.

    A loop fetches its next item before it undoes the last one's bindings, so the binding has
    to wait for `accept`.
    """

    __slots__ = ("accept",)

    def __init__(self, accept: Callable[[Trail], RawTerm]) -> None:
        self.accept = accept


class Policy:
    """How a table's modes decide which answers stay."""

    def __init__(self, output_modes: list[str], share: Callable[[RawTerm], RawTerm]) -> None:
        self.width = len(output_modes)
        self._share = share
        objectives = [n for n, mode in enumerate(output_modes) if mode[-3:] in ("min", "max")]
        self.objective = objectives[0] if objectives else None
        mode = output_modes[objectives[0]] if objectives else ""
        self.better = -1 if mode.endswith("min") else 1
        self.keeps_ties = mode not in ("min", "max")

    def stored(self, answer: RawTerm) -> RawTerm:
        """The answer as the table keeps it: shared if ground, or else copied for each taker."""
        if type(answer) is int or type(answer) is str or answer is True:
            return answer
        if self.width == 1:
            shared = self._share(answer)
            return _copies_of(answer) if shared is None else shared
        parts: tuple[RawTerm, ...] = ()
        for part in answer:
            if type(part) is not int and (part := self._share(part)) is None:
                return _copies_of_row(answer)
            parts += (part,)
        return parts

    def identity(self, stored: RawTerm) -> Hashable:
        """Equal for two answers exactly when they are variants of each other."""
        if type(stored) is Offer:
            instance = stored.accept([])
            return Offer, variant_key(instance if self.width == 1 else ["", *instance])
        if self.width > 1:
            return tuple([part if type(part) is int else id(part) / 16 + 0.5 for part in stored])
        return table_key(stored)  # type: ignore[no-any-return]


class Answers:
    """A subclass sets the slots, as it is made once for each tabled call."""

    __slots__ = ("best", "found", "has_changed", "policy", "seen")
    policy: Policy
    found: list[RawTerm]
    seen: set[Hashable] | None

    def take(self, answer: RawTerm) -> None:
        """The continuation of the call's rules."""
        policy, found = self.policy, self.found
        if policy.objective is not None:
            value = answer if policy.width == 1 else answer[policy.objective]
            if not found:
                order = policy.better
            elif type(value) is int and type(self.best) is int:
                order = 1 if value > self.best else -1 if value < self.best else 0
            else:
                order = _compare_objectives(value, self.best)
            if order == policy.better:
                self.best: RawTerm = value if type(value) is int else fresh_copy(value)
                found[:], self.seen, self.has_changed = [policy.stored(answer)], None, True
                return
            if order or not policy.keeps_ties:
                return
        stored = policy.stored(answer)
        if found:
            if self.seen is None:
                self.seen = {policy.identity(found[0])}
            identity = policy.identity(stored)
            if identity in self.seen:
                return
            self.seen.add(identity)
        found.append(stored)
        self.has_changed = True


def _copies_of(answer: RawTerm) -> Offer:
    kept = fresh_copy(answer)
    return Offer(lambda trail: fresh_copy(kept))


def _copies_of_row(answer: RawTerm) -> Offer:
    def copied(row: RawTerm) -> RawTerm:
        together: RawTerm = fresh_copy(["", *row])  # so that its parts still share their variables
        return tuple(together[1:])

    kept = copied(answer)
    return Offer(lambda trail: copied(kept))


def _compare_objectives(value: RawTerm, best: RawTerm) -> int:
    if type(value) in (int, float) and type(best) in (int, float):
        return int(value > best) - int(value < best)
    return compare(value, best)
