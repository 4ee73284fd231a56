"""`--check`: the slips that can be found without running a program."""

import glob
import os
from collections.abc import Iterator
from typing import NamedTuple

from picatlite.compiler.core.clauses import Reference
from picatlite.compiler.core.modules import Definition, Module, located
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.check.calls import CallChecker
from picatlite.diagnostics.check.draft import Draft
from picatlite.diagnostics.check.expansions import Expansions
from picatlite.diagnostics.check.quoted_calls import QuoteChecker
from picatlite.diagnostics.check.singletons import singleton_variables
from picatlite.diagnostics.check.unreachable import unreachable_rules
from picatlite.diagnostics.errors.entry_points import ignored_by_planner
from picatlite.diagnostics.excerpts import is_library, shown_name
from picatlite.diagnostics.outline import Outline
from picatlite.driver.loader import Loader
from picatlite.syntax.source_error import SourceError


class Findings(NamedTuple):
    """A program with errors gets no warnings, as they might only be consequences."""

    errors: list[SourceError]
    warnings: list[SourceError]


def files_named(name: str) -> list[str]:
    """The files under a folder, but for hidden ones. Any other name is taken for a file's."""
    if not os.path.isdir(name) or os.path.isfile(f"{name}.pi"):
        return [name]
    files = sorted(glob.glob(os.path.join(glob.escape(name), "**", "*.pi"), recursive=True))
    if not files:
        raise SourceError("this folder has no .pi file", name)
    return files


def check_file(name: str, loader: Loader) -> Findings:
    """For a file and its own modules."""
    try:
        file = os.path.abspath(loader.open_file(name))
    except SourceError as unreadable:
        return Findings([unreadable], [])
    if not is_library(file):
        return findings_in(Draft(loader.roots, loader.search_path), Expansions())
    module = shown_name(file).removesuffix(".pi").partition("/")[0]
    loader.roots = {"<library>": f"import {module}.".encode()}
    program = loader.builder.program
    return Findings([], _warnings_in([program.modules[module]], Outline(program)))


def findings_in(draft: Draft, expansions: Expansions, only: Module | None = None) -> Findings:
    """With `only`, it is spared the search for warnings in the other modules."""
    if draft.errors:
        return Findings(draft.errors, [])
    outline = Outline(expansions.program_of(draft.modules))
    if errors := list(_expansion_errors(outline)):
        return Findings(errors, [])
    warnings = [*draft.warnings, *ignored_by_planner(outline)]
    return Findings([], warnings + _warnings_in([only] if only else outline.user_modules, outline))


def _expansion_errors(outline: Outline) -> Iterator[SourceError]:
    for module in outline.user_modules:
        for name in module.definitions:
            try:
                outline.program.expanded(Reference(module.name, name))
            except SourceError as error:
                yield error


def warnings(loader: Loader) -> list[SourceError]:
    outline = Outline(loader.builder.program)
    return loader.warnings + _warnings_in(outline.user_modules, outline)


def _warnings_in(modules: list[Module], outline: Outline) -> list[SourceError]:
    found: list[SourceError] = []
    calls, quotes = CallChecker(outline), QuoteChecker(outline)
    for module in modules:
        found += calls.broken_calls(module)
        for definition in module.definitions.values():
            found += singleton_variables(definition)
            found += unreachable_rules(definition)
            found += quotes.quoted_calls(definition, module)
            found += _shadowed(definition, module, outline)
    return sorted(found, key=lambda warning: (warning.file, warning.line, warning.column))


def _shadowed(definition: Definition, module: Module, outline: Outline) -> Iterator[SourceError]:
    """Warn if a built-in hides a definition, unless a call `module.name` can still reach it."""
    name = definition.name
    if outline.is_shadowed(name, module) and (module.name == GLOBAL or definition.is_private):
        message = f"calls of {name} reach the built-in of that name, not this definition"
        yield located(message, definition.file, definition.rules[0].span, "Rename it.")
