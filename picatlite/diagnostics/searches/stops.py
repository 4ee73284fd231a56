"""Says where a rule that never succeeded always stopped, and how close it came."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from picatlite.compiler.core.clauses import Facts, Name, Reference
from picatlite.compiler.core.modules import head_arguments, is_horn
from picatlite.compiler.core.program import GLOBAL
from picatlite.diagnostics.errors.hints import failure_hint
from picatlite.diagnostics.outline import Outline
from picatlite.diagnostics.searches.coverage import ACTION, FINALS, Probe, ProbedRule
from picatlite.diagnostics.searches.differences import (
    LENGTH,
    ORDER,
    SHAPE,
    VALUE,
    Difference,
    contrast,
    differences,
    part_at,
    parts_of,
    shape_hint,
    term_of,
)
from picatlite.diagnostics.searches.findings import Finding, written
from picatlite.diagnostics.searches.model import Model
from picatlite.diagnostics.spelling import nearest
from picatlite.engine.facts import FactBase
from picatlite.engine.sites import Site
from picatlite.engine.terms import Term, Var, deref, name_of
from picatlite.syntax import tree

_MOST_COMPARISONS = 20_000
_MOST_VALUES_LISTED, _MOST_VARIABLES_LISTED = 8, 6
_DEEPEST_CALL = 3
_FACT_LABELS = "call", "fact"
_HEAD_HINT = "A head before => or ?=> binds nothing. Put a new variable there, and = in the body."
_SORTING_HINT = "If their order does not matter, keep both sorted, with sort and insert_ordered."


class Stop(NamedTuple):
    """The text of `finding` goes on from a sentence about the rule."""

    finding: Finding
    progress: float  # the share of the rule's goals that passed; below 0 if its head never matched
    distance: float = 0  # between the closest two terms that it compared
    is_misshapen: bool = False  # whether those differ in shape, or only in order


class _Pair(NamedTuple):
    """Two terms that had to agree."""

    wanted: Term
    found: Term
    differences: list[Difference]

    @property
    def distance(self) -> float:
        return sum(difference.weight for difference in self.differences)

    @property
    def is_misshapen(self) -> bool:
        kinds = {difference.kind for difference in self.differences}
        return SHAPE in kinds or kinds == {ORDER}


def hiding_rule(rule: ProbedRule) -> ProbedRule | None:
    """The last of the earlier rules that committed, if in every call one did."""
    committing = [other for other in rule.earlier if other.commits]
    is_hidden = sum(other.commits for other in committing) >= rule.owner.calls.count
    return committing[-1] if committing and is_hidden and not rule.furthest else None


def closest_stop(rules: Iterable[ProbedRule], model: Model, depth: int = 0) -> Stop:
    stops = [stop_of(rule, model, depth) for rule in rules if not hiding_rule(rule)]
    return min(stops, key=lambda stop: (-stop.progress, stop.distance))


def stop_of(rule: ProbedRule, model: Model, depth: int = 0) -> Stop:
    probe = rule.furthest
    if probe is None or probe.goal is None:
        return _head_stop(rule)
    progress, site = rule.probes.index(probe) / len(rule.probes), rule.site(probe.goal)
    text = "It got no further than this goal"
    if depth < _DEEPEST_CALL and (rules := _rules_that_always_failed(probe.goal, rule, model)):
        inner = closest_stop(rules, model, depth + 1).finding
        name = rules[0].owner.source.name
        text = f"It got no further than its call of {name}, which never succeeded. {inner.text}"
        return Stop(inner._replace(text=text, sites=[*inner.sites, site]), progress)
    hint = failure_hint(site, Outline(model.program))
    labels, pairs = _compared_by(probe, rule, model)
    pair = _closest(pairs)
    if pair is None or not pair.differences:
        terms = [(f"{name} =", written(value)) for name, value in _last_values(probe).items()]
        hint = hint or _unbound_comparison_hint(probe)
        text += ", as with these values." if terms else "."
        return Stop(Finding(text, [site], terms[:_MOST_VARIABLES_LISTED], hint), progress)
    remark, own_hint = _remark(pair, f"the {labels[0]}", f"the {labels[1]}", [])
    terms = [(f"{labels[0]}:", written(pair.wanted)), (f"{labels[1]}:", written(pair.found))]
    text += "." if pair.is_misshapen else ", and came closest with these values."
    finding = Finding(
        f"{text} {remark}",
        [site, *_fact_site(pair.found, labels, rule, model)],
        terms,
        own_hint or hint,
    )
    return Stop(finding, progress, pair.distance, pair.is_misshapen)


def _last_values(probe: Probe) -> dict[str, Term]:
    """The values that the user's variables had when the probe was last reached."""
    values = zip(probe.names, probe.samples[-1] if probe.samples else (), strict=False)
    return {name: value for name, value in values if not tree.is_hidden(name)}


def _unbound_comparison_hint(probe: Probe) -> str:
    values = _last_values(probe)
    match probe.goal:
        case tree.Compound("==", (tree.Variable(name), _)) if type(values.get(name)) is Var:
            return f"{name} has no value yet, and == only compares. To give it one, use =."
        case tree.Compound("!=" | "\\=" | "not" | "\\+" as test):
            for name, value in values.items():
                if type(value) is Var:
                    return (
                        f"{name} has no value yet. Put the {test} after the goal that gives it one."
                    )
    return ""


def _head_stop(rule: ProbedRule) -> Stop:
    head, arguments = rule.source.head, head_arguments(rule.source)
    is_entry = rule.owner.module.name == GLOBAL and rule.owner.source.name in (ACTION, *FINALS)
    if is_entry and (output := _output_in_head(rule)):
        text = "Its head cannot match, as the planner passes an unbound variable here."
        return Stop(Finding(text, [rule.site(output)], hint=_HEAD_HINT), -1)
    calls = rule.owner.calls.samples
    if is_entry:
        node, labels, found = arguments[0], ("pattern", "state"), [call[0] for call in calls]
    else:
        node, labels, found = head, ("head", "call"), [[head.name, *call] for call in calls]
    pattern = term_of(node, {}, is_quoted=True)
    pair = _closest((pattern, term) for term in reversed(found))  # of equals, the deepest
    if pair is None:
        return Stop(Finding("Its head never matched.", [rule.site(node)]), -1)
    terms = [(f"{labels[1]}:", written(pair.found))]
    if not pair.differences:
        hiding = [other for other in rule.earlier if other.commits]
        if not hiding:
            text = "Its head never matched, as it cannot bind the unbound variables of a call."
            return Stop(Finding(text, [rule.site(node)], terms, _HEAD_HINT), -1)
        lines = " or ".join(str(other.source.span.line) for other in hiding)
        text = f"Where its head would match, the rule on line {lines} commits first."
        hint = "A rule with => keeps the later ones from being tried. With ?=> they are tried too."
        return Stop(Finding(text, [rule.site(node)], terms, hint), -1)
    remark, hint = _remark(pair, f"the {labels[0]}", f"the {labels[1]}", found)
    if not pair.is_misshapen and len(found) > 1:
        terms = [(f"closest {label}", term) for label, term in terms]
    finding = Finding(f"Its head never matched. {remark}", [rule.site(node)], terms, hint)
    return Stop(finding, -1, pair.distance, pair.is_misshapen)


def _output_in_head(rule: ProbedRule) -> tree.Node | None:
    """An argument after the state that is not a new variable, in a head that only matches."""
    arguments = head_arguments(rule.source)
    state = term_of(arguments[0], {}, is_quoted=True)
    for node in () if is_horn(rule.source) else arguments[1:]:
        if not isinstance(node, tree.Variable):
            return node
        if type(state) is Var and isinstance(arguments[0], tree.Variable):
            if node.name == arguments[0].name != "_":
                return node
    return None


def _remark(pair: _Pair, wanted: str, found: str, all_found: list[Term]) -> tuple[str, str]:
    """A sentence on the closest pair and a hint, either of which may be empty."""
    by_kind = {difference.kind: difference for difference in reversed(pair.differences)}
    if shape := by_kind.get(SHAPE):
        return contrast(shape, wanted, found), shape_hint(shape)
    if ORDER in by_kind and len(by_kind) == 1:
        return contrast(by_kind[ORDER], wanted, found), _SORTING_HINT
    value = by_kind.get(VALUE)
    if value is None or LENGTH in by_kind:
        return "", ""
    if all_found and type(part_at(pair.wanted, value.place)) is Var:
        return "It has a variable twice, and those two parts always differed.", ""
    others = [part_at(term, value.place) for term in all_found] or [value.found]
    seen = list(dict.fromkeys(term for term in others if isinstance(term, (int, float, str))))
    if not isinstance(value.wanted, (int, float, str)) or value.wanted in seen:
        return "", ""
    hint = ""
    if type(value.wanted) is str:
        if meant := nearest(value.wanted, own=[term for term in seen if type(term) is str]):
            hint = f"Are {value.wanted} and {meant} meant to be the same?"
        elif seen and not any(type(term) is str for term in seen):
            hint = f"{value.wanted} is an atom. A variable starts with a capital letter."
    if not all_found or not seen or None in others:
        return "", hint
    seen.sort(key=lambda term: (type(term) is str, term))
    if len(seen) <= _MOST_VALUES_LISTED:
        listed = ", ".join(map(written, seen))
    elif type(seen[-1]) is str or type(value.wanted) is str or seen[0] < value.wanted < seen[-1]:  # type: ignore[operator]
        return "", hint
    else:
        listed = f"{written(seen[0])} to {written(seen[-1])}"
    return f"Where it has {written(value.wanted)}, {found}s have only {listed}.", hint


def _closest(pairs: Iterable[tuple[Term, Term]]) -> _Pair | None:
    compared = (_Pair(*pair, differences(*pair)) for pair in islice(pairs, _MOST_COMPARISONS))
    return min(compared, key=lambda pair: pair.distance, default=None)


def _compared_by(
    probe: Probe, rule: ProbedRule, model: Model
) -> tuple[tuple[str, str], Iterable[tuple[Term, Term]]]:
    """The pairs of terms of which one had to agree for a goal to succeed, and their labels."""
    goal, sides = probe.goal, ("left side", "right side")
    if probe.operands:
        return sides, [(left, right) for left, right in probe.operands.samples]
    if not isinstance(goal, tree.Compound):
        return sides, []
    calls = _arguments(goal, probe)
    match goal.name, len(goal.args):
        case "=" | "==", 2:
            return sides, ((left, right) for left, right in calls)
        case ("member" | "membchk", 2) | ("select", 3):
            pairs = ((call[0], item) for call in calls for item in parts_of(deref(call[1])))
            return ("item wanted", "item found"), pairs
    name = goal.name
    rows = _fact_rows(Name(name, len(goal.args), False), rule, model)
    return _FACT_LABELS, (([name, *call], [name, *row]) for call in calls for row in rows)


def _arguments(goal: tree.Compound, probe: Probe) -> Iterator[list[Term]]:
    arguments = tree.ArrayNode(goal.args, goal.span)
    for sample in probe.samples:
        yield parts_of(term_of(arguments, dict(zip(probe.names, sample, strict=True)), False))


def _fact_rows(name: Name, rule: ProbedRule, model: Model) -> list[tuple[Term, ...]]:
    callee = model.program.resolve(name, rule.owner.module)
    facts = model.program.expanded(callee) if callee else None
    if callee and not isinstance(facts, Facts):
        return []
    module = callee.module if isinstance(callee, Reference) else GLOBAL
    relation = model.sandbox.machine.part(FactBase).relations.get((module, *name))
    if relation and relation.rows is not None:
        return relation.rows
    definition = model.program.modules[module].definitions.get(name)
    heads = [term_of(fact.head, {}, True) for fact in definition.rules] if definition else []
    return [tuple(parts_of(head)) for head in heads]


def _fact_site(fact: Term, labels: tuple[str, str], rule: ProbedRule, model: Model) -> list[Site]:
    """Where the fact that came closest to a call is written, if it is."""
    if labels != _FACT_LABELS or type(fact) is not list:
        return []
    name = Name(name_of(fact), len(fact) - 1, False)
    callee = model.program.resolve(name, rule.owner.module)
    if isinstance(callee, Reference):
        definition = model.program.modules[callee.module].definitions[name]
        for written_fact in definition.rules:
            if not differences(term_of(written_fact.head, {}, True), fact):
                return [definition.site(written_fact.head.span)]
    return []


def _rules_that_always_failed(goal: tree.Node, rule: ProbedRule, model: Model) -> list[ProbedRule]:
    """The rules of the user's predicate that a goal calls, if none of them ever succeeded."""
    if not isinstance(goal, (tree.Compound, tree.Atom)):
        return []
    arity = len(goal.args) if isinstance(goal, tree.Compound) else 0
    callee = model.program.resolve(Name(goal.name, arity, False), rule.owner.module)
    called = model.coverage.definitions.get(callee) if isinstance(callee, Reference) else None
    if called is None or called is rule.owner or any(r.has_succeeded for r in called.rules):
        return []
    return called.rules
