"""One function for each `-> name` of the grammar.

Each takes the span of what was matched, then its parts without the punctuation.
"""

from __future__ import annotations

from picatlite.syntax.source_error import SourceError
from picatlite.syntax.traversal import conjuncts_of
from picatlite.syntax.tree import (
    ArrayNode,
    AsPattern,
    Atom,
    Compound,
    Comprehension,
    Declaration,
    Directive,
    Dot,
    Foreach,
    If,
    Item,
    ListNode,
    Node,
    Number,
    Quote,
    Rule,
    Span,
    String,
    Subscript,
    Variable,
    While,
)
from picatlite.syntax.vocabulary import INDEX_MODES, INFIX, SYNONYMS, TABLE_MODES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal, TypeVar

    _Part = TypeVar("_Part")
    _Arrow = Literal["=>", "?=>", ":-", "-->"]

_Head = Atom | Compound
_Nodes = list[Node] | tuple[()]


def no_items(span: Span) -> list[Item]:
    return []


def single(span: Span, part: _Part) -> list[_Part]:
    return [part]


def append(span: Span, parts: list[_Part], part: _Part) -> list[_Part]:
    parts.append(part)
    return parts


def extend(span: Span, parts: list[_Part], more: list[_Part]) -> list[_Part]:
    parts.extend(more)
    return parts


def module(span: Span, name: str) -> list[Declaration]:
    return [Declaration("module", name, span)]


def imported(span: Span, name: str) -> Declaration:
    return Declaration("import", name, span)


def included(span: Span, name: str) -> Declaration:
    return Declaration("include", name, span)


def private(span: Span) -> Directive:
    return Directive("private", (), span)


def table(span: Span, *groups: list[Node]) -> Directive:
    return Directive("table", tuple(_modes("table", group, TABLE_MODES) for group in groups), span)


def index(span: Span, groups: list[list[Node]]) -> Directive:
    return Directive("index", tuple(_modes("index", group, INDEX_MODES) for group in groups), span)


def _modes(keyword: str, group: list[Node], allowed: tuple[str, ...]) -> tuple[str, ...]:
    names = []
    for mode in group:
        if not (isinstance(mode, Atom) and mode.name in allowed):
            hint = f"the modes are {' '.join(allowed)}; `{keyword}` cannot name a predicate"
            raise SourceError(f"this is not a mode of `{keyword}`", "", *mode.span[:2], hint)
        names.append(mode.name)
    return tuple(names)


def head(span: Span, name: str, args: _Nodes = ()) -> Compound:
    return Compound(name, tuple(args), span)


def fact(span: Span, head: _Head) -> Rule:
    return Rule(head, None, None, None, None, span)


def rule(span: Span, head: _Head, arrow: _Arrow, body: Node) -> Rule:
    return Rule(head, None, None, arrow, body, span)


def guarded_rule(span: Span, head: _Head, condition: Node, arrow: _Arrow, body: Node) -> Rule:
    return Rule(head, None, condition, arrow, body, span)


def function_fact(span: Span, head: _Head, result: Node) -> Rule:
    return Rule(head, result, None, None, None, span)


def function_rule(span: Span, head: _Head, result: Node, arrow: _Arrow, body: Node) -> Rule:
    return Rule(head, result, None, arrow, body, span)


def guarded_function_rule(
    span: Span, head: _Head, result: Node, condition: Node, arrow: _Arrow, body: Node
) -> Rule:
    return Rule(head, result, condition, arrow, body, span)


def disjunction(span: Span, left: Node, right: Node) -> Compound:
    return Compound(";", (left, right), span)


def if_then(span: Span, condition: Node, then: Node) -> Compound:
    return Compound("->", (condition, then), span)


def conjunction(span: Span, left: Node, right: Node) -> Compound:
    return Compound(",", (left, right), span)


def branch(span: Span, condition: Node, then: Node, otherwise: Node | None = None) -> If:
    return If(condition, then, otherwise, span)


def whole_if(span: Span, branches: If) -> If:
    return If(branches.condition, branches.then, branches.otherwise, span)


def foreach(span: Span, header: Node, body: Node) -> Foreach:
    return Foreach(conjuncts_of(header), body, span)


def while_loop(span: Span, condition: Node, body: Node) -> While:
    return While(condition, body, False, span)


def do_loop(span: Span, body: Node, condition: Node) -> While:
    return While(condition, body, True, span)


def infix(span: Span, left: Node, operator: str, right: Node) -> Compound:
    return Compound(SYNONYMS.get(operator, operator), (left, right), span)


def prefix(span: Span, operator: str, operand: Node) -> Compound:
    return Compound(SYNONYMS.get(operator, operator), (operand,), span)


def signed(span: Span, sign: str, operand: Node) -> Node:
    if sign in ("+", "-"):
        if isinstance(operand, Number):
            # Subtraction, unlike negation, leaves 0.0 without a sign, as Picat does.
            return Number(0 - operand.value if sign == "-" else operand.value, span)
        if isinstance(operand, Compound) and operand.name == ",":
            return Compound(sign, operand.args, span)
    return Compound(sign, (operand,), span)


def backslash(span: Span, left: Node, right: Node) -> Compound:
    """Picat reads the infix backslash as the prefix one, applied to a pair."""
    return Compound("\\", (conjunction(span, left, right),), span)


def interval(span: Span, *bounds: Node) -> Compound:
    return Compound("..", bounds, span)


def variable(span: Span, name: str) -> Variable:
    return Variable(name, span)


def atom(span: Span, name: str) -> Atom:
    return Atom(name, span)


def number(span: Span, value: int | float) -> Number:
    return Number(value, span)


def string(span: Span, text: str) -> String:
    return String(text, span)


def call(span: Span, name: str, args: _Nodes = ()) -> Node:
    if name in ("+", "-") and len(args) == 1:
        return signed(span, name, *args)
    if name == "." and len(args) == 2:  # Prolog's name for a list cell
        return ListNode((args[0],), args[1], span)
    return Compound(name, tuple(args), span)


def _leading_variable(span: Span, name: str) -> Variable:
    return Variable(name, Span(span.line, span.column, span.line, span.column + len(name)))


def subscript(span: Span, name: str, indices: list[Node]) -> Subscript:
    return Subscript(_leading_variable(span, name), tuple(indices), span)


def as_pattern(span: Span, name: str, pattern: Node) -> AsPattern:
    return AsPattern(_leading_variable(span, name), pattern, span)


def attribute(span: Span, receiver: Node, name: str) -> Dot:
    return Dot(receiver, name, None, span)


def method_call(span: Span, receiver: Node, name: str, args: _Nodes = ()) -> Dot:
    return Dot(receiver, name, tuple(args), span)


def map_entry(span: Span, receiver: Node, key: Node) -> Dot:
    return Dot(receiver, "get", (key,), span)


def quote(span: Span, term: Node) -> Quote:
    return Quote(term, span)


def quoted_goal(span: Span, goal: Node) -> Node:
    """In `$f(X) = g(Y)` or `$f(X) in L`, the `$` covers both sides, and the relation is a goal."""
    if isinstance(goal, Compound) and len(goal.args) == 2 and INFIX.get(goal.name) == "RELATION":
        sides = [side if isinstance(side, Quote) else Quote(side, side.span) for side in goal.args]
        return Compound(goal.name, tuple(sides), span)
    return Quote(goal, span)


def empty_list(span: Span) -> Atom:
    return Atom("[]", span)


def empty_array(span: Span) -> Atom:
    return Atom("{}", span)


def list_node(span: Span, items: list[Node], tail: Node | None = None) -> ListNode:
    return ListNode(tuple(items), tail, span)


def array_node(span: Span, items: list[Node]) -> ArrayNode:
    return ArrayNode(tuple(items), span)


def list_comprehension(span: Span, template: Node, clauses: Node) -> Comprehension:
    return Comprehension(template, conjuncts_of(clauses), False, span)


def array_comprehension(span: Span, template: Node, clauses: Node) -> Comprehension:
    return Comprehension(template, conjuncts_of(clauses), True, span)
