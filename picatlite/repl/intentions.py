"""Recognises what is typed at the prompt and is not a goal: an expression, or a definition."""

from itertools import count

from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.program import Program
from picatlite.diagnostics.errors.sentences import missing_name
from picatlite.diagnostics.errors.undefined import SPECIAL_FORMS
from picatlite.engine.errors import Thrown
from picatlite.syntax import tree
from picatlite.syntax.highlighting import tokens
from picatlite.syntax.parser import parse_goal
from picatlite.syntax.source_error import GOAL_FILE, SourceError
from picatlite.syntax.traversal import conjuncts_of, walk

HOW_TO_DEFINE = "Type cl to enter rules, or put them in a file and load it with cl(File)."
_VALUES = (tree.Number, tree.String, tree.ListNode, tree.ArrayNode, tree.Comprehension)


def with_value_shown(text: str, program: Program) -> str:
    """Turn a query that ends in an expression, such as `1 + 2`, into `1 + 2 = Value`.

    The addition goes last, so that a report's columns are still those that were typed.
    """
    query = parse_goal(text, GOAL_FILE)
    if not _is_expression(conjuncts_of(query)[-1], program):
        return text
    taken = _variables(query)
    name = next(name for n in count() if (name := f"Value{n or ''}") not in taken)
    end = max(
        start + len(token)
        for start, kind, token in tokens(text)
        if token != "." and not kind.startswith(("Comment", "Text"))
    )
    return f"{text[:end]} = {name}"


def refuse_definition(text: str, program: Program) -> None:
    """Raise `SourceError` for `double(X) = 2 * X`, which parses as a goal that calls `double`."""
    match parse_goal(text, GOAL_FILE):
        case tree.Compound("=", (tree.Compound(name, args) as head, value)) if name.isidentifier():
            if _is_defined(name, len(args), True, program) or _is_structure(value, head):
                return
            has_parameters = any(isinstance(arg, tree.Variable) for arg in args)
            if (has_parameters or _has_full_stop(text)) and _variables(value) <= _variables(head):
                message = f"there is no function {name}/{len(args)}, and a query cannot define one"
                raise SourceError(message, GOAL_FILE, *head.span[:2], HOW_TO_DEFINE)


def looks_like_fact(text: str, thrown: Thrown) -> bool:
    """Whether a query such as `edge(a, b).` went wrong because it defines nothing."""
    missing = missing_name(thrown)
    if missing is None or not _has_full_stop(text):
        return False
    match parse_goal(text, GOAL_FILE):
        case tree.Compound(name, args) as goal if name.isidentifier():
            return missing == (name, len(args), False) and not _variables(goal)
    return False


def _is_expression(node: tree.Node, program: Program) -> bool:
    match node:
        case tree.Compound("..") | tree.Atom("[]" | "{}"):
            return True
        case tree.Subscript(base):  # an element of a variable's value may be a goal to call
            return not isinstance(base, tree.Variable)
        case tree.Compound(name, args):
            arity = len(args)
        case tree.Dot(receiver, name, given):
            is_qualified = isinstance(receiver, tree.Atom) and receiver.name in program.modules
            arity = len(given or ()) + (not is_qualified)
        case _:
            return isinstance(node, _VALUES)
    return _is_defined(name, arity, True, program) and not _is_defined(name, arity, False, program)


def _is_defined(name: str, arity: int, is_function: bool, program: Program) -> bool:
    wanted = Name(name, arity, is_function)
    return wanted in SPECIAL_FORMS or program.resolve(wanted, program.query_module()) is not None


def _is_structure(value: tree.Node, head: tree.Compound) -> bool:
    """In `point(X, Y) = point(1, 2)`, both sides are data that lack a `$`."""
    if isinstance(value, tree.Compound):
        return value.name == head.name and not _variables(value)
    return isinstance(value, tree.Quote)


def _has_full_stop(text: str) -> bool:
    return text.rstrip().endswith(".")


def _variables(root: tree.Node) -> set[str]:
    return {node.name for node in walk([root]) if isinstance(node, tree.Variable)}
