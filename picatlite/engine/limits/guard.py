"""Runs Picat code under a time limit and a memory limit."""

from __future__ import annotations

from time import monotonic

from picatlite.engine.cpython.host import Collector, picat_settings, with_roomy_stack
from picatlite.engine.limits import watchdog
from picatlite.engine.limits.ending import Ending
from picatlite.engine.limits.memory import ceilings, format_size, usage
from picatlite.engine.limits.sampling import Samples
from picatlite.engine.limits.watch import NEVER, RETRY_SECONDS, Watch
from picatlite.engine.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol, TypeVar

    from picatlite.engine.sites import Site

    Result = TypeVar("Result")

    class Observer(Protocol):
        """Shows a run's progress. `update` may be called from any thread."""

        def start(self) -> None: ...

        def update(self) -> None: ...

        def hide(self) -> None: ...

        def stop(self) -> None: ...


UNINTERRUPTIBLE = True  # stopped halfway, it would leave a watch active


TIME_STATUS, MEMORY_STATUS = 3, 4
TERMINATED_STATUS = 143  # what a shell reports for SIGTERM

# The share of the free memory that a run may take. Unwinding a stack needs twice its size again,
# for the traceback, so a process that must go on gets less.
_SHARE_IF_EXITING, _SHARE_IF_UNWINDING = 0.75, 0.3
_FASTEST_GROWTH = 2 << 30  # bytes a second
_LEAST_GROWTH = 16 << 20  # a query that adds less is not what fills the host's memory


class LimitExceeded(BaseException):
    """Picat's `catch` does not see it. `site` lies in the busiest predicate."""

    def __init__(self, status: int, cause: str, site: Site | None) -> None:
        super().__init__(status, cause, site)
        self.status, self.cause, self.site = status, cause, site

    def __str__(self) -> str:
        if self.site is None:
            return self.cause
        file, line, *_, definition, _ = self.site
        if definition.startswith("$"):
            return f"{self.cause} The goal itself was busiest."
        return f"{self.cause} The busiest predicate was {definition}, at {file}:{line}."


class _Stop(BaseException):
    """Unwinds a thread to its guard, which then raises its verdict: the reason for stopping."""


class Guard(Watch):
    """`seconds` is elapsed time, over all its runs. `memory` is that of the whole process."""

    def __init__(
        self,
        machine: Machine,
        seconds: float | None = None,
        memory: int | None = None,
        observer: Observer | None = None,
    ) -> None:
        super().__init__()
        self._machine, self._observer = machine, observer
        self._seconds = self._seconds_left = NEVER if seconds is None else seconds
        self._memory, self._is_started = memory, False
        self._memory_limits: list[int] = []
        self._samples, self._collector = Samples(), Collector()
        self._verdict: BaseException | None = None
        self._ending: Ending | None = None

    def run(self, action: Callable[[], Result]) -> Result:
        """Raises LimitExceeded. The caller undoes the trail, as after any exception."""
        with picat_settings:
            try:
                try:
                    self.start()
                    return with_roomy_stack(action)
                finally:
                    self.stop()
            except BaseException as problem:
                self.stop()
                verdict = self.explained(problem)
                if verdict is problem:
                    raise
                self._end_process_if_due(verdict)
        raise verdict  # out here, it does not hold on to every frame that was left

    def start(self) -> None:
        self._is_started = True
        self._memory_limits = []  # the host may have grown since the last answer
        if self._observer:
            self._observer.start()
        watchdog.watch(self, self._seconds_left, self._machine.is_native)

    def stop(self) -> None:
        """A limit may be raised on entry to this. If so, call it again, which is safe."""
        self.is_active = False
        watchdog.unwatch(self)
        if self._is_started:
            self._is_started, self._seconds_left = False, self.deadline - monotonic()
            if self._observer:
                self._observer.stop()

    def explained(self, problem: BaseException) -> BaseException:
        """What an exception means, if it is this guard's to report; or else the exception."""
        verdict, self._verdict = self._verdict, None
        if _is_lack_of_memory(problem):
            self._samples.restart_at(problem)
            verdict = self._exceeded(MEMORY_STATUS, "Out of memory.")
        elif verdict is None or not isinstance(problem, _Stop):
            return problem
        is_full = isinstance(verdict, LimitExceeded) and verdict.status == MEMORY_STATUS
        if is_full and not self._ending:
            from picatlite.engine.tabling.tables import Tables

            self._machine.part(Tables).clear()
        return verdict

    def run_to_end(
        self,
        action: Callable[[], Result],
        report: Callable[[LimitExceeded], None],
        flush: Callable[[], None],
        afterword: Callable[[], None] | None = None,
    ) -> Result:
        """As `run`, but a limit ends the process, however deep or blocked the program is.

        `flush` writes out the program's open files. `afterword` follows the report, and may take a
        few seconds and run other machines. Only the main thread may call this.
        """
        self._report, self.heeds_pauses = report, False
        with Ending(self._machine, flush, self._seconds_left, afterword) as self._ending:
            self._ending.on_signal("SIGTERM", lambda: self._stop(TERMINATED_STATUS, "Terminated."))
            self._ending.on_signal(
                "SIGXCPU",
                lambda: self._stop(TIME_STATUS, "The system's CPU time limit was reached."),
            )
            return self.run(action)

    def interrupt(self) -> None:
        """Make `run` raise KeyboardInterrupt. Any thread may call this."""
        self._verdict = KeyboardInterrupt()

    def on_pause(self) -> None:
        if self._observer:
            self._observer.hide()

    def check(self, site: Site | None) -> type[BaseException] | None:
        if self._verdict is None:
            self._samples.add(site)
            self.seconds_to_next_check = self._check_memory()
        if self._verdict is None and self.is_overdue():
            unit = "second" if self._seconds == 1 else "seconds"
            cause = f"Time limit of {self._seconds:g} {unit} exceeded."
            self._verdict = self._exceeded(TIME_STATUS, cause)
        if self._verdict is None:
            if self._observer and not self.pauses:
                self._observer.update()
            return None
        self.seconds_to_next_check = RETRY_SECONDS
        self._end_process_if_due(self._verdict)
        return _Stop

    def _stop(self, status: int, cause: str) -> None:
        """The next check ends the run, as at a limit."""
        self._verdict = self._verdict or self._exceeded(status, cause)
        self.due_at = 0

    def _check_memory(self) -> float:
        """Return the seconds in which the fastest growth would reach a limit."""
        used = usage()
        # Read once, as the watched thread may reset it meanwhile.
        limits = self._memory_limits = self._memory_limits or self._limits_above(used)
        room, limit = min([(cap - n, cap) for cap, n in zip(limits, used, strict=True)])
        if room < 0:
            limit = min(limit, self._memory or limit)
            cause = f"Memory limit of {format_size(limit)} exceeded."
            self._verdict = self._exceeded(MEMORY_STATUS, cause)
        else:
            self._collector.collect_if_due(limit)
        return max(room / _FASTEST_GROWTH, 5 * RETRY_SECONDS)

    def _limits_above(self, used: tuple[int, int, int]) -> list[int]:
        share = _SHARE_IF_EXITING if self._ending else _SHARE_IF_UNWINDING
        limits = [n + int((cap - n) * share) for cap, n in zip(ceilings(), used, strict=True)]
        if self._memory is not None:
            limits[0] = self._memory if self._ending else max(self._memory, used[0] + _LEAST_GROWTH)
        return limits

    def _exceeded(self, status: int, cause: str) -> LimitExceeded:
        return LimitExceeded(status, cause, self._samples.busiest())

    def _tell(self, verdict: LimitExceeded) -> None:
        self.is_active = False  # so that the watchdog is free to serve the afterword
        self._report(verdict)

    def _end_process_if_due(self, verdict: BaseException | None) -> None:
        if self._ending and isinstance(verdict, LimitExceeded):
            self._ending.end_process(
                verdict.status,
                str(verdict),
                report=lambda: self._tell(verdict),
                hide_progress=self._observer.stop if self._observer else None,
                is_memory_short=verdict.status == MEMORY_STATUS,
            )


def _is_lack_of_memory(problem: BaseException) -> bool:
    if isinstance(problem, SystemError):
        # CPython 3.11 forgets to set an exception when it cannot allocate a frame.
        return "without exception set" in str(problem) or "without setting" in str(problem)
    return isinstance(problem, (MemoryError, RecursionError))
