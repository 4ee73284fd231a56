"""Runs the passes for one entry into a program: a query, or a name that `call` is given."""

from collections.abc import Callable, Sequence

from picatlite.builtins import abilities as can
from picatlite.builtins.abilities import Abilities
from picatlite.compiler.analysis.reach import possible_abilities
from picatlite.compiler.analysis.resource_guards import with_guards_rewritten
from picatlite.compiler.core.clauses import (
    Call,
    Callee,
    Name,
    Procedure,
    Variable,
    catch_all,
)
from picatlite.compiler.core.modules import Definition, Module
from picatlite.compiler.core.program import GLOBAL, Program
from picatlite.compiler.expansion.definitions import expand_definition
from picatlite.compiler.ir.kinds import ANY, Kind
from picatlite.compiler.ir.operands import Signature, Variant
from picatlite.compiler.ir.routines import Bundle
from picatlite.compiler.lowering.clauses import lower_variant
from picatlite.compiler.lowering.specialiser import GroundMayChange, Specialiser
from picatlite.compiler.passes.schedule import bundled
from picatlite.syntax import tree
from picatlite.syntax.source_error import GOAL_FILE
from picatlite.syntax.traversal import walk

QUERY = "$query"


class Compiler:
    def __init__(self, modules: dict[str, Module], optimises: bool, traces: bool) -> None:
        self.program = Program(modules, _expand, traces)
        self.given = can.NONE  # what the next entry must allow for, besides what it can reach
        self._specialiser = Specialiser(self.program, lower_variant, optimises, False)

    def query(
        self, goal: tree.Node, inputs: Sequence[str], tag: str
    ) -> tuple[Procedure, list[str]]:
        """A procedure that takes the goal's inputs and gives a list of its other variables.

        `tag` tells its inner goals from those of any other query.
        """
        span = goal.span
        outputs = [name for name in outer_names(goal) if name not in inputs]
        parameters = [tree.Variable(name, span) for name in inputs]
        values = tuple(tree.Variable(name, span) for name in outputs)
        result = tree.ListNode(values, None, span) if values else tree.Atom("[]", span)
        answer = tree.Variable("Answer$", span)
        body = tree.Compound(",", (goal, tree.Compound("=", (answer, result), span)), span)
        head = tree.Compound(QUERY, (*parameters, answer), span)
        definition = Definition(Name(QUERY, len(head.args), False), GOAL_FILE)
        definition.rules.append(tree.Rule(head, None, None, "=>", body, span))
        definition.tag = tag

        def expanded() -> Procedure:
            procedure = _expand(self.program, self.program.query_module(), definition)
            assert isinstance(procedure, Procedure)
            return procedure

        return self._surveyed(expanded, can.MAKE_ATOMS if inputs else can.NONE), outputs

    def called_by_name(self, name: Name) -> Procedure:
        """A procedure that does what `call` or `apply` does for this name."""

        def entry() -> Procedure:
            parameters = [Variable() for _ in range(name.arity + name.is_function)]
            callee = self.program.resolve_anywhere(name)
            if callee is None and name.is_function:
                undefined = self.program.primitive("$undefined", 3)
                return _entry(parameters, Call(undefined, [name.name, name.arity, 1], None))
            call = Call(callee or self.program.loaded_facts(name), parameters, None)
            return _entry(parameters, call)

        procedure = self._surveyed(entry)
        # Its caller's code is out of sight, and may have stored a variable in any term.
        if (
            self.program.survey.allows(can.STORE_VARIABLES)
            and not self._specialiser.distrusts_ground
        ):
            self._restart(distrusts_ground=True)
        return procedure

    def main(self, callee: Callee, arity: int) -> Procedure:
        """A procedure that takes the command's arguments and calls `main`."""
        arguments = Variable("Arguments")
        return self._surveyed(lambda: _entry([arguments], Call(callee, [arguments][:arity], None)))

    def lowered(
        self, procedure: Procedure, modes: Sequence[Kind | None], wants_one: bool
    ) -> Bundle:
        """The instructions of an entry, and of all that it calls."""
        if not self._specialiser.optimises:
            modes = [mode and ANY for mode in modes]
        entry = self._entry(Signature(procedure, tuple(modes), wants_one, is_entry=True))
        return bundled(entry, self._specialiser.routines, self.program.survey)

    def _entry(self, signature: Signature) -> Variant:
        try:
            return self._specialiser.entry(signature)
        except GroundMayChange:
            self._restart(distrusts_ground=True)
            return self._specialiser.entry(signature)
        except BaseException:
            self._restart(self._specialiser.distrusts_ground)
            raise

    def _surveyed(self, entry: Callable[[], Procedure], given: Abilities = can.NONE) -> Procedure:
        """Find out what an entry can do. All code that assumed otherwise is compiled again."""
        found, is_outdated = self.given | given, True
        while is_outdated:
            procedure = entry()
            found = possible_abilities(self.program, procedure, found)
            is_outdated = self.program.assume(found)
        if (found ^ self._specialiser.survey.abilities) & can.ALL & ~can.ON_NAMES:
            self._restart(distrusts_ground=False)
        return procedure

    def _restart(self, distrusts_ground: bool) -> None:
        optimises = self._specialiser.optimises
        self._specialiser = Specialiser(self.program, lower_variant, optimises, distrusts_ground)


def _expand(program: Program, module: Module, definition: Definition) -> Callee:
    return expand_definition(program, module, definition, with_guards_rewritten)


def _entry(parameters: list[Variable], call: Call) -> Procedure:
    clause = catch_all(parameters, call)
    return Procedure(GLOBAL, Name("$entry", len(parameters), False), parameters, [clause])


def outer_names(goal: tree.Node) -> list[str]:
    """The goal's variables, but for those that are local to a loop or a `findall`."""
    inner = {id(part) for node in walk([goal]) if _is_scope(node) for part in walk([node])}
    outer = [n.name for n in walk([goal]) if isinstance(n, tree.Variable) and id(n) not in inner]
    return [name for name in dict.fromkeys(outer) if name != "_"]


def _is_scope(node: tree.Node) -> bool:
    if isinstance(node, tree.Compound):
        return node.name in ("findall", "find_all", "count_all")
    return isinstance(node, (tree.Foreach, tree.While, tree.Comprehension))
