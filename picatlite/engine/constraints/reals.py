"""Real variables and coefficients, which only `mip` has.

Our own solver cannot hold them. A real variable has a number there, as an untyped variable that no
propagator knows, and a constraint that has reals is only recorded.
"""

from __future__ import annotations

from math import ceil, floor, inf, isfinite

from picatlite.engine import arithmetic
from picatlite.engine.constraints.domains import DEFAULT_BOUND, DEFAULT_DOMAIN, Domain
from picatlite.engine.constraints.expressions import Literal, Sum, invalid, leaves
from picatlite.engine.constraints.model import Inconsistent
from picatlite.engine.constraints.normaliser import Normaliser
from picatlite.engine.constraints.recording import RecordingModel, variables_in
from picatlite.engine.errors import Thrown, error
from picatlite.engine.machine import Machine
from picatlite.engine.terms import RawTerm, Term, Var, deref
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.unification import unify
from picatlite.engine.terms.watchers import MODEL, NUMBER, field_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


# A linear program has no strict inequality. Reals that must differ do so by at least this much.
MARGIN: Any = 1e-4
# As in a linear program, a variable that is given no domain is a real, and is not negative.
_UNDECLARED = (0.0, inf)
_DERIVED = (-inf, inf)  # a whole combination of those, which may yet become an integer with them
ANY_REAL = (-inf, inf)
_KINDS_WITH_REALS = frozenset(
    ["linear", "reified_linear", "equal", "absolute", "distance", "minimum", "maximum", "times"]
)
_NON_STRICT = {"#<": "#=<", "#>": "#>="}
MOST_CASES = 1000  # the values of one variable that a linear program may have to tell apart


class RealModel(RecordingModel):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.normaliser = RealNormaliser
        self._undeclared_integers: dict[int, bool] = {}

    def new_real(self, bounds: tuple[float, float] = ANY_REAL) -> int:
        number = self.temporary()
        self._set(self.untyped, number, True)
        self._set(self.reals, number, bounds)
        return number

    def declare_real(self, variable: Var, low: float, high: float) -> None:
        number = self.compared(variable)
        if number in self.untyped:
            self.restrict_real(number, low, high)
        else:
            self.restrict(number, [(ceil(low), floor(high))] if ceil(low) <= high else [])

    def restrict_real(self, number: int, low: float, high: float) -> None:
        if self.is_declared(number):
            low, high = max(low, self.reals[number][0]), min(high, self.reals[number][1])
        if low > high:
            raise Inconsistent
        self._set(self.reals, number, (low, high))

    def constant(self, value: Any) -> int:
        return self.new_real((value, value)) if type(value) is float else super().constant(value)

    def number_of(self, variable: Var) -> int:
        if field_of(variable, MODEL) and variable.watchers[NUMBER] in self.reals:
            return variable.watchers[NUMBER]  # type: ignore[no-any-return]
        return super().number_of(variable)

    def restrict(self, number: int, domain: Domain) -> None:
        """A real variable that is given integers to choose from becomes an integer one."""
        if number in self._undeclared_integers:
            self._set(self._undeclared_integers, number, None)
        if number in self.reals:
            low, high = self.reals[number] if self.is_declared(number) else ANY_REAL
            self._set(self.reals, number, None)
            self._set(self.untyped, number, None)
            super().restrict(number, domain)
            if isfinite(low):
                self.post("linear", [-1], [number], "<=", -low)
            if isfinite(high):
                self.post("linear", [1], [number], "<=", high)
        else:
            super().restrict(number, domain)

    def exclude(self, number: int, domain: Domain) -> None:
        self._require_integer(number, "notin")
        super().exclude(number, domain)

    def post(self, kind: str, *arguments: Any) -> None:
        numbers = variables_in((kind, *arguments))
        if kind not in _KINDS_WITH_REALS:
            for number in numbers[:1] if kind == "element" else numbers:
                self._require_integer(number, kind)
        if kind == "linear" and arguments[2] == "=":
            self._infer_integer(*arguments)
        is_integral = not any(number in self.reals for number in numbers)
        if is_integral and kind.endswith("linear"):
            coefficients, variables, relation, constant, *truth = arguments
            constant = floor(constant) if relation == "<=" else constant
            if is_integral := all(each == int(each) for each in (*coefficients, constant)):
                arguments = ([*map(int, coefficients)], variables, relation, int(constant), *truth)
        if is_integral:
            super().post(kind, *arguments)
        else:
            self.real_record.add((kind, *arguments))

    def settle(self) -> None:
        """Some variables may have become integers since their constraints were posted."""
        count = None
        while count != len(self.reals):
            count, constraints = len(self.reals), self.real_record.items()
            self.real_record.clear()
            for constraint in constraints:
                self.post(*constraint)
        for number in list(self._undeclared_integers):
            self.restrict(number, [(0, DEFAULT_BOUND)])

    def adopt(self, values: dict[int, Any], wanted: list[int]) -> None:
        """Nothing propagates through reals, so if there are any, all variables get their values."""
        integers = [number for number in values if number not in self.reals]
        is_real = len(integers) < len(values) or self.real_record.items()
        super().adopt(values, integers if is_real else wanted)
        for number in values.keys() & self.reals.keys():
            self._set(self.reals, number, (values[number], values[number]))
            if (owner := self.owner(number)) and type(variable := deref(owner)) is Var:
                unify(variable, values[number], self.trail)
        self.real_record.clear()

    def unify(self, number: int, value: Term) -> bool:
        if number not in self.reals or type(value) is Var:
            return super().unify(number, value)
        if is_allowed := self.allows(number, value):
            self._set(self.reals, number, (value, value))
        return is_allowed

    def allows(self, number: int, value: Any) -> bool:
        if number not in self.reals:
            return super().allows(number, value)
        low, high = self.reals[number] if self.is_declared(number) else ANY_REAL
        return type(value) is Var or (type(value) in (int, float) and low <= value <= high)

    def is_declared(self, number: int) -> bool:
        """Whether a variable is a real for good."""
        bounds = self.reals.get(number, _UNDECLARED)
        return bounds is not _UNDECLARED and bounds is not _DERIVED

    def _infer_integer(self, coefficients: list[Any], xs: list[int], _: str, total: Any) -> None:
        """The one unknown in an equation over integers, such as `X + 1 #= Y`, is an integer too."""
        reals = [(a, x) for a, x in zip(coefficients, xs, strict=True) if x in self.reals]
        if len(reals) == 1 and all(type(each) is int for each in (*coefficients, total)):
            [(a, x)] = reals
            bounds = self.reals[x]
            if abs(a) == 1 and (bounds is ANY_REAL or not self.is_declared(x)):
                self.restrict(x, DEFAULT_DOMAIN)
                if bounds is _UNDECLARED:  # a domain may yet allow it to be negative
                    self._set(self._undeclared_integers, x, True)

    def _require_integer(self, number: int, kind: str) -> None:
        if number in self.reals and self.is_declared(number):
            raise _inexpressible(kind, "This takes only integers, and was given a real.")
        if number in self.reals:
            self.restrict(number, DEFAULT_DOMAIN)

    def _set(self, mapping: dict[int, Any], number: int, value: object) -> None:
        self.trail.append((mapping, number, mapping.pop(number, None)))
        if value is not None:
            mapping[number] = value


class RealNormaliser(Normaliser):
    model: RealModel

    def constant_for(self, term: RawTerm) -> Sum:
        try:
            value: Any = None if variables_of(term) else arithmetic.number(term, "constraint")
        except Thrown:
            value = None
        if (is_real := type(value) is float) and not isfinite(value):
            raise invalid(term, "A real in a constraint must be finite.")
        return Sum(value) if is_real else super().constant_for(term)

    def named(self, total: Sum) -> int:
        is_variable = not total.constant and [*total.coefficients.values()] == [1]
        if not self._is_real(total) or not total.coefficients:
            return super().named(total)
        if is_variable and next(iter(total.coefficients)) in self.model.reals:
            return next(iter(total.coefficients))
        is_whole = all(type(a) is int for a in (total.constant, *total.coefficients.values()))
        is_derived = is_whole and not any(map(self.model.is_declared, total.coefficients))
        result = self.model.new_real(_DERIVED if is_derived else ANY_REAL)
        self.truth_of_sum(Sum().add_sum(total, 1).add(result, -1), "=", True)
        return result

    def applied(self, term: RawTerm, result: int | None = None) -> Sum:
        return super().applied(term, None if result in self.model.reals else result)

    def truth_of_sum(self, total: Sum, relation: str, into: Literal | None = None) -> Literal:
        is_negated = into is False or (type(into) is tuple and not into[1])
        if into is None or not is_negated or relation != "<=" or not self._is_real(total):
            return super().truth_of_sum(total, relation, into)
        positive = (into[0], True) if type(into) is tuple else True
        super().truth_of_sum(_strictly(Sum().add_sum(total, -1)), relation, positive)
        return into

    def _is_real(self, total: Sum) -> bool:
        reals, terms = self.model.reals, total.coefficients.items()
        return type(total.constant) is float or any(
            type(a) is float or x in reals for x, a in terms
        )

    def _difference(self, name: str, left: Term, right: Term) -> tuple[Sum, str]:
        total, relation = super()._difference(_NON_STRICT.get(name, name), left, right)
        if name in _NON_STRICT:
            total = _strictly(total) if self._is_real(total) else total.add_sum(Sum(1), 1)
        return total, relation

    def _post_relation(self, name: str, left: Term, right: Term) -> None:
        plain = _plain_variables(left, right) if name in ("#=", "#=<", "#<=", "#>=") else []
        # A variable that an equation defines takes the type and the sign of the other side.
        sides = [(right, left), (left, right)] if name == "#=" else []
        defined = [pair for pair in sides if type(pair[0]) is Var and pair[0] in plain]
        if not defined or type(defined[0][1]) is not Var:
            for variable in dict.fromkeys(plain):
                if not defined or variable is not defined[0][0]:
                    self.model.name(variable, self.model.new_real(_UNDECLARED))
        if defined:
            self._post_definition(defined[0][1], defined[0][0])
        else:
            super()._post_relation(name, left, right)

    def _post_membership(self, name: str, collection: Term, values: Term) -> None:
        term: RawTerm = deref(values)
        is_range = name == "::" and type(term) is list and len(term) == 3 and term[0] == ".."
        bounds: list[Any] = [deref(each) for each in term[1:]] if is_range else []
        if {*map(type, bounds)} not in ({float}, {int, float}):
            super()._post_membership(name, collection, values)
            return
        for item in map(deref, leaves(collection)):
            if type(item) is Var:
                self.model.declare_real(item, *map(float, bounds))
            elif type(item) not in (int, float):
                note = "Only variables and numbers, alone or in lists or arrays, have domains."
                raise error(["invalid_argument", item], name, note)
            elif not bounds[0] <= item <= bounds[1]:
                raise Inconsistent

    def _post_distance(self, difference: Sum, distance: int) -> None:
        if self._is_real(difference):
            self.model.post("absolute", self.named(difference), self.model.constant(distance))
        else:
            super()._post_distance(difference, distance)

    def _result_of(self, kind: str, operands: list[Any], result: int | None) -> Sum:
        numbers = [n for each in operands for n in (each if type(each) is list else [each])]
        if not (reals := [number for number in numbers if number in self.model.reals]):
            return super()._result_of(kind, operands, result)
        if kind == "times":
            integers = [number for number in numbers if number not in reals]
            if not integers or self.model.solver.size(integers[0]) > MOST_CASES:
                note = (
                    "A model with reals must be linear. A real can be multiplied only by a "
                    f"constant, or by an integer variable with at most {MOST_CASES} values."
                )
                raise _inexpressible("*", note)
        is_real = kind in _KINDS_WITH_REALS or kind == "element"
        return super()._result_of(kind, operands, self.model.new_real() if is_real else result)

    def _partial(self, name: str, left: Sum, right: Sum, result: int | None) -> Sum:
        is_by_zero = name != "**" and not right.coefficients and not right.constant
        if is_by_zero or not (self._is_real(left) or self._is_real(right)):
            return super()._partial(name, left, right, result)
        if name == "/" and not right.coefficients:
            return Sum().add_sum(left, 1 / right.constant)  # type: ignore[arg-type]
        if not left.coefficients and not right.coefficients:
            return self.constant_for([name, left.constant, right.constant])
        note = (
            "A model with reals must be linear. A real can be divided only by a constant, with /."
        )
        raise _inexpressible(name, note)


def _strictly(total: Sum) -> Sum:
    """A sum that is at most 0 where this one is below 0."""
    return total.add_sum(Sum(MARGIN), 1) if total.coefficients else Sum(int(total.constant >= 0))


def _plain_variables(*expressions: RawTerm) -> list[Var]:
    """Those with no domain in the linear parts of some expressions."""
    pending, found = [*expressions], []
    while pending:
        match deref(pending.pop()):
            case Var() as variable if not field_of(variable, MODEL):
                found.append(variable)
            case list(["+" | "-", *operands]):
                pending += operands
            case list(["sum", collection]):
                pending += leaves(collection)
            case list(["*", left, right]) if not variables_of(left) or not variables_of(right):
                pending += left, right
    return found[::-1]


def _inexpressible(name: str, note: str) -> Thrown:
    return error(["nonlinear_constraint", name], "mip", note)
