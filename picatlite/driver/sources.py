"""Finds, reads and parses a program's files, with all that they import and include."""

import os

from picatlite.builtins import abilities
from picatlite.builtins.catalogue import catalogue
from picatlite.compiler.core.modules import Definitions, Module, Modules, located
from picatlite.compiler.core.program import DEFAULT_MODULES, GLOBAL
from picatlite.compiler.core.solvers import NEURAL_NETWORKS, SOLVER_MODULES
from picatlite.driver.parsed_files import ParsedFile, parsed, parsed_library
from picatlite.installation import cache
from picatlite.installation.paths import STDLIB
from picatlite.syntax import tree
from picatlite.syntax.source_error import SourceError

# These names are Picat's own, so a user's file cannot stand in for them.
_RESERVED = frozenset([*DEFAULT_MODULES, "bp", "datetime", "ordset", "os", "planner", "util"])
_RESERVED |= SOLVER_MODULES


class Sources:
    """The modules of a program. A later root's definitions replace an earlier one's."""

    def __init__(
        self, roots: dict[str, bytes], search_path: list[str], solver: str | None = None
    ) -> None:
        self._solver, self.solver_abilities = solver, abilities.NONE
        self.modules = Modules(self._unlisted_library)
        self.modules[GLOBAL] = Module(GLOBAL, is_library=False)
        # Each file that was looked for outside the library, and what was there.
        self.dependencies: dict[str, bytes | None] = {}
        self.warnings: list[SourceError] = []
        self._search_path = search_path
        self._including: list[str] = []
        self._imported: set[str] = set()  # a file that declares no module adds to the global one
        for name in DEFAULT_MODULES:
            self._load_library(name)
        for file, data in roots.items():
            self._load(file, self._parsed(file, data), is_library=False)

    def _load(
        self, file: str, content: ParsedFile, is_library: bool, imported_as: str = ""
    ) -> None:
        declared = [each.name for each in content[0] if each.keyword == "module"]
        name = declared[0] if declared else GLOBAL
        if imported_as and declared not in ([], [imported_as]):
            hint = f"Start the file with `module {imported_as}.`"
            raise SourceError(
                f"this file is imported as {imported_as}, but is not that module", file, 1, 1, hint
            )
        if name in _RESERVED and not is_library:
            raise SourceError(f"{name} is the name of one of Picat's own modules", file, 1, 1)
        if name != GLOBAL:
            self.modules[name] = Module(name, is_library)
        self._add(self.modules[name], file, content)
        # `call` searches the modules in this order: each after those that it imports.
        self.modules[name] = self.modules.pop(name)

    def _add(self, module: Module, file: str, content: ParsedFile) -> Definitions:
        """Add a file's definitions and those of the files it includes, and return them."""
        declarations, definitions = content
        for declaration in declarations:
            if declaration.keyword == "import":
                module.imports.append(declaration.name)
                self._import(declaration, file)
            elif declaration.keyword == "include":
                for name, included in self._include(module, declaration, file).items():
                    if other := definitions.get(name):
                        problem = f"{name} is already defined in {included.file}"
                        raise located(problem, other.file, other.rules[0].span)
                    definitions[name] = included
        module.definitions.update(definitions)
        return definitions

    def _import(self, declaration: tree.Declaration, importer: str) -> None:
        name = declaration.name
        if name in self.modules or name in self._imported or name == NEURAL_NETWORKS:
            return
        self._imported.add(name)
        folders = [os.path.dirname(importer), *self._search_path, ""]
        for folder in [] if name in _RESERVED else dict.fromkeys(folders):
            file = os.path.join(folder, f"{name}.pi")
            if (data := self._read(file)) is not None:
                content = self._parsed(file, data)
                self._load(file, content, is_library=False, imported_as=name)
                return
        if not self._load_library(name):
            from difflib import get_close_matches

            hint = f"Put {name}.pi beside this file, or name its folder with -path or PICATPATH."
            for nearest in get_close_matches(name, _RESERVED, 1, 0.8):
                hint = f"Did you mean {nearest}? If not, p{hint[1:]}"
            raise located(f"there is no module named {name}", importer, declaration.span, hint)

    def _load_library(self, name: str) -> bool:
        file = os.path.join(STDLIB, f"{name}.pi")
        if name in SOLVER_MODULES:
            self._load_solver(name)
        elif os.path.isfile(file):
            self._load(file, self._parsed_library(file), is_library=True)
        elif name in catalogue(with_optional=False).modules:
            self.modules[name] = Module(name, is_library=True)
        return name in self.modules

    def _load_solver(self, name: str) -> None:
        """The module keeps its name, and what only it has, whichever solver was asked for."""
        solver = self._solver or name
        module = self.modules[name] = self._with_library(Module(name, is_library=True), solver)
        if name == "sat" != solver:
            self._with_library(module, os.path.join("constraints", "bit_vectors"))
        self.solver_abilities |= abilities.NONE if solver == "cp" else abilities.RECORD_CONSTRAINTS
        self.solver_abilities |= abilities.USE_REALS if name == solver == "mip" else abilities.NONE

    def _unlisted_library(self, name: str) -> Module:
        return self._with_library(Module(name, is_library=True), name)

    def _with_library(self, module: Module, name: str) -> Module:
        file = os.path.join(STDLIB, f"{name}.pi")
        self._add(module, file, self._parsed_library(file))
        return module

    def _include(self, module: Module, declaration: tree.Declaration, includer: str) -> Definitions:
        file = os.path.join(os.path.dirname(includer), declaration.name)
        if module.is_library:
            return self._add(module, file, self._parsed_library(file))
        if not os.path.isfile(file) and not file.endswith(".pi"):
            file += ".pi"
        data = self._read(file)
        if data is None:
            raise located(f"cannot read {file}", includer, declaration.span)
        if os.path.realpath(file) in self._including:
            raise located(f"{file} includes itself", includer, declaration.span)
        self._including.append(os.path.realpath(file))
        definitions = self._add(module, file, self._parsed(file, data))
        self._including.pop()
        return definitions

    def _parsed(self, file: str, data: bytes) -> ParsedFile:
        return parsed(file, data, self.warnings)

    def _parsed_library(self, file: str) -> ParsedFile:
        return parsed_library(file)

    def _read(self, file: str) -> bytes | None:
        data = self.dependencies[file] = cache.file_content(file)
        return data
