"""Every built-in's declaration, for the compiler.

Importing all the families would take longer than compiling a short program, so their declarations
are kept in the cache.
"""

from __future__ import annotations

import marshal

from picatlite.builtins.registry import Builtin, all_builtins
from picatlite.installation import cache


class Catalogue:
    def __init__(self, with_optional: bool) -> None:
        entry = f"built-ins {__file__} {with_optional}"
        if not (stored := cache.read(entry)):
            by_name = all_builtins(with_optional)
            modules = {builtin.module for each in by_name.values() for builtin in each}
            declarations = {name: [b.declaration for b in each] for name, each in by_name.items()}
            stored = marshal.dumps((modules, declarations))
            cache.write(entry, stored)
        self.modules, self._declarations = marshal.loads(stored)
        self._named: dict[str, list[Builtin]] = {}

    def named(self, name: str) -> list[Builtin]:
        if name not in self._declarations:
            return []
        if name not in self._named:
            self._named[name] = [Builtin(*each) for each in self._declarations[name]]
        return self._named[name]


_catalogues: dict[bool, Catalogue] = {}


def catalogue(with_optional: bool) -> Catalogue:
    if with_optional not in _catalogues:
        _catalogues[with_optional] = Catalogue(with_optional)
    return _catalogues[with_optional]
