"""`Engine`: one Picat system, for a Python program to load and ask."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, TypeVar, final, overload

from picatlite.api import callbacks
from picatlite.api.account import Account
from picatlite.api.errors import PicatError
from picatlite.api.limits import Limits
from picatlite.api.plan import Path, Plan, plan_along
from picatlite.api.query import Query
from picatlite.api.rows import table_of
from picatlite.api.runtime import Request, Runtime, generated_file
from picatlite.api.to_picat import fact_rows
from picatlite.api.values import Struct
from picatlite.builtins.system.foreign import ForeignFunctions
from picatlite.engine.search.planner import Planner
from picatlite.engine.terms.printing import quote_atom

Function = TypeVar("Function", bound=Callable[..., object])
_LIMIT_TERMS = ("time_limit_exceeded", "memory_limit_exceeded")


@final
class Engine:
    """A Picat program with its own facts, tables and maps.

    Files and modules are looked for in the folders of `search_path` too. Each method that runs
    Picat code takes a `time_limit` in seconds, a `memory_limit` for the whole process, in bytes or
    such as "500M", and a stream for what the code prints, `output`.
    With `strings`, a non-empty list of characters comes back as a `String`. `engine` is "native" or
    "python". By default it is the one in PICATLITE_ENGINE, or else the native one if it is built.
    `solver` is "cp", "sat" or "mip", and stands in for whichever of them the program imports.
    """

    def __init__(
        self,
        *,
        search_path: Iterable[str | os.PathLike[str]] = (),
        strings: bool = False,
        engine: str | None = None,
        solver: str | None = None,
    ) -> None:
        if solver not in (None, "cp", "sat", "mip", "smt"):
            raise ValueError(f"the solver must be 'cp', 'sat' or 'mip', not {solver!r}")
        if isinstance(search_path, (str, os.PathLike)):
            search_path = [search_path]
        self._runtime = Runtime(
            [os.fsdecode(folder) for folder in search_path], strings, engine, solver
        )
        self._text_count = 0

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("an Engine cannot be copied or pickled; make one where it is needed")

    def consult(self, file: str | os.PathLike[str]) -> None:
        """Load a file. Its definitions replace earlier ones of the same name and arity."""
        name, loader = os.fsdecode(file), self._runtime.loader
        self._runtime.change_program(lambda: loader.load_file(name))

    def consult_text(self, source: str) -> None:
        """Load source text, as `consult` loads a file."""
        _require_text(source, "the source")

        def load() -> None:
            self._runtime.loader.load_text(source, f"<text {self._text_count + 1}>")
            self._text_count += 1

        self._runtime.change_program(load, source)

    def query(
        self,
        goal: str,
        /,
        *,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        output: IO[str] | None = None,
        **variables: object,
    ) -> Query:
        """A goal's answers, each found when it is asked for. Keywords give variables values."""
        _check_variables(goal, variables)
        limits = Limits(time_limit, memory_limit)
        return Query(self._runtime, Request(goal, variables, limits, output))

    def query_once(
        self,
        goal: str,
        /,
        *,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        output: IO[str] | None = None,
        **variables: object,
    ) -> dict[str, Any] | None:
        """A goal's first answer, or None if it fails. A goal without variables gives `{}`."""
        _check_variables(goal, variables)
        limits = Limits(time_limit, memory_limit)
        return self._runtime.first_answer(Request(goal, variables, limits, output))

    def call(
        self,
        function: str,
        /,
        *arguments: object,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        output: IO[str] | None = None,
    ) -> Any:
        """The value of a Picat function."""
        _require_text(function, "the name of the function")
        variables = {f"A{n}": argument for n, argument in enumerate(arguments, 1)}
        goal = f"Value = {quote_atom(function)}({', '.join(variables)})"
        limits = Limits(time_limit, memory_limit)
        answer = self._runtime.first_answer(Request(goal, variables, limits, output))
        if answer is None:
            term = Struct("error", "failed", Struct("/", function, len(arguments)))
            raise PicatError(f"{term}\nThe function failed, so it has no value.", term)
        return answer["Value"]

    def best_plan(
        self,
        state: object,
        limit: float | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        output: IO[str] | None = None,
    ) -> Plan | None:
        """A cheapest plan from a state, or None if there is none that costs at most `limit`."""
        return self._best_plan(state, limit, Limits(time_limit, memory_limit), output)

    def _best_plan(
        self, state: object, limit: float | None, limits: Limits, output: IO[str] | None
    ) -> Plan | None:
        variables = {"State": state}
        if limit is not None and limit != math.inf:
            variables["Limit"] = math.ceil(limit)  # the planner takes only whole limits
        goal = f"planner.best_plan({', '.join(variables)}, Actions, Cost)"
        runtime, searches = self._runtime, []
        answer = runtime.first_answer(
            Request(goal, variables, limits, output),
            afterwards=lambda: searches.append(runtime.machine.part(Planner).last_solved),
        )
        if answer is None or (limit is not None and _exceeds(answer["Cost"], limit)):
            return None
        [search] = searches
        assert search
        path = Path(search.costs, terms=search.states, strings=runtime.strings)
        return plan_along(path, answer["Actions"], answer["Cost"])

    def plans(
        self,
        state: object,
        *,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        output: IO[str] | None = None,
    ) -> Iterator[Plan]:
        """Ever cheaper plans from a state, as `improving_plan` gives them, each with a `bound`."""
        goal = "planner.improving_plan(State, Actions, Cost, Bound)"
        runtime, limits = self._runtime, Limits(time_limit, memory_limit)
        query = Query(runtime, Request(goal, {"State": state}, limits, output))

        def advance() -> Plan | None:
            if (answer := next(query, None)) is None:
                return None
            search = runtime.machine.part(Planner).last_solved
            assert search and search.best
            path = Path(search.best.costs, search.best.states, runtime.strings)
            return plan_along(path, answer["Actions"], answer["Cost"], answer["Bound"])

        def each_plan() -> Iterator[Plan]:
            with query:
                yield from iter(advance, None)

        return each_plan()

    def explain(
        self,
        state: object,
        limit: float | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        output: IO[str] | None = None,
    ) -> Account:
        """Search as `best_plan` does, and give an account of it, even if a limit stops it."""
        from picatlite.diagnostics.searches import account

        planner, limits = self._runtime.machine.part(Planner), Limits(time_limit, memory_limit)

        def search_and_tell() -> Account:
            if planner.is_searching:
                raise RuntimeError("a function that a search has called cannot explain another")
            earlier = planner.last_search
            try:
                plan = self._best_plan(state, limit, limits, output)
            except PicatError as error:
                if error.term not in _LIMIT_TERMS or planner.last_search is earlier:
                    raise
                plan = None
            told = account.Account(self._runtime.loader, True, math.inf if limit is None else limit)
            report = told.report()
            return Account(plan, told.picture(), report)

        return self._runtime.in_turn(search_and_tell, limits=limits)

    def cancel(self) -> None:
        """Make the call that is running raise a PicatError, if one is. Any thread may call this."""
        self._runtime.cancel()

    def add_facts(self, name: str, rows: Iterable[object], *, arity: int | None = None) -> None:
        """Add facts of a predicate. A row is a tuple or list of arguments, or one other value.

        The rows may be a data frame or a NumPy array. `arity` is needed only to define a
        predicate by no rows at all.
        """
        _require_text(name, "the name of the predicate")
        table, width = table_of(rows)
        arity = width if arity is None else arity
        if arity is not None:
            self._runtime.add_facts(name, arity, fact_rows(table, name, arity))

    def remove_facts(self, name: str, rows: Iterable[object] | None = None) -> None:
        """Remove every fact that equals one of the rows, or with no `rows`, all of that name."""
        _require_text(name, "the name of the predicate")
        if rows is None:
            self._runtime.remove_facts(name, None)
        elif table := table_of(rows)[0]:
            self._runtime.remove_facts(name, fact_rows(table, name, len(table[0])))

    @overload
    def register(
        self,
        function: Function,
        /,
        *,
        name: str | None = None,
        arity: int | None = None,
        predicate: bool = False,
        pure: bool = True,
    ) -> Function: ...

    @overload
    def register(
        self,
        /,
        *,
        name: str | None = None,
        arity: int | None = None,
        predicate: bool = False,
        pure: bool = True,
    ) -> Callable[[Function], Function]: ...

    def register(
        self,
        function: Callable[..., object] | None = None,
        /,
        *,
        name: str | None = None,
        arity: int | None = None,
        predicate: bool = False,
        pure: bool = True,
    ) -> Callable[..., object]:
        """Make a Python function a Picat function, or a `predicate`. Also works as a decorator.

        `pure=False` says that the order of its calls matters, so that the planner keeps to it.
        """

        def decorate(function: Function) -> Function:
            self._register(function, name, arity, predicate, pure)
            return function

        return decorate if function is None else decorate(function)

    def _register(
        self,
        function: Callable[..., object],
        given_name: str | None,
        given_arity: int | None,
        is_predicate: bool,
        is_pure: bool,
    ) -> None:
        if not callable(function):
            raise TypeError(f"only a function can be registered, not a {type(function).__name__}")
        name = getattr(function, "__name__", "") if given_name is None else given_name
        if not re.fullmatch(r"[a-z]\w*", name, re.ASCII):
            raise ValueError(f"{name!r} is no name for Picat; give name= with a lower-case initial")
        if given_arity is not None and given_arity < 0:
            raise ValueError("the arity cannot be negative")
        arities = callbacks.arities_of(function) if given_arity is None else [given_arity]
        rules = "".join(callbacks.rule_for(name, n, is_predicate, is_pure) for n in arities)
        labels = {n: callbacks.label_of(name, n, is_predicate) for n in arities}
        runtime = self._runtime

        def load() -> None:
            for arity, label in labels.items():
                if runtime.is_built_in(name, arity, not is_predicate):
                    raise ValueError(f"Picat has a built-in {label}; give another name=")
            runtime.loader.load_text(rules, generated_file(f"Python {', '.join(labels.values())}"))
            by_label = runtime.machine.part(ForeignFunctions).by_label
            for arity, label in labels.items():
                by_label[label] = callbacks.adapted(
                    function, name, arity, is_predicate, runtime.strings
                )

        runtime.change_program(load, rules)


def _require_text(value: object, role: str) -> None:
    if not isinstance(value, str):
        raise TypeError(f"{role} is a str, not a {type(value).__name__}")


def _check_variables(goal: str, variables: Iterable[str]) -> None:
    """A misspelt keyword would otherwise leave a variable unbound without a word."""
    _require_text(goal, "the goal")
    for name in variables:
        if not re.fullmatch(r"[A-Z]\w*|_\w+", name) or not re.search(rf"\b{name}\b", goal):
            raise TypeError(f"the keyword {name} is neither an option nor a variable of the goal")


def _exceeds(cost: float, limit: float) -> bool:
    return cost > limit and not math.isclose(cost, limit)
