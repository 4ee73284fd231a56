"""Finds the user's own definitions for `help`, `listing` and `spy`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from picatlite.builtins.registry import all_builtins
from picatlite.compiler.core.modules import Definition
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.doc_comments import entry_for, first_line
from picatlite.diagnostics.excerpts import SourceLines
from picatlite.diagnostics.spelling import nearest
from picatlite.driver.loader import Loader
from picatlite.engine.facts import FactBase
from picatlite.reference import Entry
from picatlite.syntax.source_error import SourceError

_TOPIC = re.compile(
    r"""\$?['"]?(?:([a-z]\w*)\.(?=['\w]))?'?(.+?)['"]?(?:\s*/\s*(\d+))?""", re.DOTALL
)


class Topic(NamedTuple):
    """`name`, with perhaps `module.` before it and `/arity` after."""

    module: str | None
    name: str
    arity: int | None

    def covers(self, module: str, name: str, arity: int | None) -> bool:
        return self.module in (None, module) and self.name == name and self.arity in (None, arity)


def topic_in(text: str) -> Topic:
    parts = _TOPIC.fullmatch(text)
    module, name, arity = parts.groups() if parts else (None, text, None)
    return Topic(module, name, int(arity) if arity else None)


def own_entries(loader: Loader) -> list[tuple[Entry, str]]:
    """Each definition's entry, and its place."""
    source = SourceLines(loader)
    return [
        (entry_for(each.rules[0], module, source.lines(each.file)), _place(each))
        for module, each in _own(loader)
    ]


def listing(text: str, loader: Loader) -> str:
    """The source of the definitions that a name covers, or of all of a module's."""
    topic, source = topic_in(text), SourceLines(loader)
    own = list(_own(loader))
    chosen = [each for module, each in own if topic.covers(module, *each.name[:2])]
    chosen = chosen or [each for module, each in own if module == text]
    if not chosen:
        return f"The program has no definition of {text}. {_suggestion(topic, loader)}".rstrip()
    return "\n\n".join(f"% {_place(each)}\n{_text_of(each, source)}" for each in chosen)


def spy_warnings(text: str, loader: Loader) -> list[SourceError]:
    """A spy point that names nothing is still set, as a later load may define it."""
    topic, program = topic_in(text), loader.builder.program
    known = [(m.name, *name[:2]) for m in program.modules.values() for name in m.definitions]
    relations = loader.machine.part(FactBase).relations.values()
    known += [each.name[:3] for each in relations if each.rows is not None]
    builtins = all_builtins().get(topic.name, [])
    builtins = [each for each in builtins if topic.arity is None or each.accepts(topic.arity)]
    known += [(b.module, b.name, topic.arity or 0) for b in builtins]
    if any(topic.covers(*each) for each in known):
        return []
    return [SourceError(f"there is no {text} to spy on", hint=_suggestion(topic, loader))]


def _own(loader: Loader) -> Iterator[tuple[str, Definition]]:
    for module in loader.builder.program.modules.values():
        for definition in () if module.is_library else module.definitions.values():
            yield module.name, definition


def _place(definition: Definition) -> str:
    return f"{definition.file}:{definition.rules[0].span.line}"


def _text_of(definition: Definition, source: SourceLines) -> str:
    lines, first, last = source.lines(definition.file), definition.rules[0], definition.rules[-1]
    return "\n".join(lines[first_line(first, lines) - 1 : last.span.end_line])


def _suggestion(topic: Topic, loader: Loader) -> str:
    own = list(_own(loader))
    name = topic.name
    if all(each.name.name != name for _, each in own):
        name = nearest(name, own=[each.name.name for _, each in own]) or ""
    for module, each in own:
        if each.name.name == name:
            return f"Did you mean {'' if module == GLOBAL else f'{module}.'}{each.name}?"
    return ""
