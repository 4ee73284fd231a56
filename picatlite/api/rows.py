"""Finds the rows of the tables that a host gives: as facts, or as a value."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from typing import Any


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


def is_data_frame(value: object) -> bool:
    kinds = [("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame")]
    return any(_is_a(value, *kind) for kind in kinds)


def fields_of(value: object) -> list[object] | None:
    """The values of a dataclass's fields, or None if this is no instance of one."""
    if not is_dataclass(value) or isinstance(value, type):
        return None
    return [getattr(value, field.name) for field in fields(value)]


def _is_a(value: object, library: str, class_name: str) -> bool:
    """If the host has not imported a library, it has no value of that library's."""
    return isinstance(value, getattr(sys.modules.get(library), class_name, ()))


def _row_of(row: object) -> Sequence[object]:
    if isinstance(row, (tuple, list)):
        return row
    is_plain = type(row) is int or type(row) is str or hasattr(row, "_as_term")
    return (None if is_plain else fields_of(row)) or (row,)


def _values_of(column: Any) -> list[object]:
    """pandas marks a missing value with NaN, which would pass for a real. None is refused."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if is_missing else value for value, is_missing in pairs]


def _array_table(array: Any) -> tuple[list[Sequence[object]], int | None]:
    if array.ndim == 0:
        raise TypeError("an array of no dimensions has no rows")
    fields = [array.dtype[name] for name in array.dtype.names or ()]
    if any(dtype.kind in "mM" for dtype in [array.dtype, *fields]):  # some would become integers
        raise TypeError("Picat has no term for NumPy's dates and times; pass its astype(str)")
    table = [_row_of(row) for row in array.tolist()]
    if array.ndim > 1:
        return table, array.shape[1]
    return table, len(table[0]) if table else len(fields) or None
