"""Lets one thread recurse as deep as memory allows, while all others keep the host's limit.

`sys.setrecursionlimit` acts on the whole process, and on Python 3.11 a high limit turns any
runaway recursion through C into a segfault. But CPython enforces the limit with a counter of
remaining calls in each thread's state. This module adds a credit to that counter, and takes it
back when the host's code runs.

The counter is a C int. From Python 3.12 on it overflows, and the thread gets a RecursionError, if
another thread sets a limit above 1.4 billion while the credit is held.
"""

from __future__ import annotations

import sys
from _thread import _local

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from ctypes import c_int
    from typing import TypeVar

    Result = TypeVar("Result")

UNINTERRUPTIBLE = True  # stopped halfway, it would leave the limit lifted

_LARGEST_INT = (1 << 31) - 1
_DEEP = _LARGEST_INT // 3 - 1  # the compiler of Python 3.11 triples the depth, in a C int
_LEAST_CALLS_FOR_HOST = 50
_INTS_SEARCHED = 32  # the counter lies near the start of the thread's state


class _Credit:
    """The calls that one thread may make beyond the recursion limit."""

    def __init__(self) -> None:
        self.remaining_calls = _find_counter()
        self.amount = 0
        # How deep the host was when it called us, or None while its own code is running.
        self.host_depth: int | None = None
        self.earlier: list[tuple[int, int | None]] = []

    def set(self, amount: int, host_depth: int | None) -> None:
        amount = min(amount, _LARGEST_INT - sys.getrecursionlimit())
        self.remaining_calls.value += amount - self.amount
        self.amount, self.host_depth = amount, host_depth


class _Threads(_local):
    credit: _Credit | None = None


class _DeepRecursion:
    """A `with` block in which this thread has no recursion limit."""

    is_process_wide = False

    def __enter__(self) -> None:
        if self.is_process_wide:
            return
        credit = _threads.credit = _threads.credit or _Credit()
        credit.earlier.append((credit.amount, credit.host_depth))
        if credit.host_depth is None:
            credit.set(_DEEP, sys.getrecursionlimit() - credit.remaining_calls.value)

    def __exit__(self, *exception: object) -> None:
        if credit := _threads.credit:
            credit.set(*credit.earlier.pop())


_threads = _Threads()
deep_recursion = _DeepRecursion()


def lift_recursion_limit() -> None:
    """For the command, which has no host. It spares each start the import of `ctypes`."""
    sys.setrecursionlimit(_DEEP)
    deep_recursion.is_process_wide = True


def call_host(function: Callable[..., Result], *arguments: object) -> Result:
    """Call the host's code under its own recursion limit, against which our frames do not count."""
    credit = _threads.credit
    if credit is None or credit.host_depth is None:
        return function(*arguments)
    amount, host_depth = credit.amount, credit.host_depth
    allowed = max(sys.getrecursionlimit() - host_depth, _LEAST_CALLS_FOR_HOST)
    try:
        credit.set(amount + allowed - credit.remaining_calls.value, None)
        return function(*arguments)
    finally:
        credit.set(amount, host_depth)


def _find_counter() -> c_int:
    """Its place differs between releases, so look for the int that falls by one with each call."""
    import ctypes

    # A prototype of our own leaves the shared `ctypes.pythonapi` as other libraries set it.
    state = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_Get", ctypes.pythonapi))()
    ints = (ctypes.c_int * _INTS_SEARCHED).from_address(state)

    def read_at(depth: int) -> list[int]:
        return read_at(depth - 1) if depth else ints[:]

    for place, (top, middle, bottom) in enumerate(
        zip(read_at(0), read_at(3), read_at(10), strict=True)
    ):
        if (top - middle, top - bottom) == (3, 10):
            return ctypes.c_int.from_address(state + place * ctypes.sizeof(ctypes.c_int))
    raise RuntimeError("picatlite cannot lift the recursion limit of this release of Python")
