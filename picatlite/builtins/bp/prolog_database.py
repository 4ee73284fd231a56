"""What `bp` keeps through backtracking: the dynamic database and global variables.

Terms are copied on their way in and out, so no binding or update reaches a stored one.
"""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_STRUCTURES, RECALL_TERMS
from picatlite.builtins.bp.prolog_names import BUILT_IN, compiled_name
from picatlite.builtins.registry import (
    ATOM,
    INT,
    STATE,
    function,
    predicate,
    procedure,
    relation,
)
from picatlite.engine.database import Database
from picatlite.engine.errors import Thrown, error, expected, indicator
from picatlite.engine.machine import Machine
from picatlite.engine.terms import RawTerm, Term, Var, deref
from picatlite.engine.terms.copying import fresh_copy
from picatlite.engine.terms.unification import unifiable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from picatlite.engine.database import Clause

    # A clause's head and body, its reference, and 1 if no later clause can match.
    Match = tuple[Term, Term, int, int]


def _copy(machine: Machine, term: Term) -> Term:
    copy: Term = machine.native_core.copy(term) if machine.native_twin_of else fresh_copy(term)
    return copy


def _name(goal: Term) -> tuple[str, int] | None:
    if type(goal) is list:
        return goal[0], len(goal) - 1  # type: ignore[return-value]
    return (goal, 0) if type(goal) is str else None


def _callable_name(goal: Term, source: Term) -> tuple[str, int]:
    if type(goal) is Var:
        raise error("instantiation_error", source)
    name = (".", 2) if type(goal) is tuple else _name(goal)
    if name is None:
        raise error(["type_error", "callable", goal], source)
    return name


def _dynamic_name(head: Term) -> tuple[str, int]:
    name = _name(head) or _callable_name(head, "b_GET_PRED_PTR_cff")
    if name in BUILT_IN:
        raise error(["permission_error", "access", "private_procedure", head], "b_GET_PRED_PTR_cff")
    return name


@predicate("$assert(Clause, IsFirst, -Reference)", INT, effect=STATE)
def add_clause(machine: Machine, clause: Term, is_first: int) -> int | None:
    head = _copy(machine, clause)
    body: Term = "true"
    if type(head) is list and head[0] == ":-" and len(head) == 3:
        head, body = head[1:]
    name = _name(head)
    if name is None or name in BUILT_IN:
        return None
    return machine.part(Database).add(name, head, body, bool(is_first))


@predicate("asserta(Clause)", effect=STATE, module="bp")
def asserta(machine: Machine, clause: Term) -> bool:
    """Adds a copy of a fact, or of a rule `(Head :- Body)`, before the predicate's other clauses.
    It fails if the head is not callable or is built into `bp`."""
    return add_clause(machine, clause, 1) is not None


@predicate("assert(Clause)", effect=STATE, module="bp")
@predicate("assertz(Clause)", effect=STATE, module="bp")
def assertz(machine: Machine, clause: Term) -> bool:
    """As `asserta`, after the predicate's other clauses."""
    return add_clause(machine, clause, 0) is not None


@relation("$clause(Goal, -Head, -Body, -Reference, -IsLast)", effect=STATE, can=RECALL_TERMS)
def clauses(machine: Machine, goal: Term) -> Iterator[Match]:
    database = machine.part(Database)
    found = database.predicates.get(_dynamic_name(goal))
    return _copied(machine, database.matching(found, goal) if found else ())


@relation("$called_clause(Goal, -Head, -Body, -Reference, -IsLast)", effect=STATE, can=RECALL_TERMS)
def called_clauses(machine: Machine, goal: Term) -> Iterator[Match]:
    database, name = machine.part(Database), _callable_name(goal, indicator("call", 1))
    if name not in database.predicates:
        raise _undefined(*name)
    return _copied(machine, database.matching(database.predicates[name], goal))


def _copied(machine: Machine, matches: Iterable[tuple[Clause, bool]]) -> Iterator[Match]:
    for clause, is_last in matches:
        if type(clause.body) is str:
            yield _copy(machine, clause.head), clause.body, clause.position, 1 if is_last else 0
        else:
            rule: RawTerm = _copy(machine, [":-", clause.head, clause.body])
            yield rule[1], rule[2], clause.position, 1 if is_last else 0


def _undefined(name: str, arity: int) -> Thrown:
    note = (
        f"Nothing has been asserted for bp.{name}/{arity}, and picatlite has no such built-in. "
        "A goal that bp calls does not see the program's own rules."
    )
    procedure = indicator(name, arity)
    return error(["existence_error", "procedure", procedure], indicator("call", 1), note)


@predicate("$compiled_goal(Goal, -Compiled)")
def compiled_goal(goal: Term) -> Term | None:
    """The goal that Picat's `call` takes for a Prolog goal. It fails for an asserted predicate."""
    name = compiled_name(*_callable_name(goal, indicator("call", 1)))
    if name is None:
        return None
    return [name, *goal[1:]] if type(goal) is list else name


@function("$with_arguments(Goal, Arguments) = Longer", can=MAKE_STRUCTURES)
def with_arguments(goal: Term, arguments: list[Term]) -> Term:
    name, _ = _callable_name(goal, indicator("call", len(arguments)))
    return [name, *(goal[1:] if isinstance(goal, list) else ()), *arguments[1:]]


@procedure("erase(Reference)", effect=STATE, module="bp")
def erase(machine: Machine, reference: Term) -> None:
    """Removes the record that `recorda`, `recordz` or `recorded` gave this reference for."""
    if type(reference) is not int:
        raise expected("reference", reference, "erase")
    machine.part(Database).remove(reference)


@procedure("retractall(Head)", effect=STATE, module="bp")
def retractall(machine: Machine, head: Term) -> None:
    """Removes every clause whose head unifies with Head."""
    database = machine.part(Database)
    if found := database.predicates.get(_dynamic_name(head)):
        for clause, _ in database.matching(found, head):
            if unifiable(head, clause.head, machine.trail):
                database.remove(clause.position)


@procedure("abolish", effect=STATE, module="bp")
def abolish_all(machine: Machine) -> None:
    """Removes every asserted predicate."""
    database = machine.part(Database)
    for name in list(database.predicates):
        database.abolish(name)


@procedure("abolish(Indicator)", effect=STATE, module="bp")
def abolish(machine: Machine, term: Term) -> None:
    """Removes the asserted predicate `Name/Arity`, so that calling it is an error again."""
    machine.part(Database).abolish(_indicated(term, "abolish"))


@procedure("abolish(Name, Arity)", effect=STATE, module="bp")
def abolish_named(machine: Machine, name: Term, arity: Term) -> None:
    """Is `bp.abolish($Name/Arity)`."""
    abolish(machine, ["/", name, arity])


@procedure("dynamic(Indicators)", effect=STATE, module="bp")
def dynamic(machine: Machine, term: Term) -> None:
    """Declares `Name/Arity`, or a list or tuple of such. With no clauses, a call then fails."""
    term = deref(term)
    if type(term) is tuple or (type(term) is list and _name(term) == (",", 2)):
        dynamic(machine, term[-2])
        dynamic(machine, term[-1])
    elif term != "[]":
        machine.part(Database).declare(_indicated(term, "dynamic"))


def _indicated(term: Term, source: str) -> tuple[str, int]:
    if type(term) is Var:
        raise error("instantiation_error", source)
    if type(term) is not list or _name(term) != ("/", 2):
        raise expected("predicate", term, source)
    name, arity = deref(term[1]), deref(term[2])
    if type(name) is not str:
        raise expected("atom", name, indicator(source, 1))
    if type(arity) is not int:
        raise expected("integer", arity, indicator(source, 1))
    if (name, arity) in BUILT_IN:
        raise error(["permission_error", "modify", "static_procedure", term], "b_ABOLISH_cc")
    return name, arity


@relation("$predicate(-Name, -Arity)", effect=STATE, can=RECALL_TERMS)
def predicates(machine: Machine) -> list[tuple[str, int]]:
    return [*machine.part(Database).predicates, *sorted(BUILT_IN)]


@predicate("$predicate_kind(Head, -Kind)", ATOM, effect=STATE)
def predicate_kind(machine: Machine, head: Term) -> str | None:
    name = _callable_name(head, "predicate_property")
    if name in BUILT_IN:
        return "built_in"
    return "dynamic" if name in machine.part(Database).predicates else None


class Globals:
    def __init__(self, machine: Machine) -> None:
        self.values: dict[tuple[str, int], Term] = {}


def _global_key(name: Term, arity: Term, rest: list[Term], source: str) -> tuple[str, int]:
    if type(name) is not str or type(arity) is not int:
        note = "The name of a global variable is an atom, and its arity is an integer."
        raise error(["type_args", "invalid_argument", name, arity, *rest], source, note)
    return name, arity


@procedure("global_set(Name, Value)", effect=STATE, module="bp")
def global_set(machine: Machine, name: Term, value: Term) -> None:
    """Stores a copy of a term under an atom; backtracking does not undo it."""
    global_set_at(machine, name, 0, value)


@procedure("global_set(Name, Arity, Value)", effect=STATE, module="bp")
def global_set_at(machine: Machine, name: Term, arity: Term, value: Term) -> None:
    """As `global_set/2`, under an atom and an integer. The other forms use 0 for the integer."""
    key = _global_key(name, arity, [value], "global_set")
    machine.part(Globals).values[key] = _copy(machine, value)


@predicate("global_get(Name, -Value)", effect=STATE, module="bp", can=RECALL_TERMS)
def global_get(machine: Machine, name: Term) -> Term | None:
    """Gives a copy of the term stored under an atom, or fails."""
    return global_get_at(machine, name, 0)


@predicate("global_get(Name, Arity, -Value)", effect=STATE, module="bp", can=RECALL_TERMS)
def global_get_at(machine: Machine, name: Term, arity: Term) -> Term | None:
    """Gives a copy of the term stored under an atom and an integer, or fails."""
    value = machine.part(Globals).values.get(_global_key(name, arity, [Var()], "global_get"))
    return None if value is None else _copy(machine, value)


@predicate("is_global(Name)", effect=STATE, module="bp")
def is_global(machine: Machine, name: Term) -> bool:
    """A term is stored under this atom."""
    return is_global_at(machine, name, 0)


@predicate("is_global(Name, Arity)", effect=STATE, module="bp")
def is_global_at(machine: Machine, name: Term, arity: Term) -> bool:
    """A term is stored under this atom and integer."""
    return _global_key(name, arity, [], "isglobal") in machine.part(Globals).values


@procedure("global_del(Name, Arity)", effect=STATE, module="bp")
def global_del(machine: Machine, name: Term, arity: Term) -> None:
    """Forgets the term stored under an atom and an integer."""
    machine.part(Globals).values.pop(_global_key(name, arity, [], "global_del"), None)
