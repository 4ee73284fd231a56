"""`X[I]` and `X[I] := Value`, for the cases that compiled code does not handle in line."""

from __future__ import annotations

from picatlite.builtins.abilities import STORE_VARIABLES, UPDATE_TERMS
from picatlite.builtins.registry import BINDS, PART, function, procedure
from picatlite.engine.errors import Thrown, error
from picatlite.engine.machine import Machine
from picatlite.engine.tabling.hash_consing import Store
from picatlite.engine.terms import Cell, Map, RawTerm, Term, Var, deref

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SOURCE = "index_operator []"


@function("$subscript(Compound, Index) = Element", PART)
def subscript(compound: Term, index: Term) -> Term:
    if type(compound) is tuple and type(index) is int and index > 0:
        # Unpacking several cells at once, untested, is four times as quick as a tested walk.
        # At a bound variable or the list's end it raises, and the tested walk takes over.
        try:
            cell: RawTerm = compound
            left = index
            while left > 4:
                _, (_, (_, (_, cell))) = cell
                left -= 4
            if left > 2:
                _, (_, cell) = cell
                left -= 2
            if left > 1:
                _, cell = cell
            if type(cell) is tuple:
                return cell[0]  # type: ignore[no-any-return]
        except (TypeError, ValueError):
            pass
    elif type(compound) is list and type(index) is int and 0 < index < len(compound):
        return compound[index]
    return _cell_at(compound, index, None)[0]


class Updater:
    """What `$update` needs of a machine, looked up once."""

    belongs_to_engine = True

    def __init__(self, machine: Machine) -> None:
        self.trail = machine.trail
        self.is_shared = machine.part(Store).is_shared
        self.set_head: Callable[[Cell, Term], None] | None = None


@procedure(
    "$update(Compound, Index, Value)",
    effect=BINDS,
    state=Updater,
    can=UPDATE_TERMS | STORE_VARIABLES,
)
def update(updater: Updater, compound: Term, index: Term, value: Term) -> None:
    """Adds exactly one entry to the trail."""
    if type(compound) is list and type(index) is int and 0 < index < len(compound):
        if updater.is_shared(compound):
            raise _tabled_term()
        updater.trail.append((compound, index, compound[index]))
        compound[index] = value
        return
    cell = _cell_at(compound, index, value)
    if updater.is_shared(cell):
        raise _tabled_term()
    if updater.set_head is None:
        from picatlite.engine.terms.list_update import set_head  # `ctypes` is slow to import

        updater.set_head = set_head
    updater.trail.append((cell, updater.set_head, cell[0]))
    updater.set_head(cell, value)


def _tabled_term() -> Thrown:
    note = "A term that is in a table cannot be updated in place. Update a copy_term of it."
    return error(["update_error", "setarg"], _SOURCE, note)


def _cell_at(items: Term, index: Term, value: Term | None) -> Cell:
    """The cell whose head is `items[index]`. `value` is what an update stores, for its error."""
    if type(index) is int and index > 0:
        cell, steps = items, index - 1
        while steps and type(cell) is tuple:
            cell = cell[1]
            steps -= 1
        while type(cell) is tuple or (type(cell) is Var and type(cell := deref(cell)) is tuple):
            if not steps:
                return cell
            cell = cell[1]
            steps -= 1
    raise _misuse(items, index, value)


def _misuse(compound: Term, index: Term, value: Term | None) -> Thrown:
    if type(compound) is Var or type(index) is Var:
        unbound = "The indexed term" if type(compound) is Var else "The index"
        return error("instantiation_error", _SOURCE, f"{unbound} is an unbound variable.")
    if type(compound) not in (tuple, list):
        from picatlite.engine.terms.descriptions import described  # kept out of start-up

        note = f"There are no elements to index in {described(compound)}."
        if type(compound) is Map:
            note = "A map takes no subscript: use Map.get(Key) or Map.put(Key, Value)."
        return error(["type_error", "compound", compound], _SOURCE, note)
    if type(index) is not int:
        return error(["type_error", "integer", index], _SOURCE)
    element = Var() if value is None else value
    cause: Term = ["type_args", "out_of_bound", index, compound, element]
    return error(cause, _SOURCE, f"There is no element {index}. Indices run from 1 to the length.")
