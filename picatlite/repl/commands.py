"""Sorts what is typed at the prompt into goals, and the commands that are not Picat goals."""

import re
from typing import Literal, NamedTuple

from picatlite.repl.intentions import HOW_TO_DEFINE
from picatlite.syntax import tree
from picatlite.syntax.highlighting import tokens
from picatlite.syntax.parser import is_incomplete, parse_goal, parse_program
from picatlite.syntax.source_error import GOAL_FILE, SourceError
from picatlite.syntax.traversal import walk

_NAME = r"(?:[a-z]\w*|'[^']*')"
_IMPORT = re.compile(rf"import\s+({_NAME}(?:\s*,\s*{_NAME})*)")
_HELP = re.compile(r"help(?:\s*\((.+)\)|\s+([\w'\"$]\S*|:=|\??=>))")
_LISTING = re.compile(r"listing(?:\s*\((.+)\)|\s+([\w'$]\S*))")
# `cl name`, `load name.pi` and `cl(name.pi)`, which as goals would not parse or would use `pi`.
_LOAD = re.compile(r"(?:cl|load)(?:\s+([\w/][\w./-]*)|\(\s*([\w./-]+\.pi)\s*\))")
_FILE_NAME = re.compile(r"(?!math\.)[a-z][\w/-]*\.pi")
_PROLOG_PROMPT = re.compile(r"\A(\s*)\?-")
_POINT = rf"(?:[a-z]\w*\.)?{_NAME}(?:\s*/\s*\d+)?"
_SPY = re.compile(rf"\A\s*spy(?:\s+\$?({_POINT})|\(\s*\$?({_POINT})\s*\))")
# Goals that load code or switch the tracer, and so change how the rest of a query is compiled.
_SETTINGS = frozenset(
    [(name, 0) for name in ("trace", "notrace", "debug", "nodebug", "nospy")]
    + [(name, 1) for name in ("spy", "cl", "load")]
)


class Command(NamedTuple):
    kind: Literal["nothing", "next", "rules", "import", "help", "listing", "goal"]
    argument: str = ""


def command_in(text: str) -> Command:
    text = _PROLOG_PROMPT.sub(r"\1  ", text)
    bare = "".join(value for _, kind, value in tokens(text) if not kind.startswith("Comment"))
    bare = bare.strip().removesuffix(".").rstrip()
    if not bare:
        return Command("nothing")
    if bare == "?":
        return Command("goal", "help")
    if found := _LOAD.fullmatch(bare):
        return Command("goal", f'cl("{found[1] or found[2]}")')
    if _FILE_NAME.fullmatch(bare):
        return Command("goal", f'cl("{bare}")')
    if bare == ";":
        return Command("next")
    if bare in ("cl", "cl()"):
        return Command("rules")
    if found := _IMPORT.fullmatch(bare):
        return Command("import", found[1])
    if found := _HELP.fullmatch(bare):
        return Command("help", (found[1] or found[2]).strip())
    if found := _LISTING.fullmatch(bare):
        return Command("listing", (found[1] or found[2]).strip())
    return Command("goal", _SPY.sub(_spy_goal, text))


def spy_point_in(text: str) -> str | None:
    """What a query that starts with `spy` names."""
    found = _SPY.match(_PROLOG_PROMPT.sub("", text))
    return found and (found[1] or found[2])


def _spy_goal(found: re.Match[str]) -> str:
    point = found[1] or found[2]
    module, dot, rest = point.partition(".")
    return f"spy($':'({module}, {rest}))" if dot and module.isidentifier() else f"spy(${point})"


def is_load(goal: str) -> bool:
    """Whether a query starts by loading a file."""
    return re.match(r"\s*(?:cl|load)\(", goal) is not None


def needs_more(text: str) -> bool:
    kind, argument = command_in(text)
    return kind in ("goal", "nothing") and is_incomplete(argument or text)


def stages(text: str) -> list[str]:
    """The goals to run in turn, so that `cl(f), main` runs the new `main` and `trace, p` traces.

    Each keeps its lines and columns, for reports.
    """
    goal, lines, settings = _parsed(text), text.split("\n"), []
    while isinstance(goal, tree.Compound) and goal.name == "," and _is_setting(goal.args[0]):
        number, start, _, end = goal.args[0].span
        line = lines[number - 1]
        settings.append("\n" * (number - 1) + " " * (start - 1) + line[start - 1 : end - 1])
        lines[number - 1] = line[: start - 1] + "true".ljust(end - start) + line[end - 1 :]
        goal = goal.args[1]
    return [*settings, "\n".join(lines)]


def _is_setting(goal: tree.Node) -> bool:
    return (
        isinstance(goal, (tree.Atom, tree.Compound))
        and (goal.name, len(getattr(goal, "args", ()))) in _SETTINGS
        and goal.span.line == goal.span.end_line
        and not any(isinstance(node, tree.Variable) for node in walk([goal]))
    )


def _parsed(text: str) -> tree.Node:
    try:
        return parse_goal(text, GOAL_FILE)
    except SourceError as fault:
        try:
            parse_program(text, GOAL_FILE)
        except SourceError:
            raise fault from None
        message = "the prompt takes goals, not rules"
        raise SourceError(message, GOAL_FILE, fault.line, fault.column, HOW_TO_DEFINE) from None
