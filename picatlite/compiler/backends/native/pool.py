"""Describes the objects that code refers to, as plain data that the cache can hold.

engine/native/linking.py makes the objects from these descriptions.
"""

from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import Facts, ListTerm, StructTerm, Term, parts_of
from picatlite.compiler.ir.operands import AnswerTable, Constant, FactIndex
from picatlite.engine.sites import Site

_LARGEST_SMALL = (1 << 62) - 1


class Pooled:
    __slots__ = ("description", "number")

    def __init__(self, number: int, description: tuple[object, ...]) -> None:
        self.number, self.description = number, description


class Pool:
    def __init__(self) -> None:
        self.entries: dict[object, Pooled] = {}
        self.facts: dict[tuple[object, ...], list[object]] = {}  # the rows of the source text
        self._sites: dict[Site, int] = {}

    @property
    def sites(self) -> list[tuple[object, ...]]:
        return [tuple(site) for site in self._sites]

    def site_number(self, site: Site | None) -> int:
        return self._sites.setdefault(site, len(self._sites)) if site else -1

    def entry(self, *description: object, key: object = None) -> Pooled:
        key = description if key is None else key
        if key not in self.entries:
            self.entries[key] = Pooled(len(self.entries), description)
        return self.entries[key]

    def constant(self, value: int | float | str | Constant) -> int | Pooled:
        if isinstance(value, Constant):
            known = self.entries.get(value)
            return known or self.entry("term", _postfix([value.term]), key=value)
        if isinstance(value, int) and abs(value) <= _LARGEST_SMALL:
            return value
        # As keys, 0.0 would equal -0.0, and a large real its integer.
        return self.entry("atomic", value, key=(value.hex(),) if type(value) is float else value)

    def builtin(self, builtin: Builtin, input_count: int) -> Pooled:
        kernel = f"{builtin.module}.{builtin.name}/{input_count}"
        origin = ("builtin", builtin.family, builtin.signature)
        return self.entry("primitive", kernel, builtin.kind == "predicate", origin)

    def function(self, kernel: str, module: str, name: str, is_test: bool = False) -> Pooled:
        """A primitive whose Python function is no built-in."""
        return self.entry("primitive", kernel, is_test, ("function", module, name))

    def index(self, index: FactIndex) -> tuple[Pooled, Pooled]:
        """A fact index, and its dict of rows."""
        name = self._relation(index.facts)
        return self.entry("index", name, index.columns), self.entry("rows", name, index.columns)

    def table(self, table: AnswerTable) -> Pooled:
        procedure = table.procedure
        name = (procedure.module, *procedure.name)
        return self.entry("table", name, procedure.table_modes, table.outputs, table.may_replay)

    def _relation(self, facts: Facts) -> tuple[object, ...]:
        name = (facts.module, *facts.name)
        if facts.rows is not None and name not in self.facts:
            self.facts[name] = [
                _postfix(row) if _has_compound(row) else tuple(row) for row in facts.rows
            ]
        return name


def _has_compound(row: Sequence[Term]) -> bool:
    return ListTerm in (types := set(map(type, row))) or StructTerm in types


def _postfix(terms: Sequence[Term]) -> list[object]:
    """Each term's parts, and then `(count,)` for a list or `(count, name)` for a structure.

    It is flat, as the cache cannot hold deep data.
    """
    tokens: list[object] = []
    pending = list(terms)
    while pending:
        term = pending.pop()
        if isinstance(term, (ListTerm, StructTerm)):
            parts = parts_of(term)
            tokens.append(
                (len(parts), term.name) if isinstance(term, StructTerm) else (len(parts),)
            )
            pending += parts
        else:
            tokens.append(term)
    return tokens[::-1]
