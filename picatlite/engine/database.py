"""The dynamic database: clauses that a program adds and removes as it runs.

A call sees the clauses as they were when it started, whatever is asserted or retracted meanwhile.
This is ISO Prolog's *logical update view*. No list is copied for it: each change has a time,
and a call skips the clauses that were removed before its own.
"""

from __future__ import annotations

from heapq import merge

from picatlite.engine.machine import Machine
from picatlite.engine.terms import Map, Term, Var, deref, name_of
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.keys import to_key

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterator, Sequence
    from typing import TypeAlias

    Stack: TypeAlias = "tuple[Clause, Stack] | None"

# A call looks at each of so few clauses, or of so few with one functor, and hashes nothing.
_FEW = 8
# How many clauses a call looks past an answer to learn whether it is the last.
_LOOK_AHEAD = 8


class Clause:
    __slots__ = ("body", "chains", "head", "position", "removed_at", "shapes")

    def __init__(self, head: Term, body: Term, position: int) -> None:
        self.head, self.body = head, body
        # Clauses are tried in this order. It also identifies the clause.
        self.position = position
        self.shapes: Sequence[Hashable] = ()  # of its arguments, once a call has needed them
        self.chains: Sequence[Hashable] = ()  # the keys of the chains that hold it
        self.removed_at = 0  # or 0 while it is in the database


class _Chain:
    """Clauses in order. Adding or removing one takes constant time on average.

    Calls in progress share `front` and `back`, so `back` is only appended to or replaced.
    """

    __slots__ = ("back", "front", "removed", "size", "start")

    def __init__(self) -> None:
        self.front: Stack = None  # from asserta
        self.back: list[Clause] = []  # from assertz; those before `start` are all removed
        self.start = self.size = self.removed = 0

    def add(self, clause: Clause, is_first: bool) -> None:
        self.size += 1
        if is_first:
            self.front = clause, self.front
        else:
            self.back.append(clause)

    def note_removal(self, now: int) -> None:
        self.size -= 1
        self.removed += 1
        if not self.size:
            self.front, self.back, self.start, self.removed = None, [], 0, 0
            return
        if self.removed > self.size:
            self.front, self.back, self.start, self.removed = None, list(self.at(now)), 0, 0
        # Stacks and queues remove their first clause, which later calls must not step over.
        while self.front and self.front[0].removed_at:
            self.front = self.front[1]
        while self.start < len(self.back) and self.back[self.start].removed_at:
            self.start += 1

    def at(self, now: int) -> Iterator[Clause]:
        return _present(self.front, self.back, range(self.start, len(self.back)), now)


def _present(front: Stack, back: list[Clause], places: range, now: int) -> Iterator[Clause]:
    while front:
        clause, front = front
        if not 0 < clause.removed_at <= now:
            yield clause
    for place in places:
        if not 0 < back[place].removed_at <= now:
            yield back[place]


# The chains of a predicate, which index its clauses by their first argument:
_VARIABLE = ("variable",)  # those where it is a variable
_SHAPE = "shape"  # with a shape: those where it is that constant, or has that functor
_OPEN = "open"  # with a shape: those where it has that functor and holds a variable
_VALUE = "value"  # with a term's key: those where it is that ground compound term


class Predicate:
    """Its index is built by the first call that it would help, as counters and flags need none."""

    def __init__(self) -> None:
        self._all = _Chain()
        self._chains: dict[Hashable, _Chain] = {}
        self._is_indexed = False

    def add(self, clause: Clause) -> None:
        self._all.add(clause, clause.position < 0)
        if self._is_indexed:
            self._index(clause, clause.position < 0)

    def sole_clause(self) -> Clause | None:
        chain = self._all
        if chain.size != 1:
            return None
        return chain.front[0] if chain.front else chain.back[chain.start]

    def _index(self, clause: Clause, is_first: bool) -> None:
        keys: list[Hashable] = []
        if type(clause.head) is list:
            shape = _shape(first := clause.head[1])
            keys.append(_VARIABLE if shape is None else (_SHAPE, shape))
            if type(first) is tuple or type(first) is list:
                keys.append((_OPEN, shape) if variables_of(first) else (_VALUE, to_key(first)))
        clause.chains = keys
        for key in keys:
            if key not in self._chains:
                self._chains[key] = _Chain()
            self._chains[key].add(clause, is_first)

    def note_removal(self, clause: Clause) -> None:
        self._all.note_removal(clause.removed_at)
        for key in clause.chains:
            self._chains[key].note_removal(clause.removed_at)
            if not self._chains[key].size:
                del self._chains[key]

    def candidates(self, first: Term | None, now: int) -> Iterator[Clause]:
        """The clauses, in order, whose first argument may unify with this one."""
        shape = None if first is None else _shape(first)
        if shape is None or self._all.size <= _FEW:
            return self._all.at(now)
        if not self._is_indexed:
            self._is_indexed = True
            for clause in self._all.at(now):
                self._index(clause, is_first=False)
        keys: list[Hashable] = [(_SHAPE, shape), _VARIABLE]
        if type(first) is tuple or type(first) is list:
            alike = self._chains.get(keys[0])
            if alike and alike.size > _FEW and not variables_of(first):
                keys = [(_VALUE, to_key(first)), (_OPEN, shape), _VARIABLE]
        chains = [self._chains[key].at(now) for key in keys if key in self._chains]
        return chains[0] if len(chains) == 1 else merge(*chains, key=lambda c: c.position)


class Database:
    def __init__(self, machine: Machine) -> None:
        self.predicates: dict[tuple[str, int], Predicate] = {}
        self._clauses: dict[int, tuple[Predicate, Clause]] = {}
        self._now = 0

    def declare(self, name: tuple[str, int]) -> Predicate:
        if name not in self.predicates:
            self.predicates[name] = Predicate()
        return self.predicates[name]

    def add(self, name: tuple[str, int], head: Term, body: Term, is_first: bool) -> int:
        """Store terms that nothing else refers to, and return the clause's position."""
        self._now += 1
        predicate = self.predicates.get(name) or self.declare(name)
        clause = Clause(head, body, -self._now if is_first else self._now)
        predicate.add(clause)
        self._clauses[clause.position] = predicate, clause
        return clause.position

    def remove(self, position: int) -> None:
        if position in self._clauses:
            predicate, clause = self._clauses.pop(position)
            self._now += 1
            clause.removed_at = self._now
            predicate.note_removal(clause)

    def abolish(self, name: tuple[str, int]) -> None:
        if name in self.predicates:
            for clause in self.predicates.pop(name).candidates(None, self._now):
                del self._clauses[clause.position]

    def matching(self, predicate: Predicate, goal: Term) -> Iterator[tuple[Clause, bool]]:
        """The clauses that may unify with a goal, each with whether it is known to be the last."""
        if clause := predicate.sole_clause():
            return iter([(clause, True)])
        first = deref(goal[1]) if type(goal) is list else None
        return _matching(predicate.candidates(first, self._now), _shapes(goal))


def _matching(clauses: Iterator[Clause], shapes: list[Hashable]) -> Iterator[tuple[Clause, bool]]:
    bound = [(i, shape) for i, shape in enumerate(shapes) if shape is not None]
    found, passed = None, 0
    for clause in clauses:
        if bound and not clause.shapes:
            clause.shapes = _shapes(clause.head)
        own = clause.shapes
        for i, shape in bound:
            if own[i] != shape and own[i] is not None:
                passed += 1
                if found and passed > _LOOK_AHEAD:
                    yield found, False
                    found = None
                break
        else:
            if found:
                yield found, False
            found, passed = clause, 0
    if found:
        yield found, True


def _shapes(goal: Term) -> list[Hashable]:
    return [_shape(deref(argument)) for argument in goal[1:]] if type(goal) is list else []


def _shape(term: Term) -> Hashable:
    """A constant or a functor; None for a variable. Terms of different shapes do not unify."""
    if type(term) is int or type(term) is str:
        return term
    if type(term) is float:
        return float, term
    if type(term) is list:
        return name_of(term), len(term)
    return None if type(term) is Var else Map if type(term) is Map else tuple
