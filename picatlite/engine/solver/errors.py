"""How propagation ends early."""


class Wipeout(Exception):
    """A domain would be left empty. Outside the solver, this is a result of False."""


class SolverOverflow(Exception):
    """A solution would need a value beyond those that the solver can hold."""
