"""A file's declarations and definitions. Those of the library come from the cache."""

from __future__ import annotations

import marshal
from _pickle import dumps, loads  # `pickle` would slow every compilation

from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import Definition, Definitions, group_rules
from picatlite.installation import cache
from picatlite.syntax import tree
from picatlite.syntax.parser import parse_program
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.source_text import decode_source

ParsedFile = tuple[list[tree.Declaration], Definitions]


def parsed(file: str, data: bytes, warnings: list[SourceError]) -> ParsedFile:
    items = parse_program(decode_source(data, file), file, warnings)
    rules = [item for item in items if not isinstance(item, tree.Declaration)]
    declarations = [item for item in items if isinstance(item, tree.Declaration)]
    return declarations, group_rules(rules, file, warnings)


def parsed_library(file: str) -> ParsedFile:
    """A program calls little of the library, so each definition's rules are pickled apart."""
    if not (stored := cache.read(f"tree {file}")):
        with open(file, "rb") as source:
            declarations, definitions = parsed(file, source.read(), [])
        rows = [
            (tuple(each.name), each.is_private, each.table_modes, dumps(each.rules))
            for each in definitions.values()
        ]
        stored = marshal.dumps((dumps(declarations), rows))
        cache.write(f"tree {file}", stored)
    pickled_declarations, rows = marshal.loads(stored)
    stored_definitions = [_StoredDefinition(Name(*name), file, *rest) for name, *rest in rows]
    return loads(pickled_declarations), {each.name: each for each in stored_definitions}


class _StoredDefinition(Definition):
    def __init__(
        self,
        name: Name,
        file: str,
        is_private: bool,
        table_modes: tuple[str, ...] | None,
        pickled_rules: bytes,
    ) -> None:
        super().__init__(name, file)
        self.is_private, self.table_modes = is_private, table_modes
        self._pickled_rules = pickled_rules
        del self.rules

    def __getattr__(self, attribute: str) -> list[tree.Rule]:
        if attribute != "rules":
            raise AttributeError(attribute)
        rules: list[tree.Rule] = loads(self._pickled_rules)
        self.rules = rules
        return rules
