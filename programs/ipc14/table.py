"""Count the IPC 2014 instances that the models solve optimally, and print the table as Markdown.

Every plan is replayed against the PDDL files, and its cost is compared with the known optimum.
Each result is saved as it comes, so an interrupted run goes on where it stopped.
The exit status is 1 if a run crashed or gave a wrong plan.
"""

import argparse
import csv
import itertools
import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

MODELS = Path(__file__).resolve().parent
ROOT = MODELS.parent.parent
BENCHMARKS = ROOT / "build" / "downward-benchmarks"
COLUMNS = ["full", "no-heuristic", "no-table", "symk"]
MEMORY_BYTES = 4 * 2**30
TIME_LIMIT_STATUS = 3
OUT_OF_MEMORY_STATUSES = {"picatlite": {4}, "symk": {20, 22, 24}}
UNSOLVED = {"out of time", "out of memory"}


class Instance(NamedTuple):
    domain: str
    problem: Path
    optimum: int | None

    @property
    def name(self) -> str:
        return f"{self.domain}/{self.problem.stem}"


class Run(NamedTuple):
    status: int
    seconds: float  # of CPU, with that of child processes
    megabytes: float
    output: str
    errors: str


class Result(NamedTuple):
    verdict: str  # "solved", one of UNSOLVED, or what is wrong
    cost: int | None
    seconds: float
    megabytes: float


def folder_of(domain: str, benchmarks: Path) -> Path:
    """As aibasel/downward-benchmarks names it, or else the domain's bare name."""
    names = [f"{domain}-opt14-strips", f"{domain}-opt14-adl", f"{domain}-14-adl", domain]
    return next((benchmarks / n for n in names if (benchmarks / n).is_dir()), benchmarks / names[0])


def read_suite(benchmarks: Path, optima: Path) -> list[Instance]:
    with optima.open(encoding="utf-8") as table:
        return [
            Instance(
                domain, folder_of(domain, benchmarks) / name, int(optimum) if optimum else None
            )
            for domain, name, optimum in list(csv.reader(table, delimiter="\t"))[1:]
        ]


def run_limited(command: Sequence[str | Path], folder: Path, seconds: int) -> Run:
    def set_limits() -> None:
        # The system's clock for this limit is coarse, so it only ends a run that is already late.
        resource.setrlimit(resource.RLIMIT_CPU, (seconds + 1, seconds + 2))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    output, errors = folder / "stdout", folder / "stderr"
    with output.open("wb") as stdout, errors.open("wb") as stderr:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            preexec_fn=set_limits,
        )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return Run(
        process.returncode,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        output.read_text(encoding="utf-8"),
        errors.read_text(encoding="utf-8"),
    )


def run_planner(column: str, instance: Instance, seconds: int, symk: Path | None) -> Run:
    """The run's output is the plan."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if column != "symk":
            model = MODELS / f"{instance.domain}.pi"
            switches = [] if column == "full" else [column]
            command = [sys.executable, "-m", "picatlite", model, instance.problem, *switches]
            return run_limited(command, folder, seconds)
        files = [instance.problem.with_name("domain.pddl"), instance.problem]
        # SymK runs three programs in turn, and the system would give each the whole limit.
        limit = ["--overall-time-limit", str(seconds + 1)]
        command = [sys.executable, symk, *limit, *files, "--search", "sym_bd()"]
        run = run_limited(command, folder, seconds)
        plan = folder / "sas_plan"
        return run._replace(output=plan.read_text(encoding="utf-8") if plan.exists() else "")


def check_plan(instance: Instance, plan: str) -> tuple[str, int | None]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plan").write_text(plan, encoding="utf-8")
        files = [instance.problem.with_name("domain.pddl"), instance.problem, Path(folder, "plan")]
        command = [sys.executable, "-m", "picatlite", "--validate", *files]
        replay = subprocess.run(command, capture_output=True, text=True)
    if replay.returncode:
        return f"invalid: {replay.stderr.strip()}", None
    cost = int(replay.stdout.split()[-1])
    if re.findall(r"; cost = (\d+)", plan) != [str(cost)]:
        return f"the plan costs {cost}, which its last line does not say", cost
    if instance.optimum not in (None, cost):
        return f"the plan costs {cost}, but the optimum is {instance.optimum}", cost
    return "solved", cost


def judge(column: str, instance: Instance, run: Run, seconds: int) -> Result:
    planner = "symk" if column == "symk" else "picatlite"
    cost = None
    if run.status == 0:
        verdict, cost = check_plan(instance, run.output)
        if verdict == "solved" and run.seconds > seconds:
            verdict = "out of time"
    elif run.seconds > seconds or run.status in (TIME_LIMIT_STATUS, -signal.SIGXCPU):
        verdict = "out of time"
    elif run.status in OUT_OF_MEMORY_STATUSES[planner]:
        verdict = "out of memory"
    else:
        verdict = f"exit status {run.status}: {' '.join(run.errors.split())[:200]}"
    return Result(verdict, cost, round(run.seconds, 2), round(run.megabytes))


def time_limit(column: str, options: argparse.Namespace) -> int:
    return options.seconds if column == "full" else options.other_seconds


def result_file(column: str, instance: Instance, options: argparse.Namespace) -> Path:
    folder = f"{column}-{time_limit(column, options)}s"
    return options.results / folder / f"{instance.name}.json"


def result_of(column: str, instance: Instance, options: argparse.Namespace) -> Result:
    seconds = time_limit(column, options)
    saved = result_file(column, instance, options)
    if saved.exists():
        result = Result(**json.loads(saved.read_text(encoding="utf-8")))
    else:
        run = run_planner(column, instance, seconds, options.symk)
        result = judge(column, instance, run, seconds)
        saved.parent.mkdir(parents=True, exist_ok=True)
        unfinished = saved.with_suffix(".part")
        unfinished.write_text(json.dumps(result._asdict()) + "\n", encoding="utf-8")
        unfinished.replace(saved)
    figures = f"{result.seconds:6.2f} s {result.megabytes:5.0f} MB"
    print(
        f"{column:12} {instance.name:36} {figures}  {result.verdict}", file=sys.stderr, flush=True
    )
    return result


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_table(results: dict[Instance, list[Result]], titles: Sequence[str]) -> None:
    def print_counts(title: str, rows: Sequence[Sequence[Result]]) -> None:
        columns = zip(*rows, strict=True)
        print_row(title, len(rows), *(sum(r.verdict == "solved" for r in c) for c in columns))

    print_row("Domain", "Instances", *titles)
    print_row("---", *["---:"] * (len(titles) + 1))
    for domain in dict.fromkeys(instance.domain for instance in results):
        print_counts(domain, [row for each, row in results.items() if each.domain == domain])
    print_counts("Total", list(results.values()))


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("domains", nargs="*", help="default: all nine")
    add("--columns", nargs="+", choices=COLUMNS, default=["full"], help="default: full")
    add("--seconds", type=positive, default=60, help="CPU limit of the full models (60)")
    add("--other-seconds", type=positive, default=10, help="CPU limit of the other columns (10)")
    add("--symk", type=Path, metavar="FOLDER", help="where `pip install --target` put up-symk")
    add("--results", type=Path, default=ROOT / "build" / "ipc14", help="default: build/ipc14")
    add("--redo", action="store_true", help="first drop the saved results of what is chosen")
    add("--benchmarks", type=Path, default=BENCHMARKS, help="default: build/downward-benchmarks")
    add("--optima", type=Path, default=MODELS / "optima.tsv", help="the instances to run")
    return parser


def main() -> int:
    parser = argument_parser()
    options = parser.parse_args()
    instances = read_suite(options.benchmarks.resolve(), options.optima)
    domains = list(dict.fromkeys(instance.domain for instance in instances))
    if unknown := [name for name in options.domains if name not in domains]:
        parser.error(f"no domain {unknown[0]}: choose from {', '.join(domains)}")
    if "symk" in options.columns:
        if options.symk:
            options.symk = options.symk.resolve() / "up_symk" / "symk" / "fast-downward.py"
        if not (options.symk and options.symk.is_file()):
            parser.error("run `pip install --no-deps --target FOLDER up-symk`; give --symk FOLDER")

    chosen = [each for each in instances if each.domain in (options.domains or domains)]
    if absent := [each.problem for each in chosen if not each.problem.is_file()]:
        sys.exit(f"{absent[0]} is absent: give --benchmarks a clone of aibasel/downward-benchmarks")
    if options.redo:
        for instance, column in itertools.product(chosen, options.columns):
            result_file(column, instance, options).unlink(missing_ok=True)
    results = {
        instance: [result_of(column, instance, options) for column in options.columns]
        for instance in chosen
    }
    titles = [f"{column}, {time_limit(column, options)} s" for column in options.columns]
    print_table(results, titles)
    verdicts = [result.verdict for row in results.values() for result in row]
    if wrong := sum(verdict not in {"solved", *UNSOLVED} for verdict in verdicts):
        print(f"wrong results: {wrong}", file=sys.stderr)
    return 1 if wrong else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
