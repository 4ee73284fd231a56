"""Checks the definitions that the system calls by name: `main`, and a planning model's.

The user did not write those calls. So where one finds nothing, it is the definition that must
change, and the advice is about that.
"""

from collections.abc import Iterator
from typing import NamedTuple

from picatlite.compiler.analysis.resource_guards import is_planner
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import Definition, Module, located
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.outline import Outline, kind_of
from picatlite.diagnostics.spelling import nearest
from picatlite.syntax.source_error import SourceError


class _EntryPoint(NamedTuple):
    name: Name
    example: str  # the start of a rule
    other_arities: tuple[int, ...] = ()

    def is_defined_in(self, module: Module) -> bool:
        arities = self.name.arity, *self.other_arities
        return any(self.name._replace(arity=arity) in module.definitions for arity in arities)


_MAIN = _EntryPoint(Name("main", 0, False), "main => ...", (1,))
_REQUIRED = (
    _EntryPoint(Name("action", 4, False), "action(State, Next, Action, Cost) ?=> ..."),
    _EntryPoint(Name("final", 1, False), "final(State) => ...", (3,)),
)
_OPTIONAL = (
    _EntryPoint(Name("heuristic", 1, True), "heuristic(State) = Estimate => ..."),
    _EntryPoint(Name("sequence", 2, False), "sequence(Actions, Action) => ..."),
)


def missing_from_model(outline: Outline) -> list[Name]:
    """The definitions that a search needs and the program lacks."""
    main_file = outline.program.modules[GLOBAL]
    return [entry.name for entry in _REQUIRED if not entry.is_defined_in(main_file)]


def model_advice(name: Name, outline: Outline) -> str | None:
    """What to change, if the planner is what needs this name."""
    for entry in _REQUIRED:
        if entry.name == name:
            return _advice(entry, "The planner", outline) or (
                f"The planner calls it: define `{entry.example}` in the main file."
            )
    return None


def main_advice(outline: Outline) -> str | None:
    """What to change, if the program has something that was meant to be `main`."""
    if any(_MAIN.is_defined_in(module) for module in outline.user_modules):
        return None
    return _advice(_MAIN, "The command", outline)


def ignored_by_planner(outline: Outline) -> Iterator[SourceError]:
    """Warn of an optional part of a model that is written so that nothing ever calls it."""
    if not any(map(is_planner, outline.program.modules.values())) or missing_from_model(outline):
        return
    for entry in _OPTIONAL:
        if entry.is_defined_in(outline.program.modules[GLOBAL]):
            continue
        for module, definition in _attempts(entry, outline):
            if not outline.is_used(definition.name.name):
                message = f"the planner ignores {_described(entry, module, definition)}"
                hint = f"It calls only {_wanted(entry, module)}. Write `{entry.example}`"
                yield located(message, definition.file, definition.rules[0].span, hint)
                break  # any others of that name are its helpers


def _advice(entry: _EntryPoint, caller: str, outline: Outline) -> str | None:
    for module, definition in _attempts(entry, outline):
        place = f"{definition.file}:{definition.rules[0].span.line}"
        found = f"{place} defines {_described(entry, module, definition)}"
        if definition.name == entry.name:
            return f"{caller} looks only in files with no `module` line, but {found}."
        return f"{caller} calls it, but {found}. Write `{entry.example}`"
    return None


def _attempts(entry: _EntryPoint, outline: Outline) -> list[tuple[Module, Definition]]:
    """The definitions that may have been meant as an entry point, likeliest first."""
    wanted = entry.name.name
    found = [
        (module, definition)
        for module in outline.user_modules
        for name, definition in module.definitions.items()
        if name.name == wanted
        or (nearest(name.name, own=[wanted]) and not outline.is_used(name.name))
    ]
    return sorted(found, key=lambda pair: (pair[1].name != entry.name, pair[1].name.name != wanted))


def _described(entry: _EntryPoint, module: Module, definition: Definition) -> str:
    if definition.name == entry.name:
        return f"{definition.name} in the module {module.name}"
    return f"the {kind_of(definition.name)} {definition.name}"


def _wanted(entry: _EntryPoint, module: Module) -> str:
    where = "" if module.name == GLOBAL else " of a file with no `module` line"
    return f"the {kind_of(entry.name)} {entry.name}{where}"
