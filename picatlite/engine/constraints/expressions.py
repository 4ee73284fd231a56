"""Reduces an arithmetic expression to a linear sum, with a new variable for each other operation.

Before:  2 * abs(X - Y) + 1
After:   the sum 2 * B + 1, having posted A = X - Y and absolute(A, B)
"""

from __future__ import annotations

from picatlite.engine import arithmetic
from picatlite.engine.constraints.model import Inconsistent, Model
from picatlite.engine.errors import Thrown, error
from picatlite.engine.terms import ARRAY, NIL, RawTerm, Term, Var, deref, split_list
from picatlite.engine.terms.copying import variables_of

# A variable of 0..1, and whether it is taken as it is or negated; or a truth that is known already.
Literal = tuple[int, bool] | bool

_DIVISIONS = {"/": "quotient", "//": "quotient", "div": "floor_quotient", "mod": "modulo"}
_EXTREMES = {"min": "minimum", "max": "maximum"}
_LINEAR = frozenset([("+", 3), ("-", 3), ("+", 2), ("-", 2), ("sum", 2)])  # by length of structure
_OPERATIONS = frozenset([*"+-*", "**", "abs", "sum", "prod", "cond", *_DIVISIONS, *_EXTREMES])
_ADVICE = (
    "A constraint takes integers, variables, other constraints, + - * / // div mod **, abs, min, "
    "max, sum, prod, count and cond. Compute any other value before it."
)


class Sum:
    """`constant`, plus each variable times its coefficient."""

    __slots__ = ("coefficients", "constant")

    def __init__(self, constant: int = 0) -> None:
        self.coefficients: dict[int, int] = {}
        self.constant = constant

    def add(self, number: int, coefficient: int) -> Sum:
        if total := self.coefficients.get(number, 0) + coefficient:
            self.coefficients[number] = total
        else:
            self.coefficients.pop(number, None)
        return self

    def add_sum(self, other: Sum, factor: int) -> Sum:
        self.constant += factor * other.constant
        for number, coefficient in other.coefficients.items():
            self.add(number, factor * coefficient)
        return self

    def add_literal(self, literal: Literal, factor: int) -> Sum:
        if type(literal) is bool:
            self.constant += factor * literal
            return self
        number, is_positive = literal
        self.constant += 0 if is_positive else factor
        return self.add(number, factor if is_positive else -factor)

    def compared_with_zero(self, relation: str) -> tuple[list[int], list[int], str, int]:
        """The arguments of the solver's linear constraint."""
        return [*self.coefficients.values()], [*self.coefficients], relation, -self.constant


class Expressions:
    """A division by 0 or a negative power has no value, and makes its constraint false.

    Where that constraint is reified, `provisos` gathers the literals that say when all is defined.
    It is None where the constraint must simply hold.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.provisos: list[Literal] | None = None

    def truth_of(self, constraint: Term) -> Literal:
        raise NotImplementedError

    def truth_of_sum(self, total: Sum, relation: str, into: Literal | None = None) -> Literal:
        raise NotImplementedError

    def sum_of(self, term: Term) -> Sum:
        self.add(total := Sum(), term, 1)
        return total

    def add(self, total: Sum, term: RawTerm, factor: int) -> None:
        term = deref(term)
        if type(term) is int:
            total.constant += factor * term
        elif type(term) is Var:
            total.add(self.model.number_of(term), factor)
        elif type(term) is not list or (term[0], len(term)) not in _LINEAR:
            total.add_sum(self.applied(term), factor)
        elif term[0] == "sum":
            for item in leaves(term[1]):
                self.add(total, item, factor)
        else:
            if len(term) == 3:
                self.add(total, term[1], factor)
            self.add(total, term[-1], factor if term[0] == "+" else -factor)

    def variable_for(self, term: Term) -> int:
        term = deref(term)
        return self.model.number_of(term) if type(term) is Var else self.named(self.sum_of(term))

    def named(self, total: Sum) -> int:
        """A variable that equals a sum."""
        if not total.coefficients:
            return self.model.constant(total.constant)
        if not total.constant and [*total.coefficients.values()] == [1]:
            return next(iter(total.coefficients))
        result = self.model.temporary()
        self.model.post("linear", *Sum().add_sum(total, 1).add(result, -1).compared_with_zero("="))
        return result

    def applied(self, term: RawTerm, result: int | None = None) -> Sum:
        """The value of any term but a sum. `result` may be used in place of a new variable."""
        match term if type(term) is list else None:
            case ["*", left, right]:
                return self._product(self.sum_of(left), self.sum_of(right), result)
            case ["/" | "//" | "div" | "mod" | "**" as name, left, right]:
                return self._partial(name, self.sum_of(left), self.sum_of(right), result)
            case ["abs", operand]:
                total = self.sum_of(operand)
                if not total.coefficients:
                    return Sum(abs(total.constant))
                return self._result_of("absolute", [self.named(total)], result)
            case ["min" | "max" as name, *operands] if len(operands) <= 2:
                items = operands if len(operands) == 2 else leaves(operands[0])
                return self._extreme(name, items, result)
            case ["prod", collection]:
                product = Sum(1)
                for item in leaves(collection):
                    product = self._product(product, self.sum_of(item), None)
                return product
            case ["count", value, collection]:
                items = [self.variable_for(item) for item in leaves(collection)]
                return self._result_of("count", [self.variable_for(value), items], result)
            case ["cond" | "if", condition, then, otherwise]:
                truth = self.truth_of(condition)
                return self._choice(truth, self.sum_of(then), self.sum_of(otherwise), result)
            case [str(name), *_] if name.startswith("#") or name in ("::", "in", "notin"):
                return Sum().add_literal(self.truth_of(term), 1)
        return self.constant_for(term)

    def constant_for(self, term: Term) -> Sum:
        return Sum(_ground_value(term))

    def _result_of(self, kind: str, operands: list[object], result: int | None) -> Sum:
        result = self.model.temporary() if result is None else result
        self.model.post(kind, *operands, result)
        return Sum().add(result, 1)

    def _product(self, left: Sum, right: Sum, result: int | None) -> Sum:
        if not left.coefficients:
            return Sum().add_sum(right, left.constant)
        if not right.coefficients:
            return Sum().add_sum(left, right.constant)
        is_square = (left.constant, left.coefficients) == (right.constant, right.coefficients)
        first = self.named(left)
        return self._result_of("times", [first, first if is_square else self.named(right)], result)

    def _partial(self, name: str, left: Sum, right: Sum, result: int | None) -> Sum:
        is_power = name == "**"
        if not right.coefficients and (right.constant < 0 if is_power else not right.constant):
            if self.provisos is None:
                raise Inconsistent
            self.provisos.append(False)
            return Sum()
        if not left.coefficients and not right.coefficients:
            return Sum(
                _ground_value(["//" if name == "/" else name, left.constant, right.constant])
            )
        operand = self.named(right)
        if self.provisos is not None:
            operand = self._made_safe(operand, is_power)
        kind = "power" if is_power else _DIVISIONS[name]
        return self._result_of(kind, [self.named(left), operand], result)

    def _made_safe(self, operand: int, is_exponent: bool) -> int:
        """The operand, where the operation is defined, and elsewhere a harmless value."""
        model, solver = self.model, self.model.solver
        if solver.low(operand) >= 0 if is_exponent else not solver.contains(operand, 0):
            return operand
        assert self.provisos is not None
        is_defined = self.truth_of_sum(Sum().add(operand, -1), "<=" if is_exponent else "!=")
        self.provisos.append(is_defined)
        if is_exponent:
            return self.named(self._result_of("maximum", [[operand, model.constant(0)]], None))
        return self.named(Sum(1).add(operand, 1).add_literal(is_defined, -1))

    def _extreme(self, name: str, items: list[Term], result: int | None) -> Sum:
        if not items:
            raise error(["type_error", "list", NIL], name, f"{name} needs at least one value.")
        sums = [self.sum_of(item) for item in items]
        if not any(each.coefficients for each in sums):
            return Sum((min if name == "min" else max)(each.constant for each in sums))
        return self._result_of(_EXTREMES[name], [[self.named(each) for each in sums]], result)

    def _choice(self, truth: Literal, then: Sum, otherwise: Sum, result: int | None) -> Sum:
        if type(truth) is bool:
            return then if truth else otherwise
        if not then.coefficients and not otherwise.coefficients:
            return otherwise.add_literal(truth, then.constant - otherwise.constant)
        index = self.named(Sum(1).add_literal(truth, 1))
        return self._result_of(
            "element", [index, [self.named(otherwise), self.named(then)]], result
        )


def is_linear(term: Term) -> bool:
    """Whether `add` takes a dereferenced term apart itself, without `applied`."""
    return (term[0], len(term)) in _LINEAR if type(term) is list else type(term) in (int, Var)


def is_operation(term: Term) -> bool:
    """Whether a dereferenced term is a structure that has a value in a constraint."""
    return type(term) is list and (term[0] in _OPERATIONS or str(term[0]).startswith("#"))


def is_data(term: Term) -> bool:
    """Whether a dereferenced term is an atom, a list or an array, which can only be compared."""
    return term[0] == ARRAY if type(term) is list else type(term) in (str, tuple)


def leaves(collection: Term, arrays_backwards: bool = False) -> list[Term]:
    """The dereferenced items of lists and arrays, at any depth. Anything else is its own."""
    term = deref(collection)
    if type(term) is tuple:
        items, end = split_list(term)
        if end != NIL:
            raise error(["list_expected", term], "constraint")
    elif type(term) is list and term[0] == ARRAY:
        items = [deref(item) for item in (term[:0:-1] if arrays_backwards else term[1:])]
    else:
        return [] if type(term) is str and term in (NIL, ARRAY) else [term]
    if all(type(item) is Var or type(item) is int for item in items):
        return items
    return [leaf for item in items for leaf in leaves(item, arrays_backwards)]


def invalid(term: Term, advice: str = _ADVICE) -> Thrown:
    return error("invalid_constraint_exp", term, advice)


def _ground_value(term: Term) -> int:
    """An operation that constraints lack will do if it has no variable, as `1 << 4` has none."""
    if type(term) is float:
        advice = "The cp, sat and smt modules have only integers. Scale the reals, or import mip."
        raise invalid(term, advice)
    try:
        value = None if variables_of(term) else arithmetic.number(term, "constraint")
    except Thrown:
        value = None
    if type(value) is not int:
        raise invalid(term)
    return value
