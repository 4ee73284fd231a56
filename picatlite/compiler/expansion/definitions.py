"""Expands a definition into core clauses, or into rows if it is all ground facts.

Before:  len2([_|T]) = len2(T) + 1.
After:   len2([_|T], Result) => len2(T, T1), +(T1, 1, Result).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from picatlite.builtins.abilities import REPLACE_FACTS
from picatlite.compiler.core.clauses import (
    TRUE,
    Call,
    Callee,
    Clause,
    Cut,
    Facts,
    Goal,
    Match,
    Name,
    Procedure,
    StructTerm,
    Term,
    Unify,
    Variable,
    catch_all,
    conjunction,
    conjuncts,
    variables_of,
)
from picatlite.compiler.core.modules import Definition, Module, head_arguments, is_horn
from picatlite.compiler.core.program import GLOBAL, Program
from picatlite.compiler.expansion import expressions, goals, loops
from picatlite.compiler.expansion.action_rules import actor_rules, is_action_rule
from picatlite.compiler.expansion.cuts import cuts_as_conditions
from picatlite.compiler.expansion.scope import Expanders, Scope
from picatlite.syntax import tree
from picatlite.syntax.traversal import assigned_names, conjuncts_of, walk

_EXPANDERS = Expanders(goals.expand, loops.comprehension, loops.aggregate)
# Facts that commit (`f(1) = a.` or `p(1) => true.`) go in a hash table only from this many on.
# Fewer are quicker to test one by one.
_MANY_FACTS = 32
_DATA = (tree.Number, tree.Atom, tree.String, tree.ListNode, tree.ArrayNode)

# What a later stage makes of each clause, given the parameters of its procedure.
Rewriting = Callable[[Program, Clause, Sequence[Variable]], Clause]


def expand_definition(
    program: Program, module: Module, definition: Definition, rewrite: Rewriting
) -> Callee:
    scope = Scope(program, module, definition, _EXPANDERS)
    callee = _expanded(scope, rewrite)
    if not program.traces:
        return callee
    from picatlite.compiler.expansion.tracing import with_ports

    return with_ports(scope, callee)


def _expanded(scope: Scope, rewrite: Rewriting) -> Procedure | Facts:
    program, module, definition = scope.program, scope.module, scope.definition
    name = definition.name
    facts = _as_facts(scope)
    if facts and not name.is_function:
        return facts
    parameters = [Variable() for _ in range(name.arity + name.is_function)]
    if facts:
        lookup = Call(facts, parameters, scope.site(definition.rules[0].span))
        clauses = [Clause([None] * len(parameters), False, lookup, True, TRUE, lookup.site)]
    elif any(map(is_action_rule, definition.rules)):
        clauses = [_start_of_actor(scope, parameters)]
    else:
        clauses = [_clause(scope, rule, parameters) for rule in definition.rules]
    clauses = [rewrite(program, clause, parameters) for clause in clauses]
    if name.is_function:
        clauses.append(_unresolved(scope, parameters))
    procedure = Procedure(module.name, name, parameters, clauses)
    procedure.table_modes = definition.table_modes
    return procedure


def _start_of_actor(scope: Scope, parameters: list[Variable]) -> Clause:
    """The actor is a closure, so that an event can call it wherever it is defined."""
    label, own = scope.closure_name(), [Variable() for _ in range(len(parameters) + 3)]
    clauses = [_clause(scope, rule, own) for rule in actor_rules(scope.definition, label)]
    actor = Procedure(scope.module.name, Name(label, len(own), False), own, clauses)
    scope.program.closures[label] = actor
    site = scope.site(scope.definition.rules[0].span)
    return catch_all(parameters, Call(actor, [Variable(), Variable(), 0, *parameters], site))


def _as_facts(scope: Scope) -> Facts | None:
    definition = scope.definition
    rules, name = definition.rules, definition.name
    commits = name.is_function or rules[0].arrow == "=>"
    if definition.table_modes or (commits and len(rules) < _MANY_FACTS):
        return None
    rows = []
    for rule in rules:
        if not _is_fact(rule, commits):
            return None
        aliases: list[Match] = []
        nodes = [*head_arguments(rule), *([rule.result] if rule.result else [])]
        if any(map(expressions.computes_when_quoted, nodes)):
            return None
        row = [expressions.pattern(scope, node, aliases) for node in nodes]
        if variables_of(row):
            return None
        rows.append(row)
    is_replaceable = (
        not commits and scope.module.name == GLOBAL and scope.program.can(REPLACE_FACTS)
    )
    facts = Facts(scope.module.name, name, rows, is_final=not is_replaceable)
    facts.commits = commits
    return facts


def _is_fact(rule: tree.Rule, commits: bool) -> bool:
    if rule.result:
        return not rule.arrow and all(isinstance(node, _DATA) for node in walk([rule.result]))
    if commits:
        is_true = isinstance(rule.body, tree.Atom) and rule.body.name == "true"
        return rule.arrow == "=>" and not rule.condition and is_true
    return not rule.arrow


def _clause(scope: Scope, rule: tree.Rule, parameters: list[Variable]) -> Clause:
    scope.start_rule()
    aliases: list[Match] = []
    unifies = is_horn(rule)
    patterns: list[Term | None] = [None] * len(parameters)
    computed = []
    for position, node in enumerate(head_arguments(rule)):
        if unifies and expressions.computes_when_quoted(node):
            computed.append((parameters[position], tree.Quote(node, node.span)))
        else:
            patterns[position] = _head_pattern(scope, node, parameters[position], aliases)
    scope.settle()
    site = scope.site(rule.span)
    guard: list[Goal] = [Unify(a.pattern, a.subject) if unifies else a for a in aliases]
    guard += [scope.collect(partial(expressions.equate, scope, *each)) for each in computed]
    for condition in conjuncts_of(rule.condition) if rule.condition else ():
        guard.append(scope.goal_of(condition))
    body = list(conjuncts(scope.collect(lambda: _body(scope, rule, parameters))))
    commits = rule.arrow == "=>" or rule.result is not None
    cut = next((i for i, goal in enumerate(body) if isinstance(goal, Cut)), None)
    if cut is not None and not commits and not any(goal.escapes for goal in body[:cut]):
        guard, body, commits = [*guard, *body[:cut]], body[cut + 1 :], True
    rest = cuts_as_conditions(conjunction(body)) if commits else conjunction(body)
    return Clause(patterns, unifies, conjunction(guard), commits, rest, site)


def _head_pattern(
    scope: Scope, node: tree.Node, parameter: Variable, aliases: list[Match]
) -> Term | None:
    """The pattern that an argument must match, or None if any argument will do.

    A variable that first occurs here becomes a name for the parameter, and needs no match.
    """
    variable = node.variable if isinstance(node, tree.AsPattern) else node
    if not isinstance(variable, tree.Variable) or variable.name in scope.names:
        return expressions.pattern(scope, node, aliases)
    if variable.name != "_":
        scope.names[variable.name] = parameter
        parameter.name = parameter.name or variable.name
    if isinstance(node, tree.AsPattern):
        return expressions.pattern(scope, node.pattern, aliases)
    return None


def _body(scope: Scope, rule: tree.Rule, parameters: list[Variable]) -> None:
    """A function's result is computed after its body, from the variables' last versions."""
    early = rule.result is not None and _can_bind_first(rule)
    if rule.result and early:
        # The result counts as written after the body, so a loop there does not see its variables.
        earlier = dict(scope.names)
        expressions.equate(scope, parameters[-1], rule.result)
        scope.names = earlier
    if rule.body:
        goals.expand(scope, rule.body)
    if rule.result and not early:
        expressions.equate(scope, parameters[-1], rule.result)


def _can_bind_first(rule: tree.Rule) -> bool:
    """Whether a function's result is plain data that the body does not assign to.

    Such a result is bound before the body runs, so that the body's last call is a tail call.
    """
    nodes = list(walk([rule.result]))
    if any(expressions.is_call(node) for node in nodes):
        return False
    used = {node.name for node in nodes if isinstance(node, tree.Variable)}
    return used.isdisjoint(assigned_names([rule.body]))


def _unresolved(scope: Scope, parameters: list[Variable]) -> Clause:
    name, span = scope.definition.name, scope.definition.rules[0].span
    call = StructTerm(name.name, parameters[:-1]) if name.arity else name.name
    complaint = scope.collect(lambda: scope.primitive("$unresolved", [call], span))
    return catch_all(parameters, complaint)
