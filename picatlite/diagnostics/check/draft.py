"""Reads a program that may be half written, and collects the errors that would stop a run."""

import os
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from typing import NamedTuple

from picatlite.compiler.core.modules import Definitions, Module, group_rules
from picatlite.driver.parsed_files import ParsedFile, parsed_library
from picatlite.driver.sources import Sources
from picatlite.syntax import tree
from picatlite.syntax.recovery import parse_with_errors
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.source_text import decode_source

_cached_library = cache(parsed_library)


class Parse(NamedTuple):
    data: bytes
    items: list[tree.Item]
    warnings: list[SourceError]
    errors: list[SourceError]


class Draft(Sources):
    """`unsaved` has an editor's texts by their absolute paths, which stand in for those files."""

    def __init__(
        self,
        roots: dict[str, bytes],
        search_path: list[str],
        unsaved: Mapping[str, bytes] | None = None,
    ) -> None:
        self.errors: list[SourceError] = []
        self.parses: dict[str, Parse] = {}  # of the files outside the library
        self.modules_by_file: dict[str, Module] = {}
        self._unsaved = unsaved or {}
        super().__init__(roots, search_path)

    def _parsed(self, file: str, data: bytes) -> ParsedFile:
        _, items, warnings, errors = self.parses[file] = _parser_of(file)(data)
        self.warnings += warnings
        self.errors += errors
        declarations = [item for item in items if isinstance(item, tree.Declaration)]
        rules = [item for item in items if not isinstance(item, tree.Declaration)]
        try:
            return declarations, group_rules(rules, file, self.warnings)
        except SourceError as error:
            if not errors:  # or a rule that was left out may be the cause
                self.errors.append(error)
            return declarations, {}

    def _parsed_library(self, file: str) -> ParsedFile:
        declarations, definitions = _cached_library(file)
        return declarations, dict(definitions)

    def _read(self, file: str) -> bytes | None:
        unsaved = self._unsaved.get(os.path.abspath(file))
        return super()._read(file) if unsaved is None else unsaved

    def _load(
        self, file: str, content: ParsedFile, is_library: bool, imported_as: str = ""
    ) -> None:
        try:
            super()._load(file, content, is_library, imported_as)
        except SourceError as error:
            self.errors.append(error)

    def _add(self, module: Module, file: str, content: ParsedFile) -> Definitions:
        self.modules_by_file[file] = module
        return super()._add(module, file, content)

    def _import(self, declaration: tree.Declaration, importer: str) -> None:
        try:
            super()._import(declaration, importer)
        except SourceError as error:
            self.errors.append(error)

    def _include(self, module: Module, declaration: tree.Declaration, includer: str) -> Definitions:
        try:
            return super()._include(module, declaration, includer)
        except SourceError as error:
            self.errors.append(error)
            return {}


@lru_cache(maxsize=64)
def _parser_of(file: str) -> Callable[[bytes], Parse]:
    """It keeps its latest result: from one check to the next, most files are the same."""
    return lru_cache(maxsize=1)(partial(_parse, file))


def _parse(file: str, data: bytes) -> Parse:
    warnings: list[SourceError] = []
    try:
        items, errors = parse_with_errors(decode_source(data, file), file, warnings)
    except SourceError as not_text:
        return Parse(data, [], [], [not_text.with_traceback(None)])
    return Parse(data, items, warnings, errors)
