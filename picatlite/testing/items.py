"""A file of Picat tests, and one test, as pytest's nodes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from picatlite.builtins.io.streams import Streams
from picatlite.diagnostics.replay import Replay
from picatlite.diagnostics.reports import failure_report, problem_report, source_report
from picatlite.driver.loader import Loader
from picatlite.engine.control import resume
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.terms.printing import quote_atom
from picatlite.syntax.source_error import GOAL_FILE, SourceError

# The user did not write the goal that calls a test, so reports leave it out.
_OWN_GOAL = re.compile(f"\n  {GOAL_FILE}:.*")


class PicatFile(pytest.File):
    def __init__(self, *, seconds: float, **options: Any) -> None:
        super().__init__(**options)
        self._seconds = seconds

    def collect(self) -> Iterator[PicatTest]:
        loader = _new_loader(self)
        with picat_settings:
            try:
                loader.load_file(file := _name_of(self.path))
            except SourceError as fault:
                raise self.CollectError(source_report(fault, loader, colour=False)) from None
        for module in loader.builder.program.modules.values():
            for name, definition in module.definitions.items():
                is_test = name.name.startswith("test_") and not (name.arity or name.is_function)
                if is_test and definition.file == file and not definition.is_private:
                    yield PicatTest.from_parent(
                        self,
                        name=name.name,
                        goal=f"{quote_atom(module.name)}.{quote_atom(name.name)}",
                        line=definition.rules[0].span.line,
                        seconds=self._seconds,
                    )


class PicatTest(pytest.Item):
    def __init__(self, *, goal: str, line: int, seconds: float, **options: Any) -> None:
        super().__init__(**options)
        self._goal, self._line, self._seconds = goal, line, seconds

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self._line - 1, self.name

    def runtest(self) -> None:
        loader = _new_loader(self)  # with a machine of its own, and so fresh tables and maps
        with picat_settings:
            report = self._report_of_run(loader)
        if report:
            pytest.fail(report, pytrace=False)

    def _report_of_run(self, loader: Loader) -> str | None:
        machine = loader.machine
        try:
            loader.open_file(_name_of(self.path))
            if Guard(machine, self._seconds).run(lambda: self._succeeds(loader)):
                return None
        except Halt:
            return "The test called halt."
        except (SourceError, Thrown, OverflowError, LimitExceeded) as problem:
            return _OWN_GOAL.sub("", problem_report(problem, loader, False) or str(problem))
        finally:
            streams = machine.part(Streams)
            streams.flush_files()
            for file in [*streams.writers.values(), *(r.file for r in streams.readers.values())]:
                file.close()
        while machine.failures and machine.failures[-1].file == GOAL_FILE:
            machine.failures.pop()
        replay = Replay(self._succeeds, self._seconds)
        return failure_report(loader, False, f"{self.name}/0", replay=replay)

    def _succeeds(self, loader: Loader) -> bool:
        unit = loader.query(self._goal, wants_one=True)
        return bool(resume(unit.run([], lambda answer: True)))


def _new_loader(node: pytest.File | pytest.Item) -> Loader:
    """Tests in a folder of their own can import the modules at the project's root."""
    return Loader([_name_of(node.config.rootpath)])


def _name_of(path: Path) -> str:
    """As short as reports can have it."""
    return os.path.relpath(path) if path.is_relative_to(os.getcwd()) else str(path)
