"""The `picatlite` command. A cached run imports little, so all that is rare is imported late."""

from __future__ import annotations

import os
import sys

from picatlite import __version__, standard_streams
from picatlite.engine.control import as_thrown, resume
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.host import picat_settings, with_roomy_stack
from picatlite.engine.terms import make_list
from picatlite.loader import Loader, split_path
from picatlite.options import HELP, Options, UsageError
from picatlite.source_error import SourceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

SUCCESS, FAILURE, USAGE = 0, 1, 2
INTERRUPTED, CLOSED_PIPE = 130, 141  # what a shell reports for SIGINT and SIGPIPE


def run() -> NoReturn:
    """Run the command. The process ends at once, so that freeing a large heap costs nothing."""
    standard_streams.prepare()
    try:
        Command(Options(sys.argv[1:])).run()
    except UsageError as problem:
        standard_streams.tell(f"picatlite: {problem}\nTry picatlite --help.")
        os._exit(USAGE)
    except KeyboardInterrupt:
        os._exit(INTERRUPTED)
    except Exception as problem:
        from picatlite.diagnostics.internal import internal_report

        standard_streams.tell(internal_report(problem))
        os._exit(FAILURE)


class Command:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.loader = Loader(split_path(options.folders), options.optimises, options.traces)

    def run(self) -> NoReturn:
        with picat_settings:
            with_roomy_stack(self._run_to_end)
        raise AssertionError

    def _run_to_end(self) -> NoReturn:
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

    def _do_job(self) -> int:
        options = self.options
        if options.wants_help or options.wants_version:
            standard_streams.show(HELP if options.wants_help else f"picatlite {__version__}")
            return SUCCESS
        if options.is_interactive:
            from picatlite import repl

            return repl.start(self.loader, options.repl_files, (options.seconds, options.memory))
        if options.operands:
            self.loader.open_file(options.operands[0])
        if options.stage:
            return self._dump(options.stage)
        return self._run_program()

    def _dump(self, stage: str) -> int:
        from picatlite.dumps import dumped

        has_arguments = len(self.options.operands) > 1
        standard_streams.show(dumped(self.loader.builder, stage, self.options.goal, has_arguments))
        return SUCCESS

    def _run_program(self) -> int:
        goal, arguments = self.options.goal, self.options.operands[1:]
        if goal is None:
            unit = self.loader.main(bool(arguments))
            inputs = [make_list([make_list(text) for text in arguments])]
        else:
            unit, inputs = self.loader.query(goal, wants_one=True), []
        if not resume(unit.run(inputs, lambda answer: True)):
            raise _Failed
        return SUCCESS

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
        for problem in problems:
            standard_streams.tell(self._report(problem))
        os._exit(status)

    def _report(self, problem: BaseException) -> str:
        from picatlite import diagnostics

        loader, colour = self.loader, diagnostics.wants_colour(sys.stderr)
        goal = self.options.goal or ""
        match problem:
            case SourceError():
                return diagnostics.source_report(problem, loader, colour, goal)
            case Thrown() | OverflowError():
                return diagnostics.error_report(as_thrown(problem), loader, colour, goal)
            case _Failed():
                return diagnostics.failure_report(loader, colour, goal_text=goal)
            case KeyboardInterrupt():
                return diagnostics.stop_report("Interrupted.", problem, loader, colour, goal)
        raise problem


class _Failed(Exception):
    """`main`, or the goal, has no answer."""
