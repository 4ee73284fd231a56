"""Keeps the active watches, and has them checked.

Generated Python never polls. One background thread, the watchdog, checks its watches for it and
interrupts it. That thread runs only while something is watched.

The native machine calls `poll`, and needs no thread. But it cannot poll inside one long call of a
Python built-in. For that the command has a timer, and otherwise a watch with a deadline has the
watchdog stand by.
"""

from __future__ import annotations

import os
import sys
from _thread import allocate_lock, get_ident, start_new_thread
from time import monotonic

from picatlite.engine.limits.sampling import running_site
from picatlite.engine.limits.watch import ATTEMPTS_BEFORE_BUILT_INS, NEVER, RETRY_SECONDS, Watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

UNINTERRUPTIBLE = True  # stopped halfway, it would leave a watch active or paused

_LONGEST_SLEEP = 0.1
_FIRST_CHECK = 0.01
SECONDS_WITHOUT_POLL = 0.05  # after which the polling code is taken to be stuck in a built-in


def watch(new: Watch, seconds: float, is_polled: bool) -> None:
    """Start a watch on this thread, with its deadline some seconds from now."""
    now = new.polled_at = monotonic()
    new.thread, new.deadline, new.due_at = get_ident(), now + seconds, now + _FIRST_CHECK
    new.is_active, new.is_polled = True, is_polled
    new.attempts_to_skip = ATTEMPTS_BEFORE_BUILT_INS
    _watchdog.add(new)


def unwatch(old: Watch) -> None:
    """End a watch, and any that its thread has started since."""
    _watchdog.remove_from(old)


def poll(frame: FrameType | None, only_if_stuck: bool = False) -> None:
    """Check those of this thread's watches that are due, and raise what they say."""
    now = monotonic()
    for each in _watchdog.watches_of(get_ident()):
        if not each.is_polled or (only_if_stuck and now < each.polled_at + SECONDS_WITHOUT_POLL):
            continue
        each.polled_at = now
        if each.is_active and not each.is_paused and now >= min(each.due_at, each.deadline):
            exception = each.check(running_site(frame))
            each.due_at = now + min(each.seconds_to_next_check, _LONGEST_SLEEP)
            if exception:
                each.on_raise()
                raise exception


def rely_on_timer(is_running: bool) -> None:
    """Say whether a timer calls `poll` in the one thread that runs Picat code."""
    _watchdog.has_timer = is_running


def is_watchdog_thread() -> bool:
    """It runs the cycle collector, and so any finaliser, which must not make it wait."""
    return get_ident() == _watchdog.thread


class paused:
    """A `with` block whose time does not count, and in which this thread is left alone."""

    def __enter__(self) -> None:
        self._watches, self._since = _watchdog.watches_of(get_ident()), monotonic()
        for watch in self._watches:
            watch.pauses += 1
            watch.is_paused = watch.heeds_pauses
            watch.on_pause()

    def __exit__(self, *exception: object) -> None:
        for watch in self._watches:
            watch.pauses -= 1
            if watch.is_paused and not watch.pauses:
                watch.polled_at = monotonic()
                watch.deadline += watch.polled_at - self._since
                watch.is_paused = False


class _Watchdog:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """A forked child has no watchdog thread, and its parent's limits are not its own."""
        self._lock, self._wake_up = allocate_lock(), allocate_lock()
        self.thread: int | None = None
        self._wakes_at, self.has_timer = NEVER, False
        self._watches: list[Watch] = []

    def watches_of(self, thread: int) -> list[Watch]:
        return [watch for watch in self._watches.copy() if watch.thread == thread]

    def add(self, watch: Watch) -> None:
        with self._lock:
            self._watches.append(watch)
            if watch.is_polled and (self.has_timer or watch.deadline == NEVER):
                return
            if self.thread is None:
                try:
                    self.thread = start_new_thread(self._run, ())
                except RuntimeError:  # the system allows no more threads, so run unwatched
                    return
            if watch.deadline < self._wakes_at and self._wake_up.locked():
                self._wake_up.release()

    def remove_from(self, first: Watch) -> None:
        with self._lock:
            start = self._watches.index(first) if first in self._watches else len(self._watches)
            for watch in self._watches[start:]:
                if watch.thread == first.thread:
                    watch.is_active = False
                    self._watches.remove(watch)

    def _run(self) -> None:
        delay = _FIRST_CHECK
        while True:
            self._sleep(delay)
            with self._lock:
                watches = self._watches.copy()
                if not watches:
                    self.thread = None
                    return
            try:
                delay = min([_LONGEST_SLEEP, *map(self._check, watches)])
            except MemoryError:  # the watched thread is about to meet it too
                delay = _LONGEST_SLEEP
            del watches

    def _check(self, watch: Watch) -> float:
        """Return the seconds until it should be checked again."""
        from picatlite.engine.cpython.interrupting import try_to_raise  # a short run never needs it

        if not watch.is_active or watch.is_paused:
            return NEVER
        if watch.is_polled and monotonic() < watch.polled_at + SECONDS_WITHOUT_POLL:
            return SECONDS_WITHOUT_POLL
        exception = watch.check(running_site(sys._current_frames().get(watch.thread)))
        if exception and try_to_raise(watch, exception):
            watch.on_raise()
        return watch.seconds_to_next_check

    def _sleep(self, seconds: float) -> None:
        with self._lock:
            self._wake_up.acquire(False)
            deadlines = [watch.deadline for watch in self._watches if not watch.is_paused]
            self._wakes_at = min([monotonic() + seconds, *deadlines])
        self._wake_up.acquire(timeout=max(self._wakes_at - monotonic(), RETRY_SECONDS))


_watchdog = _Watchdog()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_watchdog.reset)
