"""Completes the names of the program and the library, and file names in `cl` and `load`."""

import glob
import os
import re
from collections.abc import Iterator
from functools import cache

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from picatlite.compiler.core.program import GLOBAL
from picatlite.driver.loader import Loader
from picatlite.reference import entries
from picatlite.syntax.highlighting import KEYWORDS, tokens
from picatlite.syntax.source_error import SourceError

_FILE = re.compile(r"""\b(?:cl|load|compile)\(\s*["']([^"']*)\Z""")


class NameCompleter(Completer):
    def __init__(self, loader: Loader) -> None:
        self.loader = loader

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        if file := _FILE.search(text):
            typed, choices = file[1], _files(file[1])
        else:
            *_, (_, kind, typed) = [(0, "", ""), *tokens(text)]
            is_word = typed.isidentifier() and kind != "Name.Variable"
            choices = _library_names() | self._program_names() if is_word else {}
        for choice in sorted(choices):
            if choice.startswith(typed):
                yield Completion(choice, -len(typed), display_meta=choices[choice])

    def _program_names(self) -> dict[str, str]:
        try:
            modules = self.loader.builder.program.modules.values()
        except SourceError:  # an imported file now has an error, which the next query reports
            return {}
        names = dict.fromkeys(self.loader.module_names(), "module")
        for module in modules:
            for name, definition in () if module.is_library else module.definitions.items():
                if not definition.is_private or module.name == GLOBAL:
                    names[name.name] = f"{name} in {os.path.basename(definition.file)}"
        return names


@cache
def _library_names() -> dict[str, str]:
    names = {entry.module: "module" for entry in entries()}
    names |= {entry.name: entry.signature for entry in reversed(entries())}
    return names | dict.fromkeys(KEYWORDS, "")


def _files(start: str) -> dict[str, str]:
    paths = glob.glob(f"{glob.escape(start)}*")
    folders = {f"{path}/": "" for path in paths if os.path.isdir(path)}
    return folders | {path: "" for path in paths if path.endswith(".pi")}
