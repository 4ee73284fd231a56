"""What may stop one call: its time limit, its memory limit, and `Engine.cancel`."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

from picatlite.api.errors import Cancelled, TimeLimitError
from picatlite.engine.limits.guard import Guard
from picatlite.engine.limits.memory import parse_size
from picatlite.engine.limits.watch import NEVER

if TYPE_CHECKING:
    from picatlite.engine.limits.guard import Observer
    from picatlite.engine.machine import Machine
    from picatlite.engine.sites import Site

UNINTERRUPTIBLE = True  # stopped halfway, it would leave a watch active or a lock held


class Limits:
    """`seconds_left` is shared by the call's waits for its turn and by its runs."""

    def __init__(self, seconds: float | None = None, memory: int | str | None = None) -> None:
        if seconds is not None and not seconds > 0:
            raise ValueError("time_limit is a number of seconds above 0")
        if isinstance(memory, str):
            memory = parse_size(memory)
        if memory is not None and not memory >= 1:
            raise ValueError('memory_limit is a number of bytes above 0, or a size such as "500M"')
        self.seconds, self.seconds_left = seconds, NEVER if seconds is None else seconds
        self.memory = None if memory is None or memory == NEVER else int(memory)

    @contextmanager
    def holding(self, lock: threading.Lock) -> Iterator[None]:
        """Wait for the engine's lock, but no longer than the time that is left."""
        since = monotonic()
        if not lock.acquire(timeout=min(max(self.seconds_left, 0), threading.TIMEOUT_MAX)):
            unit = "second" if self.seconds == 1 else "seconds"
            cause = f"Time limit of {self.seconds:g} {unit} exceeded."
            message = f"{cause} Another thread was using the engine."
            raise TimeLimitError(message, "time_limit_exceeded")
        try:
            self.seconds_left -= monotonic() - since
            yield
        finally:
            lock.release()


class CallGuard(Guard):
    """It asks `is_cancelled` at each check, so a cancellation cannot arrive before it is ready."""

    def __init__(
        self,
        machine: Machine,
        limits: Limits,
        observer: Observer | None,
        is_cancelled: Callable[[], bool],
    ) -> None:
        super().__init__(machine, limits.seconds, limits.memory, observer)
        self._limits, self._is_cancelled = limits, is_cancelled

    def start(self) -> None:
        self._seconds_left = self._limits.seconds_left
        super().start()

    def stop(self) -> None:
        was_started = self._is_started
        super().stop()
        if was_started:
            self._limits.seconds_left = self._seconds_left

    def check(self, site: Site | None) -> type[BaseException] | None:
        if self._verdict is None and self._is_cancelled():
            self._verdict = Cancelled()
        return super().check(site)
