"""Finds calls that were meant to run, but that a `$` turns into structures."""

from collections.abc import Iterator
from functools import cached_property

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import Definition, Module, head_arguments, located
from picatlite.diagnostics.outline import Outline
from picatlite.syntax import tree
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.traversal import walk

# Formulas, constraints and a solver's options are written with these, and are data on purpose.
_SYMBOLIC = frozenset(["abs", "count", "max", "min", "prod", "sum"])
_BRACKET = "Put the $ and its term in brackets."


class QuoteChecker:
    def __init__(self, outline: Outline) -> None:
        self._outline = outline

    def quoted_calls(self, definition: Definition, module: Module) -> Iterator[SourceError]:
        for rule in definition.rules:
            for node in walk([rule.result, rule.condition, rule.body], into_quotes=False):
                for call, hint in self._suspects(node, module):
                    if self._is_function(call, module) and not self._is_matched(node, call):
                        message = f"a $ quotes this call of {_name(call)}, so it does not run"
                        yield located(message, definition.file, call.span, hint)

    def _suspects(self, node: tree.Node, module: Module) -> Iterator[tuple[tree.Compound, str]]:
        match node:
            case tree.Compound(relation, (_, tree.Quote(tree.Compound() as call) as side)):
                if side.span == call.span:  # it has no $ of its own: the left side's covers it
                    hint = f"The $ covers both sides of `{relation}`. "
                    yield call, hint + ("Leave it out." if relation == "in" else _BRACKET)
                elif relation == "in":
                    yield call, "Leave the $ out."
            case tree.Quote(data):
                for call in self._calls_in(data, module):
                    yield call, "Give its value to a variable first, and put that in the structure."

    def _calls_in(self, data: tree.Node, module: Module) -> Iterator[tree.Compound]:
        """The arguments of plain structures. A quoted goal or formula is evaluated later."""
        pending = [data]
        while pending:
            match node := pending.pop():
                case tree.ListNode(items) | tree.ArrayNode(items):
                    pending += items
                case tree.Compound(_, args) if self._is_plain_structure(node, module):
                    pending += args
                    yield from (arg for arg in args if isinstance(arg, tree.Compound))

    def _is_plain_structure(self, node: tree.Compound, module: Module) -> bool:
        names = [Name(node.name, len(node.args), is_function) for is_function in (False, True)]
        return (
            node.name.isidentifier()
            and node.name != "report"  # its argument is a goal for the solver to call
            and not any(self._outline.program.resolve(name, module) for name in names)
        )

    def _is_function(self, call: tree.Compound, module: Module) -> bool:
        if not call.args or not call.name.isidentifier() or call.name in _SYMBOLIC:
            return False
        callee = self._outline.program.resolve(_name(call), module)
        return callee is not None and not (isinstance(callee, Builtin) and callee.module == "math")

    def _is_matched(self, node: tree.Node, call: tree.Compound) -> bool:
        is_looped_over = isinstance(node, tree.Compound) and node.name == "in"
        return not is_looped_over and _name(call) in self._data

    @cached_property
    def _data(self) -> set[Name]:
        """The structures that the program matches, or gives a `$` of their own."""
        found: list[tree.Node] = []
        for rule, nodes in self._outline.user_rules:
            found += walk(head_arguments(rule))
            for node in nodes:
                match node:
                    case tree.Quote(data) if data.span != node.span:
                        found.append(data)
                    case tree.AsPattern(_, data) | tree.Compound("in", (data, _)):
                        found += walk([data])
        return {_name(node) for node in found if isinstance(node, tree.Compound)}


def _name(call: tree.Compound) -> Name:
    return Name(call.name, len(call.args), is_function=True)
