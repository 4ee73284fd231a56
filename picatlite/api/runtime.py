"""An engine's machine, and the rules by which calls take turns on it."""

from __future__ import annotations

import io
import os
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import IO, TYPE_CHECKING, Any, TypeVar
from weakref import WeakSet

from picatlite.api.branches import Branch, Branches
from picatlite.api.errors import Cancelled, with_picat_errors
from picatlite.api.limits import CallGuard, Limits
from picatlite.api.search import Answer, Search
from picatlite.api.to_picat import ToPicat
from picatlite.api.to_python import ToPython
from picatlite.api.tracebacks import short_tracebacks
from picatlite.api.worker import Worker, acting_thread
from picatlite.builtins.io.streams import Streams
from picatlite.builtins.system.foreign import ForeignFunctions
from picatlite.builtins.system.loading import initialize_table
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.program import DEFAULT_MODULES, GLOBAL
from picatlite.driver.loader import Loader
from picatlite.engine.control import resume
from picatlite.engine.cpython.host import picat_settings, require_main_interpreter
from picatlite.engine.facts import FactBase, Relation
from picatlite.engine.limits.guard import Guard
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms import split_list
from picatlite.engine.terms.trail import undo
from picatlite.engine.unit import Unit
from picatlite.installation.paths import STDLIB

if TYPE_CHECKING:
    from picatlite.driver.loader import AnyUnit
    from picatlite.engine.facts import Row
    from picatlite.engine.limits.guard import Observer
    from picatlite.engine.terms import Term

Result = TypeVar("Result")

# Each call from Picat to Python and back takes C stack.
MAX_NESTING = 100
# A module of its own brings the planner to queries without changing what the user's rules see.
_PRELUDE = b"module picatlite_prelude.\nimport planner.\n"


def generated_file(title: str) -> str:
    """A name for source that the API writes. Reports take it for part of the library."""
    return os.path.join(STDLIB, f"<{title}>")


class Request:
    """A goal, its inputs as terms, and its options."""

    def __init__(
        self,
        goal: str,
        variables: Mapping[str, object],
        limits: Limits,
        output: IO[str] | None,
    ) -> None:
        if output is not None and not hasattr(output, "write"):
            raise TypeError("output is a text stream, such as an io.StringIO")
        self.goal, self.limits, self.output = goal, limits, output
        self.names = sorted(variables)
        self.abilities = 0  # known once it is compiled
        with short_tracebacks, picat_settings:
            self.inputs = tuple(ToPicat().terms(variables[name] for name in self.names))


def answer_of(unit: AnyUnit, values: Term, strings: bool) -> Answer:
    converter = ToPython(strings)
    pairs = zip(unit.outputs, split_list(values)[0], strict=True)
    return {name: converter.value(term) for name, term in pairs if not name.startswith("_")}


class Runtime:
    """One call at a time has the *turn*, and with it the machine."""

    def __init__(
        self, search_path: list[str], strings: bool, engine: str | None, solver: str | None
    ) -> None:
        require_main_interpreter()
        self.loader = Loader(search_path, engine=engine, solver=solver)
        self.loader.roots = {generated_file("prelude"): _PRELUDE}
        self.machine = self.loader.machine
        self.strings = strings
        self.observer: Observer | None = None  # is shown the progress of each outermost call
        self.is_lost = False  # true in a child that was forked during another thread's turn
        self._branches = Branches(self.machine)
        self._lock = threading.Lock()
        self._user = self._nesting = 0
        self._is_cancelled = False  # whether the call that has the turn is to stop
        self._outermost: Limits | None = None  # those of the run that no other is waiting for
        self._abandoned: list[Search] = []
        _runtimes.add(self)

    def in_turn(
        self, action: Callable[[], Result], text: str = "", limits: Limits | None = None
    ) -> Result:
        """Run an action while no other thread uses the machine, unless it is waiting for this."""
        if self.is_lost:
            raise RuntimeError("this engine was in use when the process forked; make a new one")
        user = acting_thread()
        with self._turn(user, limits), picat_settings, short_tracebacks:
            before = self._user, self._nesting
            if self._nesting > MAX_NESTING:
                raise RecursionError(f"over {MAX_NESTING} calls between Python and Picat nest")
            if not self._nesting:
                self._is_cancelled = False
            try:
                self._user, self._nesting = user, self._nesting + 1
                return with_picat_errors(action, self.loader, text, self.strings)
            finally:
                self._user, self._nesting = before
                while self._abandoned:
                    self._abandoned[0].close()
                    del self._abandoned[0]

    def cancel(self) -> None:
        """Any thread may call this. The next turn starts afresh."""
        self._is_cancelled = True

    def change_program(self, load: Callable[[], None], text: str = "") -> None:
        def change() -> None:
            self._refuse_in_callback()
            load()

        self.in_turn(change, text)

    def add_facts(self, name: str, arity: int, rows: list[Row]) -> None:
        def add() -> None:
            self._refuse_in_callback()
            self._refuse_if_defined(name, arity)
            initialize_table(self.machine)
            self.machine.part(FactBase).relation((GLOBAL, name, arity, False)).add(rows)

        self.in_turn(add)

    def remove_facts(self, name: str, rows: list[Row] | None) -> None:
        """Remove some rows, which have one length, or else all rows of every arity."""

        def remove() -> None:
            self._refuse_in_callback()
            relations = self._given_relations(name)
            if rows:
                self._refuse_if_defined(name, len(rows[0]))
                relations = [each for each in relations if each.name[2] == len(rows[0])]
            if not relations:
                predicate = f"{name}/{len(rows[0])}" if rows else name
                raise ValueError(f"no facts of {predicate} were ever added")
            initialize_table(self.machine)
            for relation in relations:
                if rows is None:
                    relation.replace([])
                else:
                    relation.remove(rows)

        self.in_turn(remove)

    def is_built_in(self, name: str, arity: int, is_function: bool) -> bool:
        export = self.loader.builder.program.export
        return any(export(module, Name(name, arity, is_function)) for module in DEFAULT_MODULES)

    def open_search(self, request: Request) -> Search:
        """Within a turn, compile a goal for all its answers."""
        unit, strings = self._compiled(request, wants_one=False), self.strings
        guard = self._guard_for(request)
        if not isinstance(unit, Unit):
            from picatlite.api.native_search import NativeSearch

            return NativeSearch(unit, request.inputs, guard, lambda v: answer_of(unit, v, strings))

        def search(give: Callable[[Answer], None]) -> None:
            resume(unit.run(request.inputs, lambda values: give(answer_of(unit, values, strings))))

        calls_host = bool(self.machine.part(ForeignFunctions).by_label)
        return Worker(search, guard, calls_host)

    def first_answer(
        self, request: Request, afterwards: Callable[[], None] | None = None
    ) -> Answer | None:
        """`afterwards` is called in the same turn, to read what the goal left on the machine."""

        def solve() -> Answer | None:
            unit = self._compiled(request, wants_one=True)
            trail, answers = self.machine.trail, []

            def take(values: Term) -> bool:
                answers.append(answer_of(unit, values, self.strings))
                return True

            def run() -> None:
                mark, guard = len(trail), self._guard_for(request)
                try:
                    guard.run(lambda: resume(unit.run(request.inputs, take)))
                finally:
                    undo(trail, mark)

            # A call from a callback ends before its caller goes on, so it can use the same trail.
            self.run(run, self._branches.current if self._is_in_callback else Branch(), request)
            if afterwards:
                afterwards()
            return answers[0] if answers else None

        return self.in_turn(solve, request.goal, request.limits)

    def run(self, action: Callable[[], Result], branch: Branch, request: Request) -> Result:
        """Within a turn, run an action with the request's streams and the branch's trail.

        A registered function may get here while a tabled call is incomplete. If the action reads
        that call's table, its answers are not all there yet, so that is an error.
        """
        machine, tables = self.machine, self.machine.part(Tables)
        outer_branch, outer_read = self._branches.current, tables.oldest_read
        streams = machine.stdin, machine.stdout, machine.stderr
        outer_abilities, outermost = self.loader.abilities, self._outermost
        output = sys.stdout if request.output is None else request.output
        wanted: list[Any] = [sys.stdin, output, sys.stderr]
        tables.oldest_read = unfinished = tables.incomplete_count
        try:
            self._outermost = outermost or request.limits
            self._branches.switch_to(branch)
            self.loader.run_with(request.abilities)
            machine.stdin, machine.stdout, machine.stderr = [
                io.StringIO() if stream is None else stream for stream in wanted
            ]
            result = action()
            if self._is_cancelled and not outermost:  # a loop over quick answers must end too
                raise Cancelled
        finally:
            self._outermost = outermost
            read = tables.oldest_read
            tables.oldest_read = min(outer_read, read) if read < unfinished else outer_read
            machine.stdin, machine.stdout, machine.stderr = streams
            if self._is_in_callback:
                self._branches.switch_to(outer_branch)
                self.loader.run_with(outer_abilities)
            machine.part(Streams).flush_files()
        if read < unfinished:
            raise RuntimeError("a registered function needs the tabled call that is waiting for it")
        return result

    def discard(self, branch: Branch) -> None:
        self._branches.discard(branch)

    def abandon(self, search: Search) -> None:
        """For a finaliser. Within a turn it must not wait, or it would swallow a time limit."""
        if self._user == acting_thread():
            self._abandoned.append(search)
        else:
            search.abandon()

    def check_after_fork(self) -> None:
        self.is_lost = self.is_lost or (self._lock.locked() and self._user != acting_thread())

    @property
    def _is_in_callback(self) -> bool:
        return self._nesting > 1

    def _turn(self, user: int, limits: Limits | None) -> AbstractContextManager[object]:
        if user == self._user:
            return nullcontext()
        return limits.holding(self._lock) if limits and limits.seconds else self._lock

    def _compiled(self, request: Request, wants_one: bool) -> AnyUnit:
        loader = self.loader
        within = loader.abilities if self._is_in_callback else 0
        unit = loader.query(request.goal, request.names, wants_one, within)
        request.abilities = loader.abilities
        if self._is_in_callback:
            loader.run_with(within)
        return unit

    def _refuse_in_callback(self) -> None:
        if self._is_in_callback:
            raise RuntimeError("a registered function cannot change its engine's program or facts")

    def _refuse_if_defined(self, name: str, arity: int) -> None:
        if self.loader.builder.program.resolve_anywhere(Name(name, arity, False)):
            raise ValueError(f"{name}/{arity} is defined by the program or built in")

    def _given_relations(self, name: str) -> list[Relation]:
        """Those of a name whose rows came from `add_facts` or `cl_facts`."""
        return [
            relation
            for relation in self.machine.part(FactBase).relations.values()
            if relation.name[1] == name and relation.rows is not None and not relation.is_written
        ]

    def _guard_for(self, request: Request) -> Guard:
        observer = None if self._is_in_callback else self.observer
        limits = request.limits

        def is_cancelled() -> bool:
            """An inner call is unwound by the outermost, or its caller could catch the error."""
            return self._is_cancelled and self._outermost is limits

        return CallGuard(self.machine, limits, observer, is_cancelled)


def _check_after_fork() -> None:
    for runtime in _runtimes:
        runtime.check_after_fork()


_runtimes: WeakSet[Runtime] = WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_check_after_fork)
