"""`--check`: the slips that can be found without running a program."""

import os
from collections.abc import Iterator

from picatlite.compiler.core.modules import Definition, Module, located
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.check.calls import CallChecker
from picatlite.diagnostics.check.singletons import singleton_variables
from picatlite.diagnostics.check.unreachable import unreachable_rules
from picatlite.diagnostics.excerpts import is_library, shown_name
from picatlite.diagnostics.outline import Outline
from picatlite.driver.loader import Loader
from picatlite.syntax.source_error import SourceError


def check_file(name: str, loader: Loader) -> list[SourceError]:
    """The warnings for a file and its own modules. Raises `SourceError` if it does not compile."""
    file = os.path.abspath(loader.open_file(name))
    if not is_library(file):
        return warnings(loader)
    module = shown_name(file).removesuffix(".pi").partition("/")[0]
    loader.roots = {"<library>": f"import {module}.".encode()}
    program = loader.builder.program
    return _warnings_in([program.modules[module]], Outline(program))


def warnings(loader: Loader) -> list[SourceError]:
    outline = Outline(loader.builder.program)
    return loader.warnings + _warnings_in(outline.user_modules, outline)


def _warnings_in(modules: list[Module], outline: Outline) -> list[SourceError]:
    found: list[SourceError] = []
    calls = CallChecker(outline)
    for module in modules:
        found += calls.broken_calls(module)
        for definition in module.definitions.values():
            found += singleton_variables(definition)
            found += unreachable_rules(definition)
            found += _shadowed(definition, module, outline)
    return sorted(found, key=lambda warning: (warning.file, warning.line, warning.column))


def _shadowed(definition: Definition, module: Module, outline: Outline) -> Iterator[SourceError]:
    """Warn if a built-in hides a definition, unless a call `module.name` can still reach it."""
    name = definition.name
    if outline.is_shadowed(name, module) and (module.name == GLOBAL or definition.is_private):
        message = f"calls of {name} reach the built-in of that name, not this definition"
        yield located(message, definition.file, definition.rules[0].span, "Rename it.")
