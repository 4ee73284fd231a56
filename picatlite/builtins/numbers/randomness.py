"""Random numbers, in the sequence of the GNU C library's `rand`, which Picat uses on Linux."""

from __future__ import annotations

import os

from picatlite.builtins.registry import FLOAT, INT, STATE, function
from picatlite.engine.arithmetic import number
from picatlite.engine.errors import error, expected
from picatlite.engine.machine import Machine
from picatlite.engine.numeric import to_real, to_whole
from picatlite.engine.terms import Term

_RAND_MAX = (1 << 31) - 1
_WORD = (1 << 32) - 1
_LONG_LAG, _SHORT_LAG = 31, 3
_WARM_UP = 310


class Generator:
    """A lagged Fibonacci generator: each word is the sum of the 3rd and the 31st before it."""

    def __init__(self, _machine: Machine) -> None:
        self.words: list[int] = []
        self.seed(1)

    def seed(self, seed: int) -> None:
        word = seed & _WORD or 1
        words = [word]
        if word > _RAND_MAX:
            word -= _WORD + 1
        while len(words) < _LONG_LAG:
            word = word * 16807 % _RAND_MAX
            words.append(word)
        words = words[_SHORT_LAG:] + words[:_SHORT_LAG]
        for oldest in range(_WARM_UP):
            words.append((words[-_SHORT_LAG] + words[oldest]) & _WORD)
        self.words = words[_WARM_UP:]

    def draw(self) -> int:
        words = self.words
        word = (words[-_SHORT_LAG] + words.pop(0)) & _WORD
        words.append(word)
        return word >> 1


@function("rand_max() = Limit", INT, module="math")
def rand_max() -> int:
    """The greatest integer that `random()` gives."""
    return _RAND_MAX


@function("random() = Integer", INT, effect=STATE, module="math", state=Generator)
def random(generator: Generator) -> int:
    """The next integer from 0 to `rand_max()`, of a sequence that starts the same in every run."""
    return generator.draw()


@function("random(Seed) = Integer", INT, effect=STATE, module="math")
def random_from_seed(machine: Machine, seed: Term) -> int:
    """Restarts the random sequence from a seed, and gives its first integer."""
    generator = machine.part(Generator)
    generator.seed(to_whole(int, number(seed, "random", 1), "random"))
    return generator.draw()


@function("random2() = Integer", INT, effect=STATE, module="math")
def random_from_system(machine: Machine) -> int:
    """As `random(Seed)`, with a seed that differs from run to run."""
    return random_from_seed(machine, int.from_bytes(os.urandom(4)))


@function("random(Low, High) = Integer", INT, effect=STATE, module="math", state=Generator)
def random_between(generator: Generator, low: Term, high: Term) -> int:
    """A random integer from Low to High, and at most `rand_max()` above Low."""
    if type(low) is not int or type(high) is not int:
        raise expected("integer", high if type(low) is int else low, "random")
    if low > high:
        raise error(["empty_range", low, high], "random")
    return low + generator.draw() % (high - low + 1)


@function("frand() = Real", FLOAT, effect=STATE, module="math")
def random_real(machine: Machine) -> float:
    """A random real from 0 to 1."""
    return machine.part(Generator).draw() / _RAND_MAX


@function("frand(Low, High) = Real", FLOAT, effect=STATE, module="math")
def random_real_between(machine: Machine, low: Term, high: Term) -> float:
    """A random real from Low to High."""
    if type(low) is not int and type(low) is not float:
        raise expected("number", low, "frand")
    if type(high) is not int and type(high) is not float:
        raise expected("number", high, "frand")
    if low > high:
        raise error(["empty_range", low, high], "frand")
    return to_real(low) + random_real(machine) * (to_real(high) - to_real(low))
