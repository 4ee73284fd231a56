"""The arithmetic operators and the comparisons of numbers."""

from __future__ import annotations

from picatlite.builtins.registry import BINDS, FLOAT, INT, NUMBER, PART, function, predicate
from picatlite.engine import numeric
from picatlite.engine.arithmetic import integer, number
from picatlite.engine.terms import Number, Term, Var
from picatlite.engine.terms.trail import Trail


def _operands(x: Term, y: Term, operator: str) -> tuple[Number, Number]:
    return numeric.alike(number(x, operator), number(y, operator))


@function("+(X, Y) = Sum", NUMBER)
def add(x: Term, y: Term) -> Number:
    """The sum of X and Y."""
    if type(x) is not int or type(y) is not int:
        x, y = _operands(x, y, "+")
    return x + y


@function("-(X, Y) = Difference", NUMBER)
def subtract(x: Term, y: Term) -> Number:
    """X less Y."""
    if type(x) is not int or type(y) is not int:
        x, y = _operands(x, y, "-")
    return x - y


@function("*(X, Y) = Product", NUMBER)
def multiply(x: Term, y: Term) -> Number:
    """The product of X and Y."""
    if type(x) is not int or type(y) is not int:
        x, y = _operands(x, y, "*")
    return x * y


@function("/(X, Y) = Quotient", FLOAT)
def divide(x: Term, y: Term) -> float:
    """X divided by Y, which is a real even when both are integers."""
    if type(x) is not int and type(x) is not float:
        x = number(x, "/")
    if type(y) is not int and type(y) is not float:
        y = number(y, "/")
    try:
        return x / y
    except ArithmeticError:
        return numeric.divide(x, y, "/")


@function("**(X, Y) = Power", NUMBER)
def power(x: Term, y: Term) -> Number:
    """X to the power Y: an integer if both are integers and Y is not negative, else a real."""
    if type(x) is int and type(y) is int and 0 <= y <= 64:
        return x**y  # type: ignore[no-any-return]
    return numeric.power(number(x, "**"), number(y, "**"), "**")


@function("//(X, Y) = Quotient", INT)
def divide_toward_zero(x: Term, y: Term) -> int:
    """The quotient of two integers, rounded toward zero."""
    if type(x) is int and type(y) is int and x >= 0 and y > 0:
        return x // y
    return numeric.divide_toward_zero(integer(x, "//"), integer(y, "//"), "//")


@function("/>(X, Y) = Quotient", INT)
def divide_up(x: Term, y: Term) -> int:
    """The quotient of two integers, rounded up."""
    if type(x) is int and type(y) is int and y:
        return -(-x // y)
    return numeric.divide_up(integer(x, "/>"), integer(y, "/>"), "/>")


@function("/<(X, Y) = Quotient", INT)
def divide_down(x: Term, y: Term) -> int:
    """The quotient of two integers, rounded down."""
    if type(x) is int and type(y) is int and y:
        return x // y
    return numeric.divide_down(integer(x, "/<"), integer(y, "/<"), "/<")


@function("div(X, Y) = Quotient", INT)
def div(x: Term, y: Term) -> int:
    """The quotient of two integers, rounded down, which pairs with `mod`."""
    if type(x) is int and type(y) is int and y:
        return x // y
    return numeric.divide_down(integer(x, "div"), integer(y, "div"), "div")


@function("mod(X, Y) = Remainder", INT)
def modulo(x: Term, y: Term) -> int:
    """What `div` leaves over, which has the sign of Y."""
    if type(x) is int and type(y) is int and y:
        return x % y
    return numeric.modulo(integer(x, "mod"), integer(y, "mod"), "mod")


@function("rem(X, Y) = Remainder", INT)
def remainder(x: Term, y: Term) -> int:
    """What `//` leaves over, which has the sign of X."""
    if type(x) is int and type(y) is int and x >= 0 and y > 0:
        return x % y
    return numeric.remainder(integer(x, "rem"), integer(y, "rem"), "rem")


@function("<<(X, Y) = Shifted", INT)
def shift_left(x: Term, y: Term) -> int:
    """The integer X moved Y bits to the left, or to the right if Y is negative."""
    if type(x) is int and type(y) is int and 0 <= y <= 4096:
        return x << y
    return numeric.shift_left(integer(x, "<<"), integer(y, "<<"), "<<")


@function(">>(X, Y) = Shifted", INT)
def shift_right(x: Term, y: Term) -> int:
    """The integer X moved Y bits to the right, or to the left if Y is negative."""
    if type(x) is int and type(y) is int and y >= 0:
        return x >> y
    return numeric.shift_left(integer(x, ">>"), -integer(y, ">>"), ">>")


@function(r"/\(X, Y) = Bits", INT)
def bitwise_and(x: Term, y: Term) -> int:
    """The bits that are set in both of two integers."""
    if type(x) is int and type(y) is int:
        return x & y
    return integer(x, "/\\") & integer(y, "/\\")


@function(r"\/(X, Y) = Bits", INT)
def bitwise_or(x: Term, y: Term) -> int:
    """The bits that are set in either of two integers."""
    if type(x) is int and type(y) is int:
        return x | y
    return integer(x, r"\/") | integer(y, r"\/")


@function("^(X, Y) = Bits", INT)
def bitwise_xor(x: Term, y: Term) -> int:
    """The bits that are set in just one of two integers."""
    if type(x) is int and type(y) is int:
        return x ^ y
    return integer(x, "^") ^ integer(y, "^")


@function("~(X) = Bits", INT)
def complement(x: Term) -> int:
    """The integer X with every bit flipped."""
    return ~x if type(x) is int else ~integer(x, "~", 1)


@function("-(X) = Negated", NUMBER)
def negate(x: Term) -> Number:
    """Zero less X."""
    return -x if type(x) is int else 0 - number(x, "-", 1)  # `-0.0` would print its sign


@function("+(X) = Same", PART)
def keep_sign(x: Term) -> Term:
    """X itself."""
    return x


@predicate("<(X, Y)")
def less(x: Term, y: Term) -> bool:
    """The number X is less than the number Y."""
    if type(x) is not int or type(y) is not int:
        x, y = number(x, "<"), number(y, "<")
    return x < y


@predicate(">(X, Y)")
def greater(x: Term, y: Term) -> bool:
    """The number X is greater than the number Y."""
    if type(x) is not int or type(y) is not int:
        x, y = number(x, ">"), number(y, ">")
    return x > y


@predicate("=<(X, Y)")
@predicate("<=(X, Y)")
def at_most(x: Term, y: Term) -> bool:
    """The number X is at most the number Y."""
    if type(x) is not int or type(y) is not int:
        x, y = number(x, "=<"), number(y, "=<")
    return x <= y


@predicate(">=(X, Y)")
def at_least(x: Term, y: Term) -> bool:
    """The number X is at least the number Y."""
    if type(x) is not int or type(y) is not int:
        x, y = number(x, ">="), number(y, ">=")
    return x >= y


@predicate("=:=(X, Y)")
def equal(x: Term, y: Term) -> bool:
    """Two numbers are equal, to one part in 10**8 if either is a real."""
    if type(x) is int and type(y) is int:
        return x == y
    return numeric.nearly_equal(number(x, "=:="), number(y, "=:="))


@predicate(r"=\=(X, Y)")
def unequal(x: Term, y: Term) -> bool:
    """Two numbers are not equal in the sense of `=:=`."""
    if type(x) is int and type(y) is int:
        return x != y
    return not numeric.nearly_equal(number(x, r"=\="), number(y, r"=\="))


@predicate("is(Value, Expression)", effect=BINDS)
def evaluate(trail: Trail, value: Term, expression: Term) -> bool:
    """Unifies Value with the number that Expression stands for. A numeral is compared by `=:=`."""
    result = expression if type(expression) is int else number(expression, "is")
    if type(value) is Var:
        value.ref = result
        trail.append(value)
        return True
    return type(value) is type(result) and value == result
