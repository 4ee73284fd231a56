"""Decides which of the grammar's terminals each token is.

Picat reserves no words: `end` closes a block in `a, end` but is an atom in `X = end`, and `-`
is an infix operator, a sign or an atom. What settles it is whether an operand is due, whether
goals or terms are being read, and the next token.
"""

from picatlite.syntax.scanner import FULL_STOP, QUOTED, WORD, Tokens
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.vocabulary import (
    ARROWS,
    BLOCK_DIVIDERS,
    BLOCK_OPENERS,
    BRACKETS,
    DECLARATIONS,
    DIRECTIVES,
    INFIX,
    PREFIX,
    SEPARATORS,
    Start,
)

MAX_NESTING = 1000
"""How deep brackets and blocks may nest."""

OPERAND_ENDS = frozenset(
    {"NAME", "VARIABLE", "NUMBER", "STRING", ")", "]", "}", "end", "_END_QUOTE", "_END_PATTERN"}
)
_BEFORE_GOAL = frozenset(
    {",", ";", "->", "(", ":", "NEGATION", "if", "then", "elseif", "else", "do", "_WHILE_DO"}
    | {"_OPEN_HEADER", "_CLOSE_HEADER", "_SPARE_SEPARATOR", FULL_STOP, *ARROWS.values()}
)
_BEFORE_ARGUMENT = _BEFORE_GOAL | {"[", "{", "|", "$", "@", "_DEFINES", "ASSIGNMENT"}
_BEFORE_CONSTRAINT = _BEFORE_ARGUMENT | {terminal for word, terminal in (INFIX | PREFIX).items()
                                         if word.startswith("#")}  # fmt: skip
_OPERAND_SHAPES = frozenset({"VARIABLE", "NUMBER", "STRING", QUOTED, "(", "[", "{", "$"})
_CLOSING_BRACKETS = frozenset(BRACKETS.values())
_AFTER_ATOM = _CLOSING_BRACKETS | BLOCK_DIVIDERS | {"(", "|", "$", *SEPARATORS}
_KEYWORDS = BLOCK_OPENERS | BLOCK_DIVIDERS
_SPECIAL_OPERANDS = _KEYWORDS | DIRECTIVES | DECLARATIONS | {"include", *PREFIX, *ARROWS}

# What the innermost open construct holds.
_HEAD = "head"  # the start of an item, up to its comma, `=` or arrow
_RESULT = "result"  # what follows `=` in a function's head
_BLOCK = "block"  # goals, outside any bracket
_GOALS = "goals"  # goals in a bracket
_HEADER = "header"  # the bracket after `if`, `foreach` or `while`, which a body follows
_TERMS = "terms"
_MODES = "modes"  # a bracket of `table` or `index`


def assign_roles(tokens: Tokens, file: str, start: Start) -> list[str]:
    """One terminal for each token. Text that is wrong still gets some, for the parser to refuse."""
    return _Roles(tokens, file, start).assign()


class _Roles:
    def __init__(self, tokens: Tokens, file: str, start: Start) -> None:
        self.shapes, self.values, self.spans, _ = tokens
        self.file = file
        self.roles: list[str] = []
        self.outermost = {"program": _HEAD, "query": _BLOCK, "terms": _TERMS}[start]
        self.contexts = [self.outermost]
        self.previous = FULL_STOP
        self.partners: dict[int, int] = {}
        self.header_owners: list[str] = []
        self.last_header_owner = ""

    def assign(self) -> list[str]:
        values, roles, contexts = self.values, self.roles, self.contexts
        for index, shape in enumerate(self.shapes):
            if shape in (WORD, QUOTED):
                if self.previous in OPERAND_ENDS:
                    role = self._operator(index)
                elif shape == WORD and values[index] in _SPECIAL_OPERANDS:
                    role = self._operand(index)
                elif self.outermost == _TERMS and values[index] in ("+", "-", "~"):
                    role = self._operand(index)  # `write` puts a sign in quotes
                else:
                    role = "NAME"
            elif shape in (",", ";"):
                role = shape if contexts[-1] == _TERMS else self._separator(index)
            elif shape in BRACKETS:
                role = self._open_bracket(index)
            elif shape in _CLOSING_BRACKETS:
                role = self._close_bracket(shape)
            elif shape == "$":
                role = self._dollar()
            elif shape == "." and self.previous not in OPERAND_ENDS and self._is_lone_dot(index):
                role = "NAME"
            elif shape == FULL_STOP:
                roles.append("_SPARE_FULL_STOP" if self.previous == shape else shape)
                contexts[:], self.previous = [self.outermost], shape
                continue
            else:
                role = shape
            roles.append(role)
            if role == ")" and contexts[-1] == _MODES:
                contexts.pop()
                role = "index"
            self.previous = role
        return roles

    def _enter(self, context: str, index: int) -> None:
        if len(self.contexts) > MAX_NESTING:
            message = f"brackets and blocks nest more than {MAX_NESTING} deep"
            hint = "give the inner part a name of its own"
            raise SourceError(message, self.file, *self.spans[index][:2], hint)
        self.contexts.append(context)

    def _leave(self) -> str:
        return self.contexts.pop() if len(self.contexts) > 1 else ""

    def _at_goal(self) -> bool:
        return self.previous in _BEFORE_GOAL and self.contexts[-1] in (_BLOCK, _GOALS, _HEADER)

    def _word(self, index: int) -> str:
        """The token's text if it is a bare word."""
        return self.values[index] if self.shapes[index] == WORD else ""

    def _open_bracket(self, index: int) -> str:
        bracket, previous = self.shapes[index], self.previous
        context = _TERMS
        if bracket == "(" and previous != "NAME":
            if previous in ("foreach", "while") or (
                previous in ("if", "elseif") and not self._reaches_then(index)
            ):
                self._enter(_HEADER, index)
                self.header_owners.append(previous)
                return "_OPEN_HEADER"
            if previous in ("table", "index"):
                self._enter(_MODES, index)
            elif previous == "_DO_WHILE" or self._at_goal():
                context = _GOALS
        self._enter(context, index)
        return bracket

    def _close_bracket(self, bracket: str) -> str:
        if self._leave() == _HEADER and bracket == ")":
            self.last_header_owner = self.header_owners.pop()
            return "_CLOSE_HEADER"
        return bracket

    def _reaches_then(self, index: int) -> bool:
        """Whether the condition that starts at this bracket runs on to a `then`."""
        shapes = self.shapes
        while shapes[index] != FULL_STOP:
            if shapes[index] in BRACKETS:
                index = self._partner(index)
                if shapes[index] == FULL_STOP:
                    return True
            elif shapes[index] in _CLOSING_BRACKETS:
                return False
            elif self._word(index) in _KEYWORDS and not self._follows_operator(index):
                return self.values[index] == "then"
            index += 1
        return False

    def _follows_operator(self, index: int) -> bool:
        if self.shapes[index - 1] == ".":
            return True
        is_relation = INFIX.get(self._word(index - 1)) in ("RELATION", "ASSIGNMENT")
        return is_relation and self._word(index - 2) not in INFIX

    def _partner(self, start: int) -> int:
        """The bracket that closes this one, or else the next full stop."""
        if start not in self.partners:
            unclosed, index = [start], start
            while unclosed:
                shape = self.shapes[index + 1]
                if shape == FULL_STOP:
                    self.partners.update(dict.fromkeys(unclosed, index + 1))
                    break
                index += 1
                if shape in BRACKETS:
                    unclosed.append(index)
                elif shape in _CLOSING_BRACKETS:
                    self.partners[unclosed.pop()] = index
        return self.partners[start]

    def _separator(self, index: int) -> str:
        if self.contexts[-1] in (_HEAD, _RESULT):
            self.contexts[-1] = _BLOCK
        if self.previous == "_CLOSE_HEADER" or (
            self.contexts[-1] == _BLOCK
            and (self._divides_block(index + 1) or self._word(index + 1) in ("=>", "?=>"))
        ):
            return "_SPARE_SEPARATOR"
        return SEPARATORS[self.values[index]]

    def _divides_block(self, index: int) -> bool:
        return self._word(index) in BLOCK_DIVIDERS and not self._is_compared(index)

    def _is_compared(self, index: int) -> bool:
        return INFIX.get(self._word(index + 1)) == "RELATION" and self.shapes[index + 2] != "("

    def _is_lone_dot(self, index: int) -> bool:
        """Whether what follows a dot lets it be an atom, as in `cell(., floor)`."""
        word = self._word(index + 1)
        return self.shapes[index + 1] in _AFTER_ATOM or word in INFIX or word in _AFTER_ATOM

    def _dollar(self) -> str:
        if self.previous in OPERAND_ENDS:
            return "_END_QUOTE"
        return "_GOAL_QUOTE" if self._at_goal() else "$"

    def _operator(self, index: int) -> str:
        """The role of a word that follows an operand. There, quotes make no difference."""
        word, contexts = self.values[index], self.contexts
        if word == "=" and contexts[-1] == _HEAD:
            contexts[-1] = _RESULT
            return "_DEFINES"
        if word in INFIX:
            return INFIX[word]
        if word in ARROWS:
            if len(contexts) == 1:
                contexts[0] = _BLOCK
            return ARROWS[word]
        if word in BLOCK_DIVIDERS:
            return self._divider(word)
        if word in ("&&", "||"):
            return self._separator(index)
        if word == "while" and contexts[-1] == _BLOCK:
            self._leave()
            return "_DO_WHILE"
        if word == "@":
            is_opening = self.previous == "VARIABLE" and self._starts_operand(index + 1)
            return word if is_opening else "_END_PATTERN"
        if word == ":" and contexts[-1] == _TERMS:
            contexts[-1] = _GOALS
        return word if word in (":", "->") else "NAME"

    def _divider(self, word: str) -> str:
        if word == "end":
            self._leave()
        return word

    def _operand(self, index: int) -> str:
        """The role of a keyword, an arrow or a prefix operator where an operand is due."""
        word, previous = self.values[index], self.previous
        if self.contexts[-1] == _HEAD and (previous == FULL_STOP or previous in DIRECTIVES):
            if word == "include" and self.shapes[index + 1] == "STRING":
                return word
            return word if word in DIRECTIVES or word in DECLARATIONS else "NAME"
        if word in ARROWS:
            return ARROWS[word] if previous == "_SPARE_SEPARATOR" else "NAME"
        if word in PREFIX:
            return PREFIX[word] if self._is_prefix(index) else "NAME"
        if not self._at_goal():
            return "NAME"
        if word == "do" and self._follows_while_header():
            return "_WHILE_DO"
        if word in BLOCK_OPENERS and self._starts_operand(index + 1):
            self._enter(_BLOCK, index)
            return word
        if self.contexts[-1] == _BLOCK and self._divides_block(index):
            return self._divider(word)
        return "NAME"

    def _follows_while_header(self) -> bool:
        is_after_header = self.previous in ("_CLOSE_HEADER", "_SPARE_SEPARATOR")
        return is_after_header and self.last_header_owner == "while"

    def _is_prefix(self, index: int) -> bool:
        word = self.values[index]
        if self.previous == "." or not self._starts_operand(index + 1):
            return False
        if word == "throw":
            return self._at_goal() and self.shapes[index + 1] != "("
        if PREFIX[word] == "SIGN":
            return True
        if self.previous == "RELATION":  # as in `N #= #~(B) + 1`, where it is a functor
            return False
        return self.previous in (_BEFORE_CONSTRAINT if word == "#~" else _BEFORE_ARGUMENT)

    def _starts_operand(self, index: int) -> bool:
        word = self._word(index)
        if self.shapes[index] == ".":
            return self._is_lone_dot(index)
        if not word:
            return self.shapes[index] in _OPERAND_SHAPES
        if word[0].isalpha() or not word.isascii():
            return self.contexts[-1] != _BLOCK or not self._divides_block(index)
        if word in SEPARATORS or word in ARROWS or word == "->":
            return False
        return word in PREFIX or word == "!" or self.shapes[index + 1] == "("
