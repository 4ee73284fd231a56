"""Prime numbers."""

from __future__ import annotations

from itertools import compress
from math import gcd, isqrt, prod

from picatlite.builtins.registry import GROUND, function, predicate
from picatlite.engine.arithmetic import integer
from picatlite.engine.errors import error
from picatlite.engine.numeric import check_size
from picatlite.engine.terms import NIL, Term, make_list


def _sieve(limit: int) -> bytearray:
    """Whether each number up to a limit of 1 or more is prime."""
    flags = bytearray(b"\0\0") + bytearray(b"\1") * (limit - 1)
    for factor in range(2, isqrt(limit) + 1):
        if flags[factor]:
            flags[factor * factor :: factor] = bytes(limit // factor - factor + 1)
    return flags


_SIEVED = 1 << 16
_IS_PRIME = _sieve(_SIEVED)
_SMALL_PRIMES = list(compress(range(256), _IS_PRIME))
_SMALL_PRODUCT = prod(_SMALL_PRIMES)
# No composite below each bound passes Miller and Rabin's test for all of its witnesses.
_WITNESSES = (
    (9_080_191, [31, 73]),
    (4_759_123_141, [2, 7, 61]),
    (3_474_749_660_383, _SMALL_PRIMES[:6]),
    (3_317_044_064_679_887_385_961_981, _SMALL_PRIMES[:13]),
)


@predicate("prime(N)", module="math")
def is_prime(n: Term) -> bool:
    """N is a prime; above 10**24, a strong probable prime to every prime base below 256."""
    if type(n) is not int:
        n = integer(n, "prime", 1)
    if n <= _SIEVED:
        return n > 1 and _IS_PRIME[n] == 1
    if not n & 1 or gcd(n, _SMALL_PRODUCT) > 1:
        return False
    for bound, witnesses in _WITNESSES:
        if n < bound:
            return _is_strong_probable_prime(n, witnesses)
    return _is_strong_probable_prime(n, _SMALL_PRIMES)


def _is_strong_probable_prime(n: int, witnesses: list[int]) -> bool:
    last = n - 1
    twos = (last & -last).bit_length() - 1
    for witness in witnesses:
        residue = pow(witness, last >> twos, n)
        if residue == 1:
            continue
        for _ in range(twos):
            if residue == last:
                break
            residue = residue * residue % n
        else:
            return False
    return True


@function("primes(Limit) = Primes", GROUND, module="math")
def primes(limit: Term) -> Term:
    """The list of the primes up to Limit, in rising order."""
    if type(limit) is not int or limit < 0:
        note = "primes/1 needs an integer that is not negative."
        raise error(["nonnegative_integer_expected", limit], "new_array", note)
    if limit < 2:
        return NIL
    check_size(limit, "primes")
    return make_list([2, *compress(range(3, limit + 1, 2), _sieve(limit)[3::2])])
