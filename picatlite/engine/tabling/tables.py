"""Linear tabling.

The first call of a variant evaluates its rules. A call that loops back to it takes the answers
so far. The oldest call of such a cycle, its leader, evaluates again until no call gained an
answer after being read, and then completes the whole cycle. A call is never complete before
that, so an exception simply forgets the calls that it interrupts.

In a large cycle under `min` or `max`, most calls read the same answers as in the round before. If
their rules are pure, they would only find the same again. So from the second round on a call notes
what it reads. The next round *replays* those reads, in the same order, and runs the call's rules
only if one of them has changed. The answers, ties included, are those that every rule would give.
"""

from __future__ import annotations

from picatlite.engine.control import resume
from picatlite.engine.machine import Machine
from picatlite.engine.tabling.answers import Answers, Policy
from picatlite.engine.tabling.hash_consing import Store, table_key
from picatlite.engine.tabling.open_calls import Offers, Opening
from picatlite.engine.terms import RawTerm, Term
from picatlite.engine.terms.trail import undo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Sequence
    from typing import Protocol

    Evaluator = Callable[..., RawTerm]
    # The module, name and arity, and whether it is a function.
    TableName = tuple[str, str, int, bool]

    class AnyTable(Protocol):
        name: TableName

        @property
        def size(self) -> int:
            """How many calls it holds."""

        @property
        def calls(self) -> int:
            """How often it was looked up. This is known only if `TableSet.counts_calls` was set."""

        @property
        def hits(self) -> int:
            """How many of those calls ran no rules."""

        def clear(self) -> None:
            """Forget the calls that are complete."""


UNINTERRUPTIBLE = True  # stopped halfway, it would leave a call half evaluated


_NO_DEPENDENCY = 1 << 62


class TableSet:
    """All of a machine's tables, as the rest of picatlite sees them on either engine."""

    belongs_to_engine = True

    def __init__(self, machine: Machine) -> None:
        self.store = machine.part(Store)
        self.by_name: dict[Hashable, AnyTable] = {}
        self.counts_calls = False  # holds for the tables that are made after it is set

    @property
    def incomplete_count(self) -> int:
        raise NotImplementedError

    def entry_count(self) -> int:
        return sum(table.size for table in self.by_name.values())

    def reset(self) -> None:
        """Forget the calls that an interrupt has left incomplete, if it can have."""

    def clear(self) -> None:
        for table in self.by_name.values():
            table.clear()
        # The keys of incomplete calls are terms in the store.
        if not self.incomplete_count:
            self.store.clear()

    def discard(self) -> None:
        """Forget the tables themselves, as their predicates may now have other modes."""
        self.clear()
        self.by_name = {}


class Tables(TableSet):
    """The Python engine's tables, and the calls that are not yet complete."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.trail = machine.trail
        self.incomplete: list[_Call | None] = []  # None for a call that has no record yet
        # Of the evaluation under way: the oldest incomplete call that it has read, and whether
        # it must be repeated.
        self.oldest_read = _NO_DEPENDENCY
        self.is_stale = False
        self.forgettings = 0  # reads that were noted before the latest may be of forgotten calls

    @property
    def incomplete_count(self) -> int:
        return len(self.incomplete)

    def table(
        self,
        name: TableName,
        modes: tuple[str, ...],
        outputs: tuple[bool, ...],
        may_replay: bool = False,
    ) -> Table:
        if (name, outputs) not in self.by_name:
            self.by_name[name, outputs] = Table(self, name, modes, outputs)
        table = self.by_name[name, outputs]
        assert isinstance(table, Table)
        table.may_replay = may_replay
        table.is_replaying &= may_replay
        return table

    def forget_incomplete(self, start: int = 0) -> None:
        self.forgettings += 1
        for call in self.incomplete[start:]:
            if call and call.table.pending.pop(call.key, None):
                call.table.other_evaluations += 1
        del self.incomplete[start:]

    def reset(self) -> None:
        # Ctrl-C can land between any two steps of the book-keeping below.
        self.forget_incomplete()
        self.oldest_read, self.is_stale = _NO_DEPENDENCY, False
        for table in self.by_name.values():
            assert isinstance(table, Table)
            table.pending.clear()


class _Call(Answers):
    __slots__ = ("is_current", "is_running", "key", "oldest_read", "record", "table", "was_read")

    def __init__(self, table: Table, key: Hashable, position: int) -> None:
        self.policy, self.found, self.seen = table.policy, [], None
        self.table, self.key, self.oldest_read = table, key, position
        self.is_running, self.is_current, self.was_read = True, False, False
        self.record: _Record | None = None


class _Record:
    """How a call's rules last ran, and each incomplete call that they read, with its answer."""

    __slots__ = ("forgettings", "inputs", "reads", "rules")

    def __init__(self, rules: Evaluator, inputs: RawTerm, forgettings: int) -> None:
        self.rules, self.inputs, self.forgettings = rules, inputs, forgettings
        self.reads: list[tuple[_Call, RawTerm]] = []


class _CountedAnswers(dict):  # type: ignore[type-arg]
    """Each tabled call begins with one `get`. A cache of no size counts those cheaply."""

    def __init__(self) -> None:
        from functools import lru_cache

        self.get = lru_cache(maxsize=0)(super().get)  # type: ignore[method-assign]


class Table:
    """The calls of one predicate that have the same arguments unbound."""

    def __init__(
        self, tables: Tables, name: TableName, modes: tuple[str, ...], outputs: tuple[bool, ...]
    ) -> None:
        self.tables, self.name, self.modes, self.outputs = tables, name, modes, outputs
        pairs = list(zip(modes, outputs, strict=True))
        self.policy = Policy([mode for mode, out in pairs if out], tables.store.share)
        input_modes = [mode for mode, out in pairs if not out]
        self._keyed = [n for n, mode in enumerate(input_modes) if mode != "nt"]
        self._openings: dict[tuple[int, ...], tuple[Opening, Table]] = {}
        self.complete: dict[Hashable, Sequence[RawTerm]] = (
            _CountedAnswers() if tables.counts_calls else {}
        )
        # The evaluations that `size` does not show: repeated ones, and those of forgotten calls.
        self.other_evaluations = 0
        self.may_replay = self.is_replaying = False
        self._reader: _Record | None = None  # of the innermost call whose rules are running
        self.pending: dict[Hashable, _Call | int] = {}  # a record, or a place in `incomplete`

    @property
    def size(self) -> int:
        return len(self.complete) + len(self.pending)

    @property
    def calls(self) -> int:
        get: RawTerm = self.complete.get
        return get.cache_info().misses if type(self.complete) is _CountedAnswers else 0

    @property
    def hits(self) -> int:
        return max(self.calls - self.size - self.other_evaluations, 0)

    def clear(self) -> None:
        self.other_evaluations += len(self.complete)
        self.complete.clear()

    def solve_one(self, key: Hashable, rules: Evaluator, inputs: RawTerm) -> Sequence[RawTerm]:
        """As `solve`, for rules that have at most one answer. Most such calls are in no cycle,
        so a call is given no record until a cycle shows."""
        tables, pending = self.tables, self.pending
        if key in pending or key in self.complete or self.is_replaying:
            return self.solve(key, rules, 0, inputs)
        incomplete, trail = tables.incomplete, tables.trail
        position, mark = len(incomplete), len(trail)
        outer_oldest, outer_is_stale = tables.oldest_read, tables.is_stale
        try:
            tables.oldest_read, tables.is_stale = _NO_DEPENDENCY, False
            incomplete.append(None)
            pending[key] = position
            answer = rules(inputs)
            if tables.oldest_read != _NO_DEPENDENCY:
                call = self._record(key)
                if answer is not None:
                    call.take(answer)
                tables.is_stale |= call.was_read and call.has_changed
                undo(trail, mark)
                return self._after_first_round(call, position, rules, 0, inputs)
            if answer is None:
                found: Sequence[RawTerm] = ()
            else:
                found = (answer if type(answer) is int else self.policy.stored(answer),)
            if len(trail) > mark:
                undo(trail, mark)
            self.complete[key] = found
            del pending[key], incomplete[position:]
            return found
        except BaseException:
            self.other_evaluations += pending.pop(key, None) is not None
            tables.forget_incomplete(position)
            raise
        finally:
            if tables.oldest_read < position:
                tables.oldest_read = min(tables.oldest_read, outer_oldest)
                tables.is_stale |= outer_is_stale
            else:
                tables.oldest_read, tables.is_stale = outer_oldest, outer_is_stale

    def solve(
        self, key: Hashable, rules: Evaluator, has_many: int, inputs: RawTerm
    ) -> Sequence[RawTerm]:
        """The answers of a call. If it is part of a cycle under way, the list may still grow."""
        if key in self.complete:
            return self.complete[key]
        tables = self.tables
        call = self._record(key) if key in self.pending else None
        if call is not None and (call.is_running or call.is_current):
            if not call.was_read:
                call.was_read, call.has_changed = True, False
            if call.oldest_read < tables.oldest_read:
                tables.oldest_read = call.oldest_read
            if self._reader:
                self._reader.reads.append((call, call.found[0] if call.found else None))
            return call.found
        position = len(tables.incomplete)
        outer_oldest, outer_is_stale = tables.oldest_read, tables.is_stale
        try:
            if call is None:
                call = _Call(self, key, position)
                tables.incomplete.append(call)
                self.pending[key] = call
                self._round(call, rules, has_many, inputs)
                if tables.oldest_read != _NO_DEPENDENCY:
                    return self._after_first_round(call, position, rules, has_many, inputs)
                found = self.complete[key] = tuple(call.found)
                del self.pending[key], tables.incomplete[position:]
                return found
            call.is_running = True
            self.other_evaluations += 1
            self._round(call, rules, has_many, inputs)
            return self._leave_incomplete(call)
        except BaseException:
            tables.forget_incomplete(position)
            if call is not None:
                call.is_running = False
            raise
        finally:
            if tables.oldest_read < position:
                tables.oldest_read = min(tables.oldest_read, outer_oldest)
                tables.is_stale |= outer_is_stale
            else:
                tables.oldest_read, tables.is_stale = outer_oldest, outer_is_stale

    def _record(self, key: Hashable) -> _Call:
        call = self.pending[key]
        if isinstance(call, int):
            self.pending[key] = self.tables.incomplete[call] = record = _Call(self, key, call)
            return record
        return call

    def _round(self, call: _Call, rules: Evaluator, has_many: int, inputs: RawTerm) -> None:
        tables = self.tables
        mark = len(tables.trail)
        tables.oldest_read, tables.is_stale, call.was_read = _NO_DEPENDENCY, False, False
        if self.is_replaying:
            self._replay_or_run(call, rules, has_many, inputs)
        elif has_many:
            resume(rules(inputs, call.take))
        elif (answer := rules(inputs)) is not None:
            call.take(answer)
        if call.was_read and call.has_changed:
            tables.is_stale = True
        if len(tables.trail) > mark:
            undo(tables.trail, mark)

    def _replay_or_run(self, call: _Call, rules: Evaluator, has_many: int, inputs: RawTerm) -> None:
        tables, record, outer = self.tables, call.record, self._reader
        try:
            self._reader = None
            if record and record.forgettings == tables.forgettings:
                for other, answer in record.reads:
                    if other.is_running or other.is_current:
                        if not other.was_read:
                            other.was_read, other.has_changed = True, False
                        if other.oldest_read < tables.oldest_read:
                            tables.oldest_read = other.oldest_read
                    elif other.record and other.record.rules is rules:
                        self.solve(other.key, rules, has_many, other.record.inputs)
                    else:
                        break
                    if (other.found[0] if other.found else None) is not answer:
                        break
                else:
                    return
            self._reader = call.record = _Record(rules, inputs, tables.forgettings)
            if has_many:
                resume(rules(inputs, call.take))
            elif (answer := rules(inputs)) is not None:
                call.take(answer)
        finally:
            self._reader = outer

    def _after_first_round(
        self, call: _Call, position: int, rules: Evaluator, has_many: int, inputs: RawTerm
    ) -> Sequence[RawTerm]:
        tables = self.tables
        while tables.oldest_read >= position:
            if not tables.is_stale:
                return self._complete(call, position)
            for member in tables.incomplete[position:]:
                assert member
                member.is_current = False
            self.is_replaying = self.may_replay
            self._round(call, rules, has_many, inputs)
        return self._leave_incomplete(call)

    def _leave_incomplete(self, call: _Call) -> Sequence[RawTerm]:
        """The call depends on an older one, which will evaluate it again or complete it."""
        self.tables.oldest_read = call.oldest_read = min(call.oldest_read, self.tables.oldest_read)
        call.is_running, call.is_current = False, True
        if self._reader:
            self._reader.reads.append((call, call.found[0] if call.found else None))
        return call.found

    def _complete(self, leader: _Call, position: int) -> Sequence[RawTerm]:
        """A call that the last round did not reach may lack answers, so it is only forgotten."""
        incomplete = self.tables.incomplete
        leader.is_current = True
        while len(incomplete) > position:
            call = incomplete[-1]
            assert call
            if call.is_current:
                call.table.complete[call.key] = tuple(call.found)
            else:
                call.table.other_evaluations += 1
            call.table.pending.pop(call.key, None)
            call.record = None  # the records of a cycle refer to each other
            incomplete.pop()
        return self.complete[leader.key]

    def solve_any(self, rules: Evaluator, has_many: int, inputs: RawTerm) -> Sequence[RawTerm]:
        """As `solve`, for inputs that are not known to be ground."""
        store = self.tables.store
        shared = list(inputs)
        key: list[RawTerm] = []
        opened: tuple[int, ...] = ()
        for n in self._keyed:
            term = inputs[n]
            if type(term) is int or type(term) is str:
                key.append(term)
            elif store.is_shared(term):
                key.append(table_key(term))
            elif (term := store.share(term)) is not None:
                shared[n] = term
                key.append(table_key(term))
            elif store.met_map and (contents := store.key_of_contents(inputs[n])) is not None:
                key.append(contents)
            else:
                opened += (n,)
        if opened:
            return self._solve_open(rules, has_many, opened, shared, key)
        whole = key[0] if len(key) == 1 else tuple(key)
        if (found := self.complete.get(whole)) is not None:
            return found
        if has_many:
            return self.solve(whole, rules, 1, shared)
        return self.solve_one(whole, rules, shared)

    def _solve_open(
        self,
        rules: Evaluator,
        has_many: int,
        opened: tuple[int, ...],
        inputs: list[Term],
        key: list[Hashable],
    ) -> Sequence[RawTerm]:
        if self._reader:
            self._reader.forgettings = -1  # it reads another table, which no replay would
        if opened not in self._openings:
            opening = Opening(self.outputs, opened)
            wider = self.tables.table(self.name, self.modes, opening.outputs)
            self._openings[opened] = opening, wider
        opening, table = self._openings[opened]
        original, variant = opening.open_part(inputs)
        key += [] if variant is None else [variant]
        whole = key[0] if len(key) == 1 else tuple(key)
        found = table.complete.get(whole)
        if found is None:
            copies = opening.copy(original, inputs)

            def widened_rules(inputs: RawTerm, take: Callable[[RawTerm], None]) -> RawTerm:
                if has_many:
                    return rules(inputs, lambda answer: take(opening.widened(answer, copies)))
                answer = rules(inputs)
                return None if answer is None else take(opening.widened(answer, copies))

            found = table.solve(whole, widened_rules, 1, inputs)
        return found if found == () else Offers(opening, found, original)  # type: ignore[return-value]
