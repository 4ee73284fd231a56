"""Text read as data at run time: the tree as terms, with nothing evaluated.

Notations that only compiled code gives a meaning to get the functors that Picat gives them.
"""

from picatlite.engine.terms import ARRAY, NIL, Term, Var, make_list
from picatlite.syntax import tree
from picatlite.syntax.parser import parse_terms
from picatlite.syntax.source_error import SourceError


def read_terms(text: str, *, only_first: bool) -> list[tuple[Term, dict[str, Var]]]:
    """Each term of the text, with its variables by name. Raises SourceError."""
    terms = []
    for node in parse_terms(text, "", only_first=only_first):
        variables: dict[str, Var] = {}
        terms.append((_term(node, variables), variables))
    return terms


def _term(node: tree.Node, variables: dict[str, Var]) -> Term:
    match node:
        case tree.Number():
            return node.value
        case tree.Atom():
            return node.name
        case tree.Variable():
            return Var() if node.name == "_" else variables.setdefault(node.name, Var())
        case tree.String():
            return make_list(node.text)
        case tree.Compound():
            return _structure(node.name, _terms(node.args, variables))
        case tree.ListNode():
            items = _terms(node.items, variables)
            return make_list(items, NIL if node.tail is None else _term(node.tail, variables))
        case tree.ArrayNode():
            return [ARRAY, *_terms(node.items, variables)]
        case _:
            return _notation(node, variables)


def _notation(node: tree.Node, variables: dict[str, Var]) -> Term:
    match node:
        case tree.Subscript():
            base = _term(node.base, variables)
            return ["_$_index_notation", base, make_list(_terms(node.indices, variables))]
        case tree.Dot():
            receiver = _term(node.receiver, variables)
            if node.args is None:
                return ["_$_dot_notation", receiver, node.name]
            return [
                "_$_dot_notation",
                receiver,
                _structure(node.name, _terms(node.args, variables)),
            ]
        case tree.AsPattern():
            return ["_$_as_pattern", *_terms((node.variable, node.pattern), variables)]
        case tree.Quote():
            return ["_$_term_construct", _term(node.term, variables)]
        case tree.Comprehension():
            template, *clauses, goal = _terms((node.template, *node.clauses), variables)
            for clause in reversed(clauses):
                goal = [",", clause, goal]
            return ["_$_array_comp" if node.is_array else "_$_list_comp", template, goal]
        case _:
            raise SourceError("a term cannot hold a loop or an `if`", "", *node.span[:2])


def _terms(nodes: tuple[tree.Node, ...], variables: dict[str, Var]) -> list[Term]:
    return [_term(node, variables) for node in nodes]


def _structure(name: str, args: list[Term]) -> Term:
    if not args:
        return ["_$_atom_call", name]
    if name == ".." and len(args) in (2, 3):
        return ["_$_range", args[0], args[1] if len(args) == 3 else 1, args[-1]]
    if name == ":=" and len(args) == 2:
        return ["_$assign_statement", *args]
    return [name, *args]
