"""A second machine that sees what a program has loaded and stored, and can change none of it."""

import os
from collections.abc import Callable
from copy import copy
from io import StringIO
from typing import Any, NoReturn

from picatlite.builtins import registry
from picatlite.builtins.bp.prolog_database import Globals
from picatlite.builtins.collections.maps import PrebuiltMaps
from picatlite.builtins.io.streams import Streams
from picatlite.builtins.numbers.randomness import Generator
from picatlite.builtins.planner import probes
from picatlite.builtins.planner.domains import OpenProblem
from picatlite.builtins.registry import Builtin
from picatlite.builtins.system.foreign import ForeignFunctions
from picatlite.compiler.core.modules import Definitions, Module
from picatlite.driver.builder import Builder, Compiled
from picatlite.driver.loader import Loader
from picatlite.engine.database import Database
from picatlite.engine.facts import FactBase
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Map, Term, Var, deref, make_list, split_list

# An account must read the same whichever engine ran the search.
_ENGINE = "python"


class _UncachedLoader(Loader):
    """The cache knows a program by its source, which is not what a sandbox runs."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(engine=builder.engine)
        self._builder = builder

    def _compiled(self, request: tuple[object, ...], compile_: Callable[[], Compiled]) -> Compiled:
        return compile_()


class _SpentInput(StringIO):
    """What the program has read from standard input cannot be read again."""

    def read(self, *_: object) -> NoReturn:
        raise probes.Unrepeatable

    readline = read


class Sandbox:
    """`rewrite` gives the definitions that one of the user's modules is to have.

    One that `starts_afresh` is for running the whole program again. It sees nothing that was
    stored, has the original's engine, and may read ordinary files.
    """

    def __init__(
        self,
        original: Loader,
        rewrite: Callable[[Module], Definitions] | None = None,
        starts_afresh: bool = False,
    ) -> None:
        modules = copy(original.builder.program.modules)
        for name, module in modules.items():
            if rewrite and not module.is_library:
                modules[name] = copy(module)
                modules[name].definitions = rewrite(module)
        engine = original.engine if starts_afresh else _ENGINE
        self.loader = _UncachedLoader(original.builder.with_modules(modules, engine))
        self.loader.builder.program.stand_in = _reading_stand_in if starts_afresh else _stand_in
        self.machine = machine = self.loader.machine
        machine.stdin, machine.stdout, machine.stderr = _SpentInput(), StringIO(), StringIO()
        self._maps: dict[Map, Map] = {}
        self._variables: dict[Var, Var] = {}
        machine.part(Streams).open = _open_to_read_again
        if not starts_afresh:
            self._copy_state(original.machine)

    def imported(self, term: Term) -> Term:
        """A copy that shares nothing with the original machine, not even a global map."""
        term = deref(term)
        if type(term) is tuple:
            items, end = split_list(term)
            return make_list([self.imported(item) for item in items], self.imported(end))
        if type(term) is list:
            return [self.imported(part) for part in term]
        if type(term) is Var:
            return self._variables.setdefault(term, Var())
        return self._imported_map(term) if type(term) is Map else term

    def _imported_map(self, original: Map) -> Map:
        if original not in self._maps:
            own = self._maps[original] = copy(original)
            own.entries = original.entries.copy()
            for key, value in own.entries.items():
                # A global or table map may be huge, and its values are never updated in place.
                if original.kind == "map" or type(value) is Map:
                    own.entries[key] = self.imported(value)
        return self._maps[original]

    def _copy_state(self, original: Machine) -> None:
        own = self.machine
        for name, relation in list(original.part(FactBase).relations.items()):
            if relation.rows is not None and not relation.is_written:
                own.part(FactBase).relation(name).replace(list(relation.rows))
        for key, mapping in list(original.part(PrebuiltMaps).by_name.items()):
            own.part(PrebuiltMaps).by_name[key] = self._imported_map(mapping)
        database = original.part(Database)
        for indicator, predicate in list(database.predicates.items()):
            own.part(Database).declare(indicator)
            for clause, _ in database.matching(predicate, indicator[0]):
                own.part(Database).add(indicator, clause.head, clause.body, is_first=False)
        opened = original.part(OpenProblem)
        own.part(OpenProblem).problem, own.part(OpenProblem).ground = opened.problem, opened.ground
        own.part(Globals).values.update(original.part(Globals).values)
        own.part(Generator).words = list(original.part(Generator).words)
        own.part(ForeignFunctions).by_label.update(original.part(ForeignFunctions).by_label)


def _open_to_read_again(path: bytes, mode: str, **options: Any) -> Any:
    """A pipe or a device would give other data, and take it from its next reader."""
    is_special = os.path.exists(path) and not os.path.isfile(path)
    if mode != "r" or is_special or os.path.abspath(path).startswith((b"/dev/", b"/proc/")):
        raise probes.Unrepeatable
    return open(path, mode, **options)


def _reading_stand_in(builtin: Builtin) -> Builtin:
    only_reads = builtin.signature.startswith(("open(", "close(", "read", "peek", "at_end"))
    return builtin if only_reads and builtin.module == "io" else _stand_in(builtin)


def _stand_in(builtin: Builtin) -> Builtin:
    """Output is skipped. Whatever else would reach beyond the sandbox's machine ends the run."""
    if builtin.effect == registry.OUTPUT:
        signature = "$skipped(Args...)"
    elif builtin.effect != registry.IO:
        return builtin
    elif builtin.is_function:
        signature = "$unrepeatable_value(Args...) = Value"
    else:
        signature = "$unrepeatable_goal(Args...)"
    return registry.load(probes.__name__, signature)
