"""The `Search` of the Python engine.

Generated Python hands each answer to a continuation, with its choice points still on the stack.
To be suspended there it needs a thread of its own, which runs only while a caller waits for it.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import Context, Token, copy_context
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from picatlite.api.search import Answer
from picatlite.engine.cpython.depth import call_host, deep_recursion
from picatlite.engine.cpython.host import with_roomy_stack
from picatlite.engine.limits.guard import Guard
from picatlite.engine.limits.memory import room_under_ulimit
from picatlite.engine.limits.watchdog import is_watchdog_thread

# A wait is cut into pieces, between which the time limit of an enclosing call can strike.
_POLL_SECONDS = 0.01
_SECONDS_TO_CLOSE = 1
# A thread normally maps 64 MB for Python's frames and 8 MB for C's. Once this many are open,
# further ones do without the first and, under a `ulimit`, with less of the second.
_FEW_THREADS = 4
_SMALL_C_STACK = 2 << 20
# `Thread.start` hangs if the new thread has no memory for its first frame, and the host needs some
# too. This allows for a stack and for one of glibc's 64 MB arenas.
_LEAST_ROOM_FOR_THREAD = 128 << 20

_local = threading.local()
_open_threads: set[threading.Thread] = set()  # those that exist in this process
_stack_size_lock = threading.Lock()


def acting_thread() -> int:
    """This thread or, if it is a worker, the one that is waiting for it."""
    return getattr(_local, "caller", None) or threading.get_ident()


class _Closed(BaseException):
    """Unwinds a search."""


class Worker:
    """`search` is called with a function to give each answer to.

    `calls_host` says that it may run registered functions, which need a C stack of the usual size.
    """

    def __init__(
        self, search: Callable[[Callable[[Answer], None]], object], guard: Guard, calls_host: bool
    ) -> None:
        self._guard, self._calls_host = guard, calls_host
        self._requests: SimpleQueue[None] = SimpleQueue()
        self._replies: SimpleQueue[None] = SimpleQueue()
        # Kept apart from the queue, so that Ctrl-C just after a `get` cannot lose one.
        self._outcomes: list[Answer | BaseException | None] = []
        self._caller, self._caller_context = 0, Context()
        self._context_tokens: list[Token[Any]] = []
        self._is_closed = self._has_ended = self._is_one_of_many = False
        self._process: int | None = None  # where the thread was started
        self._thread = threading.Thread(
            target=Context().run, args=(self._work, search), name="picatlite", daemon=True
        )

    def advance(self) -> Answer | None:
        if sys.is_finalizing():
            raise RuntimeError("a query cannot go on while Python exits")
        if self._process is None:
            self._start_thread()
        if self._process != os.getpid():
            raise RuntimeError("a query that was begun before a fork cannot go on in the child")
        self._caller, self._caller_context = acting_thread(), copy_context()
        self._requests.put(None)
        while not self._outcomes:
            if not self._thread.is_alive() and not self._outcomes:
                raise RuntimeError("the query's thread ended for lack of memory")
            self._wait()
        if isinstance(self._outcomes[0], BaseException):
            raise self._outcomes.pop()  # type: ignore[misc]  # a variable would make a cycle
        return self._outcomes.pop()  # type: ignore[return-value]

    def close(self) -> None:
        if not self._ask_to_stop():
            return
        interruption = None
        while not self._has_ended and self._thread.is_alive():
            try:
                self._wait()
            except BaseException as problem:
                interruption = problem
        if self._has_ended:
            self._thread.join()
        if interruption:
            raise interruption

    def abandon(self) -> None:
        if self._ask_to_stop() and not is_watchdog_thread():
            with suppress(RuntimeError):  # the finaliser may be running on that very thread
                self._thread.join(_SECONDS_TO_CLOSE)

    def _ask_to_stop(self) -> bool:
        """Whether there is a thread to wait for. No daemon thread runs once Python is exiting."""
        self._is_closed = True
        if sys.is_finalizing() or self._process != os.getpid():
            return False
        self._guard.interrupt()
        self._requests.put(None)
        return True

    def _start_thread(self) -> None:
        self._is_one_of_many = len(_open_threads) >= _FEW_THREADS
        self._process = os.getpid()
        room = room_under_ulimit() if self._is_one_of_many else None
        try:
            if room is not None and room < _LEAST_ROOM_FOR_THREAD:
                raise RuntimeError("too little memory is left under the ulimit")
            if room is not None and not self._calls_host:
                _start_with_small_stack(self._thread)
            else:
                self._thread.start()
        except RuntimeError as refusal:
            raise RuntimeError(
                f"the system gives no thread for this query; {len(_open_threads):,} others are open"
            ) from refusal

    def _wait(self) -> None:
        with suppress(Empty):
            self._replies.get(timeout=_POLL_SECONDS)

    def _work(self, search: Callable[[Callable[[Answer], None]], object]) -> None:
        outcome = None
        try:
            _open_threads.add(self._thread)
            with deep_recursion:
                try:
                    self._await_request()
                    if self._is_one_of_many:
                        search(self._give)
                    else:
                        with_roomy_stack(partial(search, self._give))
                finally:
                    self._guard.stop()
        except BaseException as problem:
            self._guard.stop()
            outcome = None if self._is_closed else self._guard.explained(problem)
        _open_threads.discard(self._thread)
        self._outcomes.append(outcome)
        del outcome  # its traceback leads back to this frame
        self._has_ended = True
        self._replies.put(None)

    def _give(self, answer: Answer) -> None:
        self._guard.stop()
        self._outcomes.append(answer)
        self._replies.put(None)
        self._await_request()

    def _await_request(self) -> None:
        call_host(self._requests.get)  # so that the host may change its recursion limit meanwhile
        if self._is_closed:
            raise _Closed
        _local.caller = self._caller
        self._adopt_callers_context()
        self._guard.start()

    def _adopt_callers_context(self) -> None:
        """Jupyter, for one, keeps the cell that output belongs to in a context variable."""
        for token in self._context_tokens:
            token.var.reset(token)
        self._context_tokens = [var.set(value) for var, value in self._caller_context.items()]


def _start_with_small_stack(thread: threading.Thread) -> None:
    """Python has only one setting for the whole process, so it is changed for a moment."""
    with _stack_size_lock:
        usual = threading.stack_size(_SMALL_C_STACK)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)


def _reset_after_fork() -> None:
    global _stack_size_lock
    _stack_size_lock = threading.Lock()
    _open_threads.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_after_fork)
