"""Answers `help(name)` from the program, the library reference and the list of keywords."""

import re
import textwrap
from collections.abc import Sequence

from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.program import DEFAULT_MODULES
from picatlite.diagnostics.errors.other_languages import equivalent_of
from picatlite.diagnostics.spelling import nearest
from picatlite.reference import Entry, entries
from picatlite.repl.definitions import topic_in
from picatlite.repl.language_help import TOPICS

_WIDTH = 80
_MOST_MATCHES = 20


def help_on(topic: str, own: Sequence[tuple[Entry, str]] = ()) -> str:
    """The entries for `name`, `name/arity` or `module.name`, or the names in a module.

    Failing those, the entries that mention the words. `own` has the program's, with their places.
    """
    module, name, arity = topic_in(topic)
    places = dict(own)
    library = [entry for entry in [*places, *entries()] if module in (None, entry.module)]
    named = [entry for entry in library if entry.name == name]
    chosen = [entry for entry in named if entry.arity == arity] or named
    sections = [_described(entry, places.get(entry)) for entry in chosen]
    sections += [f"{t.form}\n{_paragraph(t.meaning)}" for t in TOPICS if name in t.words.split()]
    if members := dict.fromkeys(entry.name for entry in library if entry.module == name):
        sections.append(f"module {name}\n{_paragraph(' '.join(members))}")
    if sections:
        return "\n".join(sections)
    keywords = [word for each in TOPICS for word in each.words.split()]
    close = nearest(name, library=[*(entry.name for entry in library), *keywords])
    advice = equivalent_of(Name(name, 1 if arity is None else arity, False)) or (
        close and f"Did you mean {close}?"
    )
    lines = [f"The library has nothing named {topic}. {advice or ''}".rstrip()]
    if matches := _mentioning(name, library):
        lines = [f"Nothing is named {topic}. {advice or ''}".rstrip(), "These mention it:"]
        for entry in matches[:_MOST_MATCHES]:
            lines.append(
                "    "
                + textwrap.shorten(
                    f"{entry.signature}: {entry.doc}", _WIDTH - 4, placeholder=" ..."
                )
            )
        if len(matches) > _MOST_MATCHES:
            lines.append(f"    and {len(matches) - _MOST_MATCHES} more")
    return "\n".join(lines)


def _mentioning(words: str, library: list[Entry]) -> list[Entry]:
    """The entries in whose name or description each of the words starts a word."""
    patterns = [re.compile(rf"(?<![a-z]){re.escape(word)}") for word in words.lower().split()]
    return [
        entry
        for entry in library
        if all(pattern.search(f"{entry.name} {entry.doc}".lower()) for pattern in patterns)
    ]


def _described(entry: Entry, place: str | None) -> str:
    notes = ["nondet"] if entry.nondeterministic else []
    if place:
        notes.append(place)
    elif entry.module == "bp":
        notes.append(f"call it as bp.{entry.name}")
    elif entry.module not in DEFAULT_MODULES:
        notes.append(f"import {entry.module}")
    remark = f"    [{', '.join(notes)}]" if notes else ""
    return f"{entry.signature}{remark}\n{_paragraph(entry.doc)}".rstrip()


def _paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")
