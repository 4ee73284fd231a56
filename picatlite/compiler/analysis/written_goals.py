"""Terms whose name the source shows, so that an analysis can follow them into `call`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from picatlite.compiler.core.clauses import Clause, ListTerm, Name, StructTerm, Term, Variable
from picatlite.compiler.core.program import is_closure
from picatlite.syntax.named_tuples import NamedTuple

# Bounds on the work: how deep a goal is followed into its arguments, and for how many combinations
# of known arguments a procedure is analysed.
_MAX_DEPTH = 3
MAX_CONTEXTS = 32


class Written(NamedTuple):
    """An atom or a structure, with what is known of each argument: None if nothing is."""

    name: str
    args: tuple[object, ...]

    def called_with(self, extra: Sequence[object], is_function: bool) -> tuple[Name, list[object]]:
        args = [*self.args, *extra]
        return Name(self.name, len(args) - is_function, is_function), args


def known_of(term: Term, look_up: Callable[[Variable], object], may_be_updated: bool) -> object:
    """What is known of a term, given what is known of each variable."""
    if isinstance(term, Variable):
        return look_up(term)
    if isinstance(term, str):
        return Written(term, ())
    if not isinstance(term, StructTerm):
        return None
    if may_be_updated and not is_closure(term.name):
        return Written(term.name, (None,) * len(term.args))
    args = tuple([known_of(arg, look_up, may_be_updated) for arg in term.args])
    return _shallow(Written(term.name, args), _MAX_DEPTH)


def cannot_apply(clause: Clause, args: Sequence[object]) -> bool:
    """`map` takes its function first or last, and only its rules' heads tell which."""
    return any(map(_cannot_match, clause.patterns, args))


def _cannot_match(pattern: Term | None, value: object) -> bool:
    if not isinstance(value, Written):
        return False
    return pattern != value.name if isinstance(pattern, str) else isinstance(pattern, ListTerm)


def _shallow(value: object, depth: int) -> object:
    if not isinstance(value, Written):
        return value
    if not depth:
        return None
    return Written(value.name, tuple([_shallow(arg, depth - 1) for arg in value.args]))
