"""Expands loops and comprehensions. A variable that first occurs in one is local to an iteration.

Before:  foreach (X in L, X > 0) S := S + X end
After:   loop X in L with S1 from S into S3: (X > 0 -> +(S1, X, S2), next(S2) ; next(S1))
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from picatlite.builtins.abilities import UPDATE_TERMS
from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import (
    TRUE,
    Call,
    Goal,
    If,
    ListTerm,
    Loop,
    Match,
    MetaCall,
    Name,
    Next,
    Range,
    StructTerm,
    Term,
    Unify,
    Variable,
    conjunction,
    conjuncts,
)
from picatlite.compiler.expansion import expressions
from picatlite.compiler.expansion.cuts import cuts_as_conditions
from picatlite.compiler.expansion.scope import Scope
from picatlite.engine.terms import NIL
from picatlite.syntax import tree
from picatlite.syntax.named_tuples import NamedTuple
from picatlite.syntax.traversal import assigned_names, walk

Step = Callable[[], object]


class _Level(NamedTuple):
    """An iterator, `Pattern in Collection`, and the conditions that follow it."""

    pattern: tree.Node
    collection: tree.Node
    conditions: list[tree.Node]


class _Source(NamedTuple):
    """The expression after `in`, expanded. As in Picat, if it fails then the loop is skipped."""

    condition: Goal | None  # the goals that compute it, up to the last that can fail
    goals: list[Goal]  # the others
    items: Term | Range


def foreach(scope: Scope, node: tree.Foreach) -> None:
    assigned = assigned_names([*node.clauses, node.body])
    _iterate(scope, node.clauses, assigned, lambda: _body(scope, node.body), node)


def while_loop(scope: Scope, node: tree.While) -> None:
    assigned = assigned_names([node.condition, node.body])
    names = [name for name in assigned if name in scope.names]

    def iteration() -> None:
        if node.body_first:
            _body(scope, node.body)
        stop = _next(scope, names, stops=True)
        condition = scope.goal_of(node.condition)
        body = [] if node.body_first else [scope.collect(lambda: _body(scope, node.body))]
        scope.goals.append(If(condition, conjunction([*body, _next(scope, names)]), stop))

    _loop(scope, None, Variable(), names, iteration, node.span)


def comprehension(scope: Scope, node: tree.Comprehension, quoted: bool = False) -> Term:
    def prepend(old: Sequence[Term]) -> list[Term]:
        return [ListTerm([expressions.value(scope, node.template, quoted)], old[0])]

    [reversed_items] = _fold(scope, node, [NIL], prepend)
    finish = "$reversed_array" if node.is_array else "$reversed"
    return scope.primitive_value(finish, [reversed_items], node.span)


def aggregate(scope: Scope, function: str, node: tree.Comprehension) -> Term:
    """`sum`, `len`, `min` or `max` of a comprehension, without building it.

    Unlike the functions of those names, these do not descend into an item that is a collection.
    """
    span = node.span

    def add(old: Sequence[Term]) -> list[Term]:
        item = expressions.value(scope, node.template) if function == "sum" else 1
        return [scope.primitive_value("+", [old[0], item], span)]

    def keep_best(old: Sequence[Term]) -> list[Term]:
        (is_empty, best), item, better = old, expressions.value(scope, node.template), Variable()
        choice = scope.collect(
            lambda: scope.call(Name(function, 2, True), [best, item, better], span, "basic")
        )
        scope.goals.append(If(Unify(is_empty, 1), Unify(better, item), choice))
        return [0, better]

    if function not in ("min", "max"):
        return _fold(scope, node, [0], add)[0]
    is_empty, best = _fold(scope, node, [1, 0], keep_best)
    error = StructTerm("error", ["nonempty_list_expected", function])
    complaint = scope.collect(lambda: scope.primitive("throw", [error], span))
    scope.goals.append(If(Unify(is_empty, 0), TRUE, complaint))
    return best


def _fold(
    scope: Scope,
    node: tree.Comprehension,
    initial: Sequence[Term],
    combine: Callable[[Sequence[Term]], Sequence[Term]],
) -> list[Variable]:
    """Run a comprehension's loops with accumulators, and return their final values.

    `combine` gives the accumulators' new values from their old ones, once for each item.
    """
    hidden = [f"Acc${id(node)}${n}" for n in range(len(initial))]

    def store(terms: Sequence[Term]) -> None:
        for name, term in zip(hidden, terms, strict=True):
            scope.goals.append(Unify(scope.assign(name), term))

    def accumulate() -> None:
        store(combine([scope.names[name] for name in hidden]))

    with scope.before_goal():
        store(initial)
        _iterate(scope, node.clauses, [*hidden, *assigned_names(node.clauses)], accumulate, node)
        return [scope.names.pop(name) for name in hidden]


def _body(scope: Scope, node: tree.Node) -> None:
    scope.goals.append(cuts_as_conditions(scope.goal_of(node)))


def _iterate(
    scope: Scope, clauses: Sequence[tree.Node], assigned: list[str], body: Step, node: tree.Node
) -> None:
    """Expand all the loops of a `foreach` or a comprehension."""
    if not any(map(_is_iterator, clauses)):
        is_like_map = isinstance(node, tree.Comprehension) and node.is_array
        hint = "To make a map, write new_map([Key = Value])." if is_like_map else ""
        raise scope.error("expected an iterator, such as X in List", clauses[0], hint)
    levels = _levels(scope, clauses)
    source = _source(scope, levels[0])

    def loops() -> None:
        _nested_loops(scope, levels, source, assigned, body, node.span)

    if source.condition is None:
        loops()
    else:
        scope.goals.append(If(source.condition, *scope.branches([loops, lambda: None])))


def _levels(scope: Scope, clauses: Sequence[tree.Node]) -> list[_Level]:
    levels = []
    for clause in clauses:
        if isinstance(clause, tree.Compound) and _is_iterator(clause):
            levels.append(_level(scope, *clause.args))
        elif levels:
            levels[-1].conditions.append(clause)
        else:
            # A condition ahead of every iterator is tested once, in a loop of one pass.
            anything = tree.Variable("_", clause.span)
            levels.append(_Level(anything, tree.ListNode((anything,), None, clause.span), [clause]))
    return levels


def _level(scope: Scope, pattern: tree.Node, collection: tree.Node) -> _Level:
    """As in Picat, `{A, B} in zip(Xs, Ys)` walks both lists in step, so it sees their updates."""
    match collection:
        case tree.Compound("zip", lists):
            pass
        case tree.Dot(name="zip"):
            _, lists = expressions.dotted_call(collection)
        case _:
            lists = ()
    may_change = len(lists) == 2 and scope.program.can(UPDATE_TERMS)
    if may_change and isinstance(pattern, tree.ArrayNode) and len(pattern.items) == 2:
        rest = tree.Variable("_", pattern.span)
        cells = tuple(tree.ListNode((item,), rest, item.span) for item in pattern.items)
        pattern = tree.ArrayNode(cells, pattern.span)
        collection = tree.Compound("$zip_cells", lists, collection.span)
    return _Level(pattern, collection, [])


def _nested_loops(
    scope: Scope,
    levels: Sequence[_Level],
    source: _Source,
    assigned: list[str],
    body: Step,
    span: tree.Span,
) -> None:
    """Expand the first level's loop, with those of the other levels inside it."""
    level, *inner = levels
    names = [name for name in assigned if name in scope.names]
    item = Variable()

    def iteration() -> None:
        skip, stop = _next(scope, names), _next(scope, names, stops=True)
        filters = [scope.collect(lambda: _match_item(scope, level.pattern, item))]
        filters += [scope.goal_of(c) for c in level.conditions if not _break_reason(c)]
        # As in Picat, an item that a condition rejects is never tested for a break.
        breaks = [scope.goal_of(why) for c in level.conditions if (why := _break_reason(c))]
        if inner:
            items = _source(scope, inner[0])
            filters += [items.condition] if items.condition else []
            work = scope.collect(lambda: _nested_loops(scope, inner, items, assigned, body, span))
        else:
            work = scope.collect(body)
        goal = conjunction([work, _next(scope, names)])
        for reason in reversed(breaks):
            goal = If(reason, stop, goal)
        scope.goals.append(If(conjunction(filters), goal, skip))

    scope.goals += source.goals
    _loop(scope, source.items, item, names, iteration, span)


def _match_item(scope: Scope, node: tree.Node, item: Variable) -> None:
    """Match an item against the pattern before `in`.

    There, `f(X)` is a function call if X has occurred before, and otherwise a structure to match.
    """
    calls = [part for part in walk([node], into_quotes=False) if expressions.is_call(part)]
    names = {part.name for part in walk(calls) if isinstance(part, tree.Variable)}
    aliases: list[Match] = []
    if calls and names <= scope.names.keys():
        pattern = expressions.value(scope, node)
    else:
        pattern = expressions.pattern(scope, node, aliases)
    scope.goals += [Match(pattern, item), *aliases]
    scope.settle()


def _break_reason(condition: tree.Node) -> tree.Node | None:
    match condition:
        case tree.Compound("break" | "until", (reason,)):
            return reason
    return None


def _source(scope: Scope, level: _Level) -> _Source:
    node, earlier = level.collection, dict(scope.names)
    items: list[Term | Range] = []

    def evaluate() -> None:
        if isinstance(node, tree.Compound) and expressions.is_range(node):
            first, *step, last = expressions.values(scope, node.args)
            items.append(Range(first, step[0] if step else 1, last))
        else:
            items.append(expressions.value(scope, node))

    goals = list(conjuncts(scope.collect(evaluate)))
    # As in Picat, a variable that first occurs after `in` is still local to each iteration.
    scope.names = earlier
    end = max((n for n, goal in enumerate(goals, 1) if _may_fail(goal)), default=0)
    return _Source(conjunction(goals[:end]) if end else None, goals[end:], items[0])


def _may_fail(evaluation: Goal) -> bool:
    """Whether it calls a function that is written in Picat. A built-in function never fails."""
    return any(
        isinstance(goal, MetaCall)
        or (isinstance(goal, Call) and not isinstance(goal.callee, Builtin))
        for goal in evaluation.walk()
    )


def _loop(
    scope: Scope,
    source: Term | Range | None,
    item: Variable,
    names: list[str],
    iteration: Step,
    span: tree.Span,
) -> None:
    initial = [scope.names[name] for name in names]
    carried = [scope.assign(name) for name in names]
    visible = frozenset(scope.names.values()).difference(carried)
    body = scope.local(iteration)
    results = [scope.assign(name) for name in names]
    outer = body.variables & visible
    scope.goals.append(Loop(source, item, body, initial, carried, results, outer, scope.site(span)))


def _next(scope: Scope, names: list[str], stops: bool = False) -> Next:
    return Next([scope.names[name] for name in names], stops)


def _is_iterator(node: tree.Node) -> bool:
    return isinstance(node, tree.Compound) and node.name == "in" and len(node.args) == 2
