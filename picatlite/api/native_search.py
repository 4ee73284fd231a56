"""A query's search on the native machine: a stack that waits between answers, with no thread."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from picatlite.api.search import Answer
from picatlite.engine.limits.guard import Guard
from picatlite.engine.limits.sampling import resume_natively
from picatlite.engine.native.linking import NativeUnit

if TYPE_CHECKING:
    from picatlite.engine.terms import Term


class NativeSearch:
    def __init__(
        self,
        unit: NativeUnit,
        inputs: Sequence[Term],
        guard: Guard,
        convert: Callable[[Term], Answer],
    ) -> None:
        self._run, self._guard, self._convert = unit.start(inputs), guard, convert

    def advance(self) -> Answer | None:
        return self._guard.run(self._next_answer)

    def close(self) -> None:
        self._run.close()

    def abandon(self) -> None:
        """The stack is freed with this object."""

    def _next_answer(self) -> Answer | None:
        found = resume_natively(self._run)
        return self._convert(found[0]) if found else None
