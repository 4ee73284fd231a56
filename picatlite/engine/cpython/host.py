"""Sets the Python interpreter up for Picat code, and puts it back afterwards."""

from __future__ import annotations

import gc
import os
import sys
from _operator import call
from _thread import _local, allocate_lock

from picatlite.engine.cpython.depth import deep_recursion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    Result = TypeVar("Result")

UNINTERRUPTIBLE = True  # stopped halfway, it would not restore the host's settings

_OBJECTS_BEFORE_COLLECTING = 4_000_000
_LIMIT_BYTES_PER_OBJECT = 800  # collects before garbage fills a small memory limit


class _Settings:
    """A `with` block in which Picat code can run.

    The recursion limit is lifted for this thread alone. The limit on an integer's digits and the
    cycle collector belong to the whole process, so the last thread to leave restores those.
    """

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._users = 0
        self._host_digits, self._host_collects = 0, False

    def __enter__(self) -> None:
        deep_recursion.__enter__()
        with self._lock:
            if not self._users:
                self._host_digits = sys.get_int_max_str_digits()
                self._host_collects = gc.isenabled()
            self._users += 1
            sys.set_int_max_str_digits(0)
            # Terms seldom form cycles, and the collector would rescan them all again and again.
            gc.disable()

    def __exit__(self, *exception: object) -> None:
        try:
            with self._lock:
                if self._users == 1:
                    self._restore()
                self._users = max(self._users - 1, 0)  # it is already 0 after a fork
        finally:
            deep_recursion.__exit__()

    def reset_after_fork(self) -> None:
        """The threads that were running Picat code do not exist in the child."""
        self._lock = allocate_lock()
        if self._users:
            self._users = 0
            self._restore()

    def _restore(self) -> None:
        sys.set_int_max_str_digits(self._host_digits)
        if self._host_collects:
            gc.enable()


picat_settings = _Settings()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=picat_settings.reset_after_fork)


def require_main_interpreter() -> None:
    """Ending a sub-interpreter aborts the process if a thread is left in it, as the watchdog is."""
    if not _is_main_interpreter():
        raise RuntimeError("picatlite runs only in the main interpreter, not in a sub-interpreter")


def _is_main_interpreter() -> bool:
    if ask := getattr(sys.modules["_thread"], "_is_main_interpreter", None):  # from Python 3.12 on
        return bool(ask())
    import ctypes

    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p)
    current = prototype(("PyInterpreterState_Get", ctypes.pythonapi))()
    return bool(current == prototype(("PyInterpreterState_Main", ctypes.pythonapi))())


class Collector:
    """Runs the cycle collector now and then, and less often while it finds nothing."""

    def __init__(self) -> None:
        self._survivors = self._interval = 0

    def collect_if_due(self, memory_limit: int) -> None:
        newcomers = gc.get_count()[0]
        least = min(_OBJECTS_BEFORE_COLLECTING, memory_limit // _LIMIT_BYTES_PER_OBJECT)
        if newcomers > max(self._interval, least):
            freed = gc.collect()
            self._survivors = max(self._survivors + newcomers - freed, 0)
            self._interval = self._survivors // 2 if freed > newcomers // 4 else self._survivors * 8


class _Threads(_local):
    has_roomy_stack = False


_threads = _Threads()


def with_roomy_stack(action: Callable[[], Result]) -> Result:
    """Run an action with its frames in one large block of memory, if the system gives one.

    CPython keeps frames in 16 KB blocks, and maps and unmaps one each time that a recursion
    crosses their border. A thread needs only one large block, however deep these calls nest.
    """
    if _threads.has_roomy_stack:
        return action()
    try:
        # A direct call that finds no memory for its frame frees the function twice on Python 3.11.
        return call(_in_large_frame, action)
    except MemoryError:
        if _threads.has_roomy_stack:  # so it was the action that ran out
            raise
    finally:
        _threads.has_roomy_stack = False
    return action()


def _in_large_frame(action: Callable[[], Result]) -> Result:
    """Its frame is 32 MB, never touched. CPython maps 64 MB, and puts later frames in the rest."""
    _threads.has_roomy_stack = True
    return action()


_in_large_frame.__code__ = _in_large_frame.__code__.replace(co_stacksize=1 << 22)
