"""Rewrites the rules of a predicate that has action rules into the ordinary rules of its actor.

An actor takes three more arguments: a variable that is bound once it has ended, the event, and the
number of the action rule whose events it waits for, which is 0 in the first call.

Before:  p(X), var(X), {ins(X)} => Body.
After:   actor(Ended, Event, Rule, X), var(X) =>
             if Rule != 1 then Ended = true, '$attach_actor'(X, ins, $actor(_, [], 1, X)) end,
             if Rule != 0 then once(Body) end.
"""

from collections.abc import Sequence

from picatlite.compiler.core.modules import Definition, head_arguments, located
from picatlite.syntax import tree
from picatlite.syntax.traversal import conjuncts_of

# The port of each pattern of events, by its name and arity. The second argument gets the event.
_PORTS = {
    ("ins", 1): "ins",
    ("bound", 1): "bound",
    ("dom", 1): "dom",
    ("dom", 2): "each_dom",
    ("event", 2): "each_dom",
    ("dom_any", 1): "any",
    ("dom_any", 2): "each_any",
}
_ENDED, _EVENT, _RULE = "Ended$", "Event$", "Rule$"


def is_action_rule(rule: tree.Rule) -> bool:
    return bool(rule.condition) and isinstance(_conditions(rule)[-1], tree.ArrayNode)


def actor_rules(definition: Definition, actor: str) -> list[tree.Rule]:
    for rule in definition.rules:
        if rule.arrow != "=>" or rule.result:
            hint = "A predicate with action rules has only rules written with =>."
            raise located(
                "this rule cannot stand beside an action rule", definition.file, rule.span, hint
            )
    writer = _Writer(definition.rules[0].span)
    others = [writer.variable("_")] * (definition.name.arity + 2)
    head = writer.compound(actor, writer.variable(_ENDED), *others)
    has_ended = writer.compound("nonvar", writer.variable(_ENDED))
    ended = tree.Rule(head, None, has_ended, "=>", writer.atom("true"), writer.span)
    numbered = enumerate(definition.rules, 1)
    return [ended, *[_actor_rule(rule, n, actor, definition.file) for n, rule in numbered]]


def _actor_rule(rule: tree.Rule, number: int, actor: str, file: str) -> tree.Rule:
    writer, conditions = _Writer(rule.span), _conditions(rule)
    compound, variable = writer.compound, writer.variable
    names = [variable(f"Argument${n}") for n in range(len(head_arguments(rule)))]
    pairs = zip(names, head_arguments(rule), strict=True)
    arguments = [tree.AsPattern(name, pattern, pattern.span) for name, pattern in pairs]
    head = compound(actor, variable(_ENDED), variable(_EVENT), variable(_RULE), *arguments)
    end = compound("=", variable(_ENDED), writer.atom("true"))
    body: tree.Node = compound("once", rule.body or writer.atom("true"))
    if not is_action_rule(rule):
        return tree.Rule(head, None, rule.condition, "=>", writer.all_of([end, body]), rule.span)
    events = conditions.pop()
    assert isinstance(events, tree.ArrayNode)
    waiting = compound(actor, variable("Next$"), writer.atom("[]"), writer.number(number), *names)
    attach, receive = [end], []
    for event in events.items:
        if isinstance(event, tree.Compound) and (event.name, len(event.args)) in _PORTS:
            port = writer.atom(_PORTS[event.name, len(event.args)])
            channel, goal = tree.Quote(event.args[0], event.span), tree.Quote(waiting, rule.span)
            attach.append(compound("$attach_actor", channel, port, goal))
            receive += [compound("=", each, variable(_EVENT)) for each in event.args[1:]]
        elif not _is_generated(event):
            hint = "Write generated, ins(X), bound(X), dom(X), dom(X, E), dom_any(X), "
            hint += "dom_any(X, E) or event(X, T)."
            raise located("this is no pattern of events", file, event.span, hint)
    action = writer.all_of([*receive, body])
    if not any(map(_is_generated, events.items)):
        action = writer.unless_rule_is(0, action)
    goals = [writer.unless_rule_is(number, writer.all_of(attach)), action]
    condition = writer.all_of(conditions) if conditions else None
    return tree.Rule(head, None, condition, "=>", writer.all_of(goals), rule.span)


def _conditions(rule: tree.Rule) -> list[tree.Node]:
    return list(conjuncts_of(rule.condition)) if rule.condition else []


def _is_generated(event: tree.Node) -> bool:
    return isinstance(event, tree.Atom) and event.name == "generated"


class _Writer:
    """Makes nodes that all have one place in the source."""

    def __init__(self, span: tree.Span) -> None:
        self.span = span

    def atom(self, name: str) -> tree.Atom:
        return tree.Atom(name, self.span)

    def number(self, value: int) -> tree.Number:
        return tree.Number(value, self.span)

    def variable(self, name: str) -> tree.Variable:
        return tree.Variable(name, self.span)

    def compound(self, name: str, *args: tree.Node) -> tree.Compound:
        return tree.Compound(name, args, self.span)

    def all_of(self, goals: Sequence[tree.Node]) -> tree.Node:
        return self.compound(",", goals[0], self.all_of(goals[1:])) if goals[1:] else goals[0]

    def unless_rule_is(self, number: int, goal: tree.Node) -> tree.Node:
        test = self.compound("!==", self.variable(_RULE), self.number(number))
        return tree.If(test, goal, None, self.span)
