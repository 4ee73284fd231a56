"""`typing.NamedTuple` for the modules that every compilation loads.

Importing `typing`, and the code that it compiles for each class, take a tenth of a short run. A
module that uses this one must import `annotations` from `__future__`.
"""

from __future__ import annotations

from _collections import _tuplegetter  # type: ignore[import-not-found]

__all__ = ["NamedTuple"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple
else:

    class _Fields(type):
        def __new__(cls, name, bases, namespace):
            fields = tuple(namespace.get("__annotations__", ()))
            defaults = {field: namespace[field] for field in fields if field in namespace}
            getters = {field: _tuplegetter(n, None) for n, field in enumerate(fields)}
            own = {"__slots__": (), "__match_args__": fields, "_defaults": defaults}
            return super().__new__(cls, name, bases, namespace | getters | own)

    class NamedTuple(tuple, metaclass=_Fields):
        def __new__(cls, *values, **named):
            if named or len(values) != len(cls.__match_args__):
                later, given = cls.__match_args__[len(values) :], cls._defaults | named
                values += tuple([given[field] for field in later])
            return tuple.__new__(cls, values)

        def __getnewargs__(self):
            return tuple(self)

        def __repr__(self):
            return f"{type(self).__name__}{tuple(self)}"

        def _replace(self, **changes):
            return tuple.__new__(type(self), map(changes.get, self.__match_args__, self))
