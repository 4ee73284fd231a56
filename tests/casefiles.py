"""Files of goals with the output that Picat 3.9 gives for them.

A `.cases` file holds Picat source (imports and helper rules), then cases. A case is a line
`?- Goal.`, continued on lines that start with `|  `, then what the goal prints. A goal that
fails prints `failed`; one that throws prints `raised` and the term. `!- Goal.` marks a case where
picatlite differs from Picat on purpose. Goals run in order, in one process, in an empty folder.

    python tests/casefiles.py FILE...     # rewrite the `?-` outputs with those of $PICAT
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

SEPARATOR = "\n=====\n"
HARNESS = """
run_case(Case) =>
    (catch(Case, Error, (print("raised "), println(Error))) -> true ; println(failed)),
    print("\\n=====\\n").
"""


class Case(NamedTuple):
    source: str
    expected: str

    @property
    def goal(self):
        return self.source[3:].replace("\n|  ", "\n   ")

    @property
    def matches_picat(self):
        return self.source.startswith("?-")


def read(path):
    """Return the file's leading source and its cases."""
    text = path.read_text(encoding="utf-8")
    prelude, *rest = re.split(r"(?m)^([?!]- .*(?:\n\|  .*)*)\n", text)
    return prelude, [Case(s, e.rstrip("\n")) for s, e in zip(rest[::2], rest[1::2], strict=True)]


def run(command, prelude, cases):
    """Return what each case prints under the command."""
    rules = "".join(f"case{n} => {case.goal}\n" for n, case in enumerate(cases))
    names = ", ".join(f"case{n}" for n in range(len(cases)))
    main = f"main => foreach (Case in [{names}]) run_case(Case) end.\n"
    with tempfile.TemporaryDirectory() as folder:
        program, empty = Path(folder, "cases.pi"), Path(folder, "empty")
        program.write_text(prelude + rules + HARNESS + main, encoding="utf-8")
        empty.mkdir()
        done = subprocess.run(
            [*command, str(program)], cwd=empty, input=b"", capture_output=True, timeout=300
        )
    *outputs, last = done.stdout.decode(errors="replace").split(SEPARATOR)
    if len(outputs) != len(cases):
        stderr = done.stderr.decode(errors="replace")
        raise AssertionError(f"stopped at {cases[len(outputs)].source}\n{last}\n{stderr}")
    return [re.sub(r"\b_[0-9a-f]+\b", "_V", output).rstrip("\n") for output in outputs]


def record(path):
    prelude, cases = read(path)
    outputs = iter(run([os.environ["PICAT"]], prelude, [c for c in cases if c.matches_picat]))
    blocks = [(c.source, next(outputs) if c.matches_picat else c.expected) for c in cases]
    text = "".join(
        f"{source}\n{output}\n" if output else f"{source}\n" for source, output in blocks
    )
    path.write_text(prelude + text, encoding="utf-8")


if __name__ == "__main__":
    if "PICAT" not in os.environ:
        sys.exit("Set PICAT to Picat's executable.")
    for name in sys.argv[1:]:
        record(Path(name))
