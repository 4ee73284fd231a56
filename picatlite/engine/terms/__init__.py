"""How Picat terms are held in Python.

    integer, real    int, float (never bool)
    atom             str; `[]` and `{}` are the atoms NIL and ARRAY
    list cell        the 2-tuple (head, tail); a string is a list of one-character atoms
    structure        the list [name, arg1, ...], with at least one argument
    array            a structure named ARRAY, so `array[i]` counts from 1
    map, set         Map
    variable         Var

Any part of a term may be a bound Var. Terms can be a million deep, so never give one to `==`,
`hash`, `repr`, `sorted` or `pickle`, which recurse in C. Python-to-Python recursion is safe.

Tell terms apart with `type(term) is list` and the like, which also narrows the type for mypy.
A type kept in a variable (`kind = type(term)`) or tested with `in` narrows nothing.
"""

from __future__ import annotations

TYPE_CHECKING = False  # importing `typing` would slow every start
if TYPE_CHECKING:
    from collections.abc import Hashable, Reversible, Sequence
    from typing import Any, TypeAlias, final

    Term: TypeAlias = "int | float | str | tuple[Term, Term] | list[Term] | Var | Map"
    Number: TypeAlias = int | float
    Cell: TypeAlias = tuple[Term, Term]
    Structure: TypeAlias = list[Term]  # or an array
    # A term that mypy does not check, for the loops too hot to pay for narrowing its type.
    RawTerm: TypeAlias = Any
else:
    Term = Number = Cell = Structure = RawTerm = object

    def final(cls):
        return cls


NIL = "[]"
ARRAY = "{}"
SET_MEMBER = "not_a_value"  # the value under each key of a set


@final
class Var:
    """A logic variable: unbound while `ref` is None.

    `watchers` is left unset until something watches the variable: see watchers.py.
    """

    __slots__ = ("ref", "watchers")
    watchers: list[Any]

    def __init__(self) -> None:
        self.ref: Term | None = None


@final
class Map:
    """A map or a set. `entries` takes the `keys.to_key` of each key to its value.

    `kind` is how it prints: `map`, or `gmap` and `tmap` for the global and table maps, which
    backtracking leaves alone. `copies` is whether each value is copied on its way out.
    `capacity` is the size that it was asked to have, which decides only the order of its keys.

    `entries` has the keys in the order that they were added, until one is deleted: undoing that
    puts the key last. So from the first deletion on, `order` keeps the true order. See maps.py.
    """

    __slots__ = ("capacity", "copies", "entries", "kind", "order")

    def __init__(self, entries: dict[Hashable, Term], capacity: int = 7, kind: str = "map") -> None:
        self.entries = entries
        self.capacity = capacity
        self.kind = kind
        self.copies = kind == "gmap"
        self.order: list[Any] | None = None

    def __copy__(self) -> Map:
        """A map with the same values, which can change without changing this one."""
        other = Map(self.entries.copy(), self.capacity, self.kind)
        other.copies = self.copies
        if self.order:
            ranks, *rest = self.order
            other.order = [ranks.copy(), *rest]
        return other

    def keys_as_added(self) -> list[Hashable]:
        if not self.order:
            return list(self.entries)
        ranks = self.order[0]
        return sorted(self.entries, key=lambda key: ranks.get(key, 0))


class Thrown(Exception):
    """A term thrown as a Picat exception. `engine.errors` builds the usual ones.

    `note` is a plain sentence for the report, if the term is not enough.
    """

    def __init__(self, term: Term, note: str = "") -> None:
        self.term = term
        self.note = note


def cyclic_term() -> Thrown:
    """The error of a walk that would never end."""
    note = "This needs a finite term, but one contains itself."
    return Thrown(["error", "cyclic_term", "term"], note)


def deref(term: Term) -> Term:
    """Follow bound variables to a value or an unbound variable."""
    while type(term) is Var:
        target = term.ref
        if target is None:
            break
        term = target
    return term


def name_of(structure: Structure) -> str:
    """A structure's name, typed as the atom that it always is. A test needs only `[0] ==`."""
    return structure[0]  # type: ignore[return-value]


def make_list(items: Reversible[Term], tail: Term = NIL) -> Term:
    """Build a Picat list. Given a `str`, this builds a Picat string."""
    for item in reversed(items):
        tail = (item, tail)
    return tail


def make_array(items: Sequence[Term]) -> Term:
    return [ARRAY, *items] if items else ARRAY


def split_list(term: Term) -> tuple[list[Term], Term]:
    """Return the dereferenced items of a list and what ends it: NIL if it is proper."""
    items: list[Term] = []
    landmark, horizon = None, 0  # Brent's cycle detection: see `cycles`
    while True:
        while type(term) is tuple:
            item, term = term
            items.append(deref(item) if type(item) is Var else item)
        if type(term) is not Var or term.ref is None:
            return items, term
        if term is landmark:  # only through a variable can a list be its own tail
            raise cyclic_term()
        if len(items) > horizon:
            landmark, horizon = term, 2 * len(items)
        term = term.ref


def text_of(term: Term) -> str | None:
    """Return the text of a Picat string, or None if the term is not one."""
    items, end = split_list(term)
    if end != NIL:
        return None
    for item in items:
        if type(item) is not str or len(item) != 1:
            return None
    return "".join(items)  # type: ignore[arg-type]
