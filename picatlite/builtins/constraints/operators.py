"""The operators that post constraints."""

from __future__ import annotations

from picatlite.builtins.constraints import predicate
from picatlite.engine.constraints.model import Inconsistent
from picatlite.engine.constraints.normaliser import Normaliser
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def posted(solving: Solving, post: Callable[..., object], *arguments: object) -> bool:
    """Call `post` with a normaliser and the arguments. Return whether the model still holds."""
    model = solving.model()
    model.begin_change()
    try:
        post((model.normaliser or Normaliser)(model), *arguments)
    except Inconsistent:
        return False
    model.end_change()
    return True


@predicate("#=(Left, Right)")
def equal(solving: Solving, left: Term, right: Term) -> bool:
    """The two arithmetic expressions have the same value."""
    return posted(solving, Normaliser.post, ["#=", left, right])


@predicate("#!=(Left, Right)")
@predicate("#\\=(Left, Right)")
def unequal(solving: Solving, left: Term, right: Term) -> bool:
    """The two arithmetic expressions have different values."""
    return posted(solving, Normaliser.post, ["#!=", left, right])


@predicate("#<(Left, Right)")
def less(solving: Solving, left: Term, right: Term) -> bool:
    """The value of Left is less than that of Right."""
    return posted(solving, Normaliser.post, ["#<", left, right])


@predicate("#=<(Left, Right)")
@predicate("#<=(Left, Right)")
def at_most(solving: Solving, left: Term, right: Term) -> bool:
    """The value of Left is at most that of Right."""
    return posted(solving, Normaliser.post, ["#=<", left, right])


@predicate("#>(Left, Right)")
def greater(solving: Solving, left: Term, right: Term) -> bool:
    """The value of Left is greater than that of Right."""
    return posted(solving, Normaliser.post, ["#>", left, right])


@predicate("#>=(Left, Right)")
def at_least(solving: Solving, left: Term, right: Term) -> bool:
    """The value of Left is at least that of Right."""
    return posted(solving, Normaliser.post, ["#>=", left, right])


@predicate("#~(Constraint)")
def negation(solving: Solving, constraint: Term) -> bool:
    """The constraint does not hold."""
    return posted(solving, Normaliser.post, ["#~", constraint])


@predicate("#/\\(Left, Right)")
def conjunction(solving: Solving, left: Term, right: Term) -> bool:
    """Both constraints hold."""
    return posted(solving, Normaliser.post, ["#/\\", left, right])


@predicate("#\\/(Left, Right)")
def disjunction(solving: Solving, left: Term, right: Term) -> bool:
    """At least one of the two constraints holds."""
    return posted(solving, Normaliser.post, ["#\\/", left, right])


@predicate("#^(Left, Right)")
def exclusive_or(solving: Solving, left: Term, right: Term) -> bool:
    """Exactly one of the two constraints holds."""
    return posted(solving, Normaliser.post, ["#^", left, right])


@predicate("#=>(Left, Right)")
def implication(solving: Solving, left: Term, right: Term) -> bool:
    """If Left holds, so does Right."""
    return posted(solving, Normaliser.post, ["#=>", left, right])


@predicate("#<=>(Left, Right)")
def equivalence(solving: Solving, left: Term, right: Term) -> bool:
    """Both constraints hold, or neither does."""
    return posted(solving, Normaliser.post, ["#<=>", left, right])


@predicate("::(Variables, Domain)")
def within(solving: Solving, variables: Term, domain: Term) -> bool:
    """Each variable, alone or in nested lists and arrays, has a value from a range or a list."""
    return posted(solving, Normaliser.post, ["::", variables, domain])


@predicate("notin(Variables, Domain)")
def outside(solving: Solving, variables: Term, domain: Term) -> bool:
    """No variable, alone or in nested lists and arrays, has a value from a range or a list."""
    return posted(solving, Normaliser.post, ["notin", variables, domain])
