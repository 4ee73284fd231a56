"""A loaded program on a machine: compiles what is asked of it, through the cache, and runs it.

To start quickly, it imports the compiler only when the cache has no answer.
"""

from __future__ import annotations

import marshal
import os

from picatlite.builtins.abilities import (
    FOLLOW_QUERIES,
    ON_FACTS,
    RECORD_CONSTRAINTS,
    USE_REALS,
    Abilities,
)
from picatlite.engine.limits.watchdog import paused
from picatlite.engine.machine import Machine
from picatlite.engine.native.choice import chosen_engine
from picatlite.engine.unit import Unit
from picatlite.installation import cache
from picatlite.syntax.source_error import SourceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from picatlite.driver.builder import Builder, Compiled
    from picatlite.engine.native.bridge import Bridge
    from picatlite.engine.native.linking import NativeUnit

    AnyUnit = Unit | NativeUnit


class Loader:
    _circumstances = FOLLOW_QUERIES

    def __init__(
        self,
        search_path: Sequence[str] = (),
        optimises: bool = True,
        traces: bool = False,
        engine: str | None = None,
        solver: str | None = None,
    ) -> None:
        """Raises EngineError if there is no such engine. `solver` stands in for those imported."""
        self.wanted_solver = solver
        self._wanted_engine = chosen_engine(engine)
        self.machine = Machine()
        self.machine.loader = self
        self.search_path = [*search_path, *split_path(os.environ.get("PICATPATH", ""))]
        self.optimises, self.traces = optimises, traces
        self.roots: dict[str, bytes] = {}
        self._builder: Builder | None = None
        # What the running query can do. The code that `call` gives it must allow for that.
        self.abilities: Abilities = 0
        self._earlier_on_facts: Abilities = 0
        self._units: dict[object, tuple[AnyUnit, Abilities]] = {}
        self._queries: dict[str, tuple[str, Sequence[str]]] = {}
        self._entries: dict[tuple[str, int, bool], object] = {}
        self._bridge: Bridge | None = None
        self._set_engine_up()

    @property
    def engine(self) -> str:
        """The tracer runs on the Python engine, whichever was asked for."""
        return "python" if self.traces else self._wanted_engine

    @property
    def solver(self) -> str:
        if self.abilities & USE_REALS:
            return "mip"
        return "sat" if self.abilities & RECORD_CONSTRAINTS else "cp"

    def open_file(self, name: str) -> str:
        """Make a file the program without parsing it yet, as a cached run never needs to."""
        file, data = self._find(name)
        self.roots = {file: data}
        return file

    def load_file(self, name: str) -> None:
        """Add a file to the program, or replace it. If it has an error, nothing changes."""
        self.adopt(self._roots_with(*self._find(name)))

    def load_text(self, text: str, name: str) -> None:
        self.adopt(self._roots_with(name, text.encode(errors="surrogateescape")))

    def adopt(self, roots: dict[str, bytes]) -> None:
        """Make these files the program. If they have an error, nothing changes."""
        from picatlite.engine.facts import FactBase
        from picatlite.engine.tabling.tables import Tables

        builder = self._new_builder(roots)
        builder.expand_all()
        self.roots = roots
        self._drop_code(builder)
        self.machine.part(Tables).discard()
        self.machine.part(FactBase).forget(builder.defines)

    def check_file(self, name: str) -> None:
        self._new_builder(dict([self._find(name)])).expand_all()

    def set_tracing(self, traces: bool) -> None:
        self.traces = traces
        self._drop_code(None)
        self._set_engine_up()

    def module_names(self) -> list[str]:
        return self.builder.module_names()

    @property
    def builder(self) -> Builder:
        if self._builder is None:
            self._builder = self._new_builder(self.roots)
        return self._builder

    @property
    def warnings(self) -> list[SourceError]:
        """The slips that the parser let pass. A program that has any is never cached."""
        return self._builder.warnings if self._builder else []

    def query(
        self, goal: str, inputs: Sequence[str] = (), wants_one: bool = False, within: Abilities = 0
    ) -> AnyUnit:
        """Code for a goal. It takes a term for each of `inputs`, and gives the other variables.

        `within` is what the query can do that waits for this one, if one does.
        """
        request = ("query", goal, tuple(inputs), wants_one)
        tag = cache.digest(repr(request[1:3]).encode(errors="backslashreplace"))
        self._queries[tag] = goal, inputs
        given = self._left_by_earlier_queries() | within
        return self._unit(request, given, lambda: self.builder.query(goal, inputs, wants_one, tag))

    def main(self, has_arguments: bool) -> AnyUnit:
        """Code for `main/0` or `main/1`, which takes the list of arguments."""
        request, given = ("main", has_arguments), self._left_by_earlier_queries()
        return self._unit(request, given, lambda: self.builder.main(has_arguments))

    def entry(self, name: str, arity: int, is_function: bool) -> object:
        key = name, arity, is_function
        if key not in self._entries:
            unit = self._unit(
                ("call", *key),
                self.abilities,
                lambda: self.builder.called_by_name(*key, self._queries),
            )
            self._entries[key] = unit.entry
        return self._entries[key]

    def run_with(self, abilities: Abilities) -> None:
        """Get ready to run a query that can do this much. Asking for a query's code does so too."""
        self._earlier_on_facts |= abilities & ON_FACTS
        if abilities != self.abilities:
            self.abilities = abilities
            self._forget_entries()

    def _left_by_earlier_queries(self) -> Abilities:
        if not self._earlier_on_facts:
            return self._circumstances
        from picatlite.engine.facts import FactBase

        has_loaded = self.machine.part(FactBase).has_loaded
        return self._circumstances | (self._earlier_on_facts if has_loaded else 0)

    def _unit(
        self, request: tuple[object, ...], given: Abilities, compile_: Callable[[], Compiled]
    ) -> AnyUnit:
        def compile_as_given() -> Compiled:
            self.builder.compiler.given = given
            return compile_()

        request = (*request, given)
        if request not in self._units:
            with paused():  # a limit must not count the compiler's time, nor strike inside it
                image, outputs, abilities = self._compiled(request, compile_as_given)
                self._units[request] = self._loaded(image, outputs), abilities
        unit, abilities = self._units[request]
        self.run_with(abilities)
        return unit

    def _set_engine_up(self) -> None:
        if self.engine == "native" and not self._bridge:
            from picatlite.builtins.registry import with_context
            from picatlite.engine.native.bridge import Bridge

            self._bridge = Bridge(self.machine, with_context)
            self.machine.switch_engine(self._bridge.twin_of)
        elif self.engine == "python" and self._bridge:
            self._bridge = None
            self.machine.switch_engine(None)

    def _loaded(self, image: tuple[object, ...], outputs: list[str]) -> AnyUnit:
        if not self._bridge:
            return Unit(self.machine, image, outputs)
        from picatlite.engine.native.linking import NativeUnit

        return NativeUnit(self._bridge, image, outputs)

    def _compiled(self, request: tuple[object, ...], compile_: Callable[[], Compiled]) -> Compiled:
        setting = (
            self.search_path,
            self.optimises,
            self.traces,
            self.engine,
            self.wanted_solver,
            request,
        )
        digests = [(file, cache.digest(data)) for file, data in self.roots.items()]
        name = repr((digests, setting))
        compiled = self._cached(name)
        if compiled is None:
            compiled = compile_()
            if not self.warnings:
                cache.write(name, marshal.dumps((self.roots, self.builder.dependencies, compiled)))
        return compiled

    def _cached(self, name: str) -> Compiled | None:
        stored = cache.read(name)
        if stored is None:
            return None
        compiled: Compiled
        roots, dependencies, compiled = marshal.loads(stored)
        # Once the program has been read, it is what was read, whatever the files hold now.
        read = self._builder.dependencies.get if self._builder else cache.file_content
        is_current = all(read(file) == data for file, data in dependencies.items())
        return compiled if roots == self.roots and is_current else None

    def _find(self, name: str) -> tuple[str, bytes]:
        files = [name] if name.endswith(".pi") else [f"{name}.pi", name]
        for folder in ["", *self.search_path]:
            for file in [os.path.join(folder, file) for file in files]:
                try:
                    with open(file, "rb") as source:
                        return file, source.read()
                except (FileNotFoundError, NotADirectoryError, ValueError):
                    continue
                except OSError as problem:
                    raise SourceError(f"cannot read it: {problem.strerror}", file) from None
        raise SourceError("no such file", files[0])

    def _roots_with(self, file: str, data: bytes) -> dict[str, bytes]:
        same = os.path.realpath(file)
        others = {f: old for f, old in self.roots.items() if os.path.realpath(f) != same}
        return {**others, file: data}

    def _drop_code(self, builder: Builder | None) -> None:
        self._builder = builder
        self._units.clear()
        self._forget_entries()

    def _forget_entries(self) -> None:
        self._entries.clear()
        if self._bridge:
            self._bridge.entries.clear()

    def _new_builder(self, roots: dict[str, bytes]) -> Builder:
        from picatlite.driver.builder import Builder

        optimises = self.optimises and not self.traces
        return Builder(
            roots, self.search_path, optimises, self.traces, self.engine, self.wanted_solver
        )


def split_path(folders: str) -> list[str]:
    """Picat separates folders with `;`. The system's own separator works too."""
    return [folder for folder in folders.replace(os.pathsep, ";").split(";") if folder]
