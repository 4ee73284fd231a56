"""What a `solve` had achieved when a limit or Ctrl-C stopped it."""

from picatlite.engine.constraints.solving import Solving
from picatlite.engine.limits.guard import TIME_STATUS, LimitExceeded
from picatlite.engine.machine import Machine


def state_of_solve(machine: Machine, cause: BaseException) -> list[str]:
    """Some sentences, or none if no `solve` was under way."""
    solving, sentences = machine.part(Solving), []
    if stop := solving.stop_solver:  # SCIP tells nothing until it has stopped
        stop()
    if solving.is_optimising:
        best, bound = solving.objective, solving.bound
        found = "found no solution yet" if best is None else f"found the objective {best}"
        doubt = "" if best is None else " It may not be the best."
        doubt = doubt if bound is None else f" None can be better than {bound}."
        sentences.append(f"The search had {found}.{doubt}")
    is_overdue = isinstance(cause, LimitExceeded) and cause.status == TIME_STATUS
    is_searching = solving.is_labelling or solving.is_optimising
    if solving.is_labelling and solving.unbounded_place:
        sentences.append(
            f"Item {solving.unbounded_place} of the variables to label has too many values to try "
            "them all. Give it bounds with ::."
        )
    elif is_overdue and not is_searching and solving.has_unbounded_variable:
        sentences.append(
            "A variable has a huge domain, which constraints may narrow one value at a time. "
            "Give each variable bounds with :: before its constraints."
        )
    elif is_overdue and is_searching and machine.loader and machine.loader.solver == "cp":
        sentences.append("Another solver may be much faster on this model: try --solver sat.")
    solving.is_labelling = solving.is_optimising = False  # or a later query's report would tell too
    return sentences
