"""`Query`: the answers of a goal, as an iterator."""

from __future__ import annotations

import sys
from typing import Any, Self, final

from picatlite.api.branches import Branch
from picatlite.api.errors import TimeLimitError
from picatlite.api.runtime import Request, Runtime
from picatlite.api.search import Answer, Search
from picatlite.engine.limits.watchdog import is_watchdog_thread


@final
class Query:
    """What `Engine.query` returns. It closes itself when it ends, raises or is dropped."""

    _search: Search | None = None

    def __init__(self, runtime: Runtime, request: Request) -> None:
        self._runtime, self._request, self._branch = runtime, request, Branch()
        self._is_running = False
        runtime.in_turn(self._compile, request.goal, request.limits)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> dict[str, Any]:
        if self._search is None:
            raise StopIteration
        try:
            answer = self._runtime.in_turn(self._advance, self._request.goal, self._request.limits)
        except TimeLimitError:
            if not self._is_running:  # the turn may never have come, and closing would wait for it
                self._abandon()
            raise
        if answer is None:
            raise StopIteration
        return answer

    def close(self) -> None:
        """Give up the remaining answers."""
        # In each of these cases the engine's turn may never come. The first two arise when a
        # generator that holds a `with` block is finalised.
        if sys.is_finalizing() or is_watchdog_thread() or self._runtime.is_lost:
            self._abandon()
        elif self._search:
            self._runtime.in_turn(self._close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self._abandon()

    def _compile(self) -> None:
        self._search = self._runtime.open_search(self._request)
        self._program = self._runtime.loader.roots

    def _advance(self) -> Answer | None:
        self._refuse_if_running()
        runtime, search, answer = self._runtime, self._search, None
        if search is None:
            return None

        def step() -> Answer | None:
            try:
                return search.advance()
            except BaseException:
                search.close()  # before the machine is put back, as it may still be running
                raise

        try:
            if runtime.loader.roots is not self._program:
                raise RuntimeError("the program was changed while this query was open")
            self._is_running = True
            answer = runtime.run(step, self._branch, self._request)
            self._program = runtime.loader.roots
            return answer
        finally:
            self._is_running = False
            if answer is None:
                self._close()

    def _close(self) -> None:
        self._refuse_if_running()
        if self._search:
            self._search.close()
            self._search = None
            self._runtime.discard(self._branch)

    def _abandon(self) -> None:
        search, self._search = self._search, None
        if search:
            self._runtime.abandon(search)

    def _refuse_if_running(self) -> None:
        if self._is_running:
            raise RuntimeError("a registered function cannot use the query that called it")
