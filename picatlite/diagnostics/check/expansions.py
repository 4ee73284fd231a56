"""Keeps expanded definitions from one check to the next, as an edit leaves most as they were."""

from typing import NamedTuple

from picatlite.compiler.core.clauses import Callee, Procedure, Reference
from picatlite.compiler.core.modules import Definition, Module
from picatlite.compiler.core.program import Program, closure_prefix
from picatlite.compiler.expansion.definitions import expand_definition


class _Expansion(NamedTuple):
    definition: Definition
    callee: Callee
    closures: dict[str, Procedure]


class Expansions:
    """An expansion depends only on its own rules, and on which names each module can see."""

    def __init__(self) -> None:
        self._names: object = None
        self._kept: dict[Reference, _Expansion] = {}

    def program_of(self, modules: dict[str, Module]) -> Program:
        """It is for checking, and cannot be compiled further."""
        names = [
            (each.name, each.imports, {name: d.is_private for name, d in each.definitions.items()})
            for each in modules.values()
        ]
        if names != self._names:
            self._names, self._kept = names, {}
        return Program(modules, self._expanded, traces=False)

    def _expanded(self, program: Program, module: Module, definition: Definition) -> Callee:
        reference = Reference(module.name, definition.name)
        kept = self._kept.get(reference)
        if kept is None or not _is_same(kept.definition, definition):
            callee = expand_definition(program, module, definition, lambda _, clause, __: clause)
            prefix = closure_prefix(module, definition.name)
            own = {label: c for label, c in program.closures.items() if label.startswith(prefix)}
            kept = self._kept[reference] = _Expansion(definition, callee, own)
        program.closures.update(kept.closures)
        return kept.callee


def _is_same(old: Definition, new: Definition) -> bool:
    """The parser gives the very same tree for a rule that has neither changed nor moved."""
    has_same_rules = list(map(id, old.rules)) == list(map(id, new.rules))
    return has_same_rules and old.table_modes == new.table_modes
