"""Keeps the program in step with a notebook's Picat cells. Each is a source text of its own."""

from __future__ import annotations

import re
import sys
from itertools import chain, count

from picatlite.api.errors import PicatError
from picatlite.api.limits import Limits
from picatlite.api.runtime import Request, Runtime
from picatlite.api.values import Struct
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.reports import failure_report, warning_reports
from picatlite.engine.terms.printing import quote_atom
from picatlite.syntax.source_error import GOAL_FILE

# A report's last entry and its excerpt. They show our call of `main`, which is not in the cell.
_CALL_OF_MAIN = re.compile(rf"\n  {re.escape(GOAL_FILE)}:.*\n.*\n.*")


class Cells:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime, self._loader = runtime, runtime.loader
        self._cell_id: str | None = None
        # The texts that each cell has loaded, by the id that the front end gives it, if any.
        self._files: dict[str | None, list[str]] = {}
        self._outdated: list[str] = []  # those from earlier runs of the running cell

    def begin(self, cell_id: str | None) -> None:
        self._cell_id = cell_id
        self._outdated = list(self._files.get(cell_id, ())) if cell_id else []

    def load_and_run(self, source: str, number: int) -> None:
        names = chain([f"<cell {number}>"], (f"<cell {number}.{n}>" for n in count(2)))
        file = next(name for name in names if name not in self._loader.roots)
        self._runtime.change_program(lambda: self._load(source, file), source)
        for arity in (0, 1):
            if module := self._module_defining(Name("main", arity, False), file):
                self._run_main(module, arity)
                return

    def _load(self, source: str, file: str) -> None:
        """If the source has an error, the cell's earlier definitions stay."""
        loader, roots = self._loader, self._loader.roots
        files = self._files.setdefault(self._cell_id, [])
        data = source.encode(errors="surrogateescape")
        dropped = {*self._outdated, *[name for name in files if roots.get(name) == data]}
        try:
            loader.roots = {name: text for name, text in roots.items() if name not in dropped}
            loader.load_text(source, file)
        except BaseException:
            if file not in loader.roots:
                loader.roots = roots
            raise
        files[:] = [name for name in files if name not in dropped] + [file]
        self._outdated = []
        warnings = [warning for warning in loader.warnings if warning.file == file]
        for report in warning_reports(warnings, loader, colour=False):
            print(report, file=sys.stderr)

    def _module_defining(self, name: Name, file: str) -> str | None:
        for module in self._loader.builder.program.modules.values():
            if name in module.definitions and module.definitions[name].file == file:
                return module.name
        return None

    def _run_main(self, module: str, arity: int) -> None:
        goal = "main([])" if arity else "main()"
        try:
            self._prove(goal if module == GLOBAL else f"{quote_atom(module)}.{goal}", arity)
        except PicatError as error:
            if error.term != Struct("halt", 0):
                error.args = (_CALL_OF_MAIN.sub("", str(error)),)
                raise

    def _prove(self, goal: str, arity: int) -> None:
        runtime, loader = self._runtime, self._loader
        runtime.machine.failures.clear()
        if runtime.first_answer(Request(goal, {}, Limits(), None)) is None:
            report = runtime.in_turn(lambda: failure_report(loader, False, f"main/{arity}", goal))
            term = Struct("error", "failed", Struct("/", "main", arity))
            raise PicatError(report.removeprefix("*** "), term)
