"""The syntax tree. It records what was written; the compiler decides what it means."""

from typing import Literal, NamedTuple


class Span(NamedTuple):
    """Where a node stands. Lines and columns count from 1; the end column is exclusive."""

    line: int
    column: int
    end_line: int
    end_column: int


class Variable(NamedTuple):
    name: str
    span: Span


class Number(NamedTuple):
    """A numeric literal. A minus sign directly applied to one is folded into it."""

    value: int | float
    span: Span


class Atom(NamedTuple):
    """An atom, `[]`, `{}` and `!` among them."""

    name: str
    span: Span


class String(NamedTuple):
    text: str
    span: Span


class Compound(NamedTuple):
    """`f(A, B)`, `f()`, or an operator with its operands.

    `&&` and `||` are stored as `,` and `;`, nested to the right. `A..S..B` is `..` with three
    arguments. `(C -> T ; E)` is `;` over `->`.
    """

    name: str
    args: tuple["Node", ...]
    span: Span


class ListNode(NamedTuple):
    """`[A, B]` or `[A, B | Tail]`, with at least one item."""

    items: tuple["Node", ...]
    tail: "Node | None"
    span: Span


class ArrayNode(NamedTuple):
    """`{A, B}`, with at least one item."""

    items: tuple["Node", ...]
    span: Span


class Subscript(NamedTuple):
    """`Base[I, J]`."""

    base: "Node"
    indices: tuple["Node", ...]
    span: Span


class Dot(NamedTuple):
    """`Receiver.name(A, B)`; `args` is None for `Receiver.name`."""

    receiver: "Node"
    name: str
    args: tuple["Node", ...] | None
    span: Span


class AsPattern(NamedTuple):
    """`Variable@Pattern`."""

    variable: Variable
    pattern: "Node"
    span: Span


class Quote(NamedTuple):
    """`$Term`."""

    term: "Node"
    span: Span


class Comprehension(NamedTuple):
    """`[Template : Clauses]`, or the same in braces. An iterator is the compound `in`."""

    template: "Node"
    clauses: tuple["Node", ...]
    is_array: bool
    span: Span


class If(NamedTuple):
    """An `if` statement. An `elseif` is another `If` in `otherwise`."""

    condition: "Node"
    then: "Node"
    otherwise: "Node | None"
    span: Span


class Foreach(NamedTuple):
    clauses: tuple["Node", ...]
    body: "Node"
    span: Span


class While(NamedTuple):
    """`while (Condition) Body end`, or `do Body while (Condition)` if `body_first`."""

    condition: "Node"
    body: "Node"
    body_first: bool
    span: Span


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
