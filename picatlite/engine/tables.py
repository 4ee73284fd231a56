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
        self.incomplete: list[_Call] = []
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
        self.is_running = self.is_current = self.was_read = False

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
        self.pending: dict[Hashable, _Call] = {}

    def solve(self, key: Hashable, rules: Evaluator, has_many: int, inputs: Term) -> Sequence[Term]:
        """The answers of a call. If it is part of a cycle under way, the list may still grow."""
        if key in self.complete:
            return self.complete[key]
        tables, call = self.tables, self.pending.get(key)
        if call is not None and (call.is_running or call.is_current):
            call.was_read = call.is_running
            tables.oldest_read = min(tables.oldest_read, call.oldest_read)
            return call.found
        position, mark = len(tables.incomplete), len(tables.trail)
        outer_oldest, outer_is_stale = tables.oldest_read, tables.is_stale
        is_new = call is None
        try:
            if call is None:
                call = _Call(self, key, position)
                tables.incomplete.append(call)
                self.pending[key] = call
            call.is_running = True
            while True:
                tables.oldest_read, tables.is_stale, call.was_read = _NO_DEPENDENCY, False, False
                if has_many:
                    resume(rules(inputs, call.take))
                elif (answer := rules(inputs)) is not None:
                    call.take(answer)
                if len(tables.trail) > mark:
                    undo(tables.trail, mark)
                if not is_new or tables.oldest_read < position:
                    call.oldest_read = min(call.oldest_read, tables.oldest_read)
                    call.is_running, call.is_current = False, True
                    outer_oldest = min(outer_oldest, call.oldest_read)
                    outer_is_stale |= tables.is_stale
                    return call.found
                if not tables.is_stale:
                    return self._complete(call, position)
                for member in tables.incomplete[position:]:
                    member.is_current = False
        except BaseException:
            tables.forget_incomplete(position)
            if call is not None:
                call.is_running = False
            outer_oldest = min(outer_oldest, tables.oldest_read)
            outer_is_stale |= tables.is_stale and tables.oldest_read < position
            raise
        finally:
            tables.oldest_read, tables.is_stale = outer_oldest, outer_is_stale

    def _complete(self, leader: _Call, position: int) -> Sequence[Term]:
        """A call that the last round did not reach may lack answers, so it is only forgotten."""
        incomplete = self.tables.incomplete
        leader.is_current = True
        while len(incomplete) > position:
            call = incomplete[-1]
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
        return self.solve(key[0] if len(key) == 1 else tuple(key), rules, has_many, shared)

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
