"""Runs a failed program again, unseen, to find the values that a failed comparison had.

The first run keeps no values, so that it pays nothing for them. The second is of a copy, in which
the rules that failed have probes:

Before:  calc(S) == 3
After:   '$probe'(0, []), L = calc(S), R = 3, (L == R -> true ; '$probe'(0, [L, R]), fail)
"""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import NamedTuple

from picatlite.builtins.io.streams import Streams
from picatlite.builtins.planner.probes import Probes, Unrepeatable
from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.modules import Definitions, Module
from picatlite.compiler.expansion.action_rules import is_action_rule
from picatlite.diagnostics.excerpts import is_library
from picatlite.diagnostics.outline import Outline
from picatlite.diagnostics.searches.sandbox import Sandbox
from picatlite.driver.loader import Loader
from picatlite.engine.errors import Thrown
from picatlite.engine.limits.guard import Guard, LimitExceeded
from picatlite.engine.sites import HEAD, Site
from picatlite.engine.terms import ARRAY, NIL, Term, Var, deref, split_list, text_of
from picatlite.engine.terms.printing import abbreviate
from picatlite.syntax import tree

_COMPARISONS = frozenset(r"= == != !== \= < > =< <= >= =:= =\= @< @> @=< @<= @>= is".split())  # noqa: SIM905
# How the names start of the built-ins whose results vary from run to run.
_VARYING = ("random2", "statistics", "current_da", "current_time", "$cpu_milliseconds", "$arm")
_WIDEST = 200
_MOST_PARTS = 100_000  # of two terms, to look for a difference in


class Replay(NamedTuple):
    """`run` does on another loader what failed, from the start, and says whether it succeeded."""

    run: Callable[[Loader], bool]
    seconds: float = 2
    memory: int | None = None


class Comparison(NamedTuple):
    site: Site
    callers: list[Site]
    values: dict[str, str]  # by their labels


def failed_comparison(chain: list[Site], loader: Loader, replay: Replay) -> Comparison | None:
    """The comparison that a chain of failures came of, if it did and a replay reaches it.

    If several rules of the chain ended at one, the outermost is to blame: it refused an answer
    of the others, which failed only when they were asked for more.
    """
    outline, prober = Outline(loader.builder.program), _Prober()
    rules = [None if is_library(s.file) or s.callee == HEAD else outline.rule_at(s) for s in chain]
    for rule in rules:
        if rule and not is_action_rule(rule):
            prober.add(rule)
    if not prober.comparisons or not prober.fails_again(loader, replay):
        return None
    for rule in reversed(rules):
        if id(rule) in prober.last_failed:
            span, values = prober.last_failed[id(rule)]
            position = next(n for n, each in enumerate(rules) if each is rule)
            site = Site((chain[position].file, *span, chain[position].owner, ""))
            if prober.may_vary:
                values["note"] = "these are from a second run, and may depend on time or chance"
            return Comparison(site, chain[position + 1 :], values)
    return None


class _Prober:
    def __init__(self) -> None:
        self.comparisons = 0
        # For each rule by its `id`, if the last goal that it began was a comparison that failed.
        self.last_failed: dict[int, tuple[tree.Span, dict[str, str]]] = {}
        self.may_vary = False
        self._probed: dict[int, tree.Rule] = {}
        self._goals: list[tuple[int, tree.Node]] = []  # by the probes' numbers, with their rules

    def add(self, rule: tree.Rule) -> None:
        if id(rule) not in self._probed:
            self._probed[id(rule)] = rule._replace(
                condition=rule.condition and self._with_probes(rule.condition, id(rule)),
                body=rule.body and self._with_probes(rule.body, id(rule)),
            )

    def fails_again(self, original: Loader, replay: Replay) -> bool:
        loader = Sandbox(original, self._rewrite, starts_afresh=True).loader
        machine, program = loader.machine, loader.builder.program
        program.stand_in = partial(self._noted, program.stand_in)
        machine.part(Probes).listener = self._record
        try:
            return not Guard(machine, replay.seconds, replay.memory).run(lambda: replay.run(loader))
        except (Unrepeatable, LimitExceeded, Thrown, OverflowError):
            return False
        finally:
            for reader in machine.part(Streams).readers.values():
                reader.file.close()

    def _rewrite(self, module: Module) -> Definitions:
        definitions = {name: copy(each) for name, each in module.definitions.items()}
        for definition in definitions.values():
            definition.rules = [self._probed.get(id(rule), rule) for rule in definition.rules]
        return definitions

    def _noted(self, stand_in: Callable[[Builtin], Builtin], builtin: Builtin) -> Builtin:
        self.may_vary |= builtin.name.startswith(_VARYING)
        return stand_in(builtin)

    def _record(self, number: int, values: Term) -> None:
        rule, goal = self._goals[number]
        if sides := split_list(values)[0]:
            self.last_failed[rule] = goal.span, _described(*sides)
        else:
            self.last_failed.pop(rule, None)

    def _with_probes(self, goal: tree.Node, rule: int) -> tree.Node:
        """Only goals whose failure fails the rule get a probe: not the condition of an `if`."""
        span, number = goal.span, tree.Number(len(self._goals), goal.span)
        self._goals.append((rule, goal))

        def joined(name: str, *parts: tree.Node) -> tree.Node:
            rest = parts[1] if len(parts) == 2 else joined(name, *parts[1:])
            return tree.Compound(name, (parts[0], rest), span)

        def inner(part: tree.Node) -> tree.Node:
            return self._with_probes(part, rule)

        match goal:
            case tree.Compound(",", (first, rest)):
                return joined(",", inner(first), inner(rest))
            case tree.Compound(";", (tree.Compound("->", (condition, then)), otherwise)):
                goal = tree.If(condition, inner(then), inner(otherwise), span)
            case tree.If(condition, then, otherwise):
                goal = tree.If(condition, inner(then), otherwise and inner(otherwise), span)
            case tree.Foreach(clauses, body):
                goal = tree.Foreach(clauses, inner(body), span)
            case tree.While(condition, body, body_first):
                goal = tree.While(condition, inner(body), body_first, span)
            case tree.Compound(name, (left, right)) if name in _COMPARISONS:
                if not any(map(_is_made_up, (left, right))):
                    self.comparisons += 1
                    a, b = (tree.Variable(f"{side}${number.value}", span) for side in "LR")
                    tell = joined("$probe", number, tree.ListNode((a, b), None, span))
                    otherwise = joined(",", tell, tree.Atom("fail", span))
                    test = tree.If(joined(name, a, b), tree.Atom("true", span), otherwise, span)
                    goal = joined(",", joined("=", a, left), joined("=", b, right), test)
        return joined(",", joined("$probe", number, tree.Atom(NIL, span)), goal)


def _is_made_up(side: tree.Node) -> bool:
    """As are the variables that a grammar rule passes its input in."""
    return isinstance(side, tree.Variable) and tree.is_hidden(side.name)


def _described(left: Term, right: Term) -> dict[str, str]:
    values = {"left": _shown(left), "right": _shown(right)}
    if values["left"] == values["right"] and (parts := _first_difference(left, right)):
        values["first difference"] = " against ".join(map(_shown, parts))
    return values


def _shown(term: Term) -> str:
    text = abbreviate(term, _WIDEST, quoted=deref(term) not in (NIL, ARRAY))
    is_whole_list = text.startswith("[") and "..." not in text
    string = text_of(term) if is_whole_list else None
    return f'"{string}"' if string and string.isprintable() and '"' not in string else text


def _first_difference(left: Term, right: Term) -> tuple[Term, Term] | None:
    """For terms so long that the parts which are shown are the same."""
    pending = [(left, right)]
    for _ in range(_MOST_PARTS):
        if not pending:
            break
        a, b = map(deref, pending.pop())
        is_compound = isinstance(a, (list, tuple))
        if isinstance(a, (list, tuple)) and type(b) is type(a) and len(a) == len(b):
            pending += zip(a[::-1], b[::-1], strict=True)
        elif Var not in (type(a), type(b)) and (is_compound or type(a) is not type(b) or a != b):
            return a, b
    return None
