"""Picat terms as Python values, and a source of variables with small random domains.

A list is a list, a tuple is an array, and a string is an atom.
"""

from dataclasses import dataclass
from itertools import product
from math import prod

MOST_ASSIGNMENTS = 300


@dataclass(frozen=True)
class Variable:
    name: str
    domain: tuple


class Structure:
    def __init__(self, name, *args):
        self.name, self.args = name, args


def written(term):
    match term:
        case Variable():
            return term.name
        case list():
            return f"[{', '.join(map(written, term))}]"
        case tuple():
            return f"{{{', '.join(map(written, term))}}}"
        case Structure(name=name, args=args) if name.isidentifier() and name not in _INFIX_WORDS:
            return f"{name}({', '.join(map(written, args))})"
        case Structure(name=name, args=[operand]):
            return f"({name} ({written(operand)}))"
        case Structure(name=name, args=[left, right]):
            return f"({_operand(left)} {name} {_operand(right)})"
        case str() if not term.isidentifier():
            return f"'{term}'"
    return str(term)


_INFIX_WORDS = ("div", "mod", "notin")


def _operand(term):
    return f"({term})" if isinstance(term, int) and term < 0 else written(term)


def substituted(term, values):
    """The term with each variable's value in its place."""
    match term:
        case Variable():
            return values[term.name]
        case list() | tuple():
            return type(term)(substituted(each, values) for each in term)
        case Structure():
            return Structure(term.name, *substituted(term.args, values))
    return term


class Scope:
    """The variables of one model. They have few enough assignments to try them all."""

    def __init__(self, random):
        self.random = random
        self.variables = []

    def integer(self, low=-3, high=4):
        """A new variable, an earlier one or a constant, with values from `low` to `high`."""
        random = self.random
        room = MOST_ASSIGNMENTS // prod(len(each.domain) for each in self.variables)
        most = min(room, high - low + 1, 5)
        if most >= 2 and random.random() < 0.8:
            size = max(random.randint(2, most), random.randint(2, most))
            domain = tuple(sorted(random.sample(range(low, high + 1), size)))
            self.variables.append(Variable(f"X{len(self.variables)}", domain))
            return self.variables[-1]
        earlier = [x for x in self.variables if low <= x.domain[0] and x.domain[-1] <= high]
        if earlier and random.random() < 0.6:
            return random.choice(earlier)
        return random.randint(low, high)

    def boolean(self):
        return self.integer(0, 1)

    def integers(self, low=-3, high=4, length=None):
        length = self.length() if length is None else length
        return self.sequence(self.integer(low, high) for _ in range(length))

    def constants(self, low, high, length):
        return self.sequence(self.random.randint(low, high) for _ in range(length))

    def sequence(self, items):
        return self.random.choice([list, list, tuple])(items)

    def length(self, least=0):
        return max(least, self.random.choice([0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5]))

    def assignments(self):
        """Each way to give the variables values, in the order of the default labelling."""
        names = [each.name for each in self.variables]
        for values in product(*(each.domain for each in self.variables)):
            yield dict(zip(names, values, strict=True))
