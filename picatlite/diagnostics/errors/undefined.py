"""Explains a call that has no definition."""

import os
from collections.abc import Iterable
from functools import cache, cached_property
from typing import NamedTuple

from picatlite.builtins.abilities import LOAD_FACTS
from picatlite.builtins.registry import all_builtins
from picatlite.compiler.analysis.resource_guards import is_planner
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import Module
from picatlite.compiler.core.program import DEFAULT_MODULES, GLOBAL, Program
from picatlite.compiler.core.solvers import SOLVER_MODULES
from picatlite.diagnostics.errors.entry_points import model_advice
from picatlite.diagnostics.errors.other_languages import equivalent_of
from picatlite.diagnostics.outline import Outline, kind_of
from picatlite.diagnostics.spelling import nearest
from picatlite.driver.builder import Builder
from picatlite.engine.sites import Site
from picatlite.installation.paths import STDLIB
from picatlite.syntax import tree
from picatlite.syntax.vocabulary import ARITHMETIC

# Calls that the compiler expands itself, and that so have no definition to find.
SPECIAL_FORMS = [Name("cond", 3, True)]
_SHORT_NAME = 5
# Operators whose operands cannot have been meant as structures.
_COMPUTING = ARITHMETIC | {"++", "<", ">", "=<", "<=", ">="}


_SOLVERS_WORDS = ("solve", "circuit", "cumulative", "indomain", "notin", "element", "increasing")


class Advice(NamedTuple):
    text: str
    # Whether the call is surely wrong. If not, code that is loaded later may yet define the name.
    is_certain: bool = True


def missing(name: Name) -> str:
    return f"there is no {kind_of(name)} {name}"


class Explainer:
    def __init__(self, outline: Outline) -> None:
        self._outline, self._program = outline, outline.program

    def advice(self, name: Name, site: Site | None) -> Advice:
        outline = self._outline
        found = outline.locate(site) if site else None
        if found and is_planner(found[0]) and (text := model_advice(name, outline)):
            return Advice(text)
        module = outline.module_at(site)
        visible = self._visible(name, module, site)
        as_data = _as_data(name) if self._may_be_data(name, site) else ""
        if text := self._out_of_reach(name, module) or self._inside_foreign_call(name, site):
            return Advice(text)
        is_structure = name.is_function and name[:2] in outline.structures
        if not is_structure and name.name not in self._own_names:
            if not self._unimported(name) and (text := equivalent_of(name)):
                return Advice(text, is_certain=False)
        if text := self._misused(name, visible, as_data):
            return Advice(text)
        if is_structure:
            return Advice(f"A term built without $ is a function call: write ${_call(name)}.")
        if text := self._unimported(name):
            return Advice(text)
        if text := _wrong_arity(name, visible):
            return Advice(f"{text} {as_data}".rstrip())
        if text := self._misspelt(name, visible):
            return Advice(f"{text} {as_data}".rstrip(), is_certain=False)
        return Advice(self._last_resort(name, bool(as_data)), is_certain=False)

    def _last_resort(self, name: Name, may_be_data: bool) -> str:
        if may_be_data:
            return f"Define it, or write ${_call(name)} if it is data: without $, a term is a call."
        if not name.is_function and self._outline.can(LOAD_FACTS):
            return "No cl_facts has given it a fact."
        return "" if self._own_names else "No program is loaded."

    @cached_property
    def _own_names(self) -> set[str]:
        return {name.name for module in self._outline.user_modules for name in module.definitions}

    def _may_be_data(self, name: Name, site: Site | None) -> bool:
        """Whether a function call could be a structure that lacks its `$`."""
        if not name.is_function or not name.arity:
            return False
        call = self._outline.written_call(name.name, site) if site else None
        if site is None or call is None:
            return True
        outer = self._outline.call_around(call, site)
        return not isinstance(call, tree.Dot) and not (outer and outer.name in _COMPUTING)

    def _inside_foreign_call(self, name: Name, site: Site | None) -> str | None:
        """Arguments are evaluated first, so `forall(member(X, L), ...)` stops at `member`."""
        call = self._outline.written_call(name.name, site) if site and name.is_function else None
        outer = self._outline.call_around(call, site) if call and site else None
        if outer is None or outer.name == "in" or outer.name in self._own_names:
            return None
        outer_name = Name(outer.name, len(outer.args), is_function=False)
        module = self._outline.module_at(site)
        for kind in (False, True):
            if self._program.resolve(outer_name._replace(is_function=kind), module):
                return None
        text = equivalent_of(outer_name)
        return text and f"It is an argument of {outer_name}, which Picat lacks. {text}"

    def _misspelt(self, name: Name, visible: list[Name]) -> str | None:
        """A near name that could stand in this call, or failing that one that differs in shape."""
        fitting = [other for other in visible if other[1:] == name[1:]]
        # A wrong name and a wrong shape at once is two slips, so it takes more evidence.
        others = [
            other
            for other in sorted(visible, key=lambda other: abs(other.arity - name.arity))
            if other.name in self._own_names or len(other.name) > _SHORT_NAME
        ]
        for names in (fitting, others):
            own = [other.name for other in names if other.name in self._own_names]
            if match := nearest(name.name, own, [other.name for other in names]):
                other = next(other for other in names if other.name == match)
                kind = f"the {kind_of(other)} " if other.is_function != name.is_function else ""
                return f"Did you mean {kind}{other}?"
        return None

    def _visible(self, name: Name, module: Module, site: Site | None) -> list[Name]:
        """All that this call could have named."""
        match self._outline.written_call(name.name, site) if site else None:
            case tree.Dot(tree.Atom(qualifier)) if qualifier in self._program.modules:
                return _exports(self._program, [qualifier])
        modules = [*DEFAULT_MODULES, *module.imports, GLOBAL]
        return [*module.definitions, *_exports(self._program, modules), *SPECIAL_FORMS]

    def _out_of_reach(self, name: Name, caller: Module) -> str | None:
        for module in self._outline.user_modules:
            definition = module.definitions.get(name)
            if definition and definition.is_private and module is caller:
                return "It is private, so it cannot be called through its name as data."
            if definition and definition.is_private:
                return f"It is private to the module {module.name}."
        return None

    def _misused(self, name: Name, visible: list[Name], as_data: str) -> str | None:
        """A function called as a predicate, or the reverse."""
        other = name._replace(is_function=not name.is_function)
        if other in visible and name.is_function:
            problem = "It is a predicate, called here as a function, and has no value."
            if name.name in self._own_names:
                problem += f" A function's rule starts `{_call(name)} = Value`."
            return f"{problem} {as_data}".rstrip()
        if other in visible and not name.name.isidentifier():
            return (
                f"{name.name} computes a value, and a value is not a goal: write X = ... to use it."
            )
        if other in visible:
            return f"It is a function, called here as a predicate: write X = {_call(name)}."
        if name.is_function and name[:2] in self._outline.structures:
            return None
        # Prolog's habit of passing the result as a last argument, or the reverse.
        other = other._replace(arity=name.arity + (1 if name.is_function else -1))
        if other not in visible or _wrong_arity(name, visible):
            return None
        if name.is_function:
            return f"{other} is a predicate: call it as a goal, with one more argument."
        return f"{other} is a function: write X = {_call(other)}."

    def _unimported(self, name: Name) -> str | None:
        for program in (self._program, _library()):
            for module in program.modules:
                if program.export(module, name):
                    if module == GLOBAL or module in DEFAULT_MODULES:
                        return "Call it without the name of a module."
                    if module in SOLVER_MODULES:
                        return _from_solver(name, module)
                    return f"It is in the module {module}: add `import {module}.`"
        return None


@cache
def _library() -> Program:
    """A program that imports every module that picatlite has."""
    modules = {file.removesuffix(".pi") for file in os.listdir(STDLIB) if file.endswith(".pi")}
    modules |= {builtin.module for family in all_builtins().values() for builtin in family}
    source = f"import {', '.join(sorted(modules - {'bp'}))}."
    return Builder({"<library>": source.encode()}, [], optimises=False, traces=False).program


def _exports(program: Program, modules: list[str]) -> list[Name]:
    names = [
        Name(builtin.name, len(builtin.parameters) - builtin.is_variadic, builtin.is_function)
        for family in all_builtins().values()
        for builtin in family
        if builtin.module in modules
    ]
    for module in program.modules.values():
        if module.name in modules:
            names += [name for name in module.definitions if program.export(module.name, name)]
    return [name for name in names if not name.name.startswith("$")]


def _wrong_arity(name: Name, visible: list[Name]) -> str | None:
    arities = {other.arity for other in visible if other == name._replace(arity=other.arity)}
    if not arities - {name.arity}:
        return None
    counts = _either(map(str, sorted(arities)))
    noun = "argument" if counts == "1" else "arguments"
    return f"{name.name} takes {counts} {noun}, not {name.arity}."


def _from_solver(name: Name, module: str) -> str | None:
    """Plain words such as `path` and `count` are more likely meant as the program's own."""
    if name.name.isalpha() and name.name not in _SOLVERS_WORDS:
        return None
    advice = f"It belongs to the constraint solvers: add `import {module}.`"
    if name.name == "notin":
        return f"{advice} To test a list, write not membchk(X, List)."
    return advice


def _as_data(name: Name) -> str:
    return f"To build a term, write ${_call(name)}."


def _call(name: Name) -> str:
    return f"{name.name}({'...' if name.arity else ''})"


def _either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last
