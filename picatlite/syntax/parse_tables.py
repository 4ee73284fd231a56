"""The LALR tables of grammar.lark. Lark computes them; as plain data, they load without it."""

from __future__ import annotations

import marshal
import os

from picatlite.installation import cache
from picatlite.syntax.named_tuples import NamedTuple
from picatlite.syntax.vocabulary import STARTS

END_OF_TEXT = "$END"

_GRAMMAR = os.path.join(os.path.dirname(__file__), "grammar.lark")


class Tables(NamedTuple):
    """`actions[state][symbol]` is the next state, or `~n` to reduce by `productions[n]`.

    A production is its left side, its length, the positions of its parts that are not
    punctuation, and the name of its builder: "" when its one part is its value.
    `entries[start]` is the first state and the accepting one.
    """

    actions: list[dict[str, int]]
    productions: list[tuple[str, int, tuple[int, ...], str]]
    entries: dict[str, tuple[int, int]]


def load_tables() -> Tables:
    """They take half a second to compute, so they stay cached until their own sources change."""
    digests = [cache.digest(cache.file_content(file) or b"") for file in (_GRAMMAR, __file__)]
    name = f"grammar tables {digests}"
    stored = cache.read(name, is_versioned=False)
    if stored is not None:
        return Tables(*marshal.loads(stored))
    tables = compute_tables()
    cache.write(name, marshal.dumps(tuple(tables)), is_versioned=False)
    return tables


def compute_tables() -> Tables:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    with open(_GRAMMAR, encoding="utf-8") as source:
        lark = Lark(source.read(), parser="lalr", lexer="basic", start=list(STARTS))
    table = lark.parse_interactive("", "program").parser_state.parse_conf.parse_table
    literals = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    actions = [
        {
            literals.get(symbol, str(symbol)): target if action is Shift else ~numbers[target]
            for symbol, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    productions = [
        (
            str(rule.origin.name),
            len(rule.expansion),
            tuple(
                position
                for position, symbol in enumerate(rule.expansion)
                if not getattr(symbol, "filter_out", False)
            ),
            str(rule.alias or ""),
        )
        for rule in lark.rules
    ]
    entries = {
        start: (first, table.end_states[start]) for start, first in table.start_states.items()
    }
    return Tables(actions, productions, entries)
