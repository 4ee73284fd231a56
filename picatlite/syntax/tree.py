"""The syntax tree. It records what was written; the compiler decides what it means."""

from __future__ import annotations

from picatlite.syntax.named_tuples import NamedTuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import ClassVar, Literal


class Span(NamedTuple):
    """Where a node stands. Lines and columns count from 1; the end column is exclusive."""

    line: int
    column: int
    end_line: int
    end_column: int


class _Node:
    """A term or a goal. It is never changed once made, and equals one with the same fields.

    Nodes are not named tuples, since mypy compares a recursive union of tuples field by field,
    which takes it minutes. Nor are they dataclasses, whose import would slow every compilation.
    """

    __match_args__: ClassVar[tuple[str, ...]]
    __slots__ = ()

    def _values(self) -> tuple[object, ...]:
        return tuple([getattr(self, field) for field in self.__match_args__])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._values()}"


class Variable(_Node):
    __match_args__ = ("name", "span")
    __slots__ = __match_args__

    def __init__(self, name: str, span: Span) -> None:
        self.name = name
        self.span = span


def is_hidden(variable_name: str) -> bool:
    """Whether the compiler made the variable up, so that no report may name it."""
    return "$" in variable_name


class Number(_Node):
    """A numeric literal. A minus sign directly applied to one is folded into it."""

    __match_args__ = ("value", "span")
    __slots__ = __match_args__

    def __init__(self, value: int | float, span: Span) -> None:
        self.value = value
        self.span = span


class Atom(_Node):
    """An atom, `[]`, `{}` and `!` among them."""

    __match_args__ = ("name", "span")
    __slots__ = __match_args__

    def __init__(self, name: str, span: Span) -> None:
        self.name = name
        self.span = span


class String(_Node):
    __match_args__ = ("text", "span")
    __slots__ = __match_args__

    def __init__(self, text: str, span: Span) -> None:
        self.text = text
        self.span = span


class Compound(_Node):
    """`f(A, B)`, `f()`, or an operator with its operands.

    `&&` and `||` are stored as `,` and `;`, nested to the right. `A..S..B` is `..` with three
    arguments. `(C -> T ; E)` is `;` over `->`.
    """

    __match_args__ = ("name", "args", "span")
    __slots__ = __match_args__

    def __init__(self, name: str, args: tuple[Node, ...], span: Span) -> None:
        self.name = name
        self.args = args
        self.span = span


class ListNode(_Node):
    """`[A, B]` or `[A, B | Tail]`, with at least one item."""

    __match_args__ = ("items", "tail", "span")
    __slots__ = __match_args__

    def __init__(self, items: tuple[Node, ...], tail: Node | None, span: Span) -> None:
        self.items = items
        self.tail = tail
        self.span = span


class ArrayNode(_Node):
    """`{A, B}`, with at least one item."""

    __match_args__ = ("items", "span")
    __slots__ = __match_args__

    def __init__(self, items: tuple[Node, ...], span: Span) -> None:
        self.items = items
        self.span = span


class Subscript(_Node):
    """`Base[I, J]`."""

    __match_args__ = ("base", "indices", "span")
    __slots__ = __match_args__

    def __init__(self, base: Node, indices: tuple[Node, ...], span: Span) -> None:
        self.base = base
        self.indices = indices
        self.span = span


class Dot(_Node):
    """`Receiver.name(A, B)`; `args` is None for `Receiver.name`."""

    __match_args__ = ("receiver", "name", "args", "span")
    __slots__ = __match_args__

    def __init__(
        self, receiver: Node, name: str, args: tuple[Node, ...] | None, span: Span
    ) -> None:
        self.receiver = receiver
        self.name = name
        self.args = args
        self.span = span


class AsPattern(_Node):
    """`Variable@Pattern`."""

    __match_args__ = ("variable", "pattern", "span")
    __slots__ = __match_args__

    def __init__(self, variable: Variable, pattern: Node, span: Span) -> None:
        self.variable = variable
        self.pattern = pattern
        self.span = span


class Quote(_Node):
    """`$Term`."""

    __match_args__ = ("term", "span")
    __slots__ = __match_args__

    def __init__(self, term: Node, span: Span) -> None:
        self.term = term
        self.span = span


class Comprehension(_Node):
    """`[Template : Clauses]`, or the same in braces. An iterator is the compound `in`."""

    __match_args__ = ("template", "clauses", "is_array", "span")
    __slots__ = __match_args__

    def __init__(
        self, template: Node, clauses: tuple[Node, ...], is_array: bool, span: Span
    ) -> None:
        self.template = template
        self.clauses = clauses
        self.is_array = is_array
        self.span = span


class If(_Node):
    """An `if` statement. An `elseif` is another `If` in `otherwise`."""

    __match_args__ = ("condition", "then", "otherwise", "span")
    __slots__ = __match_args__

    def __init__(self, condition: Node, then: Node, otherwise: Node | None, span: Span) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise
        self.span = span


class Foreach(_Node):
    __match_args__ = ("clauses", "body", "span")
    __slots__ = __match_args__

    def __init__(self, clauses: tuple[Node, ...], body: Node, span: Span) -> None:
        self.clauses = clauses
        self.body = body
        self.span = span


class While(_Node):
    """`while (Condition) Body end`, or `do Body while (Condition)` if `body_first`."""

    __match_args__ = ("condition", "body", "body_first", "span")
    __slots__ = __match_args__

    def __init__(self, condition: Node, body: Node, body_first: bool, span: Span) -> None:
        self.condition = condition
        self.body = body
        self.body_first = body_first
        self.span = span


Node = (
    Variable | Number | Atom | String | Compound | ListNode | ArrayNode | Subscript | Dot
    | AsPattern | Quote | Comprehension | If | Foreach | While
)  # fmt: skip


class Rule(NamedTuple):
    """A rule or a fact. `result` is what follows `=` in a function's head.

    A fact has no arrow and no body. An action rule keeps its `{Event}` in `condition`.
    """

    head: Atom | Compound
    result: Node | None
    condition: Node | None
    arrow: Literal["=>", "?=>", ":-", "-->"] | None
    body: Node | None
    span: Span


class Directive(NamedTuple):
    """`private`, `table` or `index`, which applies to the next rule's definition.

    `modes` holds one tuple for each parenthesised group, such as `("+", "-", "min")`.
    """

    keyword: Literal["private", "table", "index"]
    modes: tuple[tuple[str, ...], ...]
    span: Span


class Declaration(NamedTuple):
    """`module`, or one name of an `import` or an `include`."""

    keyword: Literal["module", "import", "include"]
    name: str
    span: Span


Item = Rule | Directive | Declaration
