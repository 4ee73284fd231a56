"""What is known of a search that was stopped or hurried: its best plan, and its proven bound."""

from __future__ import annotations

from collections.abc import Callable

from picatlite.engine.machine import Machine
from picatlite.engine.search.planner import Planner
from picatlite.engine.terms import Term, split_list
from picatlite.engine.terms.printing import format_term


def state_of_search(machine: Machine, step_text: Callable[[Term], str] = format_term) -> list[str]:
    """Some lines, or none if no search was under way."""
    planner = machine.part(Planner)
    if not (planner.is_searching and (search := planner.unfinished)):
        return []
    bound = f"No plan costs less than {_amount(search.proven_bound)}."
    if search.best is None:
        return [f"No plan had been found. {bound}"]
    steps = [f"  {step_text(action)}" for action in split_list(search.best.actions)[0]]
    return [f"{bound} The best plan found costs {_amount(search.best.cost)}:", *steps]


def note_on_haste(machine: Machine) -> str | None:
    """About the last plan that `--quick` or `--improve-for` gave in place of a cheapest one."""
    search = machine.part(Planner).last_hurried
    if not (search and search.best):
        return None
    cost, bound = _amount(search.best.cost), _amount(search.proven_bound)
    if cost == bound:
        return f"The plan costs {cost}, and is the cheapest: no plan costs less than {bound}."
    return f"The plan costs {cost}, and may not be the cheapest. No plan costs less than {bound}."


def _amount(number: float) -> str:
    return f"{number:.10g}" if isinstance(number, float) else str(number)
