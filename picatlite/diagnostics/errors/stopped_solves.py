"""What a `solve` had achieved when a limit or Ctrl-C stopped it."""

from picatlite.engine.constraints.solving import Solving
from picatlite.engine.machine import Machine


def state_of_solve(machine: Machine) -> list[str]:
    """Some sentences, or none if no `solve` was under way."""
    solving, sentences = machine.part(Solving), []
    if solving.is_optimising:
        best = solving.objective
        found = "found no solution yet" if best is None else f"found the objective {best}"
        sentences.append(
            f"The search had {found}." + " It may not be the best." * (best is not None)
        )
    if solving.is_labelling and solving.unbounded_place:
        sentences.append(
            f"Item {solving.unbounded_place} of the variables to label has too many values to try "
            "them all. Give it bounds with ::."
        )
    return sentences
