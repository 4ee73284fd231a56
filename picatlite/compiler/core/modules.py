"""Groups a file's rules into definitions."""

from collections.abc import Callable, Iterable

from picatlite.builtins.bp import prolog_names
from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.grammar_rules import horn_clause_of
from picatlite.engine.sites import Site
from picatlite.syntax import tree
from picatlite.syntax.source_error import SourceError

OBJECTIVES = ("min", "max", "mmin", "mmax")


class Definition:
    """The rules of one predicate or function, as they were written."""

    def __init__(self, name: Name, file: str) -> None:
        self.name = name
        self.file = file
        self.rules: list[tree.Rule] = []
        self.is_private = False
        self.tag = ""  # tells one query from another, as all have one name
        self.table_modes: tuple[str, ...] | None = None

    def site(self, span: tree.Span) -> Site:
        return Site((self.file, *span, str(self.name), ""))


Definitions = dict[Name, Definition]


class Module:
    def __init__(self, name: str, is_library: bool) -> None:
        self.name = name
        self.is_library = is_library
        self.imports: list[str] = []
        self.definitions: Definitions = {}


class Modules(dict[str, Module]):
    """A program's modules by name.

    `bp` needs no import, so indexing reads it on demand. That does not add it to the dict, or its
    names would hide the program's own from `call` and from queries.
    """

    def __init__(self, read_library: Callable[[str], Module]) -> None:
        self._read_library = read_library
        self._unlisted: dict[str, Module] = {}

    def __missing__(self, name: str) -> Module:
        if name != prolog_names.MODULE:
            raise KeyError(name)
        if name not in self._unlisted:
            self._unlisted[name] = self._read_library(name)
        return self._unlisted[name]


def head_arguments(rule: tree.Rule) -> tuple[tree.Node, ...]:
    return rule.head.args if isinstance(rule.head, tree.Compound) else ()


def is_horn(rule: tree.Rule) -> bool:
    """Whether its head unifies with a call, where another's only matches."""
    return rule.arrow in (None, ":-") and not rule.result


def located(message: str, file: str, span: tree.Span, hint: str = "") -> SourceError:
    return SourceError(message, file, span.line, span.column, hint)


def group_rules(
    items: Iterable[tree.Rule | tree.Directive], file: str, warnings: list[SourceError]
) -> Definitions:
    definitions: Definitions = {}
    directives: list[tree.Directive] = []
    current = None
    for item in items:
        if isinstance(item, tree.Directive):
            directives.append(item)
            continue
        rule = horn_clause_of(item) if item.arrow == "-->" else item
        name = Name(rule.head.name, len(head_arguments(rule)), rule.result is not None)
        if current is None or current.name != name:
            if name in definitions:
                line = definitions[name].rules[-1].span.line
                raise located(
                    f"the rules of {name} do not stand together",
                    file,
                    rule.span,
                    f"Move this rule next to the one on line {line}, or rename it.",
                )
            current = definitions[name] = Definition(name, file)
        for directive in directives:
            if current.rules:  # Picat ignores it too, but says nothing
                warnings.append(_misplaced(directive, current))
            else:
                _apply(directive, current)
        directives.clear()
        current.rules.append(rule)
    if directives:
        raise located(f"no rule follows `{directives[0].keyword}`", file, directives[0].span)
    return definitions


def _misplaced(directive: tree.Directive, definition: Definition) -> SourceError:
    message = f"`{directive.keyword}` has no effect between two rules of {definition.name}"
    hint = f"Move it before the first rule, on line {definition.rules[0].span.line}."
    return located(message, definition.file, directive.span, hint)


def _apply(directive: tree.Directive, definition: Definition) -> None:
    """Record a directive. `index` needs no record: every way a fact is called gets an index."""
    if directive.keyword == "private":
        definition.is_private = True
    elif directive.keyword == "table":
        definition.table_modes = _table_modes(directive, definition)


def _table_modes(directive: tree.Directive, definition: Definition) -> tuple[str, ...]:
    """As in Picat, an argument with no mode is an input, and a spare `+` or `-` is ignored."""
    name = definition.name
    modes = directive.modes[0] if directive.modes else ()
    count = name.arity + name.is_function
    modes += ("+",) * (name.arity - len(modes))
    modes += ("-",) * (count - len(modes))
    if not {"+", "-"}.issuperset(modes[count:]):
        problem = f"the table declaration has {len(modes)} modes, but it is for {name}"
    elif sum(mode in OBJECTIVES for mode in modes) > 1:
        problem = "a table can optimise only one argument; make a tuple of several"
    else:
        return modes[:count]
    raise located(problem, definition.file, directive.span)
