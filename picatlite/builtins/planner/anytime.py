"""The primitives of stdlib/planner/anytime.pi."""

from __future__ import annotations

from math import isclose
from time import monotonic

from picatlite.builtins.planner.planning import function, predicate, procedure
from picatlite.builtins.registry import BINDS, INT, NUMBER
from picatlite.engine.search.planner import SEARCH, Planner
from picatlite.engine.terms import RawTerm, Term
from picatlite.engine.terms.copying import fresh_copy


@procedure("$use_graph(Estimates)")
def use_graph(planner: Planner, estimates: str) -> None:
    """Estimates is what each must be, a `bound` or only a `guess`; or `no` to go depth first."""
    search = planner.registers[SEARCH]
    search.notes_guards = search.lacks_path = estimates != "no"
    search.takes_guesses = estimates == "guess"


@function("$proven_bound = Bound", NUMBER)
def proven_bound(planner: Planner) -> RawTerm:
    return planner.registers[SEARCH].proven_bound


@predicate("$is_proved")
def is_proved(planner: Planner) -> RawTerm:
    """Whether the best plan so far is known to be a cheapest one."""
    search = planner.registers[SEARCH]
    bound, cost = search.proven_bound, search.best.cost
    if bound == cost or (type(cost) is float and isclose(bound, cost, rel_tol=1e-11)):
        prove_cheapest(planner)
    return search.proven_bound == cost


@procedure("$prove_cheapest")
def prove_cheapest(planner: Planner) -> None:
    search = planner.registers[SEARCH]
    search.proven_bound = search.best.cost


@function("$best_known = Found")
def best_known(planner: Planner) -> Term:
    search = planner.registers[SEARCH]
    search.cost, search.states, search.costs = (
        search.best.cost,
        search.best.states,
        search.best.costs,
    )
    return fresh_copy(search.best.found)


@procedure("$suspend_search(Predicate, Plans)", effect=BINDS)
def suspend_search(planner: Planner, predicate: str, plans: Term) -> None:
    planner.suspend(predicate, fresh_copy(plans))


@procedure("$resume_search")
def resume_search(planner: Planner) -> None:
    planner.resume()


@procedure("$note_haste")
def note_haste(planner: Planner) -> None:
    """Records that the plan was asked of an optimal search, for the command to say so."""
    planner.last_hurried = search = planner.registers[SEARCH]
    search.is_hurried = True


@procedure("$start_clock")
def start_clock(planner: Planner) -> None:
    planner.registers[SEARCH].ends_by = monotonic() + planner.seconds_to_improve


@function("$milliseconds_left = Count", INT)
def milliseconds_left(planner: Planner) -> int:
    return max(0, int(1000 * (planner.registers[SEARCH].ends_by - monotonic())))
