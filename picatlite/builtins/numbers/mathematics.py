"""Constants, rounding, powers, logarithms and divisors."""

from __future__ import annotations

import math

from picatlite.builtins.registry import FLOAT, GROUND, INT, NUMBER, function, predicate
from picatlite.engine import numeric
from picatlite.engine.arithmetic import integer, number, rounded
from picatlite.engine.errors import error, expected, indicator, unresolved
from picatlite.engine.terms import Number, Term, Var


@function("pi() = Pi", FLOAT, module="math")
def pi() -> float:
    """The ratio of a circle's circumference to its diameter."""
    return math.pi


@function("e() = E", FLOAT, module="math")
def e() -> float:
    """The base of natural logarithms."""
    return math.e


@function("abs(X) = Magnitude", NUMBER, module="math")
def magnitude(x: Term) -> Number:
    """X without its sign."""
    return abs(x if type(x) is int else number(x, "abs", 1))


@function("sign(X) = Sign", INT, module="math")
def sign(x: Term) -> int:
    """The integer -1, 0 or 1, as X is negative, zero or positive."""
    return numeric.sign(x if type(x) is int else number(x, "sign", 1))


@function("ceiling(X) = Integer", INT, module="math")
def ceiling(x: Term) -> int:
    """The least integer that is not below X."""
    return rounded(math.ceil, x, "ceiling")


@function("floor(X) = Integer", INT, module="math")
def floor(x: Term) -> int:
    """The greatest integer that is not above X."""
    return rounded(math.floor, x, "floor")


@function("round(X) = Integer", INT, module="math")
def nearest(x: Term) -> int:
    """The integer nearest to X, with a half going away from zero."""
    return rounded(numeric.round_half_away, x, "round")


@function("truncate(X) = Integer", INT, module="math")
def truncate(x: Term) -> int:
    """The integer left when the fraction of X is dropped."""
    return rounded(int, x, "truncate")


@function("modf(X) = Parts", GROUND, module="math")
def modf(x: Term) -> Term:
    """The pair `(Whole, Fraction)` of reals that add up to X, both with its sign."""
    fraction, whole = math.modf(numeric.to_real(number(x, "modf", 1)))
    return [",", whole, fraction]


@function("pow(X, Y) = Power", NUMBER, module="math")
def power(x: Term, y: Term) -> Number:
    """The same as `X ** Y`."""
    return numeric.power(number(x, "pow"), number(y, "pow"), "pow")


@function("pow_mod(X, Y, Modulus) = Remainder", INT, module="math")
def pow_mod(x: Term, y: Term, modulus: Term) -> int:
    """`X ** Y rem Modulus` for integers, found without computing the whole power."""
    if type(x) is not int or type(y) is not int or type(modulus) is not int:
        culprit = next(operand for operand in (x, y, modulus) if type(operand) is not int)
        raise expected("integer", culprit, "pow")
    if y < 0:
        raise expected("nonnegative_integer", y, "pow")
    if y == 0:
        return 1
    if modulus == 0:
        cause: Term = ["type_args", "divide_by_zero", 1, x, 0, Var()]
        raise error(cause, indicator("c_MUL_MOD_cccf", 4), "The modulus of pow_mod/3 is zero.")
    rest = pow(abs(x), y, abs(modulus))
    return -rest if x < 0 and y % 2 else rest


@function("sqrt(X) = Root", FLOAT, module="math")
def sqrt(x: Term) -> float:
    """The square root of X, which must not be negative."""
    if (type(x) is int or type(x) is float) and 0 <= x < 1e308:
        return math.sqrt(x)
    return numeric.apply_real(math.sqrt, number(x, "sqrt", 1), "sqrt")


@function("exp(X) = Power", FLOAT, module="math")
def exp(x: Term) -> float:
    """The constant e to the power X."""
    return numeric.apply_real(math.exp, number(x, "exp", 1), "exp")


@function("log(X) = Logarithm", FLOAT, module="math")
def log(x: Term) -> float:
    """The natural logarithm of the positive number X."""
    return numeric.apply_real(math.log, number(x, "log", 1), "log")


@function("log(Base, X) = Logarithm", FLOAT, module="math")
def log_to_base(base: Term, x: Term) -> float:
    """The logarithm of X to a base, both positive."""
    return numeric.logarithm(number(base, "log"), number(x, "log"), "log")


@function("log2(X) = Logarithm", FLOAT, module="math")
def log2(x: Term) -> float:
    """The logarithm of the positive number X to base 2."""
    return numeric.logarithm(2, number(x, "log2", 1), "log2")


@function("log10(X) = Logarithm", FLOAT, module="math")
def log10(x: Term) -> float:
    """The logarithm of the positive number X to base 10."""
    return numeric.logarithm(10, number(x, "log10", 1), "log10")


@function("gcd(X, Y) = Divisor", INT, module="math")
def gcd(x: Term, y: Term) -> int:
    """The greatest integer that divides both X and Y, or 0 if both are 0."""
    if type(x) is int and type(y) is int:
        return math.gcd(x, y)
    return math.gcd(integer(x, "gcd"), integer(y, "gcd"))


@function("factorial(N) = Product", INT, module="math")
def factorial(n: Term) -> int:
    """The product of the integers from 1 to N, which must not be negative."""
    if type(n) is not int or n < 0:
        raise unresolved(["factorial", n])
    numeric.check_size(n * n.bit_length(), "factorial")
    return math.factorial(n)


@predicate("even(N)", module="math")
def even(n: Term) -> bool:
    """The integer N is a multiple of two."""
    return (n if type(n) is int else integer(n, "even", 1)) & 1 == 0


@predicate("odd(N)", module="math")
def odd(n: Term) -> bool:
    """The integer N is not a multiple of two."""
    return (n if type(n) is int else integer(n, "odd", 1)) & 1 == 1
