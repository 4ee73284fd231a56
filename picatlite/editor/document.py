"""What can be told of one text in an editor, without running it.

Lines and columns count characters from 1, as they do in the syntax tree.
"""

import os
import re
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from typing import NamedTuple

from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import head_arguments
from picatlite.compiler.core.program import DEFAULT_MODULES, GLOBAL
from picatlite.compiler.core.solvers import SOLVER_MODULES
from picatlite.compiler.expansion.expressions import dotted_call
from picatlite.diagnostics.check.draft import Draft
from picatlite.diagnostics.check.expansions import Expansions
from picatlite.diagnostics.check.findings import Findings, findings_in
from picatlite.diagnostics.doc_comments import entry_for
from picatlite.diagnostics.excerpts import is_library
from picatlite.installation.cache import file_content
from picatlite.reference import Entry, entries
from picatlite.syntax import tree
from picatlite.syntax.highlighting import KEYWORDS, tokens
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.source_text import decode_text
from picatlite.syntax.traversal import walk

_BEING_TYPED = re.compile(r"(?:\b([a-z]\w*)\.)?(\w*)\Z")
_library = cache(entries)


class Symbol(NamedTuple):
    """A definition as it is written. It need not compile."""

    name: Name
    module: str
    file: str
    rules: list[tree.Rule]
    is_private: bool


class Mention(NamedTuple):
    """A name in the text. Its `arity` is unknown in a rule that does not parse."""

    name: str
    module: str | None
    arity: int | None


class Choice(NamedTuple):
    label: str
    kind: str  # the name of one of the protocol's kinds of completion
    entry: Entry | None = None


class Document:
    def __init__(self, file: str, texts: Mapping[str, bytes], search_path: list[str]) -> None:
        """`texts` has all the editor's texts, this one's among them."""
        self.file, self.text = file, decode_text(texts[file])
        self._draft = Draft({file: texts[file]}, search_path, texts)
        self._lines = {file: self.text.split("\n")}
        self._module = self._draft.modules_by_file.get(file, self._draft.modules[GLOBAL])
        self._items = self._draft.parses[file].items

    def lines_of(self, file: str) -> list[str]:
        if file not in self._lines:
            parse = self._draft.parses.get(file)
            data = parse.data if parse else file_content(file)
            self._lines[file] = decode_text(data or b"").split("\n")
        return self._lines[file]

    def findings(self, expansions: Expansions) -> Findings:
        """Those of `--check` that lie in this file, and the first error that lies elsewhere."""
        if is_library(self.file):
            return Findings([], [])
        errors, warnings = findings_in(self._draft, expansions, self._module)
        own = [error for error in errors if error.file == self.file]
        foreign = [self._at_import(error) for error in errors if error.file != self.file]
        return Findings(own + foreign[:1], [each for each in warnings if each.file == self.file])

    def outline(self) -> list[Symbol]:
        return list(_symbols(self.file, self._module.name, self._items))

    def definitions_at(self, line: int, column: int) -> list[tuple[str, tree.Span]]:
        """The first rule of each definition that a name may mean, or the start of a module."""
        mention = self._mention_at(line, column)
        if mention is None:
            return []
        if symbols := self._meant_by(mention):
            return [(symbol.file, symbol.rules[0].head.span) for symbol in symbols]
        files = [f for f, each in self._draft.modules_by_file.items() if each.name == mention.name]
        return [(file, tree.Span(1, 1, 1, 1)) for file in files[:1]]

    def entries_at(self, line: int, column: int) -> list[Entry]:
        mention = self._mention_at(line, column)
        if mention is None:
            return []
        own = [symbol for symbol in self._meant_by(mention) if not is_library(symbol.file)]
        named = [e for e in self._library_entries(mention.module) if e.name == mention.name]
        fitting = [entry for entry in named if entry.arity == mention.arity]
        if own and (own[0].name.arity == mention.arity or not fitting):
            return [*fitting, *map(self._entry, own)]  # a built-in hides a definition
        return fitting or named

    def choices_at(self, line: int, column: int) -> list[Choice]:
        """What may stand there, with the first letter that is typed. The editor narrows it down."""
        before = "".join(self._lines[self.file][line - 1 : line])[: column - 1]
        found = _BEING_TYPED.search(before)
        assert found
        module, initial = found[1] if found[1] in self._modules_in_reach else None, found[2][:1]
        if initial.isupper() or initial == "_":
            return [Choice(name, "Variable") for name in self._variables_near(line, found[2])]
        own = [symbol for name in self._visible_modules(module) for symbol in self._own(name)]
        described = [self._entry(s) for s in own if s.name.name.startswith(initial)]
        described += [e for e in self._library_entries(module) if e.name.isidentifier()]
        choices = [Choice(entry.name, "Function", entry) for entry in described]
        if module is None:
            choices += [Choice(word, "Keyword") for word in sorted(KEYWORDS)]
            modules = {*self._module.imports, *(entry.module for entry in _library())}
            choices += [Choice(name, "Module") for name in sorted(modules)]
        return [choice for choice in choices if choice.label.startswith(initial)]

    def _at_import(self, error: SourceError) -> SourceError:
        name = os.path.basename(error.file)
        declarations = [item for item in self._items if isinstance(item, tree.Declaration)]
        spans = [each.span for each in declarations if name in (each.name, f"{each.name}.pi")]
        message = f"{name}:{error.line}: {error.message}"
        return SourceError(message, self.file, *(spans[0][:2] if spans else (1, 1)))

    def _mention_at(self, line: int, column: int) -> Mention | None:
        lines = self._lines[self.file]
        offset = sum(map(len, lines[: line - 1])) + line - 1 + column - 1
        for start, kind, word in tokens(self.text):
            if start > offset:
                break
            is_name = kind in ("Name", "Name.Function", "String.Symbol") or "Operator" in kind
            if is_name and offset < start + len(word) + word.isidentifier():
                column -= offset - start
                found = _BEING_TYPED.search(lines[line - 1][: max(column - 1, 0)])
                module = found[1] if found and found[1] in self._modules_in_reach else None
                return Mention(word.strip("'"), module, self._arity_at(line, column))
        return None

    def _arity_at(self, line: int, column: int) -> int | None:
        rules = [item for item in self._items if isinstance(item, tree.Rule)]
        for rule in [each for each in rules if each.span.line <= line <= each.span.end_line]:
            for node in walk([rule.head, rule.result, rule.condition, rule.body]):
                if isinstance(node, tree.Compound) and node.span[:2] == (line, column):
                    is_infix = node.args and node.args[0].span[:2] == (line, column)
                    if not is_infix:
                        return len(node.args)
                if isinstance(node, tree.Dot) and node.receiver.span[2:] == (line, column - 1):
                    return len(dotted_call(node)[1])
        return None

    def _variables_near(self, line: int, typed: str) -> list[str]:
        """Those after the last rule that is complete, as the one being typed seldom parses."""
        words = list(tokens("\n".join(self._lines[self.file][:line])))
        blanks = [n for n, (_, kind, _) in enumerate(words) if kind == "Text.Whitespace"]
        first = max([n for n in blanks if n and words[n - 1][2] == "."], default=0)
        names = {word for _, kind, word in words[first:] if kind == "Name.Variable"}
        return sorted(names - {typed, "_"})

    @cached_property
    def _modules_in_reach(self) -> set[str]:
        return {*self._draft.modules, "bp"}

    def _visible_modules(self, qualifier: str | None) -> list[str]:
        """In the order that the compiler looks in them."""
        if qualifier:
            return [qualifier]
        modules = [*DEFAULT_MODULES, self._module.name, *self._module.imports, GLOBAL]
        return list(dict.fromkeys(modules))

    def _own(self, module: str) -> list[Symbol]:
        """What this file can call of one of the user's modules."""
        return [
            symbol
            for file, owner in self._draft.modules_by_file.items()
            if owner.name == module and file in self._draft.parses
            for symbol in _symbols(file, module, self._draft.parses[file].items)
            if not symbol.is_private or module in (self._module.name, GLOBAL)
        ]

    def _named(self, name: str, module_name: str) -> list[Symbol]:
        module = self._draft.modules.get(module_name)
        if not (module and module.is_library):
            return [symbol for symbol in self._own(module_name) if symbol.name.name == name]
        public = [d for n, d in module.definitions.items() if n.name == name and not d.is_private]
        return [Symbol(each.name, module_name, each.file, each.rules, False) for each in public]

    def _meant_by(self, mention: Mention) -> list[Symbol]:
        modules = self._visible_modules(mention.module)
        named = [symbol for module in modules for symbol in self._named(mention.name, module)]
        fitting = [symbol for symbol in named if symbol.name.arity == mention.arity]
        return [symbol for symbol in fitting if symbol.module == fitting[0].module] or named

    def _library_entries(self, qualifier: str | None) -> list[Entry]:
        modules = set(self._visible_modules(qualifier))
        if modules & SOLVER_MODULES:
            modules.add("cp")  # the reference lists under it what the solvers share
        return [entry for entry in _library() if entry.module in modules]

    def _entry(self, symbol: Symbol) -> Entry:
        return entry_for(symbol.rules[0], symbol.module, self.lines_of(symbol.file))


def _symbols(file: str, module: str, items: list[tree.Item]) -> Iterator[Symbol]:
    found: dict[Name, Symbol] = {}
    is_private = False
    for item in items:
        if isinstance(item, tree.Directive):
            is_private |= item.keyword == "private"
        elif isinstance(item, tree.Rule):
            added = 2 if item.arrow == "-->" else 0  # a grammar rule's input, and what it leaves
            name = Name(item.head.name, len(head_arguments(item)) + added, item.result is not None)
            found.setdefault(name, Symbol(name, module, file, [], is_private)).rules.append(item)
            is_private = False
    return iter(found.values())
