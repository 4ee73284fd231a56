"""Works out what a program can do, from the built-ins that it can reach.

Calls are followed from an entry, through the library, and into each goal that the source shows on
its way to `call` or `apply`. A call of any other term is *unresolved*. It can reach whatever a name
in the program's data allows, and anything at all if the program can make new names.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from picatlite.builtins import abilities as can
from picatlite.builtins import registry
from picatlite.builtins.abilities import Abilities
from picatlite.builtins.bp.prolog_names import BUILT_IN, compiled_name
from picatlite.builtins.registry import Builtin
from picatlite.compiler.analysis.higher_order import called_parameters
from picatlite.compiler.analysis.written_goals import MAX_CONTEXTS, Written, cannot_apply, known_of
from picatlite.compiler.core.clauses import (
    Call,
    Callee,
    Facts,
    Goal,
    ListTerm,
    MetaCall,
    Name,
    Procedure,
    Reference,
    StructTerm,
    Term,
    Unify,
    Variable,
    conjuncts,
    parts_of,
)
from picatlite.compiler.core.program import GLOBAL, Program
from picatlite.syntax.source_error import SourceError

_Known = dict[Variable, object]
_Context = tuple[object, ...]  # what is known of each argument of a call
_ATOMIC_RESULTS = (registry.INT, registry.FLOAT, registry.NUMBER, registry.ATOM)
_MOST_ARGUMENTS = 16  # no built-in has more


def possible_abilities(program: Program, entry: Procedure, given: Abilities) -> Abilities:
    """All that a run of an entry may do, with the abilities that it is known to have."""
    reach = _Reach(program, given)
    reach.follow([entry])
    while reach.unresolved and not reach.may_meet_any_name:
        if not reach.follow(reach.named_by_data()):
            break
    if reach.unresolved and reach.may_meet_any_name:
        return reach.abilities | can.ALL
    if reach.abilities & can.LOAD_FACTS and (reach.may_meet_any_name or reach.names_facts()):
        return reach.abilities | can.REPLACE_FACTS
    return reach.abilities


def evident_abilities(program: Program, callees: Iterable[Callee]) -> Abilities:
    """What some definitions can do without an unresolved call. For advice, and no proof."""
    reach = _Reach(program, can.NONE)
    reach.follow(callees)
    return reach.abilities


class _Reach:
    def __init__(self, program: Program, abilities: Abilities) -> None:
        self._program, self.abilities = program, abilities
        # For each unresolved call, how many arguments it adds and whether it is of a function.
        self.unresolved: set[tuple[int, bool]] = set()
        self._contexts: dict[Procedure, set[_Context]] = {}
        self._pending: list[tuple[Procedure, _Context]] = []
        self._facts: set[Facts] = set()
        self._data: set[tuple[str, int]] = set()  # the name and the arity of each written term
        self._searched: set[Procedure | Facts] = set()  # for data
        self._tried: set[Name] = set()

    @property
    def may_meet_any_name(self) -> bool:
        recalls = self.abilities & can.FOLLOW_QUERIES and self.abilities & can.RECALL_TERMS
        return bool(recalls or self.abilities & can.MAKE_ATOMS)

    def follow(self, callees: Iterable[Callee]) -> bool:
        """Reach these, with any arguments, and all that they call. Return whether there are any."""
        callees = list(callees)
        for callee in callees:
            self._call(callee, ())
        while self._pending:
            self._procedure(*self._pending.pop())
        return bool(callees)

    def named_by_data(self) -> list[Callee]:
        """What the unresolved calls may call, and has not been given before."""
        names = set()
        for name, arity in self._written_terms():
            for extra, is_function in self.unresolved:
                for count in self._arities(name, arity + extra - is_function):
                    names.add(Name(name, count, is_function))
                    if prolog_name := compiled_name(name, count):
                        names.add(Name(prolog_name, count, is_function))
        # Any string can supply a name of one character.
        for module in self._program.modules.values():
            names.update([name for name in module.definitions if len(name.name) == 1])
        new = sorted(filter(self._program.has_name, names - self._tried))
        self._tried |= names
        return [callee for name in new if (callee := self._resolved(name))]

    def names_facts(self) -> bool:
        """Whether the program's data could be a fact of a predicate that its source defines."""
        written = self._written_terms()
        texts, reshapes = {name for name, _ in written}, self.abilities & can.MAKE_STRUCTURES
        return any(
            isinstance(self._expanded(Reference(GLOBAL, name)), Facts)
            for name in self._program.modules[GLOBAL].definitions
            if name[:2] in written or (reshapes and (name.name in texts or len(name.name) == 1))
        )

    def _arities(self, name: str, arity: int) -> Iterable[int]:
        if not self.abilities & can.MAKE_STRUCTURES:
            return [arity]
        definitions = [each.definitions for each in self._program.modules.values()]
        defined = [other.arity for each in definitions for other in each if other.name == name]
        return {*range(_MOST_ARGUMENTS), *defined, *[n for other, n in BUILT_IN if other == name]}

    def _call(self, callee: Callee, args: Sequence[object]) -> None:
        """Nothing is known of the arguments that `args` lacks."""
        target = self._expanded(callee)
        if isinstance(target, Builtin):
            self._builtin(target, args)
        elif isinstance(target, Facts):
            self._facts.add(target)
            self.abilities |= can.NONE if target.is_final else can.RECALL_TERMS
        elif target:
            self._schedule(target, args)

    def _builtin(self, builtin: Builtin, args: Sequence[object]) -> None:
        self.abilities |= builtin.abilities
        self.abilities |= can.SHARE_TERMS if builtin.returns == registry.SHARED else can.NONE
        if builtin.abilities & can.DELAY_GOALS:
            for n, parameter in enumerate(builtin.parameters):
                if parameter.startswith(":"):
                    self._meta_call(args[n] if args else None, [], is_function=False)

    def _schedule(self, procedure: Procedure, args: Sequence[object]) -> None:
        contexts = self._contexts.setdefault(procedure, set())
        is_followed = any(args) and len(contexts) < MAX_CONTEXTS and self._called(procedure)
        context = tuple(args) if is_followed else ()
        if context not in contexts:
            contexts.add(context)
            self._pending.append((procedure, context))

    def _procedure(self, procedure: Procedure, args: _Context) -> None:
        self.abilities |= can.SHARE_TERMS if procedure.table_modes else can.NONE
        for clause in procedure.clauses:
            if cannot_apply(clause, args):
                continue
            known: _Known = dict(zip(procedure.parameters, args, strict=False))
            for conjunct in [*conjuncts(clause.guard), *conjuncts(clause.body)]:
                if type(conjunct) is Unify and isinstance(conjunct.left, Variable):
                    value = known_of(conjunct.right, known.get, may_be_updated=True)
                    known[conjunct.left] = known.get(conjunct.left) or value
                for goal in conjunct.walk():
                    if isinstance(goal, (Call, MetaCall)):
                        self._goal(goal, known, procedure)

    def _goal(self, goal: Call | MetaCall, known: _Known, owner: Procedure) -> None:
        if isinstance(goal, Call) and isinstance(builtin := goal.callee, Builtin):
            if builtin.abilities == can.UPDATE_TERMS | can.STORE_VARIABLES:
                if not self.abilities & can.STORE_VARIABLES and _is_ground(goal.args[-1], owner):
                    self.abilities |= can.UPDATE_TERMS
                    return
            if not builtin.abilities & can.DELAY_GOALS:
                self._builtin(builtin, ())
                return
        args = [known_of(arg, known.get, may_be_updated=True) for arg in goal.args]
        if isinstance(goal, Call):
            self._call(goal.callee, args)
        else:
            target = known_of(goal.target, known.get, may_be_updated=True)
            self._meta_call(target, args, goal.is_function)

    def _meta_call(self, target: object, extra: Sequence[object], is_function: bool) -> None:
        if not isinstance(target, Written):
            self.unresolved.add((len(extra), is_function))
            return
        name, args = target.called_with(extra, is_function)
        if callee := self._resolved(name):
            self._call(callee, args)
        else:  # `cl_facts` may define it
            self.abilities |= can.RECALL_TERMS

    def _written_terms(self) -> set[tuple[str, int]]:
        all_reached: set[Procedure | Facts] = {*self._contexts, *self._facts}
        for reached in all_reached - self._searched:
            self._searched.add(reached)
            pending = _terms_in(reached)
            while pending:
                if isinstance(term := pending.pop(), str):
                    self._data.add((term, 0))
                elif isinstance(term, (ListTerm, StructTerm)):
                    pending += parts_of(term)
                    if isinstance(term, StructTerm):
                        self._data.add((term.name, len(term.args)))
        return self._data

    # A definition that does not compile cannot run. Lowering reports it, if it gets that far.

    def _expanded(self, callee: Callee) -> Procedure | Facts | Builtin | None:
        try:
            return self._program.expanded(callee)
        except SourceError:
            return None

    def _resolved(self, name: Name) -> Callee | None:
        try:
            return self._program.resolve_anywhere(name)
        except SourceError:
            return None

    def _called(self, procedure: Procedure) -> set[Variable]:
        try:
            return called_parameters(self._program, procedure)
        except SourceError:
            return set()


def _terms_in(reached: Procedure | Facts) -> list[Term]:
    if isinstance(reached, Facts):
        return [term for row in reached.rows or () for term in row]
    heads = [clause.patterns for clause in reached.clauses if clause.unifies]
    terms = [pattern for patterns in heads for pattern in patterns if pattern is not None]
    return terms + [term for goal in reached.goals() for term in goal.terms()]


def _is_ground(term: Term, owner: Procedure) -> bool:
    """Whether a term is a constant, or a number or an atom that a built-in has just computed."""
    if not isinstance(term, Variable):
        return not isinstance(term, (ListTerm, StructTerm)) or not term.variables
    # A variable with no name is the compiler's own, and gets its value in one place.
    givers = [] if term.name else [goal for goal in owner.goals() if _gives(goal, term)]
    match givers:
        case [Call(callee=Builtin() as builtin)]:
            return builtin.is_function and builtin.returns in _ATOMIC_RESULTS
    return False


def _gives(goal: Goal, variable: Variable) -> bool:
    if isinstance(goal, Call) and isinstance(goal.callee, Builtin) and not goal.callee.is_function:
        return goal.args[-1:] == [variable] and not goal.callee.abilities & can.STORE_VARIABLES
    return variable in goal.variables and not goal.subgoals
