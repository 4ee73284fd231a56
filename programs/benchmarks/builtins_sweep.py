"""Times each built-in and library procedure beside Picat, and lists them by ratio.

python builtins_sweep.py [PATTERN]      # only the signatures that match a regular expression

The list comes from the library reference, so nothing is forgotten. A call's arguments follow from
the names of its parameters, unless `CALLS` has it. One that holds a collection runs at two sizes.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from builtins_samples import ARGUMENTS, CALLS, LEFT_OUT, VALUES
from measuring import PICATLITE, find_picat, heading, row

from picatlite.reference import Entry, entries

SIZES = (5, 500)
MILLISECONDS = 6  # the least that a timed loop runs for; the clock ticks once in each
SLOW = 5

# The loop doubles until it is long enough to time. It fails after each call, which undoes it.
DRIVER = f"""
main =>
    foreach ({{Case, Size}} in cases())
        (catch(Rate = warm_rate(Case, Size), _, fail) -> println([rate, Case, Size, Rate]) ; true)
    end.
% The first call may import a module or compile a goal.
warm_rate(Case, Size) = Rate => run(Case, Size, 1, _), Rate = rate(Case, Size, 8).
rate(Case, Size, Count) = Rate =>
    run(Case, Size, Count, Time),
    Rate = cond(Time >= {MILLISECONDS}, Time * 1000000 div Count,
        rate(Case, Size, Count * cond(Time < 2, 4, 2))).
now() = Time => statistics(runtime, [Time | _]).
"""


def call_of(entry: Entry) -> str | None:
    """A goal that calls the procedure, in which the names of `VALUES` stand for its data."""
    head, is_function, _ = entry.signature.rpartition(" = ")
    head = head or entry.signature
    parameters = re.findall(r"-?\w+", head.removeprefix(entry.name).partition("(")[2])
    for key in (f"{entry.module}.{entry.name}/{len(parameters)}", f"{entry.module}.{entry.name}"):
        if key in CALLS:
            return CALLS[key]
    arguments = ["_" if each.startswith("-") else ARGUMENTS.get(each) for each in parameters]
    if None in arguments:
        return None
    name = f"{entry.module}.{entry.name}" if entry.module in ("bp", "ordset") else entry.name
    if name[0].isalpha() and name not in ("div", "mod", "rem"):
        call = f"{name}({', '.join(arguments)})"
    else:
        call = f"({' '.join([*arguments[:-1], name, *arguments[-1:]])})"
    return f"Result = {call}, nonvar(Result)" if is_function else call


def data_in(call: str) -> list[str]:
    return [name for name in VALUES if re.search(rf"\b{name}\b", call)]


def sizes_of(call: str) -> tuple[int, ...]:
    return SIZES if any("Size" in VALUES[name] for name in data_in(call)) else SIZES[:1]


def abilities_of(call: str) -> tuple[bool, ...]:
    """A program that can watch variables or call any term is compiled to slower code throughout."""
    kinds = r"freeze|attr|post_event|dif", r"bp\.", r"apply|parse_term|call|(min|max)of"
    return tuple(bool(re.search(kind, call)) for kind in kinds)


def program(calls: dict[int, str]) -> str:
    cases = [f"{{{n}, {size}}}" for n, call in calls.items() for size in sizes_of(call)]
    lines = ["import util, ordset.", DRIVER, f"cases() = [{', '.join(cases)}]."]
    for n in calls:
        lines.append(f"run({n}, Size, Count, Time) => run{n}(Size, Count, Time).")
    for n, call in calls.items():
        data = "".join(f"{name} = {VALUES[name]}, " for name in data_in(call))
        lines.append(
            f"run{n}(Size, Count, Time) => {data}Start = now(), "
            f"(between(1, Count, _), ({call} -> fail) ; true), Time = now() - Start."
        )
    return "\n".join(lines) + "\n"


def nanoseconds(command: list[str], file: Path) -> dict[tuple[int, int], int]:
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([*command, str(file)], input=b"", capture_output=True, env=buffered)
    found = re.findall(rb"\[rate,(\d+),(\d+),(\d+)\]", done.stdout)
    if done.returncode or b"error(s)" in done.stdout + done.stderr:
        sys.exit(f"{command[0]} failed: {(done.stdout + done.stderr)[-2000:].decode()}")
    return {(int(case), int(size)): max(int(time), 1) for case, size, time in found}


def main(pattern: str = "") -> None:
    picat = find_picat() or sys.exit("Set PICAT to Picat's executable.")
    sampled, untimed = [], defaultdict(list)
    for entry in entries():
        name = f"{entry.module}.{entry.signature}"
        if not re.search(pattern, name):
            continue
        reason = next((why for why, names in LEFT_OUT.items() if re.match(names, name)), None)
        if not reason and (call := call_of(entry)):
            sampled.append((name, call))
        else:
            untimed[reason or "No sample"].append(name)
    programs, ours, theirs = defaultdict(dict), {}, {}
    for number, (_, call) in enumerate(sampled):
        programs[abilities_of(call)][number] = call
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sweep.pi")
        for calls in programs.values():
            file.write_text(program(calls), encoding="utf-8")
            ours |= nanoseconds(PICATLITE, file)
            theirs |= nanoseconds([picat], file)
    ratios = {case: ours[case] / theirs[case] for case in ours.keys() & theirs.keys()}
    heading("Procedure", "Size", "ns", "Picat ns", "Ratio")
    for case in sorted(ratios, key=ratios.get, reverse=True):
        row(f"`{sampled[case[0]][0]}`", case[1], ours[case], theirs[case], f"{ratios[case]:.1f}")
    timed = {number for number, _ in ratios}
    slow = {number for (number, _), ratio in ratios.items() if ratio > SLOW}
    print(f"\n{len(slow)} of {len(timed)} procedures take over {SLOW} times Picat's time.\n")
    for number, (name, _) in enumerate(sampled):
        if number not in timed:
            untimed["The sample throws on one system"].append(name)
    for reason, names in untimed.items():
        listed = "" if reason in LEFT_OUT else ": " + "; ".join(names)
        print(f"{reason} ({len(names)}){listed}")


if __name__ == "__main__":
    main(*sys.argv[1:])
