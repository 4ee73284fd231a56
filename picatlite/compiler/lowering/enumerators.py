"""Lowers `member`, `select`, `nth`, `between` and `append` to loops in their caller.

Before:  select((A, B), Pairs, Rest), with Pairs ground
After:   for each cell of Pairs: test and get A, B; Rest is built only where it is used
"""

from collections.abc import Sequence

from picatlite.compiler.core.clauses import Name, Range, Term, Variable
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.conditions import shortcut
from picatlite.compiler.ir.instructions import ForCells, ForEach, Put
from picatlite.compiler.ir.operands import Op, Register
from picatlite.compiler.lowering import loops
from picatlite.compiler.lowering.agenda import Agenda
from picatlite.compiler.lowering.building import build, has_kind, inspect
from picatlite.compiler.lowering.path import Path, Postponed
from picatlite.compiler.lowering.unifying import unify


def lower_enumerator(path: Path, name: Name, args: Sequence[Term], agenda: Agenda) -> bool:
    """Return whether the call was lowered. If not, the library's clauses must do it."""
    if name.is_function:
        return False
    match name.name, args:
        case ("member" | "select" | "nth", (_, items, *_)) | ("append", (_, _, items)) if (
            path.specialiser.survey.watches and not _is_ground(path, items)
        ):
            return False  # a loop that extends a partial list has no place to wake its tail
        case "member", (item, items):
            _member(path, item, _register(path, items), agenda.wants_one)
        case "select", (item, items, rest) if path.fresh_arguments(args)[2]:
            _select(path, item, items, rest, _cannot_wait(path, rest, agenda))
        case "nth", (index, items, item) if path.fresh_arguments(args)[0]:
            _nth(path, index, _register(path, items), item)
        case "between", (first, last, number) if _is_fresh(path, args):
            _between(path, Range(first, 1, last), number)
        case "between", (first, int(step), last, number) if step and _is_fresh(path, args):
            _between(path, Range(first, step, last), number)
        case "append", (front, back, items) if path.fresh_arguments(args)[0]:
            _splits(path, front, back, _register(path, items), _cannot_wait(path, front, agenda))
        case _:
            return False
    return True


def _is_ground(path: Path, term: Term) -> bool:
    return kinds.is_ground(path.kind(inspect(path, term)))


def _is_fresh(path: Path, args: Sequence[Term]) -> bool:
    return isinstance(path.resolve(args[-1]), Variable) and path.fresh_arguments(args)[-1]


def _cannot_wait(path: Path, output: Term, agenda: Agenda) -> bool:
    """Whether a later goal uses a fresh output, and an update could change its source before."""
    if not path.specialiser.survey.updates:
        return False
    variable = path.resolve(output)
    assert isinstance(variable, Variable)
    return variable in path.reached_from(agenda.live(path, frozenset([variable])))


def _register(path: Path, term: Term) -> Register:
    value = inspect(path, term)
    return value if isinstance(value, Register) else path.put(value, path.kind(value))


def _member(path: Path, item: Term, source: Register, wants_one: bool) -> None:
    value = path.resolve(item)
    # Where the item's shape is not known, it is best looked at once, outside the loop.
    if (
        not isinstance(value, Register)
        or kinds.within(path.kind(value), kinds.ATOMIC)
        or not kinds.is_ground(path.kind(source))
    ):
        unify(path, item, _cells(path, source)[0])
    elif wants_one and kinds.is_ground(path.kind(value)):
        path.require(op.CONTAINS(source, value))
    else:
        element = Register(kinds.GROUND)
        path.enter_alternatives(ForEach([element], op.CANDIDATES(source, value)))
        unify(path, item, element)


def _select(path: Path, item: Term, items: Term, rest: Term, is_eager: bool) -> None:
    source = _register(path, items)
    element, cursor = _cells(path, source)
    unify(path, item, element)
    _postpone(path, rest, op.WITHOUT_CELL(source, cursor), is_eager)


def _postpone(path: Path, variable: Term, operation: Op, is_eager: bool) -> None:
    """Unless it `is_eager`, build the list only where it is used."""
    source = operation.args[0]
    assert isinstance(source, Register)
    is_ground = kinds.is_ground(path.kind(source))
    value = Postponed(
        operation, path.fresh_kind(kinds.CELL | kinds.ATOM) if is_ground else kinds.ANY
    )
    unify(path, variable, build(path, value) if is_eager else value)


def _nth(path: Path, index: Term, source: Register, item: Term) -> None:
    elements = shortcut(has_kind(path, source, kinds.CELL), source, op.ELEMENTS(source))
    position, element, _ = _counted_cells(path, path.put(elements, path.kind(source)), 1)
    unify(path, index, position)
    unify(path, item, element)


def _splits(path: Path, front: Term, back: Term, source: Register, is_eager: bool) -> None:
    """Each suffix is the tail of a cell, once the whole list is made one too."""
    longer = path.put(op.PUT_LIST(0, source), path.kind(source) | kinds.CELL)
    length, _, suffix = _counted_cells(path, longer, 0)
    unify(path, back, suffix)
    _postpone(path, front, op.PREFIX(source, length), is_eager)


def _cells(path: Path, source: Register) -> tuple[Register, Register]:
    """Loop over the head and the tail of each cell. A partial list grows without end."""
    kind = kinds.part_of(path.kind(source))
    element, cursor, is_open = Register(kind), Register(kind), not kinds.is_ground(kind)
    path.emit(Put([cursor], [source]))
    if is_open:
        path.note_binding()
    path.enter_alternatives(ForCells(element, cursor, is_open))
    path.failure.undoes |= is_open
    return element, cursor


def _counted_cells(path: Path, source: Register, first: int) -> tuple[Register, Register, Register]:
    count = path.counter(first - 1)
    element, cursor = _cells(path, source)
    path.emit(Put([count], [op.ADD(count, 1)]))
    return count, element, cursor


def _between(path: Path, bounds: Range, number: Term) -> None:
    loop, item = loops.numbers_loop(path, bounds, op.BETWEEN)
    path.enter_alternatives(loop)
    unify(path, number, item)
