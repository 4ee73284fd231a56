"""`%%picat` and `%picat`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand

from picatlite.api import Engine
from picatlite.diagnostics.monitoring.progress import live_line
from picatlite.notebook.answers import Answers
from picatlite.notebook.cells import Cells
from picatlite.notebook.progress import ProgressDisplay

_COUNT_OPTION = re.compile(r"-n\s*(\d+)(?:\s+|$)")


def load_ipython_extension(shell: Any) -> None:
    """Loading it again keeps the engine."""
    if not isinstance(getattr(shell.find_line_magic("picat"), "__self__", None), _Notebook):
        notebook = _Notebook(shell)
        shell.register_magic_function(notebook.ask, "line", "picat")
        shell.register_magic_function(notebook.load, "cell", "picat")
        shell.events.register("pre_run_cell", notebook.begin_cell)


class _Notebook:
    def __init__(self, shell: Any) -> None:
        self._shell, self._engine = shell, Engine()
        runtime = self._engine._runtime
        self._cells = Cells(runtime)
        self._progress = ProgressDisplay(runtime.machine, shell.display_pub)
        runtime.observer = (
            self._progress if hasattr(shell, "kernel") else live_line(runtime.machine)
        )
        self._last_line = ""

    def begin_cell(self, cell: Any) -> None:
        self._last_line = (cell.raw_cell or "").rstrip().rpartition("\n")[2]
        self._cells.begin(cell.cell_id)
        self._progress.begin_cell()

    @no_var_expand  # `$` and braces belong to Picat
    def load(self, line: str, source: str) -> None:
        """Load the cell's Picat definitions, and run its `main` if it has one.

        Running the cell again replaces its definitions.
        """
        if line.strip():
            raise UsageError("%%picat takes no arguments; start the program on the next line")
        number = len(self._shell.history_manager.input_hist_raw) - 1
        with _plain_interrupts():
            # The added line stands for `%%picat`, so that reports count lines as the editor does.
            self._cells.load_and_run(f"\n{source}", number)

    @no_var_expand
    def ask(self, line: str) -> Answers | Engine:
        """Show and return the answers of a Picat goal, as a list of dicts.

        %picat GOAL          all its answers
        %picat -n 3 GOAL     the first three
        engine = %picat      the notebook's picatlite.Engine
        """
        goal, count = line.strip(), None
        if not goal:
            return self._engine
        if option := _COUNT_OPTION.match(goal):
            goal, count = goal[option.end() :], int(option[1])
        if not goal or count == 0 or re.match(r"-n\b", goal):
            raise UsageError("write %picat -n COUNT GOAL, with a count of 1 or more")
        with _plain_interrupts(), self._engine.query(goal) as query:
            answers = Answers(islice(query, count))
        if self._last_line.split(maxsplit=1) != ["%picat", line.strip()]:  # or IPython shows it
            self._shell.display_pub.publish(*self._shell.display_formatter.format(answers))
        return answers


@contextmanager
def _plain_interrupts() -> Iterator[None]:
    """Have IPython show a line, and no Python frames, when the stop button is pressed."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        interrupt._render_traceback_ = lambda: ["*** Interrupted."]  # type: ignore[attr-defined]
        raise
