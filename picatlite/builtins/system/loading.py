"""Loading programs and facts while running, and clearing the tables."""

from __future__ import annotations

from picatlite.builtins.abilities import ALL, LOAD_FACTS
from picatlite.builtins.io.streams import Streams
from picatlite.builtins.registry import GROUND, IO, STATE, function, procedure
from picatlite.engine.errors import error, expected
from picatlite.engine.facts import FactBase
from picatlite.engine.machine import Machine
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms import NIL, Term, Var, make_list, split_list, text_of
from picatlite.engine.terms.copying import copy_term
from picatlite.syntax.encodings import with_line_feeds
from picatlite.syntax.source_error import SourceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


@procedure("cl_facts(Facts)", effect=STATE, module="sys", can=LOAD_FACTS)
@procedure("cl_facts(Facts, IndexInfo)", effect=STATE, module="sys", can=LOAD_FACTS)
def load_facts(machine: Machine, facts: Term, index_info: Term = NIL) -> None:
    """Defines predicates by a list of ground facts, replacing any earlier facts of theirs.

    Each way that they are called gets an index, whether or not IndexInfo asks for it. The tables
    and the table maps are emptied, as by `initialize_table`.
    """
    for (name, arity), rows in _rows_by_name(facts).items():
        machine.part(FactBase).load(("glb", name, arity, False), rows)
    initialize_table(machine)


@procedure("cl_facts_table(Facts)", effect=STATE, module="sys", can=LOAD_FACTS)
@procedure("cl_facts_table(Facts, IndexInfo)", effect=STATE, module="sys", can=LOAD_FACTS)
def load_tabled_facts(machine: Machine, facts: Term, index_info: Term = NIL) -> None:
    """As `cl_facts`, with the facts tabled, so that each counts once."""
    from picatlite.engine.terms.keys import to_key

    distinct = {to_key(fact): fact for fact in _items(facts)}
    load_facts(machine, make_list(distinct.values()))


def _items(facts: Term) -> list[Term]:
    items, end = split_list(facts)
    if end != NIL:
        raise expected("list", facts, "cl_facts")
    return items


def _rows_by_name(facts: Term) -> dict[tuple[str, int], list[tuple[Term, ...]]]:
    rows: dict[tuple[str, int], list[tuple[Term, ...]]] = {}
    variables: dict[Var, Term] = {}
    for fact in _items(facts):
        if type(fact) is not list and type(fact) is not str:
            raise expected("callable", fact, "cl_facts")
        name, *row = [copy_term(part, variables) for part in fact] if type(fact) is list else [fact]
        if variables:
            raise error(["ground_expected", fact], "cl_facts", "Facts cannot hold variables.")
        rows.setdefault((str(name), len(row)), []).append(tuple(row))
    return rows


@procedure("cl(File)", effect=IO, module="sys", can=ALL)
def load_file(machine: Machine, file: Term) -> None:
    """Compiles and loads a file and the modules that it imports. `.pi` may be left out."""
    assert machine.loader
    _use_file(machine.loader.load_file, file, "cl")
    initialize_table(machine)


@procedure("load(File)", effect=IO, module="sys", can=ALL)
def load_module(machine: Machine, file: Term) -> None:
    """The same as `cl`."""
    assert machine.loader
    _use_file(machine.loader.load_file, file, "load")
    initialize_table(machine)


@procedure("cl", effect=IO, module="sys", can=ALL)
def load_from_input(machine: Machine) -> None:
    """Compiles and loads rules from standard input, up to its end."""
    loader = machine.loader
    assert loader
    try:
        loader.load_text(with_line_feeds(machine.part(Streams).stdin().read_all()), "<input>")
    except SourceError as fault:
        raise error("syntax_error", "picat", str(fault)) from fault
    initialize_table(machine)


@procedure("compile(File)", effect=IO, module="sys")
@procedure("compile_bp(File)", effect=IO, module="sys")
def compile_file(machine: Machine, file: Term) -> None:
    """Checks that a file compiles, without loading it. No file is written."""
    assert machine.loader
    _use_file(machine.loader.check_file, file, "compile")


def _use_file(use: Callable[[str], None], file: Term, caller: str) -> None:
    name = file if type(file) is str and file != NIL else text_of(file)
    if not name:
        raise expected("module_name", file, [caller, file])
    try:
        use(name)
    except SourceError as fault:
        if fault.line:
            raise error("syntax_error", "picat", str(fault)) from fault
        raise error(["existence_error", file], [caller, file], str(fault)) from fault


@function("loaded_modules = Modules", GROUND, effect=STATE, module="sys")
def loaded_modules(machine: Machine) -> Term:
    """The names of the modules that are loaded."""
    assert machine.loader
    return make_list(machine.loader.module_names())


@procedure("initialize_table", effect=STATE, module="sys")
def initialize_table(machine: Machine) -> None:
    """Forgets all tabled calls and their answers."""
    from picatlite.builtins.collections.maps import clear_table_maps

    machine.part(Tables).clear()
    clear_table_maps(machine)
