"""How propagation ends early."""

from picatlite.engine.terms import Thrown


class Wipeout(Exception):
    """A domain would be left empty. Outside the solver, this is a result of False."""


class SolverOverflow(Thrown):
    """A solution would need a value beyond those that the solver can hold."""

    def __init__(self, *_: object) -> None:
        note = "A value in a constraint would exceed 2**61. Use smaller domains or coefficients."
        super().__init__(["error", "integer_overflow", "constraint"], note)
