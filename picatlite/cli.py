"""The `picatlite` command."""

from __future__ import annotations

import os
import sys

from picatlite.engine.control import resume
from picatlite.engine.errors import Halt, Thrown
from picatlite.engine.host import picat_settings, with_roomy_stack
from picatlite.engine.terms import make_list
from picatlite.loader import Loader, split_path
from picatlite.source_error import SourceError


def run() -> None:
    with picat_settings:
        status = with_roomy_stack(lambda: main(sys.argv[1:]))
    sys.stdout.flush()
    os._exit(status)


def main(arguments: list[str]) -> int:
    goal = dump = None
    path: list[str] = []
    optimises = True
    while arguments and arguments[0].startswith("-"):
        option = arguments.pop(0)
        if option == "-g":
            goal = arguments.pop(0)
        elif option == "--dump":
            dump = arguments.pop(0)
        elif option == "-path":
            path += split_path(arguments.pop(0))
        elif option == "--no-optimise":
            optimises = False
    for stream in (sys.stdin, sys.stdout):
        stream.reconfigure(encoding="utf-8", errors="surrogateescape")  # type: ignore[union-attr]
    loader = Loader(path, optimises)
    try:
        if arguments:
            loader.open_file(arguments.pop(0))
        if dump:
            from picatlite.dumps import dumped

            print(dumped(loader.builder, dump, goal, bool(arguments)))
            return 0
        unit = loader.query(goal, wants_one=True) if goal else loader.main(bool(arguments))
        inputs = () if goal else (make_list([make_list(text) for text in arguments]),)
        if resume(unit.run(inputs, lambda answer: True)):
            return 0
        print("*** error(failed,main/0)", *loader.machine.failures, file=sys.stderr)
    except SourceError as fault:
        print(fault, fault.hint, file=sys.stderr)
    except Thrown as thrown:
        from picatlite.engine.printing import format_term

        print("***", format_term(thrown.term), thrown.note, file=sys.stderr)
    except Halt as halt:
        return halt.status
    finally:
        from picatlite.builtins.streams import Streams

        loader.machine.part(Streams).flush_all()
    return 1
