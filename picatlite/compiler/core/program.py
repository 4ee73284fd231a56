"""A set of modules, and the binding of calls to their definitions."""

from __future__ import annotations

from collections.abc import Callable

from picatlite.builtins import abilities
from picatlite.builtins.abilities import Abilities
from picatlite.builtins.bp import prolog_names
from picatlite.builtins.catalogue import catalogue
from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import Callee, Facts, Name, Procedure, Reference
from picatlite.compiler.core.modules import Definition, Module
from picatlite.compiler.core.solvers import SOLVER_MODULES
from picatlite.compiler.core.survey import Survey

GLOBAL = "glb"
DEFAULT_MODULES = ("basic", "math", "io", "sys")

# Picat has none of these, so a program may have its own, in any module. Those come first.
_ADDED_TO_LIBRARY = {
    **dict.fromkeys(["quick_plan", "improving_plan"], "planner"),
    **dict.fromkeys(["load_facts", "goal_holds", "domain_heuristic"], "pddl"),
}


class Program:
    def __init__(
        self,
        modules: dict[str, Module],
        expand: Callable[[Program, Module, Definition], Callee],
        traces: bool,
    ) -> None:
        self.modules, self.traces = modules, traces
        self.survey = Survey(abilities.NONE)
        # Goals that were passed to a meta-predicate, by the name that stands for each.
        self.closures: dict[str, Procedure] = {}
        # Gives the built-in to call in place of another. A sandbox has no use for real output.
        self.stand_in: Callable[[Builtin], Builtin] = lambda builtin: builtin
        self._builtins = catalogue(with_optional=not SOLVER_MODULES.isdisjoint(modules))
        self._expand = expand
        self._expanded: dict[Reference, Callee] = {}
        self._loaded_facts: dict[Name, Facts] = {}
        # The abilities that each expansion has asked about, and the expansion under way.
        self._assumptions: dict[Reference | None, Abilities] = {}
        self._expanding: Reference | None = None

    def can(self, ability: Abilities) -> bool:
        """For an expansion to ask. It is done again if the answer changes."""
        self._assumptions[self._expanding] = self._assumptions.get(self._expanding, 0) | ability
        return self.survey.allows(ability)

    def assume(self, found: Abilities) -> bool:
        """Compile for these abilities from now on. Return whether that outdates an expansion."""
        changed, self.survey = found ^ self.survey.abilities, Survey(found)
        outdated = [each for each, asked in self._assumptions.items() if asked & changed]
        for reference in outdated:
            del self._assumptions[reference]
            if reference:
                self._expanded.pop(reference, None)
        return bool(outdated)

    def resolve(self, name: Name, module: Module) -> Callee | None:
        """Bind a call made in a module. As in Picat, a default module's name wins."""
        own = Reference(module.name, name) if name in module.definitions else None
        if own and module.is_library:
            return own
        return (
            self._first_export(DEFAULT_MODULES, name)
            or own
            or self._first_export([module.name, *module.imports, GLOBAL], name)
        )

    def resolve_anywhere(self, name: Name) -> Callee | None:
        """Bind a name that reaches `call` or `apply` as data."""
        if is_closure(name.name):
            return self._closure(name.name)
        if name.name.startswith(prolog_names.GOAL_PREFIX):
            plain = name.name.removeprefix(prolog_names.GOAL_PREFIX)
            return self.export(prolog_names.MODULE, name._replace(name=plain))
        loaded = [module for module in self.modules if module != GLOBAL]
        return self._first_export([*DEFAULT_MODULES, *loaded, GLOBAL], name)

    def has_name(self, name: Name) -> bool:
        """A quick test that passes each name that `resolve_anywhere` can bind."""
        if name.name.startswith("$") or self._builtins.named(name.name):
            return True
        return any(name in module.definitions for module in self.modules.values())

    def query_module(self) -> Module:
        """Where a query stands: it sees the global module and all that has been loaded."""
        module = Module(GLOBAL, is_library=False)
        module.definitions = self.modules[GLOBAL].definitions
        users = [m.name for m in reversed(self.modules.values()) if not m.is_library]
        module.imports = [*users, *self.modules[GLOBAL].imports, *self.modules]
        return module

    def export(self, module_name: str, name: Name) -> Callee | None:
        module = self.modules.get(module_name)
        if module_name == prolog_names.MODULE:
            if name[:2] in prolog_names.SHARED and not name.is_function:
                return self._first_export(DEFAULT_MODULES, name)
            module = self.modules[module_name]
        definition = module.definitions.get(name) if module else None
        if definition and (module_name == GLOBAL or not definition.is_private):
            return Reference(module_name, name)
        declared_in = "cp" if module_name in SOLVER_MODULES else module_name
        for builtin in self._builtins.named(name.name):
            same_kind = builtin.is_function == name.is_function
            if same_kind and builtin.module == declared_in and builtin.accepts(name.arity):
                return self.stand_in(builtin)
        return None

    def primitive(self, name: str, arity: int) -> Builtin:
        """A built-in that the compiler itself calls."""
        return next(builtin for builtin in self._builtins.named(name) if builtin.accepts(arity))

    def loaded_facts(self, name: Name) -> Facts:
        """Stands for a predicate that has no rules: `cl_facts` may yet define it."""
        if name not in self._loaded_facts:
            self._loaded_facts[name] = Facts(GLOBAL, name, None, is_final=False)
        return self._loaded_facts[name]

    def expanded(self, callee: Callee) -> Procedure | Facts | Builtin:
        while isinstance(callee, Reference):
            if callee not in self._expanded:
                module = self.modules[callee.module]
                outer, self._expanding = self._expanding, callee
                try:
                    definition = module.definitions[callee.name]
                    self._expanded[callee] = self._expand(self, module, definition)
                finally:
                    self._expanding = outer
            callee = self._expanded[callee]
        return callee

    def _first_export(self, modules: list[str] | tuple[str, ...], name: Name) -> Callee | None:
        if name.name in _ADDED_TO_LIBRARY:
            modules = sorted(modules, key=lambda module: module == _ADDED_TO_LIBRARY[name.name])
        for module in modules:
            if callee := self.export(module, name):
                return callee
        return None

    def _closure(self, label: str) -> Procedure | None:
        for module in self.modules.values():
            for name in module.definitions if label.startswith(f"$goal {module.name}.") else ():
                if label.startswith(closure_prefix(module, name)):
                    self.expanded(Reference(module.name, name))
        return self.closures.get(label)


def closure_prefix(module: Module, owner: Name) -> str:
    return f"$goal {module.name}.{owner}{'=' if owner.is_function else ''} "


def is_closure(name: str) -> bool:
    """Whether a term with this name stands for a goal that was passed to a meta-predicate.

    No program can name such a term, and so none can update it.
    """
    return name.startswith("$goal ")
