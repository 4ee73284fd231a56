"""The command line. It is parsed by hand, as importing argparse would slow every start."""

from __future__ import annotations

import os

from picatlite.engine.limits.memory import parse_size
from picatlite.engine.native.choice import ENGINES

HELP = """\
Usage: picatlite [OPTIONS] FILE[.pi] [ARGS...]   run main/0, or main/1 with the arguments
       picatlite [OPTIONS] -g GOAL [FILE]        run a goal
       picatlite [OPTIONS] [-i FILE]             start the REPL
       picatlite [OPTIONS] --check FILE...       look for slips in files or folders
       picatlite [-path FOLDERS] --lsp           serve an editor
       picatlite [OPTIONS] DOMAIN.pddl PROBLEM   plan from PDDL files, with no model
       picatlite --validate DOMAIN PROBLEM PLAN  replay a plan, and print its cost
       picatlite --to-picat DOMAIN               print a PDDL domain as a model

Options:
  -g GOAL               run GOAL in place of main
  -i FILE               load FILE, then start the REPL
  -path FOLDERS         look for files and modules there too; separate folders with ;
  -d                    run under the tracer
  -log, -l              print the warnings of --check, then run
  --check               report undefined calls, singleton variables and unreachable rules
  --lsp                 be a language server, on standard input and output
  --dump STAGE          print the program as core, wam, python or native, without running it
  --engine NAME         run on the native or the python engine
  --solver NAME         solve constraints with cp, sat or mip, whichever the program imports
  --threads COUNT       let sat, mip and smt use this many cores; answers may then vary
  --no-optimise         compile without optimisations
  --stats               print a summary of the search and its time at the end
  --stats-json FILE     write those figures, the bound and the best plan as JSON
  --quick               let best_plan return a good plan soon, not the cheapest
  --improve-for SECONDS let best_plan return the best plan found in this time
  --explain             give an account of the last search for a plan
  --graph FILE          draw the last search in a .dot, .svg, .png or .pdf file
  --profile             print the time of each predicate and line, and the use of each table
  --time-limit SECONDS  stop after this long
  --memory-limit SIZE   stop beyond this much memory, such as 500M or 2G
  -s, -p, -b, -t SIZE   accepted and ignored: stacks grow as needed
  --version, --v        print the version and the engine
  --help, -h            print this help

Exit status: 0 success, 1 failure or error, 2 usage, 3 time limit, 4 memory limit, 130 interrupt."""

# Each option, and what must follow it.
_OPTIONS = {
    "-g": "a goal",
    "-i": "a file",
    "-path": "a list of folders",
    "--dump": "core, wam, python or native",
    "--engine": "native or python",
    "--solver": "cp, sat or mip",
    "--threads": "a number from 1 to 256",
    "--graph": "a file that ends in .dot, .svg, .png or .pdf",
    "--time-limit": "a positive number of seconds",
    "--improve-for": "a positive number of seconds",
    "--stats-json": "a file",
    **dict.fromkeys(["--quick", "--validate", "--to-picat"], ""),
    "--memory-limit": "a size such as 500M or 2G",
    **dict.fromkeys(["-s", "-p", "-b", "-t"], "a whole number"),
    **dict.fromkeys(["-d", "-log", "-l", "--check", "--lsp", "--no-optimise", "--stats"], ""),
    **dict.fromkeys(["--explain", "--profile", "--version", "--v", "--help", "-h"], ""),
}
_CONFLICTS = (
    ("-i", "-g"),
    ("-i", "--check"),
    ("-i", "--dump"),
    ("--check", "-g"),
    ("--check", "--dump"),
    ("--quick", "--improve-for"),
    ("--validate", "--to-picat"),
)
_ABOUT_A_RUN = ("--explain", "--graph", "--profile", "--quick", "--improve-for", "--stats-json")
# What each job on PDDL files takes. Planning has no option of its own.
_PDDL_FILES = {
    "--validate": ("a domain file", "a problem file", "a plan file"),
    "--to-picat": ("a domain file",),
    "planning": ("a domain file", "a problem file"),
}


class UsageError(Exception):
    pass


class Options:
    def __init__(self, arguments: list[str]) -> None:
        """Options end at the file's name, so whatever follows it belongs to the program."""
        given, self.operands = _split(arguments)
        self.wants_help = "--help" in given or "-h" in given
        self.wants_version = "--version" in given or "--v" in given
        self.traces, self.checks = "-d" in given, "--check" in given
        self.serves = "--lsp" in given and not (self.wants_help or self.wants_version)
        self.warns = "-log" in given or "-l" in given
        self.optimises, self.wants_statistics = "--no-optimise" not in given, "--stats" in given
        self.goal = _as_utf8(given["-g"][0]) if "-g" in given else None
        self.arguments = [_as_utf8(word) for word in self.operands[1:]]
        self.stage = given["--dump"][-1] if "--dump" in given else None
        self.engine = given["--engine"][-1] if "--engine" in given else None
        self.solver = given["--solver"][-1] if "--solver" in given else None
        self.threads = int(given["--threads"][-1]) if "--threads" in given else None
        self.explains, self.profiles = "--explain" in given, "--profile" in given
        self.graph_file = given["--graph"][-1] if "--graph" in given else None
        self.repl_files = given.get("-i", [])
        self.folders = ";".join(given.get("-path", []))
        self.seconds = _seconds(given["--time-limit"][-1]) if "--time-limit" in given else None
        self.memory = _size(given["--memory-limit"][-1]) if "--memory-limit" in given else None
        self.is_quick = "--quick" in given
        self.improves_for = _seconds(given.get("--improve-for", [""])[-1])
        self.figures_file = None
        if "--stats-json" in given:  # the program may change the working folder
            self.figures_file = os.path.abspath(given["--stats-json"][-1])
        self.pddl_job = next((job for job in _PDDL_FILES if job in given), None)
        if self.operands and self.operands[0].lower().endswith(".pddl"):
            self.pddl_job = self.pddl_job or "planning"
        if not self.wants_help and not self.wants_version:
            if self.pddl_job:
                _check_pddl_job(self.pddl_job, given, self.operands)
            _check_combination(given, self.operands)

    @property
    def misplaced_option(self) -> str | None:
        """One of picatlite's own options among the program's arguments."""
        return next((word for word in self.arguments if word.partition("=")[0] in _OPTIONS), None)

    @property
    def is_interactive(self) -> bool:
        return not self.operands and self.goal is None


def _split(arguments: list[str]) -> tuple[dict[str, list[str]], list[str]]:
    """The values of each option, and the words after the options."""
    given: dict[str, list[str]] = {}
    words = iter(arguments)
    for word in words:
        if word == "--" or not word.startswith("-"):
            return given, [*words] if word == "--" else [word, *words]
        option, equals, attached = word.partition("=")
        if option not in _OPTIONS:
            raise UsageError(f"unknown option {option}{_suggestion(option)}")
        wanted = _OPTIONS[option]
        if equals and not wanted:
            raise UsageError(f"{option} takes no value")
        value = attached if equals or not wanted else next(words, None)
        if value is None:
            raise UsageError(f"{option} needs {wanted}")
        if not _is_valid(option, value):
            raise UsageError(f"{option} needs {wanted}, not '{value}'")
        given.setdefault(option, []).append(value)
    return given, []


def _as_utf8(word: str) -> str:
    """Python decodes arguments by the locale, but a program's text is UTF-8 in every locale."""
    return os.fsencode(word).decode("utf-8", "surrogateescape")


def _is_valid(option: str, value: str) -> bool:
    match option:
        case "-g" | "-i" | "--stats-json":
            return bool(value.strip())
        case "--dump":
            return value in ("core", "wam", "python", "native")
        case "--graph":
            return value.lower().endswith((".dot", ".svg", ".png", ".pdf"))
        case "--engine":
            return value in ENGINES
        case "--solver":
            return value in ("cp", "sat", "mip", "smt")
        case "--threads":
            return value.isdecimal() and len(value) < 4 and 1 <= int(value) <= 256
        case "--time-limit" | "--improve-for":
            return _seconds(value) is not None
        case "--memory-limit":
            return _size(value) is not None
        case "-s" | "-p" | "-b" | "-t":
            return value.isdigit()
    return True


def _check_combination(given: dict[str, list[str]], operands: list[str]) -> None:
    runs_nothing = [(first, second) for first in ("--check", "--dump") for second in _ABOUT_A_RUN]
    for first, second in [*_CONFLICTS, *runs_nothing]:
        if first in given and second in given:
            raise UsageError(f"{first} cannot be used with {second}")
    if "--lsp" in given and (operands or given.keys() - {"--lsp", "-path"}):
        raise UsageError("--lsp takes no file, and no other option but -path")
    if len(given.get("-g", ())) > 1:
        raise UsageError("-g can be given only once; join the goals with a comma")
    if "-i" in given and operands:
        raise UsageError(f"-i takes one file; to load {operands[0]} too, give it another -i")
    if "--check" in given and not operands:
        raise UsageError("--check needs a file")
    for option in ("--dump", *_ABOUT_A_RUN):
        if option in given and not operands and "-g" not in given:
            raise UsageError(f"{option} needs a file or a goal")


def _check_pddl_job(job: str, given: dict[str, list[str]], operands: list[str]) -> None:
    name = "planning from PDDL files" if job == "planning" else job
    refused = ["-g", "-i", "-d", "--check", "--dump", "--explain", "--graph"]
    for option in refused if job == "planning" else [*refused, *_ABOUT_A_RUN]:
        if option in given:
            raise UsageError(f"{option} cannot be used with {name}")
    if misplaced := [word for word in operands if word.partition("=")[0] in _OPTIONS]:
        raise UsageError(f"put {misplaced[0]} before the files")
    *others, last = _PDDL_FILES[job]
    if len(operands) != len(others) + 1:
        raise UsageError(f"{name} needs {', '.join(others)}{' and ' * bool(others)}{last}")


def _seconds(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if 0 < number < 1e18 else None


def _size(text: str) -> int | None:
    try:
        return parse_size(text)
    except ValueError:
        return None


def _suggestion(option: str) -> str:
    from difflib import get_close_matches

    by_name = {known.lstrip("-"): known for known in _OPTIONS if known not in ("--v", "-l")}
    name = option.lstrip("-").lower()
    longer = [known for known in by_name if name and known.startswith(name)]
    nearest = get_close_matches(name, longer, 1, 0) or get_close_matches(name, by_name, 1)
    return f"; did you mean {by_name[nearest[0]]}?" if nearest else ""
