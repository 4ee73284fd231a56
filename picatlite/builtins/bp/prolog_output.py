"""The `bp` predicates that write terms, and the operators that they write by."""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_ATOMS
from picatlite.builtins.bp.prolog_streams import send
from picatlite.builtins.registry import ATOM, OUTPUT, STATE, function, procedure, relation
from picatlite.engine.errors import error
from picatlite.engine.machine import Machine
from picatlite.engine.terms import NIL, Term, Var, deref, split_list
from picatlite.engine.terms.copying import fresh_copy, variables_of
from picatlite.engine.terms.prolog_printing import ARGUMENT, FIXITIES, Operators, Writer

_INDENT = " " * 8
_PRINT_DEPTH = 11


def written(machine: Machine, term: Term, quoted: bool = False, canonical: bool = False) -> str:
    return Writer(machine.part(Operators), quoted, canonical).text(term)


@procedure("$write_term(Stream, Value, IsQuoted, IsCanonical)", effect=OUTPUT)
def write_term(machine: Machine, stream: Term, term: Term, quoted: int, canonical: int) -> None:
    send(machine, stream, written(machine, term, bool(quoted), bool(canonical)))


@function("$abridged(Value) = Shown")
def abridged(term: Term) -> Term:
    """What `bp.print` shows: `...` stands for each part below a certain depth."""
    return _down_to(term, _PRINT_DEPTH)


def _down_to(term: Term, depth: int) -> Term:
    term = deref(term)
    if type(term) is tuple and depth:
        rest = deref(term[1])
        if type(rest) is tuple:
            rest = _down_to(rest, depth - 1) if depth > 1 else ("...", NIL)
        return _down_to(term[0], depth - (type(deref(term[0])) is tuple)), rest
    if type(term) is list and depth:
        return [term[0], *[_down_to(argument, depth - 1) for argument in term[1:]]]
    return term if depth else "..."


@function("$term_text(Value) = Atom", ATOM, can=MAKE_ATOMS)
def term_text(term: Term) -> str:
    return Writer(None, quoted=True).text(term)


@procedure("$portray_clause(Stream, Clause)", effect=OUTPUT)
def portray_clause(machine: Machine, stream: Term, clause: Term) -> None:
    head, goals = _with_named_variables(clause), []
    if type(head) is list and len(head) == 3 and head[0] == ":-":
        head, body = head[1:]
        while type(body) is list and len(body) == 3 and body[0] == ",":
            goals.append(body[1])
            body = body[2]
        goals += [body] if goals or body != "true" else []
    writer = Writer(machine.part(Operators), quoted=True, comma=", ")
    lines = ",".join([f"\n{_INDENT}{writer.text(goal, ARGUMENT)}" for goal in goals])
    send(machine, stream, f"{writer.text(head)}{' :-' if goals else ''}{lines}.\n")


def _with_named_variables(term: Term) -> Term:
    """A copy that is written with `_` for a variable that occurs once, and letters for others."""
    term = fresh_copy(term)
    counts = dict.fromkeys(variables_of(term), 0)
    pending = [term]
    while pending:
        part = pending.pop()
        if type(part) is Var:
            counts[part] += 1
        elif type(part) is list or type(part) is tuple:
            pending += part
    for variable in counts:
        variable.ref = ["$VAR", "_"]
    for number, variable in enumerate([each for each in counts if counts[each] > 1]):
        variable.ref = ["$VAR", number]
    return term


@procedure("op(Priority, Type, Names)", effect=STATE, module="bp")
def declare_operator(machine: Machine, priority: Term, kind: Term, names: Term) -> None:
    """Makes an atom, or each of a list, an operator for `bp.write`. Reading is not affected."""
    if type(priority) is not int or not 0 <= priority <= 1200:
        raise error(["domain_error", "operator_priority", priority], "op")
    if type(kind) is not str or kind not in FIXITIES:
        raise error(["domain_error", "operator_specifier", kind], "op")
    for name in split_list(names)[0] or [names]:
        if type(name) is not str:
            raise error(["type_error", "atom", name], "op")
        machine.part(Operators).declare(priority, kind, name)


@relation("current_op(-Priority, -Type, -Name)", effect=STATE, module="bp")
def current_operators(machine: Machine) -> list[tuple[int, str, str]]:
    """Gives each operator that `bp.write` knows."""
    return [(*entry, name) for (name, _), entry in machine.part(Operators).table.items()]
