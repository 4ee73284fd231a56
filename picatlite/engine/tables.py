"""Linear tabling.

The first call of a variant evaluates its rules. A call that loops back to it takes the answers
so far. The oldest call of such a cycle, its leader, evaluates again until no call gained an
answer after being read, and then completes the whole cycle. A call is never complete before
that, so an exception simply forgets the calls that it interrupts.
"""

from __future__ import annotations

from picatlite.engine.answers import Answers, Policy
from picatlite.engine.control import Offer, resume
from picatlite.engine.copying import fresh_copy
from picatlite.engine.keys import variant_key
from picatlite.engine.machine import Machine
from picatlite.engine.sharing import Store, table_key
from picatlite.engine.terms import Term, Var, deref
from picatlite.engine.trail import Trail, undo
from picatlite.engine.unification import unify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Iterator, Sequence

    Evaluator = Callable[..., Term]
    # The module, name and arity, and whether it is a function.
    TableName = tuple[str, str, int, bool]

_NO_DEPENDENCY = 1 << 62


class Tables:
    """All of a machine's tables, and the calls that are not yet complete."""

    def __init__(self, machine: Machine) -> None:
        self.trail = machine.trail
        self.store = machine.part(Store)
        self.by_name: dict[tuple[TableName, tuple[bool, ...]], Table] = {}
        self.incomplete: list[_Call | None] = []  # None for a call that has no record yet
        # Of the evaluation under way: the oldest incomplete call that it has read, and whether
        # it must be repeated.
        self.oldest_read = _NO_DEPENDENCY
        self.is_stale = False

    def table(self, name: TableName, modes: tuple[str, ...], outputs: tuple[bool, ...]) -> Table:
        if (name, outputs) not in self.by_name:
            self.by_name[name, outputs] = Table(self, name, modes, outputs)
        return self.by_name[name, outputs]

    def entry_count(self) -> int:
        return sum(len(table.complete) + len(table.pending) for table in self.by_name.values())

    def forget_incomplete(self, start: int = 0) -> None:
        for call in self.incomplete[start:]:
            if call:
                call.table.pending.pop(call.key, None)
        del self.incomplete[start:]

    def clear(self) -> None:
        for table in self.by_name.values():
            table.complete.clear()
        # The keys of incomplete calls are addresses in the store.
        if not self.incomplete:
            self.store.clear()

    def discard(self) -> None:
        """Forget the tables themselves, as their predicates may now have other modes."""
        self.clear()
        self.by_name = {}


class _Call(Answers):
    __slots__ = ("is_current", "is_running", "key", "oldest_read", "table", "was_read")

    def __init__(self, table: Table, key: Hashable, position: int) -> None:
        Answers.__init__(self, table.policy)
        self.table, self.key, self.oldest_read = table, key, position
        self.is_running, self.is_current, self.was_read = True, False, False

    def take(self, answer: Term) -> None:
        """The continuation of the call's rules."""
        if self.add(answer) and self.was_read:
            self.table.tables.is_stale = True


class Table:
    """The calls of one predicate that have the same arguments unbound."""

    def __init__(
        self, tables: Tables, name: TableName, modes: tuple[str, ...], outputs: tuple[bool, ...]
    ) -> None:
        self.tables, self.name, self.modes, self.outputs = tables, name, modes, outputs
        pairs = list(zip(modes, outputs, strict=True))
        self.policy = Policy([mode for mode, out in pairs if out], tables.store.share)
        self._inputs = [n for n, (_, out) in enumerate(pairs) if not out]
        self.complete: dict[Hashable, Sequence[Term]] = {}
        self.pending: dict[Hashable, _Call | int] = {}  # a record, or a place in `incomplete`

    def solve_one(self, key: Hashable, rules: Evaluator, inputs: Term) -> Sequence[Term]:
        """As `solve`, for rules that have at most one answer. Most such calls are in no cycle,
        so a call is given no record until a cycle shows."""
        tables, pending = self.tables, self.pending
        if key in pending or key in self.complete:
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
                undo(trail, mark)
                return self._after_first_round(call, position, rules, 0, inputs)
            if answer is None:
                found: Sequence[Term] = ()
            else:
                found = (answer if type(answer) is int else self.policy.stored(answer),)
            if len(trail) > mark:
                undo(trail, mark)
            self.complete[key] = found
            del pending[key], incomplete[position:]
            return found
        except BaseException:
            pending.pop(key, None)
            tables.forget_incomplete(position)
            raise
        finally:
            if tables.oldest_read < position:
                tables.oldest_read = min(tables.oldest_read, outer_oldest)
                tables.is_stale |= outer_is_stale
            else:
                tables.oldest_read, tables.is_stale = outer_oldest, outer_is_stale

    def solve(self, key: Hashable, rules: Evaluator, has_many: int, inputs: Term) -> Sequence[Term]:
        """The answers of a call. If it is part of a cycle under way, the list may still grow."""
        if key in self.complete:
            return self.complete[key]
        tables = self.tables
        call = self._record(key) if key in self.pending else None
        if call is not None and (call.is_running or call.is_current):
            call.was_read = call.is_running
            tables.oldest_read = min(tables.oldest_read, call.oldest_read)
            return call.found
        position = len(tables.incomplete)
        outer_oldest, outer_is_stale = tables.oldest_read, tables.is_stale
        try:
            if call is None:
                call = _Call(self, key, position)
                tables.incomplete.append(call)
                self.pending[key] = call
                self._round(call, rules, has_many, inputs)
                return self._after_first_round(call, position, rules, has_many, inputs)
            call.is_running = True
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

    def _round(self, call: _Call, rules: Evaluator, has_many: int, inputs: Term) -> None:
        tables = self.tables
        mark = len(tables.trail)
        tables.oldest_read, tables.is_stale, call.was_read = _NO_DEPENDENCY, False, False
        if has_many:
            resume(rules(inputs, call.take))
        elif (answer := rules(inputs)) is not None:
            call.take(answer)
        if len(tables.trail) > mark:
            undo(tables.trail, mark)

    def _after_first_round(
        self, call: _Call, position: int, rules: Evaluator, has_many: int, inputs: Term
    ) -> Sequence[Term]:
        tables = self.tables
        while tables.oldest_read >= position:
            if not tables.is_stale:
                return self._complete(call, position)
            for member in tables.incomplete[position:]:
                assert member
                member.is_current = False
            self._round(call, rules, has_many, inputs)
        return self._leave_incomplete(call)

    def _leave_incomplete(self, call: _Call) -> Sequence[Term]:
        """The call depends on an older one, which will evaluate it again or complete it."""
        self.tables.oldest_read = call.oldest_read = min(call.oldest_read, self.tables.oldest_read)
        call.is_running, call.is_current = False, True
        return call.found

    def _complete(self, leader: _Call, position: int) -> Sequence[Term]:
        """A call that the last round did not reach may lack answers, so it is only forgotten."""
        incomplete = self.tables.incomplete
        leader.is_current = True
        while len(incomplete) > position:
            call = incomplete[-1]
            assert call
            if call.is_current:
                call.table.complete[call.key] = tuple(call.found)
            call.table.pending.pop(call.key, None)
            incomplete.pop()
        return self.complete[leader.key]

    def solve_any(self, rules: Evaluator, has_many: int, inputs: Term) -> Sequence[Term]:
        """As `solve`, for inputs that are not known to be ground."""
        share = self.tables.store.share
        shared, key = list(inputs), []
        for n, position in enumerate(self._inputs):
            if self.modes[position] != "nt":
                shared[n] = share(inputs[n])
                if shared[n] is not None:
                    key.append(table_key(shared[n]))
        if [term for term in shared if term is None]:
            return self._solve_open(rules, has_many, inputs, shared, key)
        whole = key[0] if len(key) == 1 else tuple(key)
        if found := self.complete.get(whole):
            return found
        return (
            self.solve(whole, rules, 1, shared)
            if has_many
            else self.solve_one(whole, rules, shared)
        )

    def _solve_open(
        self, rules: Evaluator, has_many: int, inputs: Term, shared: list[Term], key: list[Term]
    ) -> Sequence[Term]:
        """Treat the inputs that hold variables as further outputs, in the table for that."""
        opened = [n for n, term in enumerate(shared) if term is None]
        originals = ["", *[deref(inputs[n]) for n in opened]]
        is_output = list(self.outputs)
        for n in opened:
            is_output[self._inputs[n]] = True
        table = self.tables.table(self.name, self.modes, tuple(is_output))
        if len({id(term) for term in originals if type(term) is Var}) < len(opened):
            key.append((Var, variant_key(originals)))
        copies = fresh_copy(originals)[1:]
        for n, term in zip(opened, copies, strict=True):
            shared[n] = term
        layout = _Layout([self.outputs[n] for n, out in enumerate(is_output) if out])

        def widened(inputs: Term, take: Callable[[Term], None]) -> Term:
            if has_many:
                return rules(inputs, lambda answer: take(layout.merge(answer, copies)))
            answer = rules(inputs)
            return None if answer is None else take(layout.merge(answer, copies))

        found = table.solve(key[0] if len(key) == 1 else tuple(key), widened, 1, shared)
        return _Offers(found, layout, originals)  # type: ignore[return-value]


class _Layout:
    """Converts between a call's own outputs and those together with its open inputs."""

    def __init__(self, is_own: list[bool]) -> None:
        self.is_own, self.own_count = is_own, sum(is_own)

    def merge(self, answer: Term, opened: list[Term]) -> Term:
        own = iter([answer] if self.own_count == 1 else answer if self.own_count else ())
        others = iter(opened)
        parts = [next(own if is_own else others) for is_own in self.is_own]
        return parts[0] if len(parts) == 1 else tuple(parts)

    def split(self, answer: Term) -> tuple[Term, list[Term]]:
        parts = [answer] if len(self.is_own) == 1 else answer
        own = [part for part, is_own in zip(parts, self.is_own, strict=True) if is_own]
        others = [part for part, is_own in zip(parts, self.is_own, strict=True) if not is_own]
        return own[0] if len(own) == 1 else tuple(own) or True, others


class _Offers:
    """A table's answers, as offers to bind a call's open inputs."""

    def __init__(self, found: Sequence[Term], layout: _Layout, originals: Term) -> None:
        self.found, self.layout, self.originals = found, layout, originals

    def __len__(self) -> int:
        return len(self.found)

    def __iter__(self) -> Iterator[Offer]:
        return map(self._offer, self.found)

    def __getitem__(self, n: int) -> Offer:
        return self._offer(self.found[n])

    def _offer(self, answer: Term) -> Offer:
        def accept(trail: Trail) -> Term:
            own, opened = self.layout.split(
                answer.accept(trail) if type(answer) is Offer else answer
            )
            unify(self.originals, ["", *opened], trail)
            return own

        return Offer(accept)
