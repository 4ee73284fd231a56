"""The `picatlite` command.

To start quickly, it imports only what running a cached program needs. The prompt, the compiler
and the reports are imported where they are used.
"""

from __future__ import annotations

import os
import sys
from time import monotonic

from picatlite.cli import standard_streams
from picatlite.cli.loading import WarningLoader
from picatlite.cli.options import HELP, Options, UsageError
from picatlite.driver.loader import Loader, split_path
from picatlite.engine.control import resume
from picatlite.engine.cpython.depth import lift_recursion_limit
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.native.choice import EngineError, why_native_is_missing
from picatlite.engine.terms import make_list
from picatlite.installation.version import __version__
from picatlite.syntax.source_error import SourceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import NoReturn

    from picatlite.diagnostics.monitoring.profile import Profiler
    from picatlite.diagnostics.searches.account import Account
    from picatlite.driver.loader import AnyUnit
    from picatlite.engine.terms import Term

SUCCESS, FAILURE, USAGE = 0, 1, 2
INTERRUPTED, CLOSED_PIPE = 130, 141  # what a shell reports for SIGINT and SIGPIPE
_NO_MAIN = ("main/0 is not defined", "main/1 is not defined")


def run() -> NoReturn:
    standard_streams.prepare()
    lift_recursion_limit()
    try:
        options = Options(sys.argv[1:])
        if options.serves:
            _serve(options)
        with picat_settings:
            Command(options).run()
    except (UsageError, EngineError) as problem:
        standard_streams.tell(f"picatlite: {problem}\nTry picatlite --help.")
        os._exit(USAGE)
    except KeyboardInterrupt:  # a second one, during the report of the first
        os._exit(INTERRUPTED)
    except Exception as problem:
        from picatlite.diagnostics.errors.internal import internal_report

        standard_streams.tell(internal_report(problem))
        os._exit(FAILURE)


def _serve(options: Options) -> NoReturn:
    try:
        from picatlite.editor.server import serve
    except ImportError as problem:
        if not str(problem.name).startswith(("pygls", "lsprotocol")):
            raise
        raise UsageError("--lsp needs pygls: pip install 'picatlite[editor]'") from None
    os._exit(serve(Loader(split_path(options.folders)).search_path))


class _Failed(Exception):
    """`main`, or the goal, has no answer."""


class Command:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.loader = self._new_loader()
        self.started_at = monotonic()
        self._profiler: Profiler | None = None
        self._account: Account | None = None
        if options.graph_file:
            from picatlite.cli.searches import require_graphviz

            require_graphviz(options.graph_file)
        if options.figures_file:  # better to learn that it cannot be written before a long run
            self._write_figures("")

    def run(self) -> NoReturn:
        """Do the job and exit at once, without the slow freeing of a large heap."""
        try:
            status = self._do_job()
        except Halt as halt:
            self._end(halt.status)
        except BrokenPipeError:
            self._end(CLOSED_PIPE)
        except KeyboardInterrupt as interrupt:
            self._end(INTERRUPTED, interrupt)
        except Exception as problem:
            self._end(FAILURE, problem)
        self._end(status)

    def _new_loader(self) -> WarningLoader:
        options = self.options
        folders = split_path(options.folders)
        loader = WarningLoader(
            folders, options.optimises, options.traces, options.engine, options.solver
        )
        if options.threads:
            from picatlite.engine.constraints.solving import Solving

            loader.machine.part(Solving).threads = options.threads
        return loader

    def _version(self) -> str:
        version = f"picatlite {__version__} ({self.loader.engine} engine)"
        reason = why_native_is_missing()
        return f"{version}\nThe native engine is missing: {reason}." if reason else version

    def _do_job(self) -> int:
        options, machine = self.options, self.loader.machine
        if options.wants_help or options.wants_version:
            standard_streams.show(HELP if options.wants_help else self._version())
            return SUCCESS
        if options.is_interactive:
            from picatlite.repl.session import start

            limits = options.seconds, options.memory
            return start(self.loader, options.repl_files, limits, standard_streams.tell)
        observer = None
        if sys.stderr.isatty():
            from picatlite.diagnostics.monitoring.progress import live_line

            observer = live_line(machine)
        guard = Guard(machine, options.seconds, options.memory, observer)
        job = self._check if options.checks else self._execute
        return guard.run_to_end(
            self._profile if options.profiles else job,
            self._tell_limit,
            lambda: standard_streams.flush(machine),
            self._tell_of_stopped_search,
        )

    def _profile(self) -> int:
        from picatlite.diagnostics.monitoring.profile import Profiler

        self._profiler = Profiler(self.loader.machine)
        with self._profiler:
            return self._execute()

    def _check(self) -> int:
        told: set[str] = set()  # a module that several files import is reported once
        for operand in self.options.operands:
            for report in self._check_reports(operand):
                if report not in told:
                    told.add(report)
                    standard_streams.tell(report)
        return FAILURE if told else SUCCESS

    def _check_reports(self, operand: str) -> Iterator[str]:
        from picatlite.diagnostics.check.findings import check_file, files_named

        try:
            files = files_named(operand)
        except SourceError as fault:
            files = []
            yield self._report(fault)
        for file in files:
            self.loader = self._new_loader()
            errors, warnings = check_file(file, self.loader)
            yield from map(self._report, errors)
            yield from self._warning_reports(warnings)

    def _execute(self) -> int:
        options, loader = self.options, self.loader
        if options.pddl_job:
            from picatlite.cli import pddl

            self._open(pddl.MODEL)
            pddl.do_job(options, loader)
            return SUCCESS
        self._open(options.operands[0] if options.operands else None)
        if options.goal and options.goal.lstrip().startswith("import"):
            from picatlite.cli.goal_imports import split_imports

            modules, options.goal = split_imports(options.goal)
            loader.roots |= {f"<import {name}>": f"import {name}.".encode() for name in modules}
        goal, arguments = options.goal, options.arguments
        if options.warns:
            from picatlite.diagnostics.check.findings import warnings
            from picatlite.diagnostics.excerpts import is_library

            own = [each for each in warnings(loader) if not is_library(each.file)]
            for report in self._warning_reports(own):
                standard_streams.tell(report)
        if options.stage:
            from picatlite.driver.dumps import dumped

            standard_streams.show(dumped(loader.builder, options.stage, goal, bool(arguments)))
            return SUCCESS
        try:
            unit, inputs = self._entry(loader)
        finally:  # warn even if compiling fails, since a missing `end` may be the cause
            if loader.warnings and not options.warns:
                standard_streams.tell("\n".join(self._warning_reports(loader.warnings)))
        if resume(unit.run(inputs, lambda answer: True)):
            return SUCCESS
        from picatlite.builtins.io.streams import emit
        from picatlite.diagnostics.errors.failures import ends_in_fail

        if goal and ends_in_fail(goal):  # it failed on purpose, so there is nothing to explain
            return FAILURE
        if goal is None:
            emit(loader.machine.stdout, "\n")  # as Picat does
        raise _Failed

    def _entry(self, loader: Loader) -> tuple[AnyUnit, list[Term]]:
        """The code of `main` or of the goal, and its arguments."""
        goal, arguments = self.options.goal, self.options.arguments
        if goal is not None:
            return loader.query(goal, wants_one=True), []
        return loader.main(bool(arguments)), [make_list([make_list(text) for text in arguments])]

    def _run_again(self, loader: Loader) -> bool:
        unit, inputs = self._entry(loader)
        return bool(resume(unit.run(inputs, lambda answer: True)))

    def _open(self, file: str | None) -> None:
        if file is not None:
            self.loader.open_file(file)
        if self.options.is_quick or self.options.improves_for:
            self.loader.hurry_searches(self.options.improves_for)

    def _end(self, status: int, problem: BaseException | None = None) -> NoReturn:
        problems = [problem] if problem else []
        try:
            standard_streams.flush(self.loader.machine)
        except BrokenPipeError:
            status = status or CLOSED_PIPE
        except Thrown as lost_output:
            status = status or FAILURE
            if not isinstance(problem, Thrown) or problem.note != lost_output.note:
                problems.append(lost_output)
        statistics = self._statistics()  # before a second search adds to the time and the memory
        self._save_figures(status)
        for problem in problems:
            standard_streams.tell(self._report(problem))
        if (self.options.is_quick or self.options.improves_for) and status != CLOSED_PIPE:
            from picatlite.diagnostics.monitoring.plans import note_on_haste

            if note := note_on_haste(self.loader.machine):
                standard_streams.tell(note)
        if (self.options.explains or self.options.graph_file) and status != CLOSED_PIPE:
            from picatlite.cli import searches

            account = self._account_if_asked_for()
            if (account or not problems) and not searches.tell(
                account, self.options, problems != []
            ):
                status = status or FAILURE
        if statistics:
            standard_streams.tell("\n" * bool(self._account and self._account.is_told) + statistics)
        os._exit(status)

    def _tell_limit(self, stop: LimitExceeded) -> None:
        """Memory may be short and the program still running, so this report stays plain."""
        from picatlite.diagnostics.colours import ERROR, painted, wants_colour
        from picatlite.diagnostics.errors.stopped_solves import state_of_solve

        cause = stop.cause if self.options.pddl_job else stop
        standard_streams.tell(painted(f"*** {cause}", ERROR, wants_colour(sys.stderr)))
        self._save_figures(stop.status)
        if lines := state_of_solve(self.loader.machine, stop) + self._state_of_search():
            standard_streams.tell("\n".join(lines))
        if statistics := self._statistics():
            standard_streams.tell(statistics)

    def _state_of_search(self) -> list[str]:
        if self.options.pddl_job == "planning":
            from picatlite.cli.pddl import state_of_planning

            return state_of_planning(self.loader.machine)
        from picatlite.diagnostics.monitoring.plans import state_of_search

        return state_of_search(self.loader.machine)

    def _save_figures(self, status: int) -> None:
        if self.options.figures_file:
            from picatlite.diagnostics.monitoring.figures import figures_json

            seconds = monotonic() - self.started_at
            self._write_figures(figures_json(self.loader.machine, seconds, status))

    def _write_figures(self, text: str) -> None:
        try:
            with open(self.options.figures_file or "", "w", encoding="utf-8") as file:
                file.write(text)
        except OSError as problem:
            cause = f"cannot write {self.options.figures_file}: {problem.strerror}"
            if not text:
                raise UsageError(cause) from None
            standard_streams.tell(f"picatlite: {cause}")

    def _tell_of_stopped_search(self) -> None:
        if self.options.pddl_job:  # an account would be of the library's own model
            return
        from picatlite.diagnostics.colours import wants_colour
        from picatlite.diagnostics.monitoring.progress import is_in_large_search

        with picat_settings:
            if account := self._account_if_asked_for():
                from picatlite.cli import searches

                searches.tell(account, self.options, follows_report=True)
            if is_in_large_search(self.loader.machine) and not self.options.explains:
                from picatlite.diagnostics.searches.account import Account

                report = (account or Account(self.loader)).report(wants_colour(sys.stderr))
                standard_streams.tell(f"\n{report}")

    def _account_if_asked_for(self) -> Account | None:
        if (self.options.explains or self.options.graph_file) and not self._account:
            from picatlite.diagnostics.searches.account import Account
            from picatlite.engine.search.planner import Planner

            if self.loader.machine.part(Planner).last_search:
                self._account = Account(self.loader, is_asked_for=True)
        return self._account

    def _statistics(self) -> str:
        parts = []
        if self._profiler:
            self._profiler.stop()
        if self.options.wants_statistics:
            from picatlite.diagnostics.monitoring.progress import summary

            parts.append(summary(self.loader.machine, monotonic() - self.started_at))
        if self._profiler:
            from picatlite.diagnostics.excerpts import SourceLines

            source = SourceLines(self.loader, self.options.goal or "", as_loaded=False)
            parts.append(self._profiler.report(source))
        return "\n\n".join(parts)

    def _warning_reports(self, warnings: list[SourceError]) -> list[str]:
        from picatlite.diagnostics.colours import wants_colour
        from picatlite.diagnostics.reports import warning_reports

        return warning_reports(warnings, self.loader, wants_colour(sys.stderr))

    def _hint_on_main(self) -> str | None:
        from picatlite.diagnostics.errors.entry_points import main_advice
        from picatlite.diagnostics.outline import Outline

        if option := self.options.misplaced_option:
            return f"Put {option} before the file. What follows it goes to main/1."
        return main_advice(Outline(self.loader.builder.program))

    def _report(self, problem: BaseException) -> str:
        from picatlite.diagnostics.colours import wants_colour
        from picatlite.diagnostics.reports import failure_report, problem_report

        options, colour = self.options, wants_colour(sys.stderr)
        goal = options.goal or ""
        if isinstance(problem, KeyboardInterrupt) and options.pddl_job:
            return "\n".join(["*** Interrupted.", *self._state_of_search()])
        if isinstance(problem, _Failed):
            from picatlite.diagnostics.replay import Replay

            failed = "goal" if goal else f"main/{int(bool(options.arguments))}"
            replay = Replay(self._run_again, memory=options.memory)
            account = self._account_if_asked_for()
            return failure_report(self.loader, colour, failed, goal, account, replay)
        if isinstance(problem, SourceError) and problem.message in _NO_MAIN:
            problem.hint = self._hint_on_main() or problem.hint
        if report := problem_report(problem, self.loader, colour, goal):
            return report
        raise problem
