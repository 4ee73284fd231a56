"""Answers `help(name)` from the library reference and the list of keywords."""

import re
import textwrap

from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.program import DEFAULT_MODULES
from picatlite.diagnostics.errors.other_languages import equivalent_of
from picatlite.diagnostics.spelling import nearest
from picatlite.reference import Entry, entries
from picatlite.repl.language_help import TOPICS

_WIDTH = 80
_TOPIC = re.compile(r"""\$?['"]?(?:([a-z]\w*)\.(?=\w))?(.+?)['"]?(?:\s*/\s*(\d+))?""", re.DOTALL)


def help_on(topic: str) -> str:
    """The entries for `name`, `name/arity` or `module.name`, or the names in a module."""
    parts = _TOPIC.fullmatch(topic)
    module, name, arity = parts.groups() if parts else (None, topic, None)
    library = [entry for entry in entries() if module in (None, entry.module)]
    named = [entry for entry in library if entry.name == name]
    chosen = [entry for entry in named if str(_arity(entry)) == arity] or named
    sections = [_described(entry) for entry in chosen]
    sections += [f"{t.form}\n{_paragraph(t.meaning)}" for t in TOPICS if name in t.words.split()]
    if members := dict.fromkeys(entry.name for entry in library if entry.module == name):
        sections.append(f"module {name}\n{_paragraph(' '.join(members))}")
    if sections:
        return "\n".join(sections)
    keywords = [word for each in TOPICS for word in each.words.split()]
    close = nearest(name, library=[*(entry.name for entry in library), *keywords])
    advice = equivalent_of(Name(name, int(arity or 1), False)) or (
        close and f"Did you mean {close}?"
    )
    return f"The library has nothing named {topic}. {advice or ''}".rstrip()


def _arity(entry: Entry) -> int:
    parameters = entry.signature.removeprefix("','").partition("(")[2].partition(")")[0]
    return len(parameters.split(", ")) if parameters else 0


def _described(entry: Entry) -> str:
    notes = ["nondet"] if entry.nondeterministic else []
    if entry.module == "bp":
        notes.append(f"call it as bp.{entry.name}")
    elif entry.module not in DEFAULT_MODULES:
        notes.append(f"import {entry.module}")
    remark = f"    [{', '.join(notes)}]" if notes else ""
    return f"{entry.signature}{remark}\n{_paragraph(entry.doc)}"


def _paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")
