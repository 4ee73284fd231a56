"""Tabled calls whose inputs turn out to hold unbound variables.

Those inputs become further outputs, in the table that has them as such. So a call meets its
variants whether or not the compiler knew which arguments would be unbound.
"""

from __future__ import annotations

from picatlite.engine.control import Offer
from picatlite.engine.copying import fresh_copy
from picatlite.engine.keys import variant_key
from picatlite.engine.terms import Term, Var, deref
from picatlite.engine.trail import Trail
from picatlite.engine.unification import unify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from picatlite.engine.tables import Evaluator, Table


class OpenCalls:
    """The calls to one table in which the same inputs are open."""

    def __init__(self, table: Table, opened: tuple[int, ...]) -> None:
        self.opened = opened
        arguments = [table.inputs[n] for n in opened]
        outputs = tuple([out or n in arguments for n, out in enumerate(table.outputs)])
        self.table = table.tables.table(table.name, table.modes, outputs)
        self._is_own = [table.outputs[n] for n, out in enumerate(outputs) if out]
        # Where the call's own outputs, and its open inputs, stand in an answer.
        self.own = [n for n, is_own in enumerate(self._is_own) if is_own]
        self.others = [n for n, is_own in enumerate(self._is_own) if not is_own]

    def solve(
        self, rules: Evaluator, has_many: int, inputs: Term, shared: list[Term], key: list[Term]
    ) -> Sequence[Term]:
        originals = [deref(inputs[n]) for n in self.opened]
        if len({id(term) for term in originals if type(term) is Var}) < len(originals):
            key.append((Var, variant_key(["", *originals])))
        whole = key[0] if len(key) == 1 else tuple(key)
        found = self.table.complete.get(whole)
        if found is None:
            copies = fresh_copy(["", *originals])[1:]
            for n, term in zip(self.opened, copies, strict=True):
                shared[n] = term
            found = self.table.solve(whole, self._widened(rules, has_many, copies), 1, shared)
        return found if found == () else _Offers(self, found, originals)  # type: ignore[return-value]

    def _widened(self, rules: Evaluator, has_many: int, copies: list[Term]) -> Evaluator:
        def merged(answer: Term) -> Term:
            own = iter([answer] if len(self.own) == 1 else answer if self.own else ())
            others = iter(copies)
            parts = [next(own if is_own else others) for is_own in self._is_own]
            return parts[0] if len(parts) == 1 else tuple(parts)

        def widened(inputs: Term, take: Callable[[Term], None]) -> Term:
            if has_many:
                return rules(inputs, lambda answer: take(merged(answer)))
            answer = rules(inputs)
            return None if answer is None else take(merged(answer))

        return widened


class _Offers:
    """A table's answers, each as an offer to bind a call's open inputs."""

    __slots__ = ("_answer", "_calls", "_found", "_originals")

    def __init__(self, calls: OpenCalls, found: Sequence[Term], originals: list[Term]) -> None:
        self._calls, self._found, self._originals = calls, found, originals

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Offer]:
        offer = Offer(self._accept)
        for self._answer in self._found:  # noqa: B020
            yield offer

    def __getitem__(self, n: int) -> Offer:
        self._answer = self._found[n]
        return Offer(self._accept)

    def _accept(self, trail: Trail) -> Term:
        answer = self._answer.accept(trail) if type(self._answer) is Offer else self._answer
        own, others = self._calls.own, self._calls.others
        if len(others) == 1:
            unify(self._originals[0], answer[others[0]] if own else answer, trail)
        else:
            unify(["", *self._originals], ["", *[answer[n] for n in others]], trail)
        return answer[own[0]] if len(own) == 1 else tuple([answer[n] for n in own]) or True
