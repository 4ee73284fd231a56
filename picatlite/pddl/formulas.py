"""Reads the parts that domains and problems share: typed lists, numbers, atoms and conditions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from picatlite.pddl.definitions import (
    Atom,
    Domain,
    Formula,
    Junction,
    Literal,
    Quantified,
    Type,
    Variables,
    negated,
)
from picatlite.pddl.expressions import (
    Expression,
    Group,
    PddlError,
    Word,
    expected,
    fault,
    file_text,
    parsed,
    unsupported,
    word_at,
)

# For each variable in scope, the name that it goes by. One that hides another is renamed.
Scope = dict[str, str]
NUMERIC = "numeric fluents"
_NUMBER = re.compile(r"[-+]?(\d{1,300}\.?\d*|\.\d+)(e[-+]?\d{1,2})?")
_FEATURE_OF_SECTION = {
    ":derived": "derived predicates",
    ":axiom": "derived predicates",
    ":durative-action": "durative actions",
    ":process": "processes and events",
    ":event": "processes and events",
    ":constraints": "constraints and preferences",
}


def definition(file: str, kind: str, keywords: Sequence[str]) -> tuple[str, list[Group]]:
    """The name and the sections of a file's `(define (KIND NAME) ...)`."""
    # The files of the first competitions begin with a line of Lisp.
    items = [e for e in parsed(file_text(file), file) if getattr(e, "head", "") != "in-package"]
    match items:
        case []:
            raise PddlError(f"{file}: the file holds no PDDL {kind}")
        case [Group(["define", Group([Word() as found, Word() as name]) as header, *body]), *extra]:
            if found != kind and found in ("domain", "problem"):
                raise fault(header, f"this is a {found} file, not a {kind} file")
            if found != kind:
                raise expected(f"({kind} NAME)", header)
        case _:
            raise expected(f"(define ({kind} NAME) ...)", items[0])
    if extra:
        raise expected("the end of the file", extra[0])
    sections: list[Group] = []
    for section in body:
        if isinstance(section, Group) and section.head in _FEATURE_OF_SECTION:
            raise unsupported(_FEATURE_OF_SECTION[section.head], section)
        if not isinstance(section, Group) or section.head not in keywords:
            raise expected(f"a {', '.join(keywords[:-1])} or {keywords[-1]} section", section)
        if section.head != ":action" and any(other.head == section.head for other in sections):
            raise fault(section, f"a second {section.head} section")
        sections.append(section)
    return str(name), sections


def typed_list(items: Sequence[Expression], domain: Domain | None) -> Iterator[tuple[Word, Type]]:
    """Each name of `a b - t c`, and its type. With a domain, the types must be among its own."""
    waiting: list[Word] = []
    rest = iter(items)
    for item in rest:
        if not isinstance(item, Word):
            raise expected("a name", item)
        if not item.startswith("-"):
            waiting.append(item)
            continue
        # No name begins with a hyphen, so `van -truck` only lacks a space.
        written = next(rest, None) if item == "-" else word_at(item[1:], item.place)
        if written is None:
            raise fault(item, "expected a type name after -")
        types = tuple(sorted(set(_type_names(written, domain))))
        yield from [(name, types) for name in waiting]
        waiting = []
    yield from [(name, ("object",)) for name in waiting]


def _type_names(written: Expression, domain: Domain | None) -> list[str]:
    if isinstance(written, Word):
        if domain and written not in domain.parents:
            raise fault(written, f"unknown type {written}")
        return [str(written)]
    if written.head != "either" or len(written) < 2:
        raise expected("a type name or (either TYPE ...)", written)
    return [name for part in written[1:] for name in _type_names(part, domain)]


def declare_objects(items: Sequence[Expression], domain: Domain, known: dict[str, Type]) -> None:
    """An object that is declared twice has both types."""
    for name, types in typed_list(items, domain):
        if name.startswith(("?", ":")):
            raise expected("an object name", name)
        known[str(name)] = tuple(sorted({*known.get(name, ()), *types}))


def typed_variables(items: Sequence[Expression], domain: Domain) -> list[tuple[str, Type]]:
    declared = list(typed_list(items, domain))
    for name, _ in declared:
        if not name.startswith("?") or name == "?":
            raise expected("a variable such as ?x", name)
    return [(str(name), types) for name, types in declared]


def number(written: Expression) -> float | None:
    """A whole number is an integer however it is written: 22, 22.0, 22. or 2.2e1."""
    if not isinstance(written, Word) or not _NUMBER.fullmatch(written):
        return None
    if written.isdigit():
        return int(written)
    from decimal import Decimal

    exact = Decimal(written)
    return int(exact) if exact == int(exact) else float(exact)


class FormulaReader:
    """`check_object` is given each argument that is no variable, and the type that is wanted."""

    def __init__(self, domain: Domain, check_object: Callable[[Word, Type], None]) -> None:
        self.domain, self._check_object = domain, check_object

    def atom(self, written: Expression, scope: Scope, kind: str = "predicate") -> Atom:
        declared = self.domain.predicates if kind == "predicate" else self.domain.functions
        if isinstance(written, Word) and kind == "function":
            name, arguments = str(written), []
        elif isinstance(written, Group) and written.head:
            name, arguments = str(written.head), written[1:]
        else:
            raise expected(f"({kind} argument ...)", written)
        if name not in declared:
            raise fault(written, f"unknown {kind} {name}")
        if len(declared[name]) != len(arguments):
            counts = f"{len(declared[name])} argument(s), not {len(arguments)}"
            raise fault(written, f"{name} takes {counts}")
        pairs = zip(arguments, declared[name], strict=True)
        return (name, *[self._argument(each, types, scope) for each, (_, types) in pairs])

    def variables(self, written: Expression, scope: Scope) -> tuple[Variables, Scope]:
        if not isinstance(written, Group):
            raise expected("a list of variables", written)
        variables: Variables = {}
        inner = dict(scope)
        for name, types in typed_variables(written, self.domain):
            if inner.get(name) in variables:
                raise fault(written, f"{name} is declared twice")
            inner[name] = inner[name] + "'" if name in inner else name
            variables[inner[name]] = types
        return variables, inner

    def formula(self, written: Expression, scope: Scope) -> Formula:
        if not isinstance(written, Group):
            raise expected("a condition in brackets", written)
        head, operands = written.head, written[1:]
        if not written or head in ("and", "or"):
            return Junction(head != "or", [self.formula(part, scope) for part in operands])
        if head == "not":
            return negated(self.formula(operands_of(written, 1)[0], scope))
        if head == "imply":
            cause, result = [self.formula(part, scope) for part in operands_of(written, 2)]
            return Junction(False, [negated(cause), result])
        if head in ("forall", "exists"):
            declared, body = operands_of(written, 2)
            variables, inner = self.variables(declared, scope)
            return Quantified(head == "forall", variables, self.formula(body, inner))
        if head == "=" and not any(map(self._is_numeric, operands)):
            pair = [self._argument(each, ("object",), scope) for each in operands_of(written, 2)]
            return Literal(("=", *pair), True)
        if head in ("=", "<", ">", "<=", ">="):
            raise unsupported(NUMERIC, written)
        if head == "preference" and head not in self.domain.predicates:
            raise unsupported("preferences", written)
        return Literal(self.atom(written, scope), True)

    def _is_numeric(self, operand: Expression) -> bool:
        return isinstance(operand, Group) or operand in self.domain.functions

    def _argument(self, written: Expression, types: Type, scope: Scope) -> str:
        if not isinstance(written, Word):
            raise expected("an object or a variable", written)
        if not written.startswith("?"):
            self._check_object(written, types)
        elif written not in scope:
            raise fault(written, f"undeclared variable {written}")
        return scope.get(written) or str(written)


def operands_of(written: Group, count: int) -> list[Expression]:
    if len(written) != count + 1:
        raise fault(written, f"{written.head} takes {count} operand(s), not {len(written) - 1}")
    return written[1:]
