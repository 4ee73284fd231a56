"""Notices the loaded files that have been edited, and loads the program again."""

from picatlite.driver.loader import Loader
from picatlite.installation import cache
from picatlite.syntax.source_error import SourceError


class Reloader:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._roots: dict[str, bytes] | None = None  # which the next two are about
        self._loaded: dict[str, bytes] = {}
        self._refused: dict[str, bytes | None] = {}  # the files' content at the last error

    def note_program(self) -> None:
        """Call this after each load, before a file can have changed again."""
        loader = self._loader
        if loader.roots is not self._roots:
            files = {**loader.builder.dependencies, **loader.roots}
            self._loaded = {f: d for f, d in files.items() if d is not None and f[:1] != "<"}
            self._roots, self._refused = loader.roots, {}

    def reload(self) -> list[str]:
        """The files that had changed. An error is raised once, and leaves the program as it was."""
        self.note_program()
        now = {file: cache.file_content(file) for file in [*self._loaded, *self._refused]}
        changed = [file for file, old in self._loaded.items() if now[file] not in (old, None)]
        if not changed or now == self._refused:
            return []
        roots = self._loader.roots
        edited = {file: data for file in changed if (data := now[file]) is not None}
        try:
            self._loader.adopt({file: edited.get(file, old) for file, old in roots.items()})
        except SourceError as fault:
            # The error may lie in a module that is imported for the first time.
            self._refused = {**now, fault.file: cache.file_content(fault.file)}
            raise
        self.note_program()
        return changed
