"""Imports the compiler's modules from one cache entry.

Most programs are run once after each edit, and finding and reading a hundred files of bytecode
would take longer than compiling such a program. This adds a finder to `sys.meta_path`, so it is for
the command, which owns its process.
"""

from __future__ import annotations

import marshal
import sys
from _frozen_importlib import ModuleSpec  # `importlib` would import more

from picatlite.installation import cache
from picatlite.installation.paths import PACKAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, ModuleType

# An edit of a file in one of these folders outdates the cache.
_ARCHIVED = ("picatlite.compiler.", "picatlite.driver.", "picatlite.syntax.")


def import_through_archive(label: str, import_all: Callable[[], None]) -> None:
    """Call a function that imports modules. `label` tells it from other such functions."""
    entry = f"modules {PACKAGE} {label} {sys.flags.optimize}"
    if stored := cache.read(entry):
        sys.meta_path.insert(0, archive := _Archive(marshal.loads(stored)))
        try:
            import_all()
        finally:
            sys.meta_path.remove(archive)
        return
    import_all()
    code = {
        name: module.__loader__.get_code(name)  # type: ignore[union-attr]
        for name, module in list(sys.modules.items())
        if name.startswith(_ARCHIVED) and not hasattr(module, "__path__")
    }
    cache.write(entry, marshal.dumps(code))


class _Archive:
    """A finder and its own loader. It leaves packages to the usual finders."""

    def __init__(self, code: dict[str, CodeType]) -> None:
        self._code = code

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self._code else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        code = self._code[module.__name__]
        module.__file__ = code.co_filename
        exec(code, vars(module))
