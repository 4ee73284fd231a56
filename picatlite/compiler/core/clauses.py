"""Core clauses: Picat without functions, `:=`, comprehensions or scoping rules.

Every variable is assigned once. A function has become a predicate with one more argument, and a
loop passes the variables that it assigns from one iteration to the next.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from picatlite.builtins.registry import Builtin
from picatlite.engine.sites import Site
from picatlite.syntax.named_tuples import NamedTuple

_serial_numbers = count()


class Variable:
    __slots__ = ("name", "serial")

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.serial = next(_serial_numbers)


def in_order(variables: Iterable[Variable]) -> list[Variable]:
    """Sets have no stable order, and the same source should give the same code."""
    return sorted(variables, key=lambda variable: variable.serial)


class ListTerm:
    """`[Items | Tail]`, held flat so that no pass recurses on a list's length.

    The tail is never itself a ListTerm, so `[a | [b]]` and `[a, b]` have one form.
    """

    __slots__ = ("items", "tail", "variables")

    def __init__(self, items: Sequence[Term], tail: Term) -> None:
        if isinstance(tail, ListTerm):
            items, tail = [*items, *tail.items], tail.tail
        self.items: Sequence[Term] = items
        self.tail: Term = tail
        self.variables = variables_of([*items, tail])


class StructTerm:
    __slots__ = ("args", "name", "variables")

    def __init__(self, name: str, args: Sequence[Term]) -> None:
        self.name = name
        self.args = args
        self.variables = variables_of(args)


class Placeholder:
    """Stands for a value in a term that is being lowered: a register, or an operation to run."""

    __slots__ = ()


Term = int | float | str | Variable | ListTerm | StructTerm | Placeholder
Variables = frozenset[Variable]
NO_VARIABLES: Variables = frozenset()


def variables_of(parts: Iterable[Term | Goal | None]) -> Variables:
    found: set[Variable] = set()
    for part in parts:
        if type(part) is Variable:
            found.add(part)
        elif isinstance(part, (ListTerm, StructTerm, Goal)):
            found |= part.variables
    return frozenset(found) if found else NO_VARIABLES


def parts_of(term: ListTerm | StructTerm) -> Sequence[Term]:
    return [*term.items, term.tail] if isinstance(term, ListTerm) else term.args


class Goal:
    variables: Variables = NO_VARIABLES
    subgoals: Sequence[Goal] = ()
    site: Site | None = None
    escapes = False  # whether a cut or a `Next` inside it acts on something outside it
    height = 0  # how deep choices nest in it, where a chain of `elseif` counts once

    def terms(self) -> Sequence[Term]:
        """The terms that it builds, apart from those of its subgoals."""
        return ()

    def walk(self) -> Iterator[Goal]:
        pending = [self]
        while pending:
            goal = pending.pop()
            yield goal
            pending += goal.subgoals


class Unify(Goal):
    def __init__(self, left: Term, right: Term, site: Site | None = None) -> None:
        self.left, self.right, self.site = left, right, site
        self.variables = variables_of([left, right])

    def terms(self) -> Sequence[Term]:
        return self.left, self.right


class Move(Unify):
    """Gives a variable assigned in one branch the name that it has after all of them."""


class Match(Goal):
    """One-way unification: binds only the pattern's new variables."""

    def __init__(self, pattern: Term, subject: Term, site: Site | None = None) -> None:
        self.pattern, self.subject, self.site = pattern, subject, site
        self.variables = variables_of([pattern, subject])

    def terms(self) -> Sequence[Term]:
        return (self.subject,)


class Call(Goal):
    def __init__(self, callee: Callee, args: Sequence[Term], site: Site | None) -> None:
        self.callee, self.args, self.site = callee, args, site
        self.variables = variables_of(args)

    def terms(self) -> Sequence[Term]:
        return self.args


class MetaCall(Goal):
    """`call/N`, or `apply/N` with the result as its last argument."""

    def __init__(
        self, target: Term, args: Sequence[Term], is_function: bool, site: Site | None
    ) -> None:
        self.target, self.args, self.is_function, self.site = target, args, is_function, site
        self.variables = variables_of([target, *args])

    def terms(self) -> Sequence[Term]:
        return self.target, *self.args


class And(Goal):
    def __init__(self, goals: Sequence[Goal]) -> None:
        self.subgoals = goals
        self.variables = variables_of(goals)
        self.escapes = True in [goal.escapes for goal in goals]
        self.height = max([goal.height for goal in goals], default=0)


class Or(Goal):
    """A disjunction. With no branch, it fails."""

    def __init__(self, branches: Sequence[Goal], site: Site | None = None) -> None:
        self.subgoals, self.site = branches, site
        self.variables = variables_of(branches)
        self.escapes = True in [branch.escapes for branch in branches]
        self.height = max([branch.height + 1 for branch in branches], default=0)


class If(Goal):
    def __init__(self, condition: Goal, then: Goal, otherwise: Goal) -> None:
        self.condition, self.then, self.otherwise = condition, then, otherwise
        self.subgoals = (condition, then, otherwise)
        self.variables = variables_of(self.subgoals)
        self.escapes = then.escapes or otherwise.escapes
        self.height = max(condition.height + 1, then.height + 1, otherwise.height)


class Cut(Goal):
    escapes = True


class Range(NamedTuple):
    first: Term
    step: Term
    last: Term


class Loop(Goal):
    """Runs `body` for each `item` of `source`, or endlessly if there is none.

    `carried` starts as `initial`. Every path through the body ends in a `Next`, and `results`
    are the carried values once the source runs out or a `Next` stops the loop.
    """

    def __init__(
        self,
        source: Term | Range | None,
        item: Variable,
        body: Goal,
        initial: Sequence[Term],
        carried: Sequence[Variable],
        results: Sequence[Variable],
        outer: Variables,
        site: Site,
    ) -> None:
        self.source, self.item, self.body, self.site = source, item, body, site
        self.initial, self.carried, self.results = initial, carried, results
        self.outer = outer
        self.subgoals = (body,)
        self.variables = outer | variables_of([*self.terms(), *results])

    def terms(self) -> Sequence[Term]:
        if isinstance(self.source, Range):
            return *self.source, *self.initial
        return self.initial if self.source is None else (self.source, *self.initial)


class Next(Goal):
    """Ends an iteration of the innermost loop with new values for its carried variables."""

    escapes = True

    def __init__(self, values: Sequence[Term], stops: bool = False) -> None:
        self.values, self.stops = values, stops
        self.variables = variables_of(values)

    def terms(self) -> Sequence[Term]:
        return self.values


class FindAll(Goal):
    """`result` is a copy of `template` for each answer of `goal`; their count if it is None."""

    def __init__(self, template: Term | None, goal: Goal, result: Variable, site: Site) -> None:
        self.template, self.goal, self.result, self.site = template, goal, result, site
        self.subgoals = (goal,)
        self.variables = variables_of([template, goal, result])

    def terms(self) -> Sequence[Term]:
        return () if self.template is None else (self.template,)


class Try(Goal):
    """Gives `goal`'s answers with `threw` 0.

    If it throws a term that could unify with `pattern`, undoes it and gives `threw` 1.
    """

    def __init__(self, goal: Goal, pattern: Term, threw: Variable, site: Site) -> None:
        self.goal, self.pattern, self.threw, self.site = goal, pattern, threw, site
        self.subgoals = (goal,)
        self.variables = variables_of([goal, pattern, threw])

    def terms(self) -> Sequence[Term]:
        return (self.pattern,)


TRUE = And(())
FAIL = Or(())


def conjunction(goals: Iterable[Goal]) -> Goal:
    flat = [part for goal in goals for part in conjuncts(goal)]
    return flat[0] if len(flat) == 1 else And(flat)


def conjuncts(goal: Goal) -> Sequence[Goal]:
    return goal.subgoals if type(goal) is And else (goal,)


def negation(goal: Goal, site: Site | None = None) -> Goal:
    return If(goal, Or((), site), TRUE)


class Clause(NamedTuple):
    """One rule. A pattern is None where any argument will do.

    The head unifies in a Horn clause and matches one way otherwise. If the clause `commits`,
    no other is tried once its head and guard have succeeded.
    """

    patterns: Sequence[Term | None]
    unifies: bool
    guard: Goal
    commits: bool
    body: Goal
    site: Site | None


def catch_all(parameters: Sequence[Variable], body: Goal, site: Site | None = None) -> Clause:
    """A clause that commits to every call."""
    return Clause([None] * len(parameters), False, TRUE, True, body, site)


class Name(NamedTuple):
    """What a call is resolved by. A function's arity does not count its result."""

    name: str
    arity: int
    is_function: bool

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


class Procedure:
    """A predicate or function defined by clauses, or a part of one that was lifted out of it."""

    def __init__(
        self,
        module: str,
        name: Name,
        parameters: Sequence[Variable],
        clauses: Sequence[Clause] = (),
    ) -> None:
        self.module, self.name, self.parameters, self.clauses = module, name, parameters, clauses
        self.table_modes: tuple[str, ...] | None = None
        # The variables that the clauses' heads match. They are the parameters, unless some of
        # them stand for known goals, whose arguments are then passed in their place.
        self.head = parameters
        self.closures: dict[Variable, Term] = {}
        self.called: set[Variable] | None = None  # the parameters that it calls, once known

    def goals(self) -> Iterator[Goal]:
        for clause in self.clauses:
            yield from clause.guard.walk()
            yield from clause.body.walk()


class Facts:
    """A predicate held as ground rows. With `rows` None, they come from `cl_facts`."""

    def __init__(
        self, module: str, name: Name, rows: Sequence[Sequence[Term]] | None, is_final: bool
    ) -> None:
        self.module, self.name, self.rows = module, name, rows
        self.is_final = is_final  # no `cl_facts` can replace the rows
        self.commits = False  # only the first row that matches, one way, counts
        self.column_kinds: list[int] = []


class Reference(NamedTuple):
    """A definition that is expanded only if it is reached."""

    module: str
    name: Name


Callee = Reference | Procedure | Facts | Builtin
