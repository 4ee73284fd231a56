"""Expands expressions into terms and the goals that compute their parts.

Before:  Y = [f(X) + 1 | A[I]]
After:   f(X, T1), +(T1, 1, T2), $subscript(A, I, T3), Y = [T2 | T3]
"""

from __future__ import annotations

from collections.abc import Sequence

from picatlite.compiler.core.clauses import (
    FindAll,
    If,
    ListTerm,
    Match,
    MetaCall,
    Name,
    StructTerm,
    Term,
    Unify,
    Variable,
)
from picatlite.compiler.core.solvers import takes_domain, takes_expressions
from picatlite.compiler.expansion.scope import Scope
from picatlite.engine.terms import ARRAY, NIL
from picatlite.syntax import tree
from picatlite.syntax.traversal import walk
from picatlite.syntax.vocabulary import ARITHMETIC

# These operators build goals. In an expression they make a structure, even without a `$`.
_GOAL_OPERATORS = frozenset(
    [(name, 2) for name in ", ; -> = != == !== < > =< <= >= =:= =\\= \\= \\== =.. :".split()]  # noqa: SIM905
    + [(name, 2) for name in ("@<", "@>", "@=<", "@<=", "@>=")]
    + [("not", 1), ("\\+", 1)]
)
_BARE_CALLS = {"random": "random", "cputime": "$cpu_milliseconds"}
_EVALUABLE = frozenset([*[(name, 2) for name in ARITHMETIC], ("-", 1), ("sqrt", 1), ("log", 1)])


def value(scope: Scope, node: tree.Node, quoted: bool = False) -> Term:
    """The term for an expression; under `$`, a compound is a structure and not a call."""
    match node:
        case tree.Variable():
            return scope.variable(node.name)
        case tree.Number():
            return node.value
        case tree.Atom():
            return node.name
        case tree.String():
            return string_term(node.text)
        case tree.ListNode():
            items = values(scope, node.items, quoted)
            return ListTerm(items, value(scope, node.tail, quoted) if node.tail else NIL)
        case tree.ArrayNode():
            return StructTerm(ARRAY, values(scope, node.items, quoted))
        case tree.Quote():
            return value(scope, node.term, quoted=True)
        case tree.AsPattern():
            variable = scope.variable(node.variable.name)
            scope.goals.append(Unify(variable, value(scope, node.pattern, quoted=True)))
            return variable
        case tree.Compound() if _is_data(node, quoted):
            quoted = quoted or takes_expressions(node.name)
            return StructTerm(node.name, constraint_operands(scope, node.name, node.args, quoted))
        case tree.Comprehension():
            return scope.expanders.comprehension(scope, node, quoted)
    result = Variable()
    evaluate(scope, node, result)
    return result


def values(scope: Scope, nodes: Sequence[tree.Node], quoted: bool = False) -> list[Term]:
    return [value(scope, node, quoted) for node in nodes]


def constraint_operands(
    scope: Scope, name: str, nodes: Sequence[tree.Node], quoted: bool
) -> list[Term]:
    """As `values`, but a range that is a domain stays a term, as it may be too long to list."""
    match nodes if takes_domain(name) and scope.is_solver_call(name, 2) else ():
        case items, tree.Compound("..", (_, _) as bounds):
            return [value(scope, items, quoted), StructTerm("..", values(scope, bounds))]
    return values(scope, nodes, quoted)


def operands(nodes: Sequence[tree.Node]) -> list[tree.Node]:
    """In arithmetic, `random` and `cputime` are calls even without brackets."""
    return [
        tree.Compound(_BARE_CALLS[node.name], (), node.span)
        if isinstance(node, tree.Atom) and node.name in _BARE_CALLS
        else node
        for node in nodes
    ]


def string_term(text: str) -> Term:
    return ListTerm(list(text), NIL) if text else NIL


def is_call(node: tree.Node) -> bool:
    if isinstance(node, tree.Compound):
        return not _is_data(node, quoted=False)
    return isinstance(node, (tree.Dot, tree.Subscript, tree.Comprehension))


def computes_when_quoted(node: tree.Node) -> bool:
    """Whether the node has a part that is evaluated even under `$`, such as `A[I]` or `1..N`."""
    return any(
        not _is_data(part, quoted=True) if isinstance(part, tree.Compound) else is_call(part)
        for part in walk([node])
    )


def is_range(node: tree.Node) -> bool:
    return isinstance(node, tree.Compound) and node.name == ".." and len(node.args) in (2, 3)


def _is_data(node: tree.Compound, quoted: bool) -> bool:
    if quoted or takes_expressions(node.name):
        return bool(node.args) and not is_range(node)
    is_array = node.name == ARRAY and bool(node.args)
    return is_array or (node.name, len(node.args)) in _GOAL_OPERATORS


def equate(scope: Scope, target: Term, node: tree.Node) -> None:
    """Unify a term with an expression, so that a call which computes it can be a last call."""
    if is_call(node):
        evaluate(scope, node, target)
    else:
        scope.goals.append(Unify(target, value(scope, node), scope.site(node.span)))


def evaluate(scope: Scope, node: tree.Node, result: Term) -> None:
    match node:
        case tree.Compound():
            _function_call(scope, node.name, node.args, result, node.span)
        case tree.Dot():
            module, args = dotted_call(node)
            _function_call(scope, node.name, args, result, node.span, module)
        case tree.Subscript():
            element = subscript(scope, value(scope, node.base), node.indices, node.span)
            scope.goals.append(Unify(result, element, scope.site(node.span)))
        case tree.Comprehension():
            collected = scope.expanders.comprehension(scope, node, False)
            scope.goals.append(Unify(result, collected, scope.site(node.span)))
        case _:
            hint = "To choose between values, write cond(Condition, A, B)."
            raise scope.error("a statement stands where a value is expected", node, hint)


def dotted_call(node: tree.Dot) -> tuple[str, tuple[tree.Node, ...]]:
    """The module and the arguments of `Receiver.name(...)`."""
    if isinstance(node.receiver, tree.Atom) and node.receiver.name not in (NIL, ARRAY):
        return node.receiver.name, node.args or ()
    return "", (node.receiver, *(node.args or ()))


def subscript(scope: Scope, base: Term, indices: Sequence[tree.Node], span: tree.Span) -> Term:
    for index in indices:
        if isinstance(index, tree.Compound) and is_range(index) and len(index.args) == 2:
            base = scope.primitive_value("slice", [base, *values(scope, index.args)], span)
        else:
            base = scope.primitive_value("$subscript", [base, value(scope, index)], span)
    return base


def _function_call(
    scope: Scope,
    name: str,
    args: Sequence[tree.Node],
    result: Term,
    span: tree.Span,
    module: str = "",
) -> None:
    site = scope.site(span)
    if name in ARITHMETIC:
        args = operands(args)
    match name if module in ("", "basic") else None, args:
        case "cond", (condition, then, otherwise):
            with scope.before_goal():
                _conditional(scope, condition, then, otherwise, result)
        case "findall" | "find_all", (template, goal):
            with scope.before_goal():
                _find_all(scope, template, goal, result, span)
        case "count_all", (goal,):
            count = Variable()
            with scope.before_goal():
                generator = scope.undone_goal(goal)
            scope.goals += [FindAll(None, generator, count, site), Unify(result, count, site)]
        case "apply", (function, *rest):
            target = value(scope, function)
            scope.goals.append(MetaCall(target, [*values(scope, rest), result], True, site))
        case "sum" | "len" | "length" | "min" | "max", (tree.Comprehension() as items,):
            total = scope.expanders.aggregate(scope, name, items)
            scope.goals.append(Unify(result, total, site))
        case _ if scope.is_in_catch and (name, len(args)) in _EVALUABLE:
            # Inside `catch`, Picat builds the expression and evaluates it with `is`. Do the same,
            # because the term of an arithmetic error then names a different source.
            scope.primitive("is", [result, StructTerm(name, values(scope, args))], span)
        case _:
            terms = [*values(scope, args), result]
            scope.call(Name(name, len(args), True), terms, span, module)


def _conditional(
    scope: Scope, condition: tree.Node, then: tree.Node, otherwise: tree.Node, result: Term
) -> None:
    test = []

    def first() -> None:
        test.append(scope.goal_of(condition))
        equate(scope, result, then)

    chosen, other = scope.branches([first, lambda: equate(scope, result, otherwise)])
    scope.goals.append(If(test[0], chosen, other))


def _find_all(
    scope: Scope, template: tree.Node, goal: tree.Node, result: Term, span: tree.Span
) -> None:
    answer = []

    def generate() -> None:
        scope.expanders.goal(scope, goal)
        answer.append(value(scope, template, quoted=True))

    generator, answers = scope.local(generate), Variable()
    site = scope.site(span)
    scope.goals += [FindAll(answer[0], generator, answers, site), Unify(result, answers, site)]


def pattern(scope: Scope, node: tree.Node, aliases: list[Match]) -> Term:
    """The term for a pattern. Each `V@Pattern` in it adds a match to make after it."""
    match node:
        case tree.Variable() | tree.Number() | tree.Atom() | tree.String():
            return value(scope, node)
        case tree.ListNode():
            items = [pattern(scope, item, aliases) for item in node.items]
            return ListTerm(items, pattern(scope, node.tail, aliases) if node.tail else NIL)
        case tree.ArrayNode():
            return StructTerm(ARRAY, [pattern(scope, item, aliases) for item in node.items])
        case tree.Compound():
            args = [pattern(scope, arg, aliases) for arg in node.args]
            return StructTerm(node.name, args) if args else node.name
        case tree.Quote():
            return pattern(scope, node.term, aliases)
        case tree.AsPattern():
            variable, position = scope.variable(node.variable.name), len(aliases)
            aliases.insert(position, Match(pattern(scope, node.pattern, aliases), variable))
            return variable
    hint = "Match a variable here, and test it in the condition."
    raise scope.error("a pattern cannot compute a value", node, hint)
