"""CPU time and peak memory beside Picat 3.9, on the programs here and the paper's Transport."""

import argparse
import statistics
import sys
from pathlib import Path

from measuring import PICATLITE, fastest, find_picat, heading, installed_engines, measure, row

HERE = Path(__file__).resolve().parent
PAPER = HERE.parents[2] / "shared" / "paper"
TRANSPORT = [PAPER / f"transport_p{number}.pi" for number in ("02", "03", "07", "14")]


def compare(programs: list[Path], engines: list[str], picat: str | None, repeats: int) -> bool:
    """Print a table. Return whether every output was the same."""
    commands = {engine: [*PICATLITE, "--engine", engine] for engine in engines}
    commands |= {"Picat": [picat]} if picat else {}
    ratios: dict[str, list[float]] = {engine: [] for engine in engines if picat}
    columns = [f"{name} {unit}" for unit in ("s", "MB") for name in commands]
    heading("Program", *columns, *[f"{engine} ratio" for engine in ratios], "Output")
    all_same = True
    for program in programs:
        rounds = [[measure([*c, str(program)]) for c in commands.values()] for _ in range(repeats)]
        runs = dict(zip(commands, map(fastest, zip(*rounds, strict=True)), strict=True))
        for engine, earlier in ratios.items():
            earlier.append(runs[engine].seconds / runs["Picat"].seconds)
        is_same = len({run.output for run in runs.values()}) == 1
        all_same &= is_same
        row(
            program.stem,
            *[f"{run.seconds:.2f}" for run in runs.values()],
            *[f"{run.megabytes:.0f}" for run in runs.values()],
            *[f"{each[-1]:.2f}" for each in ratios.values()],
            "same" if is_same else "DIFFERS",
        )
    if ratios:
        means = [f"{statistics.geometric_mean(each):.2f}" for each in ratios.values()]
        row("Geometric mean", *[""] * len(columns), *means, "")
    return all_same


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only names that contain this")
    parser.add_argument("--repeats", type=int, default=2, help="runs of each; the fastest counts")
    parser.add_argument("--engine", help="default: each one that is installed")
    options = parser.parse_args()
    engines = [options.engine] if options.engine else installed_engines()
    picat = find_picat()
    if not picat:
        print("Picat is neither in PICAT nor on the PATH, so these are picatlite's figures alone.")
    if not PAPER.is_dir():
        print("../shared is absent, so the paper's Transport files are left out.")
    all_same = True
    folders = (HERE, HERE / "constructs", HERE / "constraints")
    for group in (*(sorted(folder.glob("*.pi")) for folder in folders), TRANSPORT):
        if chosen := [p for p in group if p.is_file() and options.pattern in p.stem]:
            all_same &= compare(chosen, engines, picat, options.repeats)
    return 0 if all_same else 1


if __name__ == "__main__":
    sys.exit(main())
