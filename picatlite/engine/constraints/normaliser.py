"""Reduces a constraint, with all that is nested in it, to the solver's primitive constraints.

Before:  X #> 3 #=> Y #= 2 * X
After:   reified_linear(X > 3, A), reified_linear(Y - 2 * X = 0, B), clause(B, not A)
"""

from __future__ import annotations

from picatlite.engine.constraints.domains import Domain, contains, domain_from, not_a_domain
from picatlite.engine.constraints.expressions import (
    Expressions,
    Literal,
    Sum,
    invalid,
    is_data,
    is_linear,
    is_operation,
    leaves,
)
from picatlite.engine.constraints.model import Inconsistent
from picatlite.engine.constraints.special_forms import (
    distance_between,
    is_bounded_operation,
    two_tasks,
)
from picatlite.engine.errors import error
from picatlite.engine.terms import NIL, RawTerm, Term, Var, deref
from picatlite.engine.terms.unification import identical, unify
from picatlite.engine.terms.watchers import MODEL, field_of, has_domain

# Each relation as `sign * (Left - Right) + offset`, compared with 0.
_RELATIONS = {
    "#=": (1, 0, "="),
    "#!=": (1, 0, "!="),
    "#\\=": (1, 0, "!="),
    "#=<": (1, 0, "<="),
    "#<=": (1, 0, "<="),
    "#<": (1, 1, "<="),
    "#>=": (-1, 0, "<="),
    "#>": (-1, 1, "<="),
}
# Each connective as a disjunction: whether that is negated, and whether each operand is.
_DISJUNCTIONS = {
    "#\\/": (False, False, False),
    "#=>": (False, True, False),
    "#/\\": (True, True, True),
}
_EQUIVALENCES = {"#<=>": False, "#^": True}  # whether the second operand is negated
_ADVICE = (
    "A Boolean constraint takes 0, 1, variables, comparisons such as #=, :: and notin, and other "
    "Boolean constraints. A global constraint cannot stand in one."
)


class Normaliser(Expressions):
    def post(self, constraint: RawTerm, holds: bool = True) -> None:
        """Make a constraint true, or false. Raises Inconsistent."""
        constraint = deref(constraint)
        name = constraint[0] if type(constraint) is list and len(constraint) == 3 else None
        if name in _RELATIONS and holds:
            self._post_relation(name, deref(constraint[1]), deref(constraint[2]))
        elif name in _DISJUNCTIONS and holds == _DISJUNCTIONS[name][0]:
            self.post(constraint[1], _DISJUNCTIONS[name][1])
            self.post(constraint[2], _DISJUNCTIONS[name][2])
        elif name == "#\\/" and self.model.is_labelled and (tasks := two_tasks(constraint)):
            self.model.post("no_overlap", *map(self.variable_for, tasks))
        elif name in _EQUIVALENCES:
            self._post_equivalence(constraint[1], constraint[2], holds == _EQUIVALENCES[name])
        elif name in ("::", "notin") and holds:
            self._post_membership(name, constraint[1], constraint[2])
        else:
            self.truth_of(constraint, holds)

    def truth_of(self, constraint: RawTerm, into: Literal | None = None) -> Literal:
        """The literal that is true just where a constraint holds. It is `into`, if one is given."""
        term = deref(constraint)
        match term if type(term) is list else None:
            case [name, left, right] if name in _RELATIONS:
                return self._truth_of_relation(name, left, right, into)
            case [name, _, _] if name in _DISJUNCTIONS:
                flips = _DISJUNCTIONS[name][0]
                into = _negated(into) if flips and into is not None else into
                return _negated_if(flips, self.any_of(self._disjuncts(term, flips), into))
            case [name, left, right] if name in _EQUIVALENCES:
                difference = Sum().add_literal(self.truth_of(left), 1)
                difference.add_literal(self.truth_of(right), -1)
                return self.truth_of_sum(difference, "!=" if _EQUIVALENCES[name] else "=", into)
            case ["#~", operand]:
                return _negated(self.truth_of(operand, None if into is None else _negated(into)))
            case ["::" | "in" | "notin" as name, items, values]:
                domain = domain_from(values, name)
                inside = [self._truth_of_membership(item, domain) for item in leaves(items)]
                return self._all_of([_negated_if(name == "notin", each) for each in inside], into)
        return self._equated(self._boolean(term), into)

    def truth_of_sum(self, total: Sum, relation: str, into: Literal | None = None) -> Literal:
        if not total.coefficients:
            value = total.constant
            truth = value <= 0 if relation == "<=" else (value == 0) == (relation == "=")
            return self._equated(truth, into)
        into = (self.model.temporary(0, 1), True) if into is None else into
        if into is False or (type(into) is tuple and not into[1]):
            total = Sum(1).add_sum(total, -1) if relation == "<=" else total
            relation = {"=": "!=", "!=": "=", "<=": "<="}[relation]
        if type(into) is tuple:
            self.model.post("reified_linear", *total.compared_with_zero(relation), into[0])
        else:
            self.model.post("linear", *total.compared_with_zero(relation))
        return into

    def any_of(self, literals: list[Literal], into: Literal | None) -> Literal:
        open_ones = [*dict.fromkeys([each for each in literals if type(each) is tuple])]
        if True in literals or len(open_ones) < 2:
            return self._equated(True in literals or (open_ones[0] if open_ones else False), into)
        positives = [number for number, is_positive in open_ones if is_positive]
        negatives = [number for number, is_positive in open_ones if not is_positive]
        into = (self.model.temporary(0, 1), True) if into is None else into
        if into is True:
            self.model.post("clause", positives, negatives)
        elif type(into) is tuple and into[1]:
            self.model.post("reified_clause", positives, negatives, into[0])
        else:
            count = Sum()
            for literal in open_ones:
                count.add_literal(literal, 1)
            self.truth_of_sum(count, "<=", _negated(into))
        return into

    def compared(self, term: Term) -> int:
        """A variable for a term that is only compared with others, and so need be no integer."""
        term = deref(term)
        return self.variable_for(term) if is_operation(term) else self.model.compared(term)

    def differences(self, one: RawTerm, other: RawTerm) -> list[Literal]:
        """Literals of which one is true just where two terms differ."""
        one, other = deref(one), deref(other)
        if type(one) is Var or type(other) is Var:
            return [self.truth_of_sum(self._gap(one, other), "!=")]
        if type(one) is not type(other) or type(one) not in (tuple, list) or len(one) != len(other):
            return [not identical(one, other)]
        found = self.differences(one[-1], other[-1])
        for pair in zip(one[:-1], other[:-1], strict=True):
            found += self.differences(*pair)
        return found

    def _gap(self, one: Term, other: Term) -> Sum:
        return Sum().add(self.compared(one), 1).add(self.compared(other), -1)

    def _all_of(self, literals: list[Literal], into: Literal | None) -> Literal:
        negations = [_negated(literal) for literal in literals]
        return _negated(self.any_of(negations, None if into is None else _negated(into)))

    def _equated(self, literal: Literal, other: Literal | None) -> Literal:
        if other is None:
            return literal
        if type(literal) is tuple or type(other) is tuple:
            self.truth_of_sum(Sum().add_literal(literal, 1).add_literal(other, -1), "=", True)
        elif literal != other:
            raise Inconsistent
        return other

    def _boolean(self, term: Term) -> Literal:
        if type(term) is Var:
            self.model.declare(term, [(0, 1)])
            return self.model.number_of(term), True
        if type(term) is not int or term not in (0, 1):
            raise invalid(term, _ADVICE)
        return term == 1

    def _disjuncts(self, constraint: RawTerm, is_negated: bool) -> list[Literal]:
        """Literals whose disjunction is the constraint, or else its negation."""
        term: RawTerm = deref(constraint)
        form = _DISJUNCTIONS.get(term[0]) if type(term) is list and len(term) == 3 else None
        if not form or form[0] != is_negated:
            return [_negated_if(is_negated, self.truth_of(term))]
        disjuncts = self._disjuncts(term[1], form[1])
        disjuncts += self._disjuncts(term[2], form[2])
        return disjuncts

    def _post_equivalence(self, left: Term, right: Term, are_opposite: bool) -> None:
        """The truth of a variable needs no new one, so that side goes first."""
        first, second = (right, left) if type(deref(right)) is not list else (left, right)
        self.truth_of(second, _negated_if(are_opposite, self.truth_of(first)))

    def _truth_of_relation(
        self, name: str, left: Term, right: Term, into: Literal | None
    ) -> Literal:
        left, right, relation = deref(left), deref(right), _RELATIONS[name][2]
        if relation != "<=" and _is_untyped(left, right):
            return self.truth_of_sum(self._gap(left, right), relation, into)
        if relation != "<=" and (is_data(left) or is_data(right)):
            differences = self.differences(left, right)
            if relation == "!=":
                return self.any_of(differences, into)
            return self._all_of([_negated(each) for each in differences], into)
        outer, self.provisos = self.provisos, []
        total, relation = self._difference(name, left, right)
        provisos, self.provisos = self.provisos, outer
        if not provisos:
            return self.truth_of_sum(total, relation, into)
        return self._all_of([*provisos, self.truth_of_sum(total, relation)], into)

    def _difference(self, name: str, left: Term, right: Term) -> tuple[Sum, str]:
        sign, offset, relation = _RELATIONS[name]
        total = Sum(offset)
        self.add(total, left, sign)
        self.add(total, right, -sign)
        return total, relation

    def _post_relation(self, name: str, left: Term, right: Term) -> None:
        relation = _RELATIONS[name][2]
        if relation != "<=" and type(right) is list and type(left) is not list:
            left, right = right, left
        if relation == "=" and (is_data(left) or is_data(right)):
            self._post_same_data(left, right)
        elif relation == "=" and type(right) in (Var, int):
            self._post_definition(left, right)
        elif relation == "!=" and (_is_untyped(left, right) or is_data(left) or is_data(right)):
            self._truth_of_relation(name, left, right, into=True)
        elif relation == "!=" and _is_call(left, "abs") and _is_constant(right):
            self._post_other_distance(self.sum_of(left[1]), self.sum_of(right).constant)  # type: ignore[index]
        elif relation == "<=" and self.model.is_labelled and is_bounded_operation(left, right):
            self._post_bound(name, left, right)
        else:
            self.truth_of_sum(*self._difference(name, left, right), True)

    def _post_bound(self, name: str, operation: RawTerm, limit: RawTerm) -> None:
        """Some operations narrow their operands only when posted, so first bound the result."""
        sign, offset, _ = _RELATIONS[name]
        if sign < 0 and (pair := distance_between(operation)):
            self.model.post("far_apart", *map(self.variable_for, [*pair, limit + offset]))
            return
        bounded = Sum(offset - sign * limit)
        result = self.model.temporary()
        self.truth_of_sum(bounded.add(result, sign), "<=", True)
        self.truth_of_sum(self.applied(operation, result).add(result, -1), "=", True)

    def _post_same_data(self, left: Term, right: Term) -> None:
        """As in Picat, `#=` unifies what is no expression."""
        for one, other in (left, right), (right, left):
            if not is_data(one) and (type(one) is not Var or has_domain(one)):
                raise invalid(other)
        if not unify(left, right, self.model.trail):
            raise Inconsistent

    def _post_definition(self, expression: RawTerm, result: Term) -> None:
        """`Expression #= Result`, which needs no further variable for the expression's value."""
        model = self.model
        if type(expression) in (Var, int):
            if not unify(expression, result, model.trail):
                raise Inconsistent
            return
        if type(result) is int and _is_call(expression, "abs"):
            self._post_distance(self.sum_of(expression[1]), result)
            return
        is_plain = type(result) is Var and not field_of(result, MODEL)
        if is_plain or is_linear(expression):
            total = self.sum_of(expression)
        else:
            is_small = type(result) is Var or abs(result) < 1 << 60  # type: ignore[arg-type]
            total = self.applied(expression, self.variable_for(result) if is_small else None)
        result = deref(result)
        if type(result) is Var and not field_of(result, MODEL):
            self._define(result, total)
        else:
            self.add(total, result, -1)
            self.truth_of_sum(total, "=", True)

    def _define(self, variable: Var, total: Sum) -> None:
        """A variable with no domain takes the sum's, where the default one might be too narrow."""
        model = self.model
        if not total.coefficients:
            unify(variable, total.constant, model.trail)
        elif owner := model.owner(number := self.named(total)):
            unify(variable, owner, model.trail)
        else:
            model.name(variable, number)

    def _post_distance(self, difference: Sum, distance: int) -> None:
        if distance < 0:
            raise Inconsistent
        model, coefficients = self.model, difference.coefficients
        if not difference.constant and sorted(coefficients.values()) == [-1, 1]:
            model.post("distance", *coefficients, model.constant(distance))
        elif coefficients:
            model.post("absolute", self.named(difference), model.constant(distance))
        elif abs(difference.constant) != distance:
            raise Inconsistent

    def _post_other_distance(self, difference: Sum, distance: int) -> None:
        for excluded in {distance, -distance} if distance >= 0 else ():
            self.truth_of_sum(Sum(-excluded).add_sum(difference, 1), "!=", True)

    def _post_membership(self, name: str, collection: Term, values: Term) -> None:
        # Picat makes an array's variables from the last, and `degree` breaks ties by their age.
        items = leaves(collection, arrays_backwards=True)
        domain = domain_from(values, name) if items else []
        if items and not domain and name == "::":
            raise not_a_domain(NIL, name)
        for item in items:
            item = deref(item)  # it may occur twice
            if type(item) is int:
                if contains(domain, item) != (name == "::"):
                    raise Inconsistent
            elif type(item) is not Var:
                note = "Only variables and integers, alone or in lists or arrays, have domains."
                raise error(["invalid_argument", item], name, note)
            elif name == "::":
                self.model.declare(item, domain)
            else:
                self.model.exclude(self.model.number_of(item), domain)

    def _truth_of_membership(self, item: Term, domain: Domain) -> Literal:
        if type(item) is int or not domain:
            return type(item) is int and contains(domain, item)
        truth = self.model.temporary(0, 1)
        self.model.post("reified_domain", self.variable_for(item), domain, truth)
        return truth, True


def _negated(literal: Literal) -> Literal:
    return (literal[0], not literal[1]) if type(literal) is tuple else not literal


def _negated_if(is_negated: bool, literal: Literal) -> Literal:
    return _negated(literal) if is_negated else literal


def _is_call(term: Term, name: str) -> bool:
    return type(term) is list and len(term) == 2 and term[0] == name


def _is_constant(expression: RawTerm) -> bool:
    term = deref(expression)
    return all(map(_is_constant, term[1:])) if type(term) is list else type(term) is int


def _is_untyped(left: Term, right: Term) -> bool:
    """Whether both are simple, and one is a variable that may yet be any term, or an atom."""
    if type(left) not in (Var, int, str) or type(right) not in (Var, int, str):
        return False
    return any(type(t) is str or (type(t) is Var and not has_domain(t)) for t in (left, right))
