"""Continuations, `catch` and `call`. backends/python/functions.py describes the protocol."""

from __future__ import annotations

from picatlite.engine.errors import Thrown, error, expected
from picatlite.engine.machine import Machine
from picatlite.engine.terms import RawTerm, Term, Var, deref, name_of
from picatlite.engine.terms.trail import undo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeAlias

    # None to backtrack, True to unwind, or a continuation and the answer to resume it with.
    Signal: TypeAlias = "tuple[Continuation, RawTerm] | bool | None"
    Continuation: TypeAlias = Callable[[RawTerm], Signal]
    Entry: TypeAlias = Callable[[Sequence[Term], Continuation], Signal]

UNINTERRUPTIBLE = True  # stopped halfway, it would lose an answer


def resume(signal: Signal) -> Signal:
    """Run continuations that were handed back. Return True to unwind, or None to backtrack."""
    while type(signal) is tuple:
        signal = signal[0](signal[1])
    return signal


def resume_to_last(signal: Signal, k: Continuation, last_answer: list[bool]) -> Signal:
    """As `resume`, but let `k` know if the answer that it is given is its call's last."""
    while type(signal) is tuple:
        if signal[0] is k:
            last_answer.append(True)
        signal = signal[0](signal[1])
    return signal


def meta_call(
    machine: Machine, target: Term, extra: tuple[Term, ...], is_function: int, k: Continuation
) -> Signal:
    target = deref(target)
    if type(target) is str:
        name, args = target, extra
    elif type(target) is list:
        name, args = name_of(target), (*target[1:], *extra)
    else:
        raise uncallable(target, is_function)
    assert machine.loader
    entry: Entry = machine.loader.entry(name, len(args) - is_function, bool(is_function))
    return entry(args, k)


def uncallable(goal: Term, is_function: int) -> Thrown:
    source = "apply" if is_function else "call"
    return (
        error("instantiation_error", source)
        if type(goal) is Var
        else expected("callable", goal, source)
    )


class Catcher:
    """Holds an exception between the `catch` that stopped it and the start of its handler."""

    belongs_to_engine = True

    def __init__(self, machine: Machine) -> None:
        # Every run imports this module, and most never catch anything.
        from picatlite.engine.terms.copying import fresh_copy
        from picatlite.engine.terms.unification import unifiable

        self.trail, self._copy, self._unifiable = machine.trail, fresh_copy, unifiable
        self.caught: Thrown | None = None
        self.was_last_answer = True  # of the goal that last left a `catch`

    def gave_last_answer(self) -> bool:
        return self.was_last_answer

    def stops(self, exception: Thrown | OverflowError, pattern: Term, mark: int) -> bool:
        """If the pattern fits, keep the exception and undo the trail down to `mark`.

        As in Picat, the pattern is tried while the goal's bindings still stand. A variable lets
        the alarm of a `time_out` pass, and `'$any'(Pattern)` takes that too.
        """
        thrown, pattern = as_thrown(exception), deref(pattern)
        try:
            thrown.term = self._copy(thrown.term)
        except Thrown as cyclic:
            thrown.term, thrown.note = cyclic.term, cyclic.note
        term = thrown.term
        if type(pattern) is Var and type(term) is list and term[0] == "$alarm":
            return False
        if not self._unifiable(bare_pattern(pattern), term, self.trail):
            return False
        self.caught = thrown
        undo(self.trail, mark)
        return True


def bare_pattern(pattern: Term) -> Term:
    return pattern[1] if type(pattern) is list and pattern[0] == "$any" else pattern


def as_thrown(exception: Thrown | OverflowError) -> Thrown:
    """Arithmetic in line overflows, as Python's own, when a huge integer meets a real."""
    if isinstance(exception, Thrown):
        return exception
    thrown = error("float_overflow", "arithmetic", "An integer is too large to become a real.")
    thrown.__dict__.update(exception.__dict__)  # the native machine's backtrace
    return thrown.with_traceback(exception.__traceback__)


def attempt(
    machine: Machine,
    goal: Callable[[tuple[Term, ...]], object],
    inputs: tuple[Term, ...],
    pattern: Term,
) -> int | None:
    """Run a goal with at most one answer. Return 0, or 1 if it throws, or None if it fails."""
    mark = len(machine.trail)
    try:
        answer = goal(inputs)
        machine.part(Catcher).was_last_answer = True
        return 0 if answer else None
    except (Thrown, OverflowError) as exception:
        if machine.part(Catcher).stops(exception, pattern, mark):
            return 1
        raise


def attempt_all(
    machine: Machine, goal: Entry, inputs: tuple[Term, ...], pattern: Term, k: Continuation
) -> Signal:
    """As `attempt` for each answer. What the continuation throws is not the goal's to catch."""
    mark, catcher = len(machine.trail), machine.part(Catcher)
    is_in_goal = True

    def leave(_: object) -> Signal:
        nonlocal is_in_goal
        is_in_goal = catcher.was_last_answer = False
        signal = resume(k(0))
        is_in_goal = True
        return signal

    try:
        signal = goal(inputs, leave)
        while type(signal) is tuple:
            if signal[0] is leave:
                catcher.was_last_answer = True
                return k, 0
            signal = signal[0](signal[1])
        return signal
    except (Thrown, OverflowError) as exception:
        if is_in_goal and catcher.stops(exception, pattern, mark):
            return k, 1
        raise
