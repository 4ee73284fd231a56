"""Sets the Python interpreter up for Picat code, and puts it back afterwards."""

from __future__ import annotations

import gc
import sys
from _thread import allocate_lock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    Result = TypeVar("Result")

_RECURSION_LIMIT = 1_000_000_000


class _Settings:
    """They belong to the whole process, so the last thread to leave restores them."""

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._users = 0
        self._saved = (0, 0, False)

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._saved = sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.isenabled()
                sys.setrecursionlimit(_RECURSION_LIMIT)
                sys.set_int_max_str_digits(0)
                # Terms seldom form cycles, and the collector would rescan them all again and again.
                gc.disable()
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setrecursionlimit(self._saved[0])
                sys.set_int_max_str_digits(self._saved[1])
                if self._saved[2]:
                    gc.enable()


picat_settings = _Settings()


def with_roomy_stack(action: Callable[[], Result]) -> Result:
    """Run an action with its frames in one large block of memory.

    CPython keeps frames in 16 KB blocks, and maps and unmaps one each time that a recursion
    crosses their border. This frame claims a little over half of a large block, which it never
    touches, and so leaves the rest to those below it.
    """
    return action()


with_roomy_stack.__code__ = with_roomy_stack.__code__.replace(co_stacksize=1 << 19)
