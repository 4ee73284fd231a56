"""Raises an exception in another thread, at a point where the engine's state is consistent.

A module that an exception must not stop halfway says so, with a global `UNINTERRUPTIBLE = True`.
"""

from __future__ import annotations

import sys
from _operator import call

from picatlite.engine.unit import CODE_FILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Protocol

    class Watch(Protocol):
        """What this needs to know of the code that is to be stopped."""

        thread: int
        is_active: bool
        is_paused: bool
        attempts_to_skip: int


# A `__del__` may swallow the exception, so it is raised again, but only once the handlers of one
# that did arrive have had time to finish.
_ATTEMPTS_BEFORE_REPEATING = 300


def try_to_raise(watch: Watch, exception: type[BaseException]) -> bool:
    """Raise an exception in a watched thread, unless this is a bad moment."""
    import ctypes

    prototype = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_ulong, ctypes.py_object)
    raise_in = prototype(("PyThreadState_SetAsyncExc", ctypes.pythonapi))
    if _is_starting_a_thread(sys._current_frames().get(watch.thread)):
        return False
    # CPython changes threads only around a call or a loop, and from here to `raise_in` the
    # bytecode has neither. So the thread is still where it was seen, and still watched.
    [frames] = map(call, [sys._current_frames])
    if not watch.is_active or watch.is_paused or watch.thread not in frames:
        return False
    if "UNINTERRUPTIBLE" in frames[watch.thread].f_globals:
        return False
    if frames[watch.thread].f_code.co_filename != CODE_FILE and watch.attempts_to_skip:
        watch.attempts_to_skip -= 1
        return False
    del frames
    raise_in(watch.thread, exception)
    watch.attempts_to_skip = _ATTEMPTS_BEFORE_REPEATING
    return True


def _is_starting_a_thread(frame: FrameType | None) -> bool:
    """On Python 3.11 a new thread has its parent's number at first, and would be hit instead."""
    for _ in range(3):
        if frame is None or frame.f_code.co_qualname == "Thread.start":
            break
        frame = frame.f_back
    return frame is not None and frame.f_code.co_qualname == "Thread.start"
