"""Start-up time beside Python's own, and how time and memory grow with the size of a job."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from measuring import PICATLITE, Run, fastest, heading, measure, row


def chain_of_rules(lines: int) -> str:
    """A program in which `main` reaches every line."""
    rules = [
        f"step{n}([], Sum) = step{n + 1}([{n}, 2, 3], Sum).\n"
        f"step{n}([X | Xs], Sum) = Total, X > {n % 7} =>\n"
        f"    Total = step{n}(Xs, Sum + X * 2).\n"
        f"step{n}([_ | Xs], Sum) = step{n}(Xs, Sum + 1).\n"
        "\n"
        for n in range(lines // 5)
    ]
    return "".join(rules) + f"step{lines // 5}(_, Sum) = Sum.\nmain => println(step0([], 0)).\n"


JOBS: dict[str, tuple[int, Callable[[int], str]]] = {
    "List length": (
        300_000,
        lambda n: f"main => L = [X * 7 mod 1001 : X in 1..{n}], println(len(sort(reverse(L)))).",
    ),
    "Facts loaded": (
        100_000,
        lambda n: (
            f"main => cl_facts([$f(I, J) : I in 1..{n}, J = I * 2]),"
            f" println(sum([J : I in 1..{n}, f(I, J)]))."
        ),
    ),
    "Table entries": (
        100_000,
        lambda n: f"table\nf(0) = 0.\nf(N) = f(N - 1) + 1.\nmain => println(f({n})).",
    ),
    "Map keys": (
        100_000,
        lambda n: (
            f"main => M = new_map(), foreach (I in 1..{n}) M.put({{I}}, I) end, println(size(M))."
        ),
    ),
    "Constraints posted": (
        100_000,
        lambda n: (
            f"import cp.\nmain => A = new_array({n}), A :: 0..9,"
            f" foreach (I in 2..{n}) A[I - 1] + 1 #!= A[I] end, solve(A), println(sum(A))."
        ),
    ),
    "Solutions counted": (
        1_000_000,
        lambda n: (
            f"import cp.\nmain => X :: 1..{n // 1000}, Y :: 0..1000, X mod 1000 #!= Y,"
            " println(count_all(solve([X, Y])))."
        ),
    ),
    "Source lines": (1_000, chain_of_rules),
    "Loop steps": (
        5_000_000,
        lambda n: f"main => A = {{0}}, foreach (I in 1..{n}) A[1] := A[1] + I end, println(A[1]).",
    ),
    "Tail calls": (
        5_000_000,
        lambda n: f"f(0, S) = S.\nf(N, S) = f(N - 1, S + N).\nmain => println(f({n}, 0)).",
    ),
}


def run_source(source: str, folder: str) -> Run:
    file = Path(folder, "job.pi")
    file.write_text(source, encoding="utf-8")
    return measure([*PICATLITE, str(file)], {"XDG_CACHE_HOME": folder})


def start_up(folder: str) -> None:
    python, cached, new = [], [], []
    for n in range(15):
        python.append(measure([sys.executable, "-c", "pass"]))
        cached.append(run_source("main => println(hello).", folder))
        new.append(run_source(f"{chain_of_rules(500)}% {n}\n", folder))
    base = fastest(python).seconds
    heading("Start-up", "ms", "Ratio")
    names = ("`python -c pass`", "A cached one-line program", "A new 500-line program")
    for name, runs in zip(names, (python, cached, new), strict=True):
        row(name, f"{fastest(runs).seconds * 1000:.0f}", f"{fastest(runs).seconds / base:.1f}")


def growth(folder: str) -> None:
    heading("Job", "Size", "s", "MB", "s at 10 times", "MB at 10 times")
    for name, (size, source) in JOBS.items():
        runs = [run_source(source(n), folder) for n in (size, 10 * size)]
        row(
            name,
            f"{size:,}",
            *[c for r in runs for c in (f"{r.seconds:.2f}", f"{r.megabytes:.0f}")],
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        start_up(scratch)
        growth(scratch)
