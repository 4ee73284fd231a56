"""Ties Picat's variables to the solver's, which are numbers.

The solver has a trail of its own. One entry on the machine's trail takes it back to where it was
before a goal changed it. Picat's variables are bound only when the solver hands control back, so a
search touches no term between two solutions.
"""

from __future__ import annotations

from picatlite.engine.constraints.domains import DEFAULT_BOUND, DEFAULT_DOMAIN, Domain, overlap
from picatlite.engine.machine import Machine
from picatlite.engine.solver.constants import LARGEST
from picatlite.engine.solver.errors import SolverOverflow
from picatlite.engine.terms import NIL, Term, Var, deref, watchers
from picatlite.engine.terms.keys import to_key
from picatlite.engine.terms.watchers import GOALS, MODEL, NUMBER, domain_of, field_of, set_field

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterator
    from typing import Any

    from picatlite.engine.solver.solver import Solver

# Constraints that only compare, such as `all_different`, take any terms. Their variables are
# *untyped* until they get a domain, and a term that is no integer has a code from here on.
_FIRST_CODE = 1 << 60
_LAST_CODE = _FIRST_CODE + (1 << 32)


class Inconsistent(Exception):
    """A constraint cannot hold. It is the failure of the goal that posts it."""


class Model:
    is_labelled = True  # whether its solutions come from our own search, in Picat's order

    def __init__(self, machine: Machine) -> None:
        self.trail, self.solver = machine.trail, _new_solver(machine)
        self._core = machine.native_core if machine.is_native else None
        self.is_direct = machine.is_native  # whether kernels may post to the solver themselves
        self.normaliser: Any = None  # a class to use in place of Normaliser
        # The Picat variable of each number that has one. Backtracking may leave stale ones here.
        self.owners: list[Var | None] = []
        self.untyped: dict[int, bool] = {}
        self._codes: dict[Hashable, int] = {}
        self._coded: list[Term] = []
        self._all_fixed_below = [0]  # in a list, so that the trail can restore it

    def begin_change(self) -> None:
        self.trail.append((self.solver, 0, self.solver.height))  # type: ignore[arg-type]

    def end_change(self) -> None:
        """Bind the variables that have been fixed, and tell the actors of the other changes."""
        if self._core and not self.untyped:
            self._core.bind_fixed(self)
        else:
            self._bind_fixed()
        if changes := self.solver.take_changes():
            goals = [goal for change in changes for goal in self._activated(*change)]
            watchers.post(goals, self.trail)

    # For use between `begin_change` and `end_change`.

    def post(self, kind: str, *arguments: object) -> None:
        if not self.solver.post(kind, *arguments):
            raise Inconsistent

    def restrict(self, number: int, domain: Domain) -> None:
        if not self.solver.restrict(number, domain):
            raise Inconsistent

    def exclude(self, number: int, domain: Domain) -> None:
        if not self.solver.exclude(number, domain):
            raise Inconsistent

    def constant(self, value: int) -> int:
        if abs(value) > LARGEST:
            raise SolverOverflow
        return self.solver.new_variable(value, value)

    def temporary(self, low: int = -LARGEST, high: int = LARGEST) -> int:
        """A variable of the solver alone, for an intermediate result."""
        return self.solver.new_variable(low, high)

    def number_of(self, variable: Var) -> int:
        """The number of an unbound variable, which from now on can only be an integer."""
        if not field_of(variable, MODEL):
            return self.name(variable, self.temporary(-DEFAULT_BOUND, DEFAULT_BOUND))
        number: int = variable.watchers[NUMBER]
        if number in self.untyped:
            self.trail.append((self.untyped, number, self.untyped.pop(number)))
            self.restrict(number, DEFAULT_DOMAIN)
        return number

    def compared(self, term: Term) -> int:
        """A number for any term that is only compared with others."""
        if type(term) is not Var:
            return self.constant(self._code(term))
        if not field_of(term, MODEL):
            number = self.name(term, self.temporary(-_FIRST_CODE, _LAST_CODE))
            self.trail.append((self.untyped, number, None))
            self.untyped[number] = True
        return term.watchers[NUMBER]  # type: ignore[no-any-return]

    def is_integer(self, number: int) -> bool:
        """An untyped variable is one too, once it must equal a variable that has a domain."""
        return number not in self.untyped or self.solver.high(number) < _FIRST_CODE

    def declare(self, variable: Var, domain: Domain) -> None:
        """`Variable :: Domain`."""
        low, high = domain[0][0], domain[-1][1]
        if field_of(variable, MODEL):
            self.restrict(self.number_of(variable), domain)
        elif low < -LARGEST or high > LARGEST:
            raise SolverOverflow
        else:
            number = self.name(variable, self.temporary(low, high))
            if len(domain) > 1:
                self.restrict(number, domain)

    def name(self, variable: Var, number: int) -> int:
        """Make a plain variable stand for one of the solver's."""
        if self.solver.size(number) == 1:
            variable.ref = self.solver.low(number)
            self.trail.append(variable)
            return number
        self._attach(variable, number)
        self.owners += [None] * (number + 1 - len(self.owners))
        self.owners[number] = variable
        return number

    # What watchers.py asks of a model.

    def unify(self, number: int, value: Term) -> bool:
        """The variable with this number has been bound. Return whether the constraints agree."""
        solver = self.solver
        if type(value) is int and solver.low(number) == value == solver.high(number):
            return True
        self.begin_change()
        try:
            if type(value) is Var:
                self._merge(number, value)
            elif self.allows(number, value):
                code = self._code(value) if number in self.untyped else value
                self.restrict(number, [(code, code)])  # type: ignore[list-item]
            else:
                return False
        except Inconsistent:
            return False
        self.end_change()
        return True

    def allows(self, number: int, value: Term) -> bool:
        if type(value) is Var:
            other = domain_of(value)
            return not other or overlap(self.solver.intervals(number), other)
        if number in self.untyped:
            return True
        return type(value) is int and abs(value) <= LARGEST and self.solver.contains(number, value)

    def watch(self, number: int) -> None:
        self.begin_change()
        self.solver.watch(number)

    # For labelling.

    def owner(self, number: int) -> Var | None:
        owner = self.owners[number] if number < len(self.owners) else None
        is_current = owner and owner.watchers[MODEL] is self and owner.watchers[NUMBER] == number
        return owner if is_current else None

    def unfixed(self) -> dict[int, Var]:
        """The domain variables that have no value yet, by number, oldest first."""
        found, start = {}, self._all_fixed_below
        for number in range(start[0], len(self.owners)):
            if (owner := self.owner(number)) and type(variable := deref(owner)) is Var:
                found[number] = variable
        self.trail.append((start, 0, start[0]))
        start[0] = next(iter(found), self.solver.variable_count)
        return {number: each for number, each in found.items() if self.is_integer(number)}

    def _bind_fixed(self) -> None:
        for number in self.solver.take_fixed():
            if (owner := self.owner(number)) and type(variable := deref(owner)) is Var:
                value = self.solver.low(number)
                is_code = value >= _FIRST_CODE and number in self.untyped
                variable.ref = self._coded[value - _FIRST_CODE] if is_code else value
                self.trail.append(variable)

    def _attach(self, variable: Var, number: int) -> None:
        set_field(variable, MODEL, self, self.trail)
        variable.watchers[NUMBER] = number  # it means nothing once MODEL is undone
        if variable.watchers[GOALS]:
            self.solver.watch(number)

    def _merge(self, number: int, other: Var) -> None:
        if not field_of(other, MODEL):
            self._attach(other, number)
            if self.solver.size(number) == 1:  # it was fixed while it was bound to `other`
                self.name(other, number)
            return
        own: int = other.watchers[NUMBER]
        if own == number:
            return
        self.post("equal", number, own)
        # The older has the place that Picat gives to both when it sorts variables.
        if (own in self.untyped, own) > (number in self.untyped, number):
            set_field(other, NUMBER, number, self.trail)
            if other.watchers[GOALS]:
                self.solver.watch(number)

    def _code(self, term: Term) -> int:
        if type(term) is int and abs(term) < _FIRST_CODE:
            return term
        key = to_key(term)
        if key not in self._codes:
            self._codes[key] = _FIRST_CODE + len(self._coded)
            self._coded.append(term)
        return self._codes[key]

    def _activated(
        self, number: int, removed: Domain, old_low: int, old_high: int
    ) -> Iterator[Term]:
        """The actors that a change of a domain activates, each with its event."""
        variable = deref(self.owner(number) or NIL)
        if type(variable) is not Var or variable.watchers[NUMBER] != number:
            return
        low, high = self.solver.low(number), self.solver.high(number)
        inner = [each for each in removed if low < each[0] < high]
        happened = {"bound": (low, high) != (old_low, old_high), "dom": inner, "any": removed}
        for port, actor in watchers.goals_at(variable):
            if happened.get(port):
                yield watchers.activated(actor, NIL)
            elif port in ("each_dom", "each_any"):
                for first, last in inner if port == "each_dom" else removed:
                    values = range(first, last + 1)
                    # As in Picat, values below the new lower bound go from the greatest.
                    for value in reversed(values) if last < low else values:
                        yield watchers.activated(actor, value)


def _new_solver(machine: Machine) -> Solver:
    if machine.is_native:
        from picatlite.engine.native import _machine

        return _machine.Solver()  # type: ignore[return-value]
    from picatlite.engine.solver.solver import Solver

    return Solver()
