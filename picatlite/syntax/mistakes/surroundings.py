"""What can be told about the token where the parser stopped: its rule, layout and open blocks."""

from itertools import pairwise

from picatlite.syntax.roles import OPERAND_ENDS
from picatlite.syntax.scanner import FULL_STOP, Tokens
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.vocabulary import (
    ARROWS,
    BLOCK_DIVIDERS,
    CLOSERS,
    DIRECTIVES,
    OPENERS,
    Start,
)

_LONGEST_QUOTATION = 30


class Surroundings:
    """Positions are indices of tokens. All the tokens before `index` were accepted."""

    def __init__(
        self, text: str, tokens: Tokens, roles: list[str], index: int, file: str, start: Start
    ) -> None:
        self.text = text
        self.shapes, self.values, self.spans, _ = tokens
        self.roles = roles
        self.index = index
        self.file = file
        self.start = start
        self.role = roles[index]
        self.word = self.values[index]
        self.previous_role = roles[index - 1] if index else FULL_STOP
        self.is_after_operand = self.previous_role in OPERAND_ENDS
        self.first = self.item_start(index)
        self.unclosed: list[int] = []
        self.openers: dict[int, int] = {}  # of each closer
        for position in range(self.first, index):
            if roles[position] in OPENERS:
                self.unclosed.append(position)
            elif roles[position] in CLOSERS:
                self.openers[position] = self.unclosed.pop()
        self.unclosed_words = [self.values[position] for position in self.unclosed]

    def error(self, message: str, hint: str = "", index: int | None = None) -> SourceError:
        span = self.spans[self.index if index is None else index]
        return SourceError(message, self.file, span.line, span.column, hint)

    def error_after(self, message: str, hint: str) -> SourceError:
        """An error placed just after the previous token, where something should be added."""
        span = self.spans[self.index - 1]
        return SourceError(message, self.file, span.end_line, span.end_column, hint)

    @property
    def found(self) -> str:
        return self._describe(self.index)

    @property
    def after_previous(self) -> str:
        return f" after {self._describe(self.index - 1)}" if self.index > self.first else ""

    def _describe(self, index: int) -> str:
        text = self.values[index]
        if self.shapes[index] == FULL_STOP:
            return "the full stop" if text else "the end of the text"
        if self.shapes[index] == "STRING":
            return "a string"
        if not text.isprintable():
            return "a quoted atom"
        return f"`{text[:_LONGEST_QUOTATION]}{'...' if len(text) > _LONGEST_QUOTATION else ''}`"

    def item_start(self, index: int) -> int:
        """Where the rule or declaration that holds a token starts, after any directives."""
        first = index
        while first and self.shapes[first - 1] != FULL_STOP:
            first -= 1
        while first < index and self.roles[first] in DIRECTIVES:
            first += 1
            while first < index and self.roles[first] == "(":
                if (closer := self._closer(first, before=index)) is None:
                    return first
                first = closer + 1
        return first

    def _closer(self, opener: int, before: int) -> int | None:
        depth = 0
        for position in range(opener, before):
            depth += (self.roles[position] in OPENERS) - (self.roles[position] in CLOSERS)
            if depth == 0:
                return position
        return None

    def line(self, index: int) -> int:
        return self.spans[index].line

    def starts_line(self, index: int) -> bool:
        return index == 0 or self.spans[index - 1].end_line < self.line(index)

    def indentation(self, index: int) -> int:
        while not self.starts_line(index):
            index -= 1
        return self.spans[index].column

    def starts_rule(self, index: int) -> bool:
        """Whether the layout suggests that a new rule starts at this token."""
        return (
            self.start == "program"
            and index > self.first
            and self.roles[index] == "NAME"
            and self.starts_line(index)
            and self.spans[index].column <= self.indentation(self.first)
        )

    def is_at_new_rule(self) -> bool:
        """As `starts_rule`, but not misled by a body that is not indented."""
        if not self.starts_rule(self.index):
            return False
        rest = self.roles[self.index : self.shapes.index(FULL_STOP, self.index)]
        has_flat_body = any(map(self.starts_rule, range(self.first, self.index)))
        return not has_flat_body or any(role in ARROWS.values() for role in rest)

    def continues_rule(self, index: int) -> bool:
        is_indented = self.spans[index].column > self.indentation(self.first)
        return is_indented or self.values[index] in BLOCK_DIVIDERS

    def has_arrow(self) -> bool:
        return any(role in ARROWS.values() for role in self.roles[self.first : self.index])

    def previous_operand(self) -> int:
        """Where the name, call or bracket before this token starts."""
        last = max(self.index - 1, 0)
        if self.roles[last] == ")" and last in self.openers:
            opener = self.openers[last]
            return opener - 1 if opener and self.roles[opener - 1] == "NAME" else opener
        return last

    def last_divider(self) -> str:
        """The latest keyword of the innermost construct if it is an `if`; a header is a `then`."""
        if not self.unclosed or self.roles[self.unclosed[-1]] != "if":
            return ""
        index = self.index - 1
        while self.roles[index] not in ("if", "then", "elseif", "else"):
            if self.roles[index] == "_CLOSE_HEADER":
                return "then"
            index = self.openers.get(index, index) - 1
        return self.roles[index]

    def block_without_end(self) -> int:
        """The block that most likely lacks its `end`.

        An `end` that starts a line, to the left of the block it closes, was meant for an outer one.
        """
        for closer, opener in self.openers.items():
            if (
                self.roles[closer] == "end"
                and opener > self.unclosed[-1]
                and self.starts_line(closer)
                and self.spans[closer].column < self.indentation(opener)
            ):
                return opener
        return self.unclosed[-1]

    def if_after_else(self) -> int | None:
        """The last `if` that follows an `else` on the same line."""
        for index in reversed(range(self.first + 1, self.index)):
            if self.roles[index - 1 : index + 1] == ["else", "if"] and not self.starts_line(index):
                return index
        return None

    def opens_with_brace(self) -> bool:
        roles = self.roles[self.unclosed[-1] : self.index]
        return ("_CLOSE_HEADER", "{") in pairwise(roles)
