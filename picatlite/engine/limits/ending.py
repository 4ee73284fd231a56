"""Ends the command at a limit, from any thread, with its output flushed and a report.

The program is not unwound: it may be blocked on a pipe, or too deep for the memory that is left.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` would slow every start
import os
import sys
from _thread import allocate_lock, get_ident, interrupt_main, start_new_thread
from io import StringIO

from picatlite.engine.limits import watchdog
from picatlite.engine.limits.watch import RETRY_SECONDS
from picatlite.engine.machine import Machine
from picatlite.engine.unit import CODE_FILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType

_LONGEST_TIMER = 1 << 30  # seconds
_ATTEMPTS_TO_FREEZE = 200
# A stream gets two seconds, in short waits. One long wait could run out while the program holds
# the interpreter's lock, before the thread that writes has had a turn.
_WAITS_FOR_STREAM, _SECONDS_PER_WAIT = 100, 0.02
_WAITS_FOR_AFTERWORD = 250


class Ending:
    """A `with` block of the main thread, in which `end_process` may be called."""

    def __init__(
        self,
        machine: Machine,
        flush: Callable[[], None],
        seconds: float,
        afterword: Callable[[], None] | None,
    ) -> None:
        self._afterword = afterword
        self._machine, self._flush, self._seconds = machine, flush, seconds
        self._program_thread = get_ident()
        self._is_over = self._wants_freeze = False
        self._ending, self._frozen = allocate_lock(), allocate_lock()
        self._frozen.acquire()
        self._former_handlers: dict[int, object] = {}

    def __enter__(self) -> Ending:
        if sys.platform != "win32":
            self._handle(_signal.SIGURG, self._freeze_if_wanted)  # a signal that is usually ignored
            if self._machine.is_native:
                from picatlite.engine.native._machine import use_huge_pages

                use_huge_pages()
                self._handle(_signal.SIGALRM, _poll_if_stuck)
                _signal.setitimer(_signal.ITIMER_REAL, *[watchdog.SECONDS_WITHOUT_POLL] * 2)
                watchdog.rely_on_timer(True)
            elif self._seconds < _LONGEST_TIMER:
                # Arithmetic on huge integers lets no other thread run, except in a signal handler.
                self._handle(_signal.SIGALRM, lambda number, frame: None)
                first = max(self._seconds, RETRY_SECONDS)
                _signal.setitimer(_signal.ITIMER_REAL, first, RETRY_SECONDS)
        return self

    def __exit__(self, *exception: object) -> None:
        with self._ending:
            self._is_over = True
            for number, handler in self._former_handlers.items():
                if number == _signal.SIGALRM:
                    _signal.setitimer(_signal.ITIMER_REAL, 0)
                    watchdog.rely_on_timer(False)
                _signal.signal(number, handler)

    def on_signal(self, name: str, action: Callable[[], None]) -> None:
        """Until the block ends. A signal that the parent process had us ignore stays ignored."""
        if sys.platform != "win32":
            if _signal.getsignal(number := getattr(_signal, name)) == _signal.SIG_DFL:
                self._handle(number, lambda number, frame: action())

    def end_process(
        self,
        status: int,
        message: str,
        report: Callable[[], None],
        hide_progress: Callable[[], None] | None,
        is_memory_short: bool,
    ) -> None:
        """Returns only if the program has already finished. `message` stands in for `report`."""
        if self._machine.is_native and self._former_handlers and not self._is_over:
            _signal.signal(_signal.SIGALRM, _signal.SIG_IGN)  # or its handler would come here too
        with self._ending:  # the program and the watchdog may both find that memory is full
            if self._is_over:
                return
            try:
                last_resort = f"*** {message}\n".encode(errors="replace")
                sys.setswitchinterval(RETRY_SECONDS / 100)  # the program is still running
                sys.unraisablehook = id  # silences a thread that cannot start, and needs no frame
                if is_memory_short:
                    self._freeze_program()
                if hide_progress:
                    _without_hanging(hide_progress)
                self._flush_output()
                _without_hanging(lambda: self._tell(report, last_resort))
                if self._afterword:
                    if not is_memory_short:
                        self._freeze_program()
                    _without_hanging(self._afterword, _WAITS_FOR_AFTERWORD)
            finally:
                os._exit(status)

    def _handle(self, number: int, handler: Callable[[int, FrameType | None], None]) -> None:
        self._former_handlers[number] = _signal.signal(number, handler) or _signal.SIG_DFL

    def _freeze_program(self) -> None:
        """Left running, it would take the memory that the report needs."""
        if self._former_handlers and get_ident() != self._program_thread:
            self._wants_freeze = True
            for _ in range(_ATTEMPTS_TO_FREEZE):
                interrupt_main(_signal.SIGURG)
                if self._frozen.acquire(timeout=RETRY_SECONDS):
                    return

    def _freeze_if_wanted(self, number: int, frame: FrameType | None) -> None:
        # Outside compiled code the program may hold the lock of a stream or of an import.
        if self._wants_freeze and frame and frame.f_code.co_filename == CODE_FILE:
            self._wants_freeze = False
            self._frozen.release()
            self._ending.acquire()  # which is held until the process ends

    def _flush_output(self) -> None:
        stdout, self._machine.stdout = self._machine.stdout, StringIO()

        def flush() -> None:
            try:
                self._flush()
            finally:
                stdout.flush()

        _without_hanging(flush)

    def _tell(self, report: Callable[[], None], last_resort: bytes) -> None:
        try:
            report()
            self._machine.stderr.flush()
        except (MemoryError, SystemError, ImportError):  # each can mean that memory ran out
            os.write(2, last_resort)


def _without_hanging(write: Callable[[], None], waits: int = _WAITS_FOR_STREAM) -> None:
    """Give up on a stream that is broken, or whose reader has stopped reading."""
    done, claim = allocate_lock(), allocate_lock()
    done.acquire()

    def attempt() -> None:
        if not claim.acquire(blocking=False):
            return
        try:
            write()
        except Exception:  # the exit status still tells what happened
            pass
        finally:
            done.release()

    def wait() -> bool:
        return any(done.acquire(timeout=_SECONDS_PER_WAIT) for _ in range(waits))

    try:
        start_new_thread(attempt, ())
        if wait() or claim.locked():
            return
    except (RuntimeError, MemoryError):
        pass
    attempt()  # there was no memory for a thread, or for its first frame
    wait()  # in case the thread started after all, and came first


def _poll_if_stuck(signal_number: int, frame: FrameType | None) -> None:
    """A check may import, and Python 3.11 cannot start one import inside the locks of another."""
    if not (frame and frame.f_code.co_filename.startswith("<frozen importlib")):
        watchdog.poll(frame, only_if_stuck=True)
