"""Finds things in a program's syntax trees."""

from collections.abc import Iterator
from functools import cached_property

from picatlite.builtins.abilities import Abilities
from picatlite.compiler.analysis.reach import evident_abilities
from picatlite.compiler.core.clauses import Name, Reference
from picatlite.compiler.core.modules import Definition, Module, head_arguments
from picatlite.compiler.core.program import Program
from picatlite.engine.sites import Site
from picatlite.syntax import tree
from picatlite.syntax.parser import parse_goal
from picatlite.syntax.source_error import GOAL_FILE, SourceError
from picatlite.syntax.traversal import walk


def nodes_of(rule: tree.Rule) -> Iterator[tree.Node]:
    """Every node of a rule in the order of the text, but for the node that is the whole head."""
    return walk([*head_arguments(rule), rule.result, rule.condition, rule.body])


def span_of(site: Site) -> tree.Span:
    return tree.Span(site.line, site.column, site.end_line, site.end_column)


def encloses(outer: tree.Span, inner: tree.Span) -> bool:
    return outer[:2] <= inner[:2] and inner[2:] <= outer[2:]


def _is_named(node: tree.Node, name: str) -> bool:
    return isinstance(node, (tree.Atom, tree.Compound, tree.Dot)) and node.name == name


def kind_of(name: Name) -> str:
    return "function" if name.is_function else "predicate"


class Outline:
    def __init__(self, program: Program, goal_text: str = "") -> None:
        """`goal_text` is the query that is running, if there is one."""
        self.program, self._goal_text = program, goal_text
        self.user_modules = [m for m in program.modules.values() if not m.is_library]

    def can(self, abilities: Abilities) -> bool:
        """Whether any of the user's definitions evidently has one of these abilities."""
        return bool(self._abilities & abilities)

    @cached_property
    def _abilities(self) -> Abilities:
        own = [Reference(m.name, name) for m in self.user_modules for name in m.definitions]
        return evident_abilities(self.program, own)

    def locate(self, site: Site) -> tuple[Module, Definition, tree.Rule] | None:
        """The rule that holds a goal, or None for a goal of a query."""
        for module, definition in self._definitions.get((site.file, site.owner), []):
            for rule in definition.rules:
                if encloses(rule.span, span_of(site)):
                    return module, definition, rule
        return None

    def rule_at(self, site: Site) -> tree.Rule | None:
        found = self.locate(site)
        return found[2] if found else None

    def module_at(self, site: Site | None) -> Module:
        """Where the names of a goal are looked up.

        The library calls only names that it was given, which it looks up as a query does.
        """
        found = self.locate(site) if site else None
        return found[0] if found and not found[0].is_library else self.program.query_module()

    def nodes_around(self, site: Site) -> Iterator[tree.Node]:
        """The nodes of the rule or the query that holds a goal, in the order that they run."""
        if rule := self.rule_at(site):
            return walk([*head_arguments(rule), rule.condition, rule.body, rule.result])
        return walk([self._query if site.file == GOAL_FILE else None])

    def node_at(self, site: Site) -> tree.Node | None:
        return next((node for node in self.nodes_around(site) if node.span == span_of(site)), None)

    def written_call(self, name: str, site: Site) -> tree.Node | None:
        """The mention of a name inside a goal."""
        for node in self.nodes_around(site):
            if _is_named(node, name) and encloses(span_of(site), node.span):
                return node
        return None

    def call_around(self, argument: tree.Node, site: Site) -> tree.Compound | None:
        """The call or the operator that has a node as one of its arguments."""
        for node in self.nodes_around(site):
            if isinstance(node, tree.Compound) and any(arg is argument for arg in node.args):
                return node
        return None

    def is_used(self, name: str) -> bool:
        """Whether the query, or a rule of the user's that has another name, mentions a name."""
        others = [nodes for rule, nodes in self.user_rules if rule.head.name != name]
        nodes = [node for each in others for node in each]
        return any(_is_named(node, name) for node in [*nodes, *walk([self._query])])

    def is_shadowed(self, name: Name, module: Module) -> bool:
        """Whether a module defines a name, but its calls reach a built-in."""
        own = Reference(module.name, name)
        return name in module.definitions and self.program.resolve(name, module) != own

    @cached_property
    def structures(self) -> set[tuple[str, int]]:
        """The name and arity of each structure that the user's rules write as data."""
        roots: list[tree.Node] = []
        for rule, nodes in self.user_rules:
            roots += head_arguments(rule)
            for node in nodes:
                match node:
                    case (
                        tree.Quote(data)
                        | tree.AsPattern(_, data)
                        | tree.Compound("in" | "findall" | "find_all", (data, _))
                    ):
                        roots.append(data)
        return {(n.name, len(n.args)) for n in walk(roots) if isinstance(n, tree.Compound)}

    @cached_property
    def atoms(self) -> set[str]:
        """Each atom and string in the user's rules."""
        nodes = [node for _, each in self.user_rules for node in each]
        strings = {node.text for node in nodes if isinstance(node, tree.String)}
        return strings | {node.name for node in nodes if isinstance(node, tree.Atom)}

    @cached_property
    def _query(self) -> tree.Node | None:
        try:
            return parse_goal(self._goal_text, GOAL_FILE) if self._goal_text else None
        except SourceError:  # the text is rules that were loaded, and not a query
            return None

    @cached_property
    def user_rules(self) -> list[tuple[tree.Rule, list[tree.Node]]]:
        """Each with its nodes."""
        definitions = [each for module in self.user_modules for each in module.definitions.values()]
        return [(rule, list(nodes_of(rule))) for each in definitions for rule in each.rules]

    @cached_property
    def _definitions(self) -> dict[tuple[str, str], list[tuple[Module, Definition]]]:
        index: dict[tuple[str, str], list[tuple[Module, Definition]]] = {}
        for module in self.program.modules.values():
            for name, definition in module.definitions.items():
                index.setdefault((definition.file, str(name)), []).append((module, definition))
        return index
