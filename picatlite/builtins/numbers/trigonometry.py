"""Circular and hyperbolic functions."""

from __future__ import annotations

import math

from picatlite.builtins.registry import FLOAT, function
from picatlite.engine.arithmetic import number
from picatlite.engine.errors import error
from picatlite.engine.numeric import apply_real, to_real
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def _real(term: Term, name: str, arity: int = 1) -> float:
    return term if type(term) is float else to_real(number(term, name, arity))


def _apply(function: Callable[[float], float], term: Term) -> float:
    """Call the `math` function that has the same name as the built-in."""
    if type(term) is float or type(term) is int:
        try:
            return function(term)
        except (OverflowError, ValueError):
            pass  # `apply_real` gives Picat's result or error
    return apply_real(function, number(term, function.__name__, 1), function.__name__)


def _real_unless(is_undefined: Callable[[float], bool], term: Term, name: str) -> float:
    """The argument of a function that is not defined for every real."""
    real = term if type(term) is float else to_real(number(term, name, 1))
    if is_undefined(real):
        raise error(["domain_error", term], name, f"{name}/1 has no value there.")
    return real


def _is_multiple(radians: float, period: float) -> bool:
    periods = radians / period
    return periods.is_integer() and abs(periods) < 1e6  # rounding makes every huge real whole


def _is_whole_turns(radians: float) -> bool:
    return _is_multiple(radians, math.tau)


def _is_right_angle(radians: float) -> bool:
    return _is_multiple(radians - math.pi / 2, math.pi)


def _sinh(x: float) -> float:
    return math.copysign(apply_real(math.sinh, abs(x), "sinh"), x)


@function("to_radians(Degrees) = Radians", FLOAT, module="math")
def to_radians(degrees: Term) -> float:
    """An angle in degrees, as radians."""
    return _real(degrees, "to_radians") / 180 * math.pi


@function("to_degrees(Radians) = Degrees", FLOAT, module="math")
def to_degrees(radians: Term) -> float:
    """An angle in radians, as degrees."""
    return _real(radians, "to_degrees") / math.pi * 180


@function("sin(Radians) = Ratio", FLOAT, module="math")
def sin(radians: Term) -> float:
    """The sine of an angle."""
    return _apply(math.sin, radians)


@function("cos(Radians) = Ratio", FLOAT, module="math")
def cos(radians: Term) -> float:
    """The cosine of an angle."""
    return _apply(math.cos, radians)


@function("tan(Radians) = Ratio", FLOAT, module="math")
def tan(radians: Term) -> float:
    """The tangent of an angle."""
    return _apply(math.tan, radians)


@function("sec(Radians) = Ratio", FLOAT, module="math")
def sec(radians: Term) -> float:
    """One over the cosine of an angle, which must not be a right angle."""
    return 1 / cos(_real_unless(_is_right_angle, radians, "sec"))


@function("csc(Radians) = Ratio", FLOAT, module="math")
def csc(radians: Term) -> float:
    """One over the sine of an angle, which must not be a whole number of turns."""
    return 1 / sin(_real_unless(_is_whole_turns, radians, "csc"))


@function("cot(Radians) = Ratio", FLOAT, module="math")
def cot(radians: Term) -> float:
    """One over the tangent of an angle, which must not be a whole number of turns."""
    real = _real_unless(_is_whole_turns, radians, "cot")
    return 0.0 if _is_right_angle(real) else 1 / tan(real)


@function("asin(X) = Radians", FLOAT, module="math")
def asin(x: Term) -> float:
    """The angle from -pi/2 to pi/2 whose sine is X."""
    return _apply(math.asin, x)


@function("acos(X) = Radians", FLOAT, module="math")
def acos(x: Term) -> float:
    """The angle from 0 to pi whose cosine is X."""
    return _apply(math.acos, x)


@function("atan(X) = Radians", FLOAT, module="math")
def atan(x: Term) -> float:
    """The angle from -pi/2 to pi/2 whose tangent is X."""
    return _apply(math.atan, x)


@function("atan2(Y, X) = Radians", FLOAT, module="math")
def atan2(y: Term, x: Term) -> float:
    """The angle from -pi to pi between the first axis and the point (X, Y)."""
    return math.atan2(_real(y, "atan2", 2), _real(x, "atan2", 2))


@function("asec(X) = Radians", FLOAT, module="math")
def asec(x: Term) -> float:
    """The angle from 0 to pi whose secant is X."""
    return math.acos(1 / _real_unless(lambda real: abs(real) < 1, x, "asec"))


@function("acsc(X) = Radians", FLOAT, module="math")
def acsc(x: Term) -> float:
    """The angle from -pi/2 to pi/2 whose cosecant is X."""
    return math.asin(1 / _real_unless(lambda real: abs(real) < 1, x, "acsc"))


@function("acot(X) = Radians", FLOAT, module="math")
def acot(x: Term) -> float:
    """The angle from -pi/2 to pi/2 whose cotangent is X."""
    real = _real(x, "acot")
    return math.atan(1 / real) if real else math.pi / 2


@function("sinh(X) = Value", FLOAT, module="math")
def sinh(x: Term) -> float:
    """The hyperbolic sine of X."""
    return _sinh(_real(x, "sinh"))


@function("cosh(X) = Value", FLOAT, module="math")
def cosh(x: Term) -> float:
    """The hyperbolic cosine of X."""
    return apply_real(math.cosh, _real(x, "cosh"), "cosh")


@function("tanh(X) = Value", FLOAT, module="math")
def tanh(x: Term) -> float:
    """The hyperbolic tangent of X."""
    return math.tanh(_real(x, "tanh"))


@function("sech(X) = Value", FLOAT, module="math")
def sech(x: Term) -> float:
    """One over the hyperbolic cosine of X."""
    return 1 / apply_real(math.cosh, _real(x, "sech"), "sech")


@function("csch(X) = Value", FLOAT, module="math")
def csch(x: Term) -> float:
    """One over the hyperbolic sine of X, which must not be zero."""
    return 1 / _sinh(_real_unless(lambda real: real == 0, x, "csch"))


@function("coth(X) = Value", FLOAT, module="math")
def coth(x: Term) -> float:
    """One over the hyperbolic tangent of X, which must not be zero."""
    return 1 / math.tanh(_real_unless(lambda real: real == 0, x, "coth"))


@function("asinh(X) = Value", FLOAT, module="math")
def asinh(x: Term) -> float:
    """The inverse of `sinh`."""
    return math.asinh(_real(x, "asinh"))


@function("acosh(X) = Value", FLOAT, module="math")
def acosh(x: Term) -> float:
    """The inverse of `cosh`, for X of at least 1."""
    return math.acosh(_real_unless(lambda real: real < 1, x, "acosh"))


@function("atanh(X) = Value", FLOAT, module="math")
def atanh(x: Term) -> float:
    """The inverse of `tanh`, for X strictly between -1 and 1."""
    return math.atanh(_real_unless(lambda real: abs(real) >= 1, x, "atanh"))


@function("asech(X) = Value", FLOAT, module="math")
def asech(x: Term) -> float:
    """The inverse of `sech`, for positive X of at most 1."""
    return math.acosh(1 / _real_unless(lambda real: real <= 0 or real > 1, x, "asech"))


@function("acsch(X) = Value", FLOAT, module="math")
def acsch(x: Term) -> float:
    """The inverse of `csch`, for X other than zero."""
    return math.asinh(1 / _real_unless(lambda real: real == 0, x, "acsch"))


@function("acoth(X) = Value", FLOAT, module="math")
def acoth(x: Term) -> float:
    """The inverse of `coth`, for X below -1 or above 1."""
    return math.atanh(1 / _real_unless(lambda real: abs(real) <= 1, x, "acoth"))
