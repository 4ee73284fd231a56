"""What the expansion of one rule knows: its variables so far, and where calls bind."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from picatlite.builtins.abilities import LOAD_CODE
from picatlite.builtins.bp import prolog_names
from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import (
    Call,
    Callee,
    Goal,
    MetaCall,
    Move,
    Name,
    Reference,
    StructTerm,
    Term,
    Variable,
    conjunction,
)
from picatlite.compiler.core.modules import Definition, Module, located
from picatlite.compiler.core.program import GLOBAL, Program, closure_prefix
from picatlite.compiler.core.solvers import NEURAL_NETWORKS
from picatlite.engine.sites import Site
from picatlite.syntax import tree
from picatlite.syntax.named_tuples import NamedTuple
from picatlite.syntax.source_error import SourceError

Names = dict[str, Variable]


class Expanders(NamedTuple):
    """The functions by which an expression or a loop expands the goals and loops inside it."""

    goal: Callable[[Scope, tree.Node], None]
    comprehension: Callable[[Scope, tree.Comprehension, bool], Term]
    aggregate: Callable[[Scope, str, tree.Comprehension], Term]


class Scope:
    """Collects the core goals of a rule, and maps its variable names to core variables.

    A core variable is bound only once, so each `X := ...` makes a new *version* of X.
    """

    def __init__(
        self, program: Program, module: Module, definition: Definition, expanders: Expanders
    ) -> None:
        self.program, self.module, self.definition = program, module, definition
        self.expanders = expanders
        self.goals: list[Goal] = []
        # The current version of each variable that has occurred so far on this branch.
        self.names: Names = {}
        # The first version of each variable. If X first occurs in both branches of a
        # disjunction, they find the same core variable here.
        self._originals: Names = {}
        # The names that first occur in the goal being expanded.
        self._newcomers: set[str] = set()
        self.is_in_catch = False
        self._owner = str(definition.name)
        self._closure_count = 0

    def start_rule(self) -> None:
        self.goals, self.names, self._originals = [], {}, {}

    def variable(self, name: str) -> Variable:
        if name == "_":
            return Variable()
        if name not in self.names:
            self.names[name] = self._original(name)
            self._newcomers.add(name)
        return self.names[name]

    def settle(self) -> None:
        """End the current goal: the variables that it introduced now count as earlier ones."""
        self._newcomers = set()

    @contextmanager
    def before_goal(self) -> Iterator[None]:
        """Hide the variables that first occur in the current goal.

        A comprehension, `cond` or `findall` runs before the goal that holds it. So in
        `p(X, [X : X in L])` the comprehension has an X of its own.
        """
        hidden = {name: self.names.pop(name) for name in sorted(self._newcomers & {*self.names})}
        self.settle()
        yield
        self._newcomers = {name for name in hidden if name not in self.names}
        self.names = hidden | self.names

    def assign(self, name: str) -> Variable:
        """A new version of a variable, for `:=`."""
        self.names[name] = version = Variable(name)
        return version

    def collect(self, expand: Callable[[], object]) -> Goal:
        """The goals that a step of the expansion adds, kept apart from those before."""
        outer, self.goals = self.goals, []
        expand()
        collected, self.goals = self.goals, outer
        return conjunction(collected)

    def goal_of(self, node: tree.Node) -> Goal:
        """Expand a goal and return it, without adding it to the rule."""
        return self.collect(lambda: self.expanders.goal(self, node))

    def undone_goal(self, node: tree.Node) -> Goal:
        """As `goal_of`, for a goal that is backtracked over, so that no `:=` in it lasts."""
        before = dict(self.names)
        goal = self.goal_of(node)
        self.names.update(before)
        return goal

    def local(self, expand: Callable[[], object]) -> Goal:
        """As `collect`, but new variables are forgotten afterwards, as in a loop or a `findall`."""
        outer = self.names, self._originals
        self.names, self._originals = dict(self.names), {}
        goal = self.collect(expand)
        self.names, self._originals = outer
        return goal

    def branches(self, expansions: Sequence[Callable[[], object]]) -> list[Goal]:
        """Expand alternatives, giving each variable that they assign one version after them."""
        before = self.names
        ends = []
        for expand in expansions:
            self.names = dict(before)
            ends.append(([self.collect(expand)], self.names))
        self.names = {name: version for _, names in ends for name, version in names.items()}
        for name in self.names:
            versions = [names.get(name) or self._original(name) for _, names in ends]
            if any(version is not versions[0] for version in versions):
                merged = self.assign(name)
                for (goals, _), version in zip(ends, versions, strict=True):
                    goals.append(Move(merged, version))
        return [conjunction(goals) for goals, _ in ends]

    def callee(self, name: Name, module: str) -> Callee | None:
        """What a name means here. `module` is what was written before the dot, if anything."""
        if not module:
            return self.program.resolve(name, self.module)
        if module == self.module.name and name in self.module.definitions:
            return Reference(module, name)  # even if it is private
        return self.program.export(module, name)

    def call(self, name: Name, args: Sequence[Term], span: tree.Span, module: str = "") -> None:
        """Add a call. A function's result is its last argument."""
        program, site = self.program, self.site(span)
        if callee := self.callee(name, module):
            self.goals.append(Call(callee, args, site))
        elif module == prolog_names.MODULE and not name.is_function:
            goal = StructTerm(name.name, args) if args else name.name
            self.call(Name("$call_asserted", 1, False), [goal], span, module)
        elif feature := self._missing_feature(name, module):
            self.primitive("$unsupported", [feature], span)
        elif program.can(LOAD_CODE):
            self.goals.append(MetaCall(name.name, args, name.is_function, site))
        elif name.is_function or module not in ("", GLOBAL) or len(args) != name.arity:
            self.primitive("$undefined", [name.name, name.arity, int(name.is_function)], span)
        else:
            self.goals.append(Call(program.loaded_facts(name), args, site))

    def primitive(self, name: str, args: Sequence[Term], span: tree.Span) -> None:
        self.goals.append(Call(self.program.primitive(name, len(args)), args, self.site(span)))

    def primitive_value(self, name: str, args: Sequence[Term], span: tree.Span) -> Variable:
        result = Variable()
        builtin = self.program.primitive(name, len(args))
        self.goals.append(Call(builtin, [*args, result], self.site(span)))
        return result

    def is_solver_call(self, name: str, arity: int, module: str = "") -> bool:
        callee = self.callee(Name(name, arity, False), module)
        return isinstance(callee, Builtin) and callee.module == "cp"

    def closure_name(self) -> str:
        self._closure_count += 1
        prefix = closure_prefix(self.module, self.definition.name)
        return f"{prefix}{self.definition.tag}{self._closure_count}"

    def site(self, span: tree.Span) -> Site:
        return Site((self.definition.file, *span, self._owner, ""))

    def error(self, message: str, node: tree.Node, hint: str = "") -> SourceError:
        return located(message, self.definition.file, node.span, hint)

    def _original(self, name: str) -> Variable:
        if name not in self._originals:
            self._originals[name] = Variable(name)
        return self._originals[name]

    def _missing_feature(self, name: Name, module: str) -> str | None:
        is_neural = name.name.startswith("nn_") or name.name in ("new_nn", "new_sparse_nn")
        if module == NEURAL_NETWORKS or (is_neural and NEURAL_NETWORKS in self.module.imports):
            return f"neural networks ({name})"
        return None
