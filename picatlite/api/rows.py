"""Turns the tables that a host gives to `add_facts` and `remove_facts` into rows of terms."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from picatlite.api.to_picat import ToPicat
from picatlite.api.tracebacks import short_tracebacks
from picatlite.engine.cpython.host import picat_settings

if TYPE_CHECKING:
    from picatlite.engine.facts import Row


def table_of(rows: Any) -> tuple[list[Sequence[object]], int | None]:
    """The rows as sequences, and their length if that can be told."""
    if isinstance(rows, str):
        raise TypeError("the rows are an iterable of tuples, not a str")
    if _is_a(rows, "pandas", "DataFrame"):
        # Column by column, as pandas would otherwise make reals of integers that lie beside reals.
        columns = [_values_of(column) for _, column in rows.items()]
        return list(zip(*columns, strict=True)), len(columns) or None
    if _is_a(rows, "polars", "DataFrame"):
        return rows.rows(), rows.width or None
    if _is_a(rows, "polars", "LazyFrame"):
        raise TypeError("a LazyFrame has no rows yet; pass its collect()")
    if _is_a(rows, "numpy", "ndarray"):
        return _array_table(rows)
    if _is_a(rows, "pandas", "Series"):
        rows = _values_of(rows)
    table = [_row_of(row) for row in rows]
    return table, len(table[0]) if table else None


def fact_rows(table: Iterable[Sequence[object]], name: str, arity: int) -> list[Row]:
    facts, converter = [], ToPicat()
    with short_tracebacks, picat_settings:
        for number, row in enumerate(table, 1):
            try:
                if len(row) != arity:
                    raise ValueError(f"its length is {len(row)}")
                facts.append(tuple(converter.terms(row)))
                if converter.variables or converter.made_map:
                    raise ValueError("a fact cannot hold a variable, a dict or a set")
            except (TypeError, ValueError) as problem:
                problem.args = (f"row {number} of {name}/{arity}: {problem}",)
                raise
    return facts


def _is_a(value: object, library: str, class_name: str) -> bool:
    """If the host has not imported a library, it has no value of that library's."""
    return isinstance(value, getattr(sys.modules.get(library), class_name, ()))


def _row_of(row: object) -> Sequence[object]:
    return row if isinstance(row, (tuple, list)) else (row,)


def _values_of(column: Any) -> list[object]:
    """pandas marks a missing value with NaN, which would pass for a real. None is refused."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if is_missing else value for value, is_missing in pairs]


def _array_table(array: Any) -> tuple[list[Sequence[object]], int | None]:
    if array.ndim == 0:
        raise TypeError("an array of no dimensions has no rows")
    fields = [array.dtype[name] for name in array.dtype.names or ()]
    if any(dtype.kind in "mM" for dtype in [array.dtype, *fields]):  # some would become integers
        raise TypeError("Picat has no term for NumPy's dates and times")
    table = [_row_of(row) for row in array.tolist()]
    if array.ndim > 1:
        return table, array.shape[1]
    return table, len(table[0]) if table else len(fields) or None
