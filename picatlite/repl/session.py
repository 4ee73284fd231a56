"""Reads a query, runs it, shows its answers or what went wrong, and starts again."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from picatlite.builtins.debugging.tracer import Aborted, Tracer
from picatlite.builtins.io.questions import ask
from picatlite.builtins.io.streams import Streams, emit, flush_file
from picatlite.builtins.system.loading import initialize_table
from picatlite.compiler.core.clauses import Name
from picatlite.diagnostics.colours import wants_colour
from picatlite.diagnostics.errors.internal import internal_report
from picatlite.diagnostics.excerpts import hint_line
from picatlite.diagnostics.monitoring.progress import live_line
from picatlite.diagnostics.reports import problem_report, warning_reports
from picatlite.driver.loader import Loader
from picatlite.engine.control import Catcher, resume
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.limits.watchdog import paused
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms import Term
from picatlite.engine.terms.trail import undo
from picatlite.installation.version import __version__
from picatlite.repl.answers import bindings, is_shown
from picatlite.repl.commands import command_in, is_load, spy_point_in, stages
from picatlite.repl.console import Console
from picatlite.repl.intentions import (
    HOW_TO_DEFINE,
    looks_like_fact,
    refuse_definition,
    with_value_shown,
)
from picatlite.repl.interrupts import periodic_wakeups
from picatlite.repl.reloading import Reloader
from picatlite.syntax.source_error import SourceError

if TYPE_CHECKING:
    from picatlite.driver.loader import AnyUnit

# The seconds and the bytes that each query may take.
Limits = tuple[float | None, int | None]


def start(loader: Loader, files: Sequence[str], limits: Limits, tell: Callable[[str], None]) -> int:
    """Load the files and run the prompt until `halt` or the end of the input.

    `tell` writes a report to standard error. The result is the exit status.
    """
    try:
        Session(loader, _console(loader), limits, tell).run(files)
    except Halt as halt:
        return halt.status
    return 0


def _console(loader: Loader) -> Console:
    machine = loader.machine
    if machine.stdin.isatty() and machine.stdout.isatty() and os.environ.get("TERM") != "dumb":
        from picatlite.repl.editor import Editor

        return Editor(loader)
    return Console(machine)


class Session:
    def __init__(
        self, loader: Loader, console: Console, limits: Limits, tell: Callable[[str], None]
    ) -> None:
        self.loader, self.console, self.limits = loader, console, limits
        self.machine = loader.machine
        self._tell = tell
        self.tracer = self.machine.part(Tracer)
        self.tracer.is_at_prompt = True
        self._source = ""  # the query or the rules that were typed last, for reports
        self._rule_sets = 0
        self._reloader = Reloader(loader)
        self._warnings_told: set[str] = set()

    def run(self, files: Sequence[str]) -> None:
        self.console.tell(f"picatlite {__version__}\nType 'help' for help.\n")
        for file in files:
            self._attempt(partial(self.loader.load_file, file))
        while True:
            try:
                if not self._take_query():
                    return
            except KeyboardInterrupt:  # while typing, or again while a query was being stopped
                if not self.console.is_terminal:
                    raise
                self.console.drop_typeahead()

    def _take_query(self) -> bool:
        self._tidy_up()
        self._tell_new_warnings()
        self._attempt(self._reloader.note_program)
        if self.tracer.is_on:
            self.console.tell("{Spy mode}\n" if self.tracer.is_spying else "{Trace mode}\n")
        text = self.console.read_query()
        if text is not None:
            self._attempt(partial(self._obey, text))
        return text is not None

    def _tell_new_warnings(self) -> None:
        """Warn once of each slip in what has been loaded."""
        warnings = self.loader.warnings
        new = [warning for warning in warnings if str(warning) not in self._warnings_told]
        self._warnings_told = set(map(str, warnings))
        self._warn(new)

    def _warn(self, warnings: list[SourceError]) -> None:
        for report in warning_reports(warnings, self.loader, wants_colour(self.machine.stderr)):
            flush_file(self.machine.stdout)
            self._tell(report)

    def _tidy_up(self) -> None:
        """Leave nothing of the last query but its complete tables, however it ended."""
        machine = self.machine
        undo(machine.trail, 0)
        machine.part(Tables).reset()
        machine.part(Catcher).caught = None
        machine.failures.clear()

    def _obey(self, text: str) -> None:
        kind, argument = command_in(text)
        self._source = argument if kind == "goal" else text
        # A load reads its own file, and the next query attends to any others.
        if kind not in ("nothing", "next") and not (kind == "goal" and is_load(argument)):
            self._reload()
        match kind:
            case "nothing":
                return
            case "next":  # one more `;` than there were answers
                self._print("\nno\n\n")
                return
            case "rules":
                self._source = self.console.read_rules()
                self._rule_sets += 1
                self.loader.load_text(self._source, f"<rules {self._rule_sets}>")
            case "import":
                self._source = f"import {argument}."
                self.loader.load_text(self._source, f"<import {' '.join(argument.split())}>")
            case "help" if not self._program_has("help"):
                from picatlite.repl.definitions import own_entries
                from picatlite.repl.help import help_on

                self._print(help_on(argument, own_entries(self.loader)) + "\n")
            case "listing" if not self._program_has("listing"):
                from picatlite.repl.definitions import listing

                self._print(listing(argument, self.loader) + "\n")
            case _:
                *settings, goal = stages(self._source)
                self._check_spy_point(text)
                for setting in settings:
                    self._run(setting, self._run_once)
                program = self.loader.builder.program
                refuse_definition(goal, program)
                self._run(with_value_shown(goal, program), self._show_answers)
                return
        self._print("\nyes\n\n")

    def _reload(self) -> None:
        try:
            changed = self._reloader.reload()
        except SourceError as fault:
            flush_file(self.machine.stdout)
            self._tell(f"{self._report(fault)}\nNothing was reloaded.")
            return
        if changed:
            initialize_table(self.machine)
            self._print(f"Reloaded {', '.join(changed)}.\n")
            self._tell_new_warnings()

    def _check_spy_point(self, text: str) -> None:
        if point := spy_point_in(text):
            from picatlite.repl.definitions import spy_warnings

            self._warn(spy_warnings(point, self.loader))

    def _program_has(self, command: str) -> bool:
        program = self.loader.builder.program
        return program.resolve(Name(command, 1, False), program.query_module()) is not None

    def _run(self, goal: str, run_unit: Callable[[AnyUnit], None]) -> None:
        if self.loader.traces != self.tracer.is_on:
            self.loader.set_tracing(self.tracer.is_on)
        self.tracer.start_query()
        unit = self.loader.query(goal)
        guard = Guard(self.machine, *self.limits, observer=live_line(self.machine))
        guard.run(partial(run_unit, unit))

    def _run_once(self, unit: AnyUnit) -> None:
        resume(unit.run((), lambda answer: True))

    def _show_answers(self, unit: AnyUnit) -> None:
        def offer(answer: Term) -> bool | None:
            if any(map(is_shown, unit.outputs)):
                lines = "\n".join(bindings(unit.outputs, answer)) or "true"
                if ask(self.machine, f"{lines} ?", longest_reply=1) == ";":
                    return None
            return True

        signal = unit.run((), offer)
        while type(signal) is tuple and signal[0] is not offer:
            signal = signal[0](signal[1])
        with paused():
            if type(signal) is tuple:  # only the last answer is returned and not offered
                self._print("\n".join(bindings(unit.outputs, signal[1])))
            self._print("\nyes\n\n" if signal else "\nno\n\n")

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            with periodic_wakeups():
                action()
            self.machine.part(Streams).flush_all()
        except BrokenPipeError:
            raise
        except (Exception, KeyboardInterrupt, LimitExceeded) as problem:
            if isinstance(problem, KeyboardInterrupt):
                self.console.drop_typeahead()
            self._complain(problem)
            problem.__traceback__ = None  # break a reference cycle that keeps every frame alive

    def _complain(self, problem: BaseException) -> None:
        if isinstance(problem, Thrown) and isinstance(problem.__cause__, SourceError):
            problem = problem.__cause__
        if not isinstance(problem, (SourceError, Aborted)):
            self._print("\n")  # the query may have left a line unfinished
        self.machine.part(Streams).flush_files()
        flush_file(self.machine.stdout)
        if report := self._report(problem):
            self._tell(report)
        self._print("\n")

    def _report(self, problem: BaseException) -> str:
        match problem:
            case Aborted() | Thrown(term="abort"):
                return ""
        colour = wants_colour(self.machine.stderr)
        report = problem_report(problem, self.loader, colour, self._source)
        if isinstance(problem, Thrown) and looks_like_fact(self._source, problem):
            return f"{report}\n{hint_line(f'A query cannot add a fact. {HOW_TO_DEFINE}', colour)}"
        return report or internal_report(problem)

    def _print(self, text: str) -> None:
        emit(self.machine.stdout, text)
