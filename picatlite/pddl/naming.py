"""The Picat names of a domain's predicates, functions, types and variables."""

from __future__ import annotations

import re
from collections.abc import Callable, Container

from picatlite.pddl.definitions import Domain, Type

# Picat reserves no word, but these read as syntax or as operators unless they are quoted.
_KEYWORDS = frozenset(
    """and break catch cond div do else elseif end fail false foreach if import in include index is
    mod module not notin once or private rem repeat table then throw true until while xor""".split()  # noqa: SIM905
)
# What the printed model itself defines, and the variables that each of its rules has.
_MODEL_NAMES = ("main", "final", "action", "sequence", "load_fixed_facts", "metric", "unit_costs")
RULE_VARIABLES = ("Next", "Action", "Cost", "Facts", "Problem")


def quoted(name: str) -> str:
    if re.fullmatch(r"[a-z]\w*", name, re.ASCII) and name not in _KEYWORDS:
        return name
    return "'" + re.sub(r"(['\\])", r"\\\1", name) + "'"


def capitalised(name: str) -> str:
    joined = "".join(word.capitalize() for word in re.findall("[a-z0-9]+", name, re.IGNORECASE))
    return joined if joined[:1].isalpha() else f"X{joined}"


def unused(name: str, taken: Container[str]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}{'_' * name[-1].isdigit()}{number}"
    return candidate


class Names:
    """`is_taken` tells whether the library has a predicate of some name and arity."""

    def __init__(self, domain: Domain, is_taken: Callable[[str, int], bool]) -> None:
        self.domain, self._is_taken = domain, is_taken
        # The variable for each part of the state.
        self.parts: dict[str, str] = {}
        for name in domain.changing:
            self.parts[name] = unused(capitalised(name), [*RULE_VARIABLES, *self.parts.values()])
        # The fixed facts that the rules have asked for: by their source, the name and the arity.
        self.relations: dict[str, tuple[str, int]] = {}
        self.held_types = _held_types(domain)

    def of_predicate(self, name: str) -> str:
        return self._relation(f"predicate({quoted(name)})", name, len(self.domain.predicates[name]))

    def of_function(self, name: str) -> str:
        arity = len(self.domain.functions[name]) + 1
        return self._relation(f"function({quoted(name)})", name, arity)

    def of_type(self, types: Type) -> str:
        listed = ", ".join(map(quoted, types))
        source = f"type(either({listed}))" if types[1:] else f"type({listed})"
        return self._relation(source, "_or_".join(types), 1)

    def _relation(self, source: str, wanted: str, arity: int) -> str:
        if source not in self.relations:
            name = re.sub(r"\W", "_", wanted)
            is_free = name[0].isalpha() and name not in _KEYWORDS and name not in _MODEL_NAMES
            if not is_free or self._is_taken(name, arity):
                name = f"fixed_{name}"
            taken = [other for other, count in self.relations.values() if count == arity]
            self.relations[source] = unused(name, taken), arity
        return self.relations[source][0]


def _held_types(domain: Domain) -> dict[str, list[set[str]]]:
    """The types that each argument of a predicate may have: those declared, and those added."""
    held = {name: [set(types) for _, types in each] for name, each in domain.predicates.items()}
    for action in domain.actions:
        for effect in action.effects:
            known = domain.constants | action.parameters | effect.variables
            for name, *arguments in effect.adds:
                for types, argument in zip(held[name], arguments, strict=True):
                    types.update(known.get(argument, ("object",)))
    return held
