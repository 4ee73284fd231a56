"""Makes Python functions callable from Picat, each through a rule written for it."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from picatlite.api.to_picat import ToPicat
from picatlite.api.to_python import ToPython
from picatlite.engine.cpython.depth import call_host
from picatlite.engine.errors import Thrown, error, indicator
from picatlite.engine.terms import NIL, split_list
from picatlite.engine.terms.printing import quote_atom

if TYPE_CHECKING:
    from picatlite.engine.terms import Term


def arities_of(function: Callable[..., object]) -> range:
    """How many arguments a function can be given by position."""
    advice = "cannot tell how many arguments the function takes; give arity="
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        raise TypeError(advice) from None
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        raise TypeError(advice)
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return range(sum(p.default is p.empty for p in positional), len(positional) + 1)


def label_of(name: str, arity: int, is_predicate: bool) -> str:
    return f"{'predicate' if is_predicate else 'function'} {name}/{arity}"


def rule_for(name: str, arity: int, is_predicate: bool, is_pure: bool) -> str:
    arguments = ", ".join(f"A{n}" for n in range(1, arity + 1))
    primitive = "'$python'" if is_pure else "'$python_with_effects'"
    call = f"{primitive}({quote_atom(label_of(name, arity, is_predicate))}, [{arguments}], Value)"
    return f"{quote_atom(name)}({arguments}){'' if is_predicate else ' = Value'} => {call}.\n"


def adapted(
    function: Callable[..., object], name: str, arity: int, is_predicate: bool, strings: bool
) -> Callable[[Term], Term | None]:
    """The function as `builtins.foreign` calls it."""

    def call(arguments: Term) -> Term | None:
        try:
            inward, outward = ToPicat(), ToPython(strings)
            result = call_host(function, *map(outward.value, split_list(arguments)[0]))
            if is_predicate:
                return NIL if _succeeds(result) else None
            inward.variables = {value.name: term for term, value in outward.variables.items()}
            return inward.term(result)
        except (MemoryError, Thrown):  # the second is the alarm of a `time_out` around the call
            raise
        except Exception as problem:
            kind, message = type(problem).__name__, str(problem).partition("\n")[0]
            note = f"The Python function {name} raised {kind}{': ' if message else ''}{message}"
            raise error(["python_error", kind, message], indicator(name, arity), note) from problem

    return call


def _succeeds(result: Any) -> bool:
    """None cannot stand both for "no match" and for "done", so mere truth is not enough."""
    if result not in (True, False, None):
        raise TypeError(f"a predicate returns True, False or None, not a {type(result).__name__}")
    return result is None or bool(result)
