"""Ground facts, with a hash index for each set of arguments that a call binds.

An index maps a key to a *bucket*: the list of the rows that have that key, oldest first. A call
loops over a bucket, and must see the rows as they were when it began. So a bucket is changed in
place only if no loop holds it, and is otherwise replaced by a changed copy.
"""

from __future__ import annotations

from _weakref import ref
from itertools import count
from sys import getrefcount

from picatlite.engine.errors import Thrown, undefined
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.keys import to_key

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Iterable, Iterator

    Row = tuple[Term, ...]
    # The module, name and arity, and whether it is a function.
    RelationName = tuple[str, str, int, bool]

_FEW_ROWS = 200  # to remove more from one list, filtering it beats finding each


class FactBase:
    def __init__(self, machine: Machine) -> None:
        self.relations: dict[RelationName, Relation] = {}
        self.has_loaded = False  # whether `cl_facts` has run
        self._forgotten: list[ref[Relation]] = []  # which code that is still running may read

    def relation(self, name: RelationName) -> Relation:
        if name not in self.relations:
            self.relations[name] = Relation(name)
        return self.relations[name]

    def load(self, name: RelationName, rows: list[Row]) -> None:
        """Replace a relation's rows, for all the code that reads it."""
        self.has_loaded = True
        self.relation(name).replace(rows)
        for reference in self._forgotten:
            if (older := reference()) and older.name == name:
                older.replace(list(rows))

    def forget(self, is_in_source: Callable[[str, str, int, bool], bool]) -> None:
        """Drop the facts that old source text gave, and those that new text defines."""
        self._forgotten = [reference for reference in self._forgotten if reference()]
        for name, relation in list(self.relations.items()):
            if relation.is_written or is_in_source(*name):
                self._forgotten.append(ref(self.relations.pop(name)))


class Relation:
    def __init__(self, name: RelationName) -> None:
        self.name = name
        self.rows: list[Row] | None = None
        self.is_written = False  # whether the rows are those of the source text
        self._indexes: dict[tuple[int, ...], Index] = {}
        self._ages: _Ages | None = None  # made at the first removal

    def provide(self, rows: list[Row]) -> None:
        """Give it the rows of the source text. Every unit of code that calls it does so."""
        if self.rows is None:
            self.replace(rows)
            self.is_written = True

    def replace(self, rows: list[Row]) -> None:
        self.rows, self.is_written, self._ages = rows, False, None
        for index in self._indexes.values():
            index.rebuild()

    def add(self, rows: list[Row]) -> None:
        """Each row must be a new tuple, as rows are told apart by identity."""
        if self.rows is None:
            self.replace(rows)
            return
        try:
            self.rows += rows
            if self._ages:
                self._ages.add(rows)
            for index in self._indexes.values():
                index.add(rows)
        except BaseException:  # Ctrl-C must not leave the indexes in disagreement
            self.replace(self.rows)
            raise

    def remove(self, rows: list[Row]) -> None:
        """Remove every row that is identical, as a term, to one of these."""
        if not self.rows:
            return
        by_all = self.index(tuple(range(self.name[2])))
        keys = {by_all.key_of(row) for row in rows}
        found = [row for key in keys for row in by_all.rows.get(key, ())]
        ages = self._ages = self._ages or _Ages(self.rows)
        try:
            ages.delete(found, self.rows)
            for index in self._indexes.values():
                index.remove(found, ages)
            ages.forget(found)
        except BaseException:
            self.replace(self.rows)
            raise

    def index(self, columns: tuple[int, ...]) -> Index:
        if columns not in self._indexes:
            self._indexes[columns] = Index(self, columns)
        return self._indexes[columns]

    def __iter__(self) -> Iterator[Row]:
        """Stands for the rows that an undefined predicate lacks."""
        raise undefined(self.name[1], self.name[2], is_function=False)


class _Ages:
    """Numbers rows in the order of their arrival, so that a binary search finds one in a bucket."""

    def __init__(self, rows: list[Row]) -> None:
        self._numbers: dict[int, int] = {}
        self._count = 0
        self.add(rows)

    def add(self, rows: list[Row]) -> None:
        self._numbers.update(zip(map(id, rows), count(self._count)))
        self._count += len(rows)

    def forget(self, rows: list[Row]) -> None:
        for row in rows:
            self._numbers.pop(id(row), None)

    def delete(self, rows: list[Row], bucket: list[Row]) -> None:
        """Delete rows from a list that holds them all."""
        from bisect import bisect_left

        numbers = self._numbers
        if len(rows) == len(bucket):
            bucket.clear()
        elif len(rows) > _FEW_ROWS:
            unwanted = set(map(id, rows))
            bucket[:] = [row for row in bucket if id(row) not in unwanted]
        else:
            for row in rows:
                del bucket[bisect_left(bucket, numbers[id(row)], key=lambda r: numbers[id(r)])]


class Index:
    """`rows` has the buckets. `no_rows` stands for the bucket of any other key."""

    def __init__(self, relation: Relation, columns: tuple[int, ...]) -> None:
        self._relation, self._columns = relation, columns
        self.rows: dict[Hashable, list[Row]] = {}
        self.no_rows: Iterable[Row] = relation
        self.rows_without = _NarrowerRows(relation, columns)
        self.rebuild()

    def rebuild(self) -> None:
        if self._relation.rows is not None:
            grouped = self._grouped(self._relation.rows)
            self.rows.clear()  # it stays the same dict, which native code refers to
            self.rows.update(grouped)
            self.no_rows = ()

    def key_of(self, row: Row) -> Hashable:
        if len(self._columns) == 1:
            return to_key(row[self._columns[0]])
        return tuple([to_key(row[column]) for column in self._columns])

    def add(self, rows: list[Row]) -> None:
        for key, group in self._grouped(rows).items():
            if key in self.rows:
                self._bucket_to_change(key).extend(group)
            else:
                self.rows[key] = group

    def remove(self, rows: list[Row], ages: _Ages) -> None:
        for key, group in self._grouped(rows).items():
            if len(group) == len(self.rows[key]):
                del self.rows[key]
            else:
                ages.delete(group, self._bucket_to_change(key))

    def candidates(self, arguments: tuple[Term, ...]) -> Iterable[Row]:
        """The rows that agree with those of the arguments that are ground."""
        columns, keys = [], []
        for column, argument in zip(self._columns, arguments, strict=True):
            try:
                key = to_key(argument)
            except Thrown:  # a cyclic term, which equals no fact
                return self.no_rows
            if type(key) is not tuple or not variables_of(argument):
                columns.append(column)
                keys.append(key)
        index = self if len(keys) == len(arguments) else self._relation.index(tuple(columns))
        return index.rows.get(keys[0] if len(keys) == 1 else tuple(keys), index.no_rows)

    def _grouped(self, rows: list[Row]) -> dict[Hashable, list[Row]]:
        groups: dict[Hashable, list[Row]] = {}
        for row in rows:
            groups.setdefault(self.key_of(row), []).append(row)
        return groups

    def _bucket_to_change(self, key: Hashable) -> list[Row]:
        """A loop that is suspended in an open query has a reference to its bucket."""
        if _references(self.rows, key) > _REFERENCES_IF_UNSHARED:
            self.rows[key] = self.rows[key].copy()
        return self.rows[key]


class _NarrowerRows(dict[int, object]):
    """For the native machine: the buckets by fewer columns. A key has a bit for each left out."""

    def __init__(self, relation: Relation, columns: tuple[int, ...]) -> None:
        self._relation, self._columns = relation, columns

    def __missing__(self, left_out: int) -> object:
        kept = [column for n, column in enumerate(self._columns) if not left_out >> n & 1]
        rows = self[left_out] = self._relation.index(tuple(kept)).rows
        return rows


def _references(buckets: dict[Hashable, list[Row]], key: Hashable) -> int:
    return getrefcount(buckets[key])


_REFERENCES_IF_UNSHARED = _references({0: []}, 0)
