"""What a domain and a problem hold, once they are read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

Atom = tuple[str, ...]  # a name and its arguments, of which those that start with ? are variables
Type = tuple[str, ...]  # the alternatives of an `either`, or just one
Variables = dict[str, Type]
Binding = dict[str, str]


# Formulas are in negation normal form: `not` stands only before an atom. Equality is the atom `=`.
class Literal(NamedTuple):
    atom: Atom
    is_positive: bool


class Junction(NamedTuple):
    is_and: bool
    parts: list[Formula]


class Quantified(NamedTuple):
    is_forall: bool
    variables: Variables
    body: Formula


Formula = Literal | Junction | Quantified
TRUE = Junction(True, [])


class Effect(NamedTuple):
    """What happens for each binding of the variables under which the condition holds."""

    variables: Variables
    condition: Formula
    adds: list[Atom]
    deletes: list[Atom]
    costs: list[Atom | float]


class Action(NamedTuple):
    name: str
    parameters: Variables
    precondition: Formula
    effects: list[Effect]


class Domain:
    def __init__(self, file: str, name: str) -> None:
        self.file, self.name = file, name
        self.parents: dict[str, list[str]] = {"object": []}
        self.constants: dict[str, Type] = {}
        self.predicates: dict[str, list[tuple[str, Type]]] = {}  # each argument's name and type
        self.functions: dict[str, list[tuple[str, Type]]] = {"total-cost": []}
        self.actions: list[Action] = []
        # The names in actions that are not constants, and their places. A problem must have them.
        self.presumed_objects: dict[str, str] = {}

    def ancestry(self, types: Type) -> list[str]:
        """The types, and all that they inherit from."""
        found = list(dict.fromkeys([*types, "object"]))
        for each in found:
            found += [parent for parent in self.parents[each] if parent not in found]
        return found

    @cached_property
    def changing(self) -> list[str]:
        """The predicates that some action adds or deletes."""
        effects = [effect for action in self.actions for effect in action.effects]
        changed = {atom[0] for effect in effects for atom in effect.adds + effect.deletes}
        return [name for name in self.predicates if name in changed]


class Problem:
    def __init__(self, file: str, domain: Domain) -> None:
        self.file, self.domain = file, domain
        self.objects = dict(domain.constants)
        self.facts: dict[Atom, None] = {}  # a set, in the order of the file
        self.values: dict[Atom, float] = {}
        self.goal: Formula = TRUE
        self.has_metric = False
        self.warnings: list[str] = []
        self._members: dict[Type, dict[str, None]] = {}

    def members(self, types: Type) -> dict[str, None]:
        """The objects of a type, in the order of their declarations."""
        if types not in self._members:
            self._members[types] = {
                name: None
                for name, declared in self.objects.items()
                if not set(types).isdisjoint(self.domain.ancestry(declared))
            }
        return self._members[types]

    def bindings(self, variables: Variables, outer: Binding) -> Iterator[Binding]:
        for values in product(*map(self.members, variables.values())):
            yield outer | dict(zip(variables, values, strict=True))


def bound(atom: Atom, binding: Binding) -> Atom:
    return tuple(map(binding.get, atom, atom))


def conjuncts(formula: Formula) -> list[Formula]:
    if isinstance(formula, Junction) and formula.is_and:
        return [each for part in formula.parts for each in conjuncts(part)]
    return [formula]


def negated(formula: Formula) -> Formula:
    if isinstance(formula, Literal):
        return Literal(formula.atom, not formula.is_positive)
    if isinstance(formula, Junction):
        return Junction(not formula.is_and, [negated(part) for part in formula.parts])
    return Quantified(not formula.is_forall, formula.variables, negated(formula.body))


def free_variables(formula: Formula) -> set[str]:
    if isinstance(formula, Literal):
        return {name for name in formula.atom if name.startswith("?")}
    if isinstance(formula, Junction):
        return {name for part in formula.parts for name in free_variables(part)}
    return free_variables(formula.body) - set(formula.variables)


def atom_text(atom: Atom) -> str:
    return f"({' '.join(atom)})"


def type_text(types: Type) -> str:
    return types[0] if len(types) == 1 else atom_text(("either", *types))


def formula_text(formula: Formula, binding: Binding) -> str:
    if isinstance(formula, Literal):
        text = atom_text(bound(formula.atom, binding))
        return text if formula.is_positive else f"(not {text})"
    if isinstance(formula, Junction):
        parts = [formula_text(part, binding) for part in formula.parts]
        return atom_text(("and" if formula.is_and else "or", *parts))
    declared = tuple(f"{name} - {type_text(types)}" for name, types in formula.variables.items())
    keyword = "forall" if formula.is_forall else "exists"
    return atom_text((keyword, atom_text(declared), formula_text(formula.body, binding)))
