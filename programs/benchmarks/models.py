"""CPU time of the models in programs/ipc14 beside Picat 3.9, which runs the same files."""

import argparse
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import PICATLITE, find_picat, heading, row

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "programs" / "ipc14"))
from table import BENCHMARKS, MODELS, read_suite  # noqa: E402

LEAST_SECONDS = 0.15  # a quicker run of Picat is mostly start-up


def timed(command: list[str], folder: Path, limit: float) -> tuple[float, bytes] | None:
    """The CPU time and the last line, which is the plan's cost. None if it did not finish."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    try:
        done = subprocess.run(command, cwd=folder, input=b"", capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return None if done.returncode else (seconds, done.stdout.splitlines()[-1])


def ratios_of(domain: str, picat: str, folder: Path, options: argparse.Namespace) -> list[float]:
    suite = read_suite(options.benchmarks.resolve(), MODELS / "optima.tsv")
    problems = [instance.problem for instance in suite if instance.domain == domain]
    commands = [[*PICATLITE, f"{domain}.pi"], [picat, f"{domain}.pi"]]
    for command in commands:  # each system first compiles what it can keep
        timed([*command, f"instances/{domain}.pddl"], folder, 60)
    ratios, unfinished = [], 0
    for problem in problems[:: options.every]:
        theirs = timed([*commands[1], str(problem)], folder, options.seconds)
        unfinished += theirs is None
        if theirs and theirs[0] > LEAST_SECONDS:
            ours = timed([*commands[0], str(problem)], folder, 600)
            if not ours or ours[1] != theirs[1]:
                sys.exit(f"{problem}: picatlite gives {ours}, and Picat {theirs}")
            ratios.append(ours[0] / theirs[0])
    row(domain, unfinished, *summary(ratios))
    return ratios


def summary(ratios: list[float]) -> list[object]:
    if not ratios:
        return [0, "", ""]
    return [len(ratios), f"{statistics.geometric_mean(ratios):.2f}", f"{max(ratios):.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domains", nargs="*", help="default: all nine")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth instance")
    parser.add_argument("--seconds", type=float, default=20, help="Picat's limit (20)")
    parser.add_argument("--benchmarks", type=Path, default=BENCHMARKS, help="as for make ipc14")
    options = parser.parse_args()
    if not (picat := find_picat()) or not options.benchmarks.is_dir():
        print("The models are left out, as that needs Picat and the instances of make ipc14.")
        return
    domains = options.domains or sorted(path.stem for path in (MODELS / "instances").glob("*.pddl"))
    with tempfile.TemporaryDirectory() as scratch:  # Picat writes its compiled files beside them
        folder = Path(shutil.copytree(ROOT / "programs" / "ipc14", Path(scratch, "models")))
        shutil.copy(ROOT / "stdlib" / "pddl.pi", folder)
        heading("Domain", "Too slow on Picat", "Compared", "Geometric mean", "Worst")
        ratios = [each for name in domains for each in ratios_of(name, picat, folder, options)]
    row("All", "", *summary(ratios))


if __name__ == "__main__":
    main()
