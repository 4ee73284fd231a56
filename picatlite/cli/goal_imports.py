"""Takes the imports off the front of the goal of `-g`."""

import re

_NAME = r"[a-z]\w*"
# Without a full stop, `import util, go` could name two modules, or a module and a goal.
_IMPORT = re.compile(
    rf"\s*import\s+(?:({_NAME}(?:\s*,\s*{_NAME})*)\s*\.(?=\s|\Z)|({_NAME})\s*(?:,|\Z))"
)


def split_imports(goal: str) -> tuple[list[str], str]:
    """The modules, and the goal with blanks in place of their imports, to keep its columns."""
    modules: list[str] = []
    while found := _IMPORT.match(goal):
        modules += re.findall(_NAME, found[1] or found[2])
        goal = re.sub(r"\S", " ", found[0]) + goal[found.end() :]
    return modules, goal if goal.strip() else "true"
