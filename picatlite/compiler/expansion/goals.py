"""Expands goals: control constructs, assignments and calls.

Before:  if (X > 0) S := S + X end, println(S)
After:   (X > 0 -> +(S, X, S1), S2 = S1 ; S2 = S), println(S2)
"""

from __future__ import annotations

from collections.abc import Sequence

from picatlite.builtins.abilities import LOAD_CODE
from picatlite.compiler.core.clauses import (
    TRUE,
    Cut,
    Goal,
    If,
    MetaCall,
    Name,
    Or,
    Procedure,
    StructTerm,
    Term,
    Try,
    Unify,
    Variable,
    catch_all,
    negation,
)
from picatlite.compiler.core.solvers import takes_domain, takes_expressions
from picatlite.compiler.expansion import expressions, loops
from picatlite.compiler.expansion.cuts import cuts_as_conditions
from picatlite.compiler.expansion.scope import Scope
from picatlite.syntax import tree

# How the library's meta-predicates take each argument, one letter for each:
# `g` as a goal, `q` as a term under `$`, and `v` as a value.
_META_ARGUMENTS = {
    **dict.fromkeys(["minof", "maxof", "minof_inc", "maxof_inc"], "gqg"),
    **dict.fromkeys(["time", "time2"], "g"),
    "time_out": "gvv",
    "call_cleanup": "gg",
    "freeze": "vg",
}
_WRITTEN_GOALS = (tree.Compound, tree.Atom, tree.Dot, tree.If, tree.Foreach, tree.While)


def expand(scope: Scope, node: tree.Node) -> None:
    while isinstance(node, tree.Compound) and node.name == "," and len(node.args) == 2:
        expand(scope, node.args[0])
        node = node.args[1]
    scope.settle()
    match node:
        case tree.Compound():
            _call(scope, node.name, node.args, node)
        case tree.Atom():
            _call(scope, node.name, (), node)
        case tree.Dot():
            module, args = expressions.dotted_call(node)
            _call(scope, node.name, args, node, module)
        case tree.If():
            _alternatives(scope, node)
        case tree.Foreach():
            loops.foreach(scope, node)
        case tree.While():
            loops.while_loop(scope, node)
        case tree.Variable() | tree.Quote() | tree.Subscript():
            target = expressions.value(scope, node)
            scope.goals.append(MetaCall(target, [], False, scope.site(node.span)))
        case _:
            hint = "To use a value, pass it to a predicate or unify it with a variable."
            raise scope.error("a value stands where a goal is expected", node, hint)
    scope.settle()


def _call(
    scope: Scope, name: str, args: Sequence[tree.Node], node: tree.Node, module: str = ""
) -> None:
    site = scope.site(node.span)
    if name in ("is", "=:=", "=\\=", "<", ">", "=<", ">="):
        args = expressions.operands(args)
    match name if module in ("", "basic") else None, args:
        case "true", ():
            pass
        case "fail" | "false", ():
            scope.goals.append(Or((), site))
        case "!", ():
            scope.goals.append(cut := Cut())
            cut.site = site.calling("!")
        case ";" | "->", (_, _):
            _alternatives(scope, node)
        case "not" | "\\+", (negated,):
            scope.goals.append(negation(scope.undone_goal(negated), site))
        case "once", (goal,):
            scope.goals.append(If(scope.goal_of(goal), TRUE, Or((), site)))
        case "=", (left, right):
            _unification(scope, left, right, node)
        case "!=" | "\\=", _ if len(args) == 2 and any(map(_is_structure, args)):
            left_term, right_term = expressions.values(scope, args)
            scope.goals.append(negation(Unify(left_term, right_term), site))
        case "is", (tree.Number(), _):
            _call(scope, "=:=", args, node)
        case "is", (tree.Variable() as left, right) if _is_written_list(right):
            _unification(scope, left, right, node)
        case ":=", (target, source):
            _assignment(scope, target, source)
        case "catch", (goal, pattern, handler):
            _catch(scope, goal, pattern, handler, node.span)
        case "call", (goal,) if isinstance(goal, _WRITTEN_GOALS):
            scope.goals.append(cuts_as_conditions(scope.goal_of(goal)))
        case "call", (goal, *rest):
            terms = expressions.values(scope, [goal, *rest])
            scope.goals.append(MetaCall(terms[0], terms[1:], False, site))
        case "member", (item, tree.Compound("..", (_, _) | (_, _, _)) as numbers):
            chosen = Variable()
            wanted, *bounds = expressions.values(scope, [item, *numbers.args])
            scope.call(Name("between", len(bounds) + 1, False), [*bounds, chosen], node.span)
            scope.goals.append(Unify(wanted, chosen, site))
        case _:
            terms = _arguments(scope, name, args, module)
            scope.call(Name(name, len(args), False), terms, node.span, module)


def _arguments(scope: Scope, name: str, args: Sequence[tree.Node], module: str) -> list[Term]:
    if takes_expressions(name) or takes_domain(name):
        if not scope.callee(Name(name, len(args), False), module) and not scope.program.can(
            LOAD_CODE
        ):
            return []  # the call only reports that no solver is imported
        return expressions.constraint_operands(scope, name, args, takes_expressions(name))
    kinds = _META_ARGUMENTS.get(name, "")
    if module == "bp":  # its goals are terms, which it interprets
        kinds = ""
    if not kinds or Name(name, len(args), False) not in _default_definitions(scope):
        return expressions.values(scope, args)
    return [
        _closure(scope, arg) if kind == "g" else expressions.value(scope, arg, kind == "q")
        for kind, arg in zip(kinds, args, strict=False)
    ]


def _default_definitions(scope: Scope) -> set[Name]:
    modules = scope.program.modules
    return {*modules["basic"].definitions, *modules["sys"].definitions}


def _closure(scope: Scope, node: tree.Node) -> Term:
    """Wrap a goal in a procedure, and return a term that calls it.

    Names are resolved where the goal was written, so it can call private definitions.
    """
    if isinstance(node, (tree.Variable, tree.Quote)):
        return expressions.value(scope, node)
    known = set(scope.names.values())
    body = scope.goal_of(node)
    shared = body.variables & (known | set(scope.names.values()))
    parameters = [variable for variable in scope.names.values() if variable in shared]
    label = scope.closure_name()
    clause = catch_all(parameters, body, scope.site(node.span))
    name = Name(label, len(parameters), False)
    scope.program.closures[label] = Procedure(scope.module.name, name, parameters, [clause])
    return StructTerm(label, parameters) if parameters else label


def _is_structure(node: tree.Node) -> bool:
    if isinstance(node, tree.Compound):
        return not expressions.is_call(node)
    return isinstance(node, (tree.ListNode, tree.ArrayNode, tree.Quote))


def _is_written_list(node: tree.Node) -> bool:
    return isinstance(node, (tree.ListNode, tree.String)) or expressions.is_range(node)


def _unification(scope: Scope, left: tree.Node, right: tree.Node, node: tree.Node) -> None:
    if isinstance(right, tree.Variable):
        left, right = right, left
    first_goal = len(scope.goals)
    if isinstance(left, tree.Variable) and not isinstance(right, tree.Comprehension):
        expressions.equate(scope, scope.variable(left.name), right)
    else:
        first, second = expressions.values(scope, [left, right])
        scope.goals.append(Unify(first, second))
    # A report of a failure should point at the whole `Left = Right`, not at one side.
    if len(scope.goals) > first_goal and not scope.goals[-1].subgoals:
        scope.goals[-1].site = scope.site(node.span)


def _assignment(scope: Scope, target: tree.Node, source: tree.Node) -> None:
    if isinstance(target, tree.Variable):
        version = Variable(target.name)
        expressions.equate(scope, version, source)
        scope.names[target.name] = version
    elif isinstance(target, tree.Subscript):
        base = expressions.value(scope, target.base)
        container = expressions.subscript(scope, base, target.indices[:-1], target.span)
        index, new = expressions.values(scope, [target.indices[-1], source])
        scope.primitive("$update", [container, index, new], target.span)
    else:
        hint = "Use = to unify with a pattern."
        raise scope.error(
            "only a variable or an element such as A[I] can be assigned", target, hint
        )


def _alternatives(scope: Scope, node: tree.Node) -> None:
    """Expand a whole chain of `;`, `->` and `elseif` at once, as it may be long."""
    arms: list[tuple[tree.Node | None, tree.Node | None]] = []
    rest: tree.Node | None = node
    while True:
        match rest:
            case tree.If(condition, then, rest) | tree.Compound(
                ";", (tree.Compound("->", (condition, then)), rest)
            ):
                arms.append((condition, then))
            case tree.Compound("->", (condition, then)):
                arms.append((condition, then))
                rest = tree.Atom("fail", rest.span)
            case tree.Compound(";", (first, rest)):
                arms.append((None, first))
            case _:
                arms.append((None, rest))
                break
    conditions: list[Goal | None] = []

    def expand_next_arm() -> None:
        condition, body = arms[len(conditions)]
        conditions.append(scope.goal_of(condition) if condition else None)
        if body:
            expand(scope, body)

    # A `functools.partial` for each arm would be simpler, but nested conditionals would then
    # recurse through C code, whose depth Python 3.12 limits.
    *bodies, result = scope.branches([expand_next_arm] * len(arms))
    choices = [result]
    for test, body in zip(conditions[-2::-1], bodies[::-1], strict=True):
        if test is None:
            choices.append(body)
        else:
            choices = [If(test, body, _disjunction(choices))]
    scope.goals.append(_disjunction(choices))


def _disjunction(reversed_branches: list[Goal]) -> Goal:
    return Or(reversed_branches[::-1]) if len(reversed_branches) > 1 else reversed_branches[0]


def _catch(
    scope: Scope, goal: tree.Node, pattern: tree.Node, handler: tree.Node, span: tree.Span
) -> None:
    threw, before = Variable(), dict(scope.names)
    was_in_catch, scope.is_in_catch = scope.is_in_catch, True
    guarded = scope.goal_of(goal)
    scope.is_in_catch = was_in_catch
    terms: list[Term] = []
    setup: list[Goal] = []

    def build_pattern() -> None:
        terms.append(expressions.value(scope, pattern, quoted=True))

    def recover() -> None:
        scope.names.update(before)
        setup.append(scope.collect(build_pattern))
        scope.primitive("$recover", terms, span)
        scope.goals.append(cuts_as_conditions(scope.goal_of(handler)))

    succeeded, recovered = scope.branches([lambda: None, recover])
    attempt = Try(guarded, terms[0], threw, scope.site(span))
    scope.goals += [*setup, attempt, If(Unify(threw, 0), succeeded, recovered)]
