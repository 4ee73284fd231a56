"""The variables match some row of a table, or none. An entry of None matches any value."""

from __future__ import annotations

from picatlite.engine.solver.errors import Wipeout
from picatlite.engine.solver.propagator import DOMAIN, FIX, Propagator
from picatlite.engine.solver.store import Store
from picatlite.engine.solver.variable import Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Rows = Sequence[Sequence[int | None]]


class Table(Propagator):
    __slots__ = ("rows",)

    def __init__(self, store: Store, xs: list[Variable], rows: Rows, event: int) -> None:
        super().__init__(store, xs, event)
        self.rows = list(rows)

    def possible_rows(self) -> Rows:
        """The rows that can still match. The others are dropped until backtracking."""
        rows = self.rows
        for column, x in enumerate(self.variables):
            entries = {row[column] for row in rows}
            if lost := {entry for entry in entries if entry is not None and entry not in x}:
                rows = [row for row in rows if row[column] not in lost]
        if rows is not self.rows:
            self.store.set(self, "rows", rows)
        return rows


class Allowed(Table):
    """Every value that is left has a row: simple tabular reduction."""

    __slots__ = ()

    def propagate(self) -> None:
        rows = self.possible_rows()
        if not rows:
            raise Wipeout
        for x, column in zip(self.variables, zip(*rows, strict=True), strict=True):
            if None not in column:
                x.keep_values(set(column))


class Forbidden(Table):
    """When a row matches but for one unfixed variable, that one must differ."""

    __slots__ = ()

    def propagate(self) -> None:
        for row in self.possible_rows():
            unmatched = [
                (x, entry)
                for x, entry in zip(self.variables, row, strict=True)
                if entry is not None and not x.low == x.high == entry
            ]
            if not unmatched:
                raise Wipeout
            if len(unmatched) == 1:
                unmatched[0][0].remove(unmatched[0][1])


def post_table_in(store: Store, xs: list[Variable], rows: Rows) -> None:
    Allowed(store, xs, rows, DOMAIN)


def post_table_notin(store: Store, xs: list[Variable], rows: Rows) -> None:
    Forbidden(store, xs, rows, FIX)
