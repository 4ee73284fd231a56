"""Looks at the source around a goal that went wrong, for the slip that led to it."""

from collections.abc import Iterator
from itertools import takewhile

from picatlite.compiler.core.clauses import Name
from picatlite.diagnostics.outline import Outline, encloses, span_of
from picatlite.diagnostics.spelling import nearest
from picatlite.engine.sites import Site
from picatlite.syntax import tree
from picatlite.syntax.source_error import GOAL_FILE
from picatlite.syntax.traversal import walk
from picatlite.syntax.vocabulary import ARITHMETIC

_EVALUATING = ARITHMETIC | {"<", ">", "=<", "<=", ">=", "=:=", "=\\=", ".."}
_LIST_NOTATIONS = (tree.ListNode, tree.String, tree.Comprehension)
_CONSTANTS = {"True": "true", "False": "false"}
_NAMES_OF_VARIABLES = "A variable starts with a capital letter."


def failure_hint(site: Site, outline: Outline) -> str:
    """For a failed `=` that was meant to assign, or a failed `==` that was meant to bind."""
    match outline.node_at(site):
        case tree.Compound(_, (tree.Variable(name), _)) if tree.is_hidden(name):
            return ""  # a part of a grammar rule did not match its input
        case tree.Compound("=", (tree.Variable(name), value)) if name != "_":
            rule = outline.rule_at(site)
            is_parameter = rule is not None and _mentions(name, [rule.head])
            is_recomputed = is_parameter and _mentions(name, [value])
            earlier = [node.span for node in _earlier(site, outline) if _is_variable(node, name)]
            in_body = [span for span in earlier if not (rule and encloses(rule.head.span, span))]
            if is_recomputed or in_body:
                return f"{name} already has a value, which = only compares. To change it, use :=."
        case tree.Compound("=", (tree.Atom(name), _)) if name.isidentifier():
            return f"{name} is an atom. {_NAMES_OF_VARIABLES}"
        case tree.Compound("=", (tree.Subscript(), _)):
            return "The element already has a value, which = only compares. To change it, use :=."
        case tree.Compound("==", (tree.Variable(name), _)):
            if not any(_is_variable(node, name) for node in _earlier(site, outline)):
                return f"{name} has no value yet, and == only compares. To give it one, use =."
    return ""


def unbound_hint(site: Site, outline: Outline) -> str:
    """Name an operand of the goal that cannot have a value yet, and say why."""
    nodes = list(outline.nodes_around(site))
    needed = _needed_variables(outline.node_at(site))
    if site.file == GOAL_FILE and len(needed) > 1:  # Python may have supplied any of them
        return ""
    for name, variable in needed.items():
        earlier = nodes[: [id(node) for node in nodes].index(id(variable))]
        if hint := _why_unbound(name, earlier, site):
            return hint
    for node in _earlier(site, outline):
        if isinstance(node, tree.Variable) and node.name in _CONSTANTS:
            return _why_unbound(node.name, [], site)
    return ""


def _needed_variables(goal: tree.Node | None) -> dict[str, tree.Variable]:
    """The first use of each variable that a goal calls, indexes or does arithmetic on."""
    operands: list[tree.Node] = [goal] if isinstance(goal, tree.Variable) else []
    for node in walk([goal], into_quotes=False):
        if isinstance(node, tree.Compound) and node.name in _EVALUATING:
            operands += node.args
        elif isinstance(node, tree.Subscript):
            operands += [node.base, *node.indices]
    return {node.name: node for node in reversed(operands) if isinstance(node, tree.Variable)}


def _why_unbound(name: str, earlier: list[tree.Node], site: Site) -> str:
    if name in _CONSTANTS:
        return f"{name} is a variable, as it starts with a capital. Write {_CONSTANTS[name]}."
    mentions = [node for node in earlier if _is_variable(node, name)]
    if not mentions:
        names = [node.name for node in earlier if isinstance(node, tree.Variable)]
        if other := nearest(name, own=[each for each in names if not tree.is_hidden(each)]):
            return f"Nothing before this gives {name} a value. Did you mean {other}?"
        lifetime = " A variable lasts for only one query." if site.file == GOAL_FILE else ""
        return f"Nothing before this gives {name} a value.{lifetime}"
    loops = [
        node.span
        for node in earlier
        if isinstance(node, (tree.Foreach, tree.While, tree.Comprehension))
        and not encloses(node.span, span_of(site))
        and not encloses(span_of(site), node.span)
    ]
    if all(any(encloses(loop, mention.span) for loop in loops) for mention in mentions):
        return (
            f"The {name} on line {mentions[0].span.line} is local to its loop. "
            f"Give {name} a value before the loop, and change it with :=."
        )
    return ""


def atom_hint(atom: str, site: Site, outline: Outline) -> str:
    """For an atom that is written where a number is needed."""
    if not atom.isidentifier() or not isinstance(outline.written_call(atom, site), tree.Atom):
        return ""
    if outline.program.resolve(Name(atom, 0, True), outline.module_at(site)):
        return f"To call the function, write {atom}()."
    return f"{atom} is an atom. {_NAMES_OF_VARIABLES}"


def head_hint(site: Site, outline: Outline) -> str:
    """For a head that did not match, as it has an atom that its rule uses as a variable."""
    rule = outline.rule_at(site)
    if rule is None or not isinstance(rule.head, tree.Compound):
        return ""
    operands = {
        operand.name
        for node in outline.nodes_around(site)
        if isinstance(node, tree.Compound) and node.name in _EVALUATING
        for operand in node.args
        if isinstance(operand, tree.Atom)
    }
    for argument in rule.head.args:
        if isinstance(argument, tree.Atom) and argument.name in operands:
            return f"{argument.name} is an atom, and matches only itself. {_NAMES_OF_VARIABLES}"
    return ""


def follows_join(site: Site, outline: Outline) -> bool:
    """Whether a goal, or its rule before it, has a `++` that may have made an improper list."""
    for node in [*_earlier(site, outline), *walk([outline.node_at(site)])]:
        match node:
            case tree.Compound("++", (_, right)) if not isinstance(right, _LIST_NOTATIONS):
                return True
    return False


def _earlier(site: Site, outline: Outline) -> Iterator[tree.Node]:
    """The nodes of a goal's rule that run before it, and those that enclose it."""
    span = span_of(site)
    return takewhile(lambda node: node.span != span, outline.nodes_around(site))


def _is_variable(node: tree.Node, name: str) -> bool:
    return isinstance(node, tree.Variable) and node.name == name


def _mentions(name: str, roots: list[tree.Node]) -> bool:
    return any(_is_variable(node, name) for node in walk(roots))
