"""Parses text into the tree, by running the grammar's LALR tables over its tokens."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from picatlite.syntax import builders
from picatlite.syntax.open_blocks import with_blocks_closed
from picatlite.syntax.parse_tables import END_OF_TEXT, load_tables
from picatlite.syntax.roles import assign_roles
from picatlite.syntax.scanner import Tokens, UnfinishedError, scan
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.tree import Item, Node, Span
from picatlite.syntax.vocabulary import BLOCK_OPENERS, Start

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def parse_program(text: str, file: str, warnings: list[SourceError] | None = None) -> list[Item]:
    """The rules, directives and declarations of a file. Raises SourceError.

    Given a list of warnings, it does without each `end` that Picat does without, and notes there
    the first that is missing.
    """
    with _tracing_quotes(text):
        tokens = scan(text, file)
        try:
            items: list[Item] = _parse(text, tokens, file, "program") if tokens.shapes else []
        except SourceError as slip:
            if warnings is None:
                raise
            closed = with_blocks_closed(tokens, assign_roles(tokens, file, "program"))
            try:
                items = _parse(text, closed, file, "program")
            except SourceError:
                raise slip from None
            warnings.append(slip)
        return items


def parse_goal(text: str, file: str) -> Node:
    """One goal or term, with or without a full stop. Raises SourceError."""
    with _tracing_quotes(text):
        tokens = scan(text, file)
        if not tokens.shapes:
            raise SourceError("expected a goal, but the text is empty", file, 1, 1)
        goal: Node = _parse(text, tokens, file, "query")
        return goal


def parse_terms(text: str, file: str, *, only_first: bool = False) -> list[Node]:
    """Terms that each end with a full stop, as a data file holds them. Raises SourceError."""
    with _tracing_quotes(text):
        tokens = scan(text, file, to_first_full_stop=only_first)
        return _parse(text, tokens, file, "terms") if tokens.shapes else []


@contextmanager
def _tracing_quotes(text: str) -> Iterator[None]:
    try:
        yield
    except SourceError as error:
        from picatlite.syntax.mistakes.runaway_quotes import traced_back

        raise traced_back(error, text) from None


def is_incomplete(text: str) -> bool:
    """Whether a goal or a rule is sound so far but cannot end here, so more lines are needed."""
    try:
        tokens = scan(text, "")
        if not tokens.shapes or tokens.values[-1]:
            return False
        last = len(tokens.shapes) - 1
        starts: tuple[Start, ...] = ("query", "program")
        for start in starts:
            roles = assign_roles(tokens, "", start)
            try:
                _machine().run(tokens, roles, start)
            except _Stuck as stuck:
                if stuck.index == last:
                    return True
            else:
                return roles[last - 1] == "NAME" and _awaits_operand(tokens, last - 1)
    except SourceError as error:
        return isinstance(error, UnfinishedError)
    return False


def _awaits_operand(tokens: Tokens, index: int) -> bool:
    """Whether a word that was read as an atom, since nothing follows it, is the start of more."""
    is_first_of_goal = index == 0 or tokens.values[index - 1] in (",", ";", "=>", "?=>", "->")
    return is_first_of_goal and tokens.values[index] in (*BLOCK_OPENERS, "not")


def _parse(text: str, tokens: Tokens, file: str, start: Start) -> Any:
    roles = assign_roles(tokens, file, start)
    try:
        return _machine().run(tokens, roles, start)
    except _Stuck as stuck:
        from picatlite.syntax.mistakes.surroundings import Surroundings
        from picatlite.syntax.mistakes.usual_slips import explain

        raise explain(Surroundings(text, tokens, roles, stuck.index, file, start)) from None
    except SourceError as error:
        raise SourceError(error.message, file, error.line, error.column, error.hint) from None


class _Stuck(Exception):
    """No sentence of the grammar goes on with the token at `index`."""

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.index = index


class _Machine:
    """A shift-reduce parser."""

    def __init__(self) -> None:
        self.actions, productions, self.entries = load_tables()
        self.productions: list[tuple[str, int, tuple[int, ...], Callable[..., object] | None]] = [
            (left, length, kept, getattr(builders, builder) if builder else None)
            for left, length, kept, builder in productions
        ]
        self.shortcuts: list[dict[tuple[str, str], int]] = [{} for _ in self.actions]

    def run(self, tokens: Tokens, roles: list[str], start: Start) -> object:
        actions, productions, shortcuts = self.actions, self.productions, self.shortcuts
        _, values, spans, numbers = tokens
        state, accepting = self.entries[start]
        # Three parallel stacks: states, the values made so far, and where each value starts.
        states = [state]
        parts: list[Any] = [None]
        starts = [spans[0]]
        last = spans[0]
        new = tuple.__new__
        for index, role in enumerate([*roles, END_OF_TEXT]):
            action = actions[state].get(role)
            while action is not None and action < 0:
                left, length, kept, build = productions[~action]
                base = len(states) - length
                first = starts[base] if length else last
                if build is None:
                    part = parts[base + kept[0]]
                elif length == 1 and first is last:
                    part = build(first, parts[base]) if kept else build(first)
                else:
                    span = new(Span, (first[0], first[1], last[2], last[3]))
                    part = build(span, *[parts[base + position] for position in kept])
                below = states[base - 1]
                state = shortcuts[below].get((left, role)) or self._shortcut(below, left, role)
                if length == 1:
                    states[base], parts[base] = state, part
                else:
                    states[base:], parts[base:], starts[base:] = (state,), (part,), (first,)
                action = actions[state].get(role)
            if action is None:
                if state == accepting and role == END_OF_TEXT:
                    break
                raise _Stuck(index)
            state = action
            last = spans[index]
            states.append(state)
            parts.append(numbers[values[index]] if role == "NUMBER" else values[index])
            starts.append(last)
        return parts[-1]

    def _shortcut(self, below: int, symbol: str, role: str) -> int:
        """The state after `symbol`, past the reductions that only climb the precedence levels."""
        state = self.actions[below][symbol]
        while (action := self.actions[state].get(role, 0)) < 0:
            left, length, _, build = self.productions[~action]
            if length != 1 or build is not None:
                break
            state = self.actions[below][left]
        self.shortcuts[below][symbol, role] = state
        return state


@cache
def _machine() -> _Machine:
    return _Machine()
