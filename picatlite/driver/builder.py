"""Compiles entries into a program, from its sources to what an engine loads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from picatlite.builtins.abilities import Abilities
from picatlite.compiler.core.clauses import Name, Reference
from picatlite.compiler.core.modules import Module
from picatlite.compiler.core.program import GLOBAL, is_closure
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.routines import Bundle
from picatlite.compiler.pipeline import Compiler
from picatlite.driver.sources import Sources
from picatlite.engine.unit import CODE_FILE
from picatlite.syntax.parser import parse_goal
from picatlite.syntax.source_error import GOAL_FILE, SourceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What an engine loads, as data that `marshal` can write, the names of the entry's outputs, and
# what its run may do.
Compiled = tuple[tuple["Any", ...], list[str], Abilities]


class Builder:
    def __init__(
        self,
        roots: dict[str, bytes],
        search_path: list[str],
        optimises: bool,
        traces: bool,
        engine: str = "python",
        solver: str | None = None,
    ) -> None:
        self.engine = engine
        sources = Sources(roots, search_path, solver)
        self._solver_abilities = sources.solver_abilities
        self._roots, self.dependencies = roots, sources.dependencies
        self.warnings = sources.warnings
        self.compiler = Compiler(sources.modules, optimises, traces)
        self.program = self.compiler.program

    def with_modules(self, modules: dict[str, Module], engine: str) -> Builder:
        """A builder for an altered copy of the program."""
        from copy import copy

        other = copy(self)
        other.engine, other.compiler = engine, Compiler(modules, optimises=True, traces=False)
        other.program = other.compiler.program
        return other

    def expand_all(self) -> None:
        """Find the errors in definitions that nothing has called yet."""
        for module in self.program.modules.values():
            for name in () if module.is_library else module.definitions:
                self.program.expanded(Reference(module.name, name))

    def module_names(self) -> list[str]:
        return [name for name in self.program.modules if name != GLOBAL]

    def defines(self, module: str, name: str, arity: int, is_function: bool) -> bool:
        found = self.program.modules.get(module)
        return found is not None and Name(name, arity, is_function) in found.definitions

    def query(self, goal: str, inputs: Sequence[str], wants_one: bool, tag: str) -> Compiled:
        return self._compiled(*self.lowered_query(goal, inputs, wants_one, tag))

    def main(self, has_arguments: bool) -> Compiled:
        return self._compiled(self.lowered_main(has_arguments), [])

    def called_by_name(
        self,
        name: str,
        arity: int,
        is_function: bool,
        queries: Mapping[str, tuple[str, Sequence[str]]],
    ) -> Compiled:
        """The name may stand for an inner goal of one of `queries`, whose code was cached."""
        for tag, (goal, inputs) in queries.items() if is_closure(name) else ():
            if tag in name:
                self.compiler.query(parse_goal(goal, GOAL_FILE), inputs, tag)
        procedure = self.compiler.called_by_name(Name(name, arity, is_function))
        modes = [kinds.ANY] * len(procedure.parameters)
        return self._compiled(self.compiler.lowered(procedure, modes, wants_one=False), [])

    def lowered_query(
        self, goal: str, inputs: Sequence[str], wants_one: bool, tag: str = ""
    ) -> tuple[Bundle, list[str]]:
        procedure, outputs = self.compiler.query(parse_goal(goal, GOAL_FILE), inputs, tag)
        modes = [kinds.ANY] * len(inputs)
        return self.compiler.lowered(procedure, [*modes, None], wants_one), outputs

    def lowered_main(self, has_arguments: bool) -> Bundle:
        """With no arguments, `main/1` runs if there is no `main/0`."""
        module = self.program.query_module()
        for arity in (1,) if has_arguments else (0, 1):
            if callee := self.program.resolve(Name("main", arity, False), module):
                procedure = self.compiler.main(callee, arity)
                return self.compiler.lowered(procedure, [kinds.NONVAR], wants_one=True)
        hint = "Define main(Args) to take arguments." if has_arguments else "Name a goal with -g."
        wanted = f"main/{int(has_arguments)}"
        raise SourceError(f"{wanted} is not defined", next(iter(self._roots), ""), hint=hint)

    def _compiled(self, bundle: Bundle, outputs: list[str]) -> Compiled:
        abilities = self.program.survey.abilities | self._solver_abilities
        # Only the back end that is needed is imported.
        if self.engine == "native":
            from picatlite.compiler.backends.native.assembling import Assembler

            return Assembler(bundle).image(), outputs, abilities
        from picatlite.compiler.backends.python.units import write_unit

        unit = write_unit(bundle)
        code = compile(unit.source, CODE_FILE, "exec", dont_inherit=True)
        sites = [tuple(site) for site in unit.sites]
        return (code, bundle.entry.is_nondeterministic, sites, unit.line_sites), outputs, abilities
