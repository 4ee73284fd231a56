"""Finds variables that a rule mentions only once."""

from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from picatlite.compiler.core.modules import Definition, located
from picatlite.diagnostics.outline import nodes_of
from picatlite.syntax import tree
from picatlite.syntax.source_error import SourceError


def singleton_variables(definition: Definition) -> Iterator[SourceError]:
    for rule in definition.rules:
        variables = [
            node
            for node in nodes_of(rule)
            if isinstance(node, tree.Variable) and not node.name.startswith("_")
        ]
        counts = Counter(variable.name for variable in variables)
        for variable in variables:
            name, span = variable.name, variable.span
            if counts[name] == 1:
                message = f"the variable {name} occurs only once in its rule"
                yield located(message, definition.file, span, _hint(name, list(counts)))


def _hint(name: str, names: list[str]) -> str:
    if name in ("True", "False"):
        return f"A name with a capital letter is a variable. Write {name.lower()}."
    rename = f"If it is unused on purpose, call it _{name}."
    for other in get_close_matches(name, [other for other in names if other != name], 1, 0.75):
        return f"Did you mean {other}? {rename}"
    return rename
