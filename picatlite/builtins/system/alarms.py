"""The alarms behind `time_out/3`. One that rings throws `'$alarm'(Number)` into its goal."""

from __future__ import annotations

from picatlite.builtins.registry import INT, STATE, function, procedure
from picatlite.engine.errors import Thrown
from picatlite.engine.limits.watch import Watch
from picatlite.engine.limits.watchdog import unwatch, watch
from picatlite.engine.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picatlite.engine.sites import Site
    from picatlite.engine.terms import Term

_LONGEST_MILLISECONDS = 1 << 53


class _Alarm(Watch):
    def __init__(self, number: int) -> None:
        super().__init__()
        self._number = number

    def check(self, site: Site | None) -> type[BaseException] | None:
        if not self.is_overdue():
            return None
        term: Term = ["$alarm", self._number]

        # Another thread can be sent only an exception's class, so the class carries the term.
        class Rung(Thrown):
            def __init__(self) -> None:
                super().__init__(term)

        return Rung

    def on_raise(self) -> None:
        unwatch(self)


class _Alarms:
    def __init__(self, machine: Machine) -> None:
        self.count = 0
        self.armed: dict[int, _Alarm] = {}


@function("$new_alarm() = Alarm", INT, effect=STATE, module="sys")
def new_alarm(machine: Machine) -> int:
    alarms = machine.part(_Alarms)
    alarms.count += 1
    return alarms.count


@procedure("$arm(Alarm, Milliseconds)", effect=STATE, module="sys")
def arm(machine: Machine, number: int, milliseconds: int) -> None:
    """A negative time never runs out, as in Picat."""
    if 0 <= milliseconds < _LONGEST_MILLISECONDS:
        alarm = machine.part(_Alarms).armed[number] = _Alarm(number)
        watch(alarm, milliseconds / 1000, machine.is_native)


@procedure("$disarm(Alarm)", effect=STATE, module="sys")
def disarm(machine: Machine, number: int) -> None:
    """Also disarms those inside it, whose own calls an exception may have skipped."""
    armed = machine.part(_Alarms).armed
    while armed and next(reversed(armed)) >= number:
        unwatch(armed[next(reversed(armed))])
        armed.popitem()
