"""Gives calls the tracer's four ports: Call, Exit, Redo and Fail.

Before:  p(X) => ...
After:   p(X) => $call_port(p(X), Box),
             ( try p'(X), ($exit_port(Box) -> ! ; true ; $redo_port(Box), fail)
             ; $fail_port(Box), fail ).

A user's definition gets its ports where it is defined, so they show whoever calls it: the planner,
`call/N` or the command. The library's get theirs where the user's code calls them.
"""

from __future__ import annotations

from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import (
    FAIL,
    TRUE,
    And,
    Call,
    Callee,
    Cut,
    Facts,
    FindAll,
    Goal,
    If,
    Loop,
    Name,
    Or,
    Procedure,
    Reference,
    StructTerm,
    Term,
    Try,
    Unify,
    Variable,
    catch_all,
)
from picatlite.compiler.core.program import closure_prefix
from picatlite.compiler.expansion.scope import Scope
from picatlite.syntax import tree
from picatlite.syntax.traversal import walk
from picatlite.syntax.vocabulary import ARITHMETIC

# Commands of the prompt and the debugger. The tracer does not show them.
_COMMANDS = frozenset(
    ["trace", "notrace", "debug", "nodebug", "spy", "nospy", "cl", "load", "help", "halt", "exit"]
)


def with_ports(scope: Scope, expanded: Procedure | Facts) -> Procedure | Facts:
    if scope.module.is_library:
        return expanded
    name, ports = scope.definition.name, _Ports(scope)
    prefix = closure_prefix(scope.module, name)
    closures = [each for label, each in scope.program.closures.items() if label.startswith(prefix)]
    for procedure in [expanded, *closures]:
        if isinstance(procedure, Procedure):
            procedure.clauses = [
                clause._replace(guard=ports.add(clause.guard), body=ports.add(clause.body))
                for clause in procedure.clauses
            ]
    return expanded if name.name.startswith("$") else ports.box(expanded, name)


class _Ports:
    def __init__(self, scope: Scope) -> None:
        self.program, self.module = scope.program, scope.module
        rules = scope.definition.rules
        nodes = list(walk(part for r in rules for part in (r.result, r.condition, r.body)))
        # Expansion adds unifications and calls of its own, which the tracer must not show.
        # These source spans tell them apart from the goals that the user wrote.
        self.equations = {n.span for n in nodes if isinstance(n, tree.Compound) and n.name == "="}
        self.comprehensions = {n.span for n in nodes if isinstance(n, tree.Comprehension)}
        self.site = scope.site(rules[0].span)

    def add(self, goal: Goal) -> Goal:
        match goal:
            case And():
                return And([self.add(part) for part in goal.subgoals])
            case Or():
                return Or([self.add(branch) for branch in goal.subgoals], goal.site)
            case If():
                return If(*[self.add(subgoal) for subgoal in goal.subgoals])
            case Try() if goal.site:
                return Try(self.add(goal.goal), goal.pattern, goal.threw, goal.site)
            case FindAll() if goal.site:
                return FindAll(goal.template, self.add(goal.goal), goal.result, goal.site)
            case Loop() if goal.site:
                state = goal.initial, goal.carried, goal.results, goal.outer
                return Loop(goal.source, goal.item, self.add(goal.body), *state, goal.site)
            case Unify() if self._is_equation(goal) and not _is_answer(goal.left):
                unify = self.program.primitive("=", 2)
                return Call(
                    self.box(unify, Name("=", 2, False)), [goal.left, goal.right], goal.site
                )
            case Call() if name := self._shown_name(goal):
                return Call(self.box(goal.callee, name), goal.args, goal.site)
        return goal

    def box(self, callee: Callee, name: Name) -> Procedure:
        """A procedure that does what the callee does, and reports each way in and out of it."""
        parameters = [Variable() for _ in range(name.arity + name.is_function)]
        goal = StructTerm(name.name, parameters[: name.arity]) if name.arity else name.name
        box, threw = Variable("Box"), Variable()
        redo = Or([TRUE, And([self._port("redo", [box]), FAIL])])
        anything = StructTerm("$any", [Variable()])
        attempt = Try(Call(callee, parameters, None), anything, threw, self.site)
        attempt.site = None  # so that a backtrace leaves the box out
        answers = [attempt, If(self._port("exit", [box, threw]), Cut(), redo)]
        body = [
            self._port("call", [callee.module, goal, *parameters[name.arity :], box]),
            Or([And(answers), And([self._port("fail", [box]), FAIL])]),
        ]
        clause = catch_all(parameters, And(body))
        return Procedure(self.module.name, name, parameters, [clause])

    def _port(self, port: str, args: Sequence[Term]) -> Goal:
        inputs = len(args) - (port == "call")
        return Call(self.program.primitive(f"${port}_port", inputs), args, None)

    def _is_equation(self, goal: Goal) -> bool:
        return goal.site is not None and goal.site.span in self.equations

    def _shown_name(self, call: Call) -> Name | None:
        """The name of a call that the user wrote, unless its callee has ports already."""
        if call.site and call.site.span in self.comprehensions:
            return None
        match callee := call.callee:
            case Builtin():
                # As in Picat, arithmetic is silent. But `X = X + 1` fails, which is worth seeing.
                is_silent = callee.name in ARITHMETIC and not self._is_equation(call)
                if is_silent or callee.name in _COMMANDS:
                    return None
                name = Name(callee.name, len(call.args) - callee.is_function, callee.is_function)
            case Reference() if self.program.modules[callee.module].is_library:
                name = callee.name
            case Facts() if callee.rows is None:
                name = callee.name
            case _:
                return None
        return None if name.name.startswith("$") else name


def _is_answer(term: Term) -> bool:
    """Whether this is the variable that a query hands its bindings back in."""
    return isinstance(term, Variable) and "$" in term.name
