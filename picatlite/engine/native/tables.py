"""The Python side of the native machine's tables: making them, and keys that stand for maps."""

from __future__ import annotations

from picatlite.engine.machine import Machine
from picatlite.engine.native._machine import Core
from picatlite.engine.native._machine import Table as Entries
from picatlite.engine.tabling.answers import Policy
from picatlite.engine.tabling.open_calls import Opening
from picatlite.engine.tabling.tables import TableSet
from picatlite.engine.terms import RawTerm, Term
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.keys import variant_key

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable

    from picatlite.engine.tabling.tables import TableName


class NativeStore:
    def __init__(self, machine: Machine, core: Core) -> None:
        self._core, self.share, self.is_shared = core, core.share, core.is_shared
        self._numbers: dict[Hashable, int] = {}

    def __len__(self) -> int:
        return self._core.shared_count

    def clear(self) -> None:
        self._core.clear_store()
        self._numbers.clear()

    def stand_in(self, flat_key: Hashable) -> Term:
        """A ground term to be the key for what has no shared copy. No program can write it."""
        return ["\0key", self._numbers.setdefault(flat_key, len(self._numbers))]


class NativeTables(TableSet):
    def __init__(self, machine: Machine, core: Core) -> None:
        super().__init__(machine)
        self._core = core

    @property
    def incomplete_count(self) -> int:
        return self._core.incomplete_count

    @property
    def oldest_read(self) -> int:
        return self._core.oldest_read

    @oldest_read.setter
    def oldest_read(self, position: int) -> None:
        self._core.oldest_read = position

    def table(
        self,
        name: TableName,
        modes: tuple[str, ...],
        outputs: tuple[bool, ...],
        may_replay: bool = False,
        extra_keys: int = 0,
    ) -> NativeTable:
        key = (name, outputs, extra_keys)
        if key not in self.by_name:
            self.by_name[key] = NativeTable(self, name, modes, outputs, extra_keys)
        table = self.by_name[key]
        assert isinstance(table, NativeTable)
        table.entries.may_replay = may_replay
        return table


class NativeTable:
    def __init__(
        self,
        tables: NativeTables,
        name: TableName,
        modes: tuple[str, ...],
        outputs: tuple[bool, ...],
        extra_keys: int,
    ) -> None:
        self._tables, self.name, self._modes, self._outputs = tables, name, modes, outputs
        pairs = list(zip(modes, outputs, strict=True))
        policy = Policy([mode for mode, out in pairs if out], tables.store.share)
        is_key = bytes([mode != "nt" for mode, out in pairs if not out])
        objective = -1 if policy.objective is None else policy.objective
        shape = is_key, sum(is_key) + extra_keys, policy.width
        self.entries = Entries(self, *shape, objective, policy.better, policy.keeps_ties)

    @property
    def size(self) -> int:
        return self.entries.size

    @property
    def calls(self) -> int:
        return self.entries.calls

    @property
    def hits(self) -> int:
        return self.entries.hits

    def clear(self) -> None:
        self.entries.clear()

    def stand_in(self, term: Term) -> tuple[Term, bool]:
        """A key for a term that holds a map, and whether it also holds an unbound variable."""
        store: RawTerm = self._tables.store
        return store.stand_in(variant_key(term)), bool(variables_of(term))

    def wider(self, shape: bytes) -> tuple[Entries, tuple[int, ...]]:
        """The table for the open calls of a shape, as tabling/calls.c describes both."""
        *are_open, has_variant_key = shape
        opening = Opening(
            self._outputs, tuple([n for n, is_open in enumerate(are_open) if is_open])
        )
        table = self._tables.table(
            self.name, self._modes, opening.outputs, extra_keys=has_variant_key
        )
        in_call = [*opening.own, *opening.others]
        return table.entries, tuple(map(in_call.index, range(len(in_call))))
