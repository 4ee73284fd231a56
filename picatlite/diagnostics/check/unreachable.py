"""Finds rules that an earlier rule always commits before.

A head is held flat, as its symbols in prefix order, so that no step recurses on its size.
"""

from collections.abc import Iterator
from typing import NamedTuple

from picatlite.compiler.core.modules import Definition, head_arguments, is_horn, located
from picatlite.engine.terms import ARRAY, NIL
from picatlite.syntax import tree
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.traversal import walk


class Symbol(NamedTuple):
    kind: type  # tells 1 from 1.0, and a variable from an atom
    name: object
    arity: int = 0


Head = tuple[Symbol, ...]
_CELL = Symbol(tree.ListNode, "", 2)


def unreachable_rules(definition: Definition) -> Iterator[SourceError]:
    # The rules that always commit, indexed by the symbols before their head's first variable, so
    # that a long table of rules is not compared pair by pair.
    committing: dict[Head, list[tuple[Head, tree.Rule]]] = {}
    lengths: set[int] = set()
    for rule in definition.rules:
        head = _flattened(rule)
        earlier = [entry for n in lengths for entry in committing.get(head[:n], ())]
        # A Horn clause unifies its head, so it is still reached by a call with unbound arguments
        # that an earlier `=>` rule, which only matches, has refused.
        covering = [
            other.span.line
            for general, other in earlier
            if _subsumes(general, head)
            and (is_horn(other) or not is_horn(rule) or _takes_anything(general))
        ]
        if covering:
            message = f"this rule of {definition.name} is never reached"
            hint = f"The rule on line {min(covering)} matches all that it does, and commits."
            yield located(message, definition.file, rule.span, hint)
        elif _always_commits(rule):
            length = next((n for n, s in enumerate(head) if s.kind is tree.Variable), len(head))
            lengths.add(length)
            committing.setdefault(head[:length], []).append((head, rule))


def _always_commits(rule: tree.Rule) -> bool:
    nodes = list(walk(head_arguments(rule)))
    names = [node.name for node in nodes if isinstance(node, tree.Variable)]
    if any(isinstance(n, tree.AsPattern) and names.count(n.variable.name) > 1 for n in nodes):
        return False
    match rule.condition, rule.body:
        case None | tree.Atom("true"), tree.Atom("!") | tree.Compound(",", (tree.Atom("!"), _)):
            return True
        case None | tree.Atom("true"), _:
            return rule.arrow == "=>" or rule.result is not None
    return False


def _takes_anything(head: Head) -> bool:
    return all(symbol.kind is tree.Variable for symbol in head) and len(set(head)) == len(head)


def _subsumes(general: Head, specific: Head) -> bool:
    bindings: dict[Symbol, Head] = {}
    position = 0
    for symbol in general:
        if symbol.kind is tree.Variable:
            start, missing = position, 1
            while missing:
                missing += specific[position].arity - 1
                position += 1
            if bindings.setdefault(symbol, specific[start:position]) != specific[start:position]:
                return False
        elif symbol == specific[position]:
            position += 1
        else:
            return False
    return True


def _flattened(rule: tree.Rule) -> Head:
    symbols: list[Symbol] = []
    pending: list[tree.Node | Symbol] = [*reversed(head_arguments(rule))]
    while pending:
        match node := pending.pop():
            case Symbol():
                symbols.append(node)
            case tree.Quote(inner) | tree.AsPattern(_, inner):
                pending.append(inner)
            case tree.Number(value):
                symbols.append(Symbol(type(value), value))
            case tree.Atom(name):
                symbols.append(Symbol(str, name))
            case tree.Compound(name, args):
                pending += [*reversed(args), Symbol(str, name, len(args))]
            case tree.ArrayNode(items):
                pending += [*reversed(items), Symbol(str, ARRAY, len(items))]
            case tree.String(text):
                symbols += [part for letter in text for part in (_CELL, Symbol(str, letter))]
                symbols.append(Symbol(str, NIL))
            case tree.ListNode(items, tail):
                pending.append(tail or Symbol(str, NIL))
                pending += [part for item in reversed(items) for part in (item, _CELL)]
            case tree.Variable(name) if name != "_":
                symbols.append(Symbol(tree.Variable, name))
            case _:
                symbols.append(Symbol(tree.Variable, id(node)))
    return tuple(symbols)
