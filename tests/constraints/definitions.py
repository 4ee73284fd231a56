"""The table of global constraints: what each one means, and how to make up its arguments."""

from collections.abc import Callable
from typing import NamedTuple


class Definition(NamedTuple):
    name: str
    arguments: Callable  # from a Scope to a list of terms
    holds: Callable  # of those terms, once they are ground


def definer(table):
    """A decorator that adds a function to the table, under its own name or the given ones."""

    def define(arguments, *names):
        def add(holds):
            table.extend(Definition(name, arguments, holds) for name in names or [holds.__name__])
            return holds

        return add

    return define
