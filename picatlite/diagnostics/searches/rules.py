"""Finds the rules of `action` and `final` that keep a model from having a plan."""

from collections.abc import Iterator, Sequence

from picatlite.compiler.core.modules import head_arguments
from picatlite.diagnostics.searches.coverage import ProbedRule
from picatlite.diagnostics.searches.differences import SHAPE, contrast, differences, shape_hint
from picatlite.diagnostics.searches.findings import Finding, counted, written
from picatlite.diagnostics.searches.model import Model
from picatlite.diagnostics.searches.space import Edge, Space
from picatlite.diagnostics.searches.stops import Stop, closest_stop, hiding_rule, stop_of
from picatlite.diagnostics.spelling import nearest
from picatlite.engine.sites import Site
from picatlite.engine.terms import Var
from picatlite.syntax import tree
from picatlite.syntax.traversal import walk

_OUTPUTS = {1: "next state", 2: "action", 3: "cost"}
_MOST_IDLE_RULES = 8
_ARGUMENTS_HINT = "The arguments are action(State, Next, Action, Cost), in that order."


def unbound_outputs(model: Model) -> Iterator[Finding]:
    for (rule, position), unbound in model.unbound.items():
        source, role = rule.source, _OUTPUTS[position]
        nodes = walk([source.head, source.condition, source.body])
        variables = [
            node
            for node in nodes
            if isinstance(node, tree.Variable) and not tree.is_hidden(node.name)
        ]
        node = head_arguments(source)[position]
        terms = [("state:", written(unbound.state))]
        if unbound.is_whole:
            text = f"This rule of action/4 leaves its {role} unbound."
        else:
            text = f"This rule of action/4 leaves an unbound variable in its {role}."
            terms.append((f"{role}:", written(unbound.value)))
            node = next((v for v in reversed(variables) if v.name in unbound.names), node)
        hint, sites = "", [rule.site(node)]
        if isinstance(node, tree.Variable) and node in variables and node.name != "_":
            hint = f"Give {node.name} a value on every path through the rule."
            others = [variable.name for variable in variables if variable.name != node.name]
            if assignment := _assignment_to(node.name, source):
                hint = f"The caller does not see what := assigns. Write {node.name} = instead."
                sites = [rule.site(assignment)]
            elif meant := nearest(node.name, own=others):
                hint = f"Are {node.name} and {meant} meant to be the same variable?"
                sites.append(rule.site(next(v for v in variables if v.name == meant)))
        yield Finding(text, sites, terms, hint)


def _assignment_to(name: str, rule: tree.Rule) -> tree.Node | None:
    for node in walk([rule.body]):
        match node:
            case tree.Compound(":=", (tree.Variable(target), _)) if target == name:
                return node
    return None


def bad_cost(model: Model) -> Iterator[Finding]:
    if model.bad_cost and (model.bad_cost[0], 3) not in model.unbound:
        rule, state, cost = model.bad_cost
        terms = [("state:", written(state)), ("cost:", written(cost))]
        hint = "" if isinstance(cost, (int, float)) else _ARGUMENTS_HINT
        yield Finding("This rule of action/4 gives that cost.", [_source_of(rule, 3)], terms, hint)


def misshapen_successors(space: Space) -> Iterator[Finding]:
    """The rules that lead to dead ends of another shape than the state that they came from."""
    told = set()
    for source, target, move in space.edges():
        if move.rule and move.rule not in told and target.edges == [] and target.ending is None:
            found = [d for d in differences(target.state, source.state) if d.kind == SHAPE]
            if found:
                told.add(move.rule)
                text = "This rule of action/4 gives a state of another shape, which is a dead end. "
                text += contrast(found[0], "the next state", "the state")
                terms = [("state:", written(source.state)), ("next state:", written(target.state))]
                is_swapped = not any(
                    d.kind == SHAPE for d in differences(move.action, source.state)
                )
                hint = _ARGUMENTS_HINT if is_swapped else shape_hint(found[0])
                yield Finding(text, [next_state_site(move.rule)], terms, hint)


def misshapen_start(space: Space) -> Finding | None:
    """For a first state whose shape is not that of any rule of action/4."""
    model = space.model
    if type(space.start.state) is Var:
        return Finding("The first state is an unbound variable.", hint="Is its name misspelt?")
    if not model.action or not model.action.calls.count or any(space.edges()):
        return None
    stops = [stop_of(rule, model) for rule in model.action.rules]
    if not all(stop.is_misshapen and stop.progress < 0 for stop in stops):
        return None
    stop = min(stops, key=lambda stop: stop.distance).finding
    remark = stop.text.partition(". ")[2]
    return stop._replace(text=f"No rule of action/4 matches the first state. {remark}")


def idle_actions(space: Space, told: Sequence[Finding] = ()) -> list[Finding]:
    """The rules of action/4 that never led anywhere, the likeliest slip first.

    `told` has the faults that have been found already.
    """
    model = space.model
    if not model.action or not model.action.calls.count:
        return []
    rules, sites = model.action.rules, [finding.sites for finding in told]
    findings = [finding for finding in _hidden_rules(rules) if finding.sites not in sites]
    stops: dict[Site, list[tuple[ProbedRule, Stop]]] = {}  # several may end in one helper
    for rule in rules:
        if not rule.has_succeeded and not hiding_rule(rule):
            stop = stop_of(rule, model)
            stops.setdefault(stop.finding.sites[0], []).append((rule, stop))
    for (_, stop), *others in sorted(stops.values(), key=lambda group: _unlikeliness(group[0][1])):
        text = f"This rule of action/4 never gave a successor. {stop.finding.text}"
        if others:
            text += f" The same stopped the {_rules_on([rule for rule, _ in others])}."
        findings.append(stop.finding._replace(text=text))
    for branch in [branch for rule in rules if rule.has_succeeded for branch in rule.branches]:
        if branch.furthest and not branch.has_succeeded:
            finding = stop_of(branch, model).finding
            text = f"A branch of this rule of action/4 never succeeded. {finding.text}"
            findings.append(finding._replace(text=text))
    edges: dict[ProbedRule | None, list[Edge]] = {}
    for edge in space.edges():
        edges.setdefault(edge.move.rule, []).append(edge)
    for rule in () if told else rules:
        if rule in edges and all(edge.source is edge.target for edge in edges[rule]):
            text = "This rule of action/4 only ever gave back the state that it was given."
            findings.append(Finding(text, [next_state_site(rule)]))
    if rest := findings[_MOST_IDLE_RULES:]:
        lines = ", ".join(str(finding.sites[-1].line) for finding in rest)
        text = f"action/4 has {counted(len(rest), 'more rule')} that led nowhere. See line {lines}."
        findings[_MOST_IDLE_RULES:] = [Finding(text)]
    return findings


def unmet_final(model: Model) -> Iterator[Finding]:
    final = model.final
    if final and final.calls.count and not any(rule.has_succeeded for rule in final.rules):
        yield from _hidden_rules(final.rules)
        stop = closest_stop(final.rules, model).finding
        which = " Of its rules, this one got furthest." if len(final.rules) > 1 else ""
        yield stop._replace(text=f"{final.source.name} never succeeded.{which} {stop.text}")


def unmatched_final(model: Model) -> Iterator[Finding]:
    """For a mere sample of a space, where only a difference of shape or order is sure to matter."""
    final = model.final
    if final and final.calls.count and not any(rule.has_succeeded for rule in final.rules):
        if closest_stop(final.rules, model).is_misshapen:
            yield from unmet_final(model)


def _unlikeliness(stop: Stop) -> tuple[bool, ...]:
    """A head that never matched often waits for a state that another idle rule should give."""
    return not stop.finding.hint, not stop.is_misshapen, stop.progress < 0


def _hidden_rules(rules: list[ProbedRule]) -> Iterator[Finding]:
    hidden: dict[ProbedRule, list[ProbedRule]] = {}
    for rule in rules:
        if hiding := hiding_rule(rule):
            hidden.setdefault(hiding, []).append(rule)
    for rule, later in hidden.items():
        name = rule.owner.source.name
        text = f"This rule of {name} commits, so nothing reached the {_rules_on(later)}."
        yield Finding(text, [rule.head_site], hint=rule.commit_hint)


def _rules_on(rules: list[ProbedRule]) -> str:
    *lines, last = [str(rule.source.span.line) for rule in rules]
    return f"rules on lines {', '.join(lines)} and {last}" if lines else f"rule on line {last}"


def next_state_site(rule: ProbedRule) -> Site:
    return _source_of(rule, 1)


def _source_of(rule: ProbedRule, position: int) -> Site:
    """The first goal of a rule that mentions one of its arguments, or else that argument."""
    argument = head_arguments(rule.source)[position]
    for probe in rule.probes:
        if probe.goal and isinstance(argument, tree.Variable) and argument.name in probe.names:
            return rule.site(probe.goal)
    return rule.site(argument)
