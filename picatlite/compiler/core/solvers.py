"""What the language itself knows of constraints: the solver modules and their operators."""

SOLVER_MODULES = frozenset(["cp", "sat", "mip", "smt"])
NEURAL_NETWORKS = "nn"  # a module of Picat's that picatlite lacks


def takes_expressions(name: str) -> bool:
    """Whether this is an operator such as `#=`, whose operands are passed on unevaluated."""
    return name.startswith("#")


def takes_domain(name: str) -> bool:
    return name in ("::", "notin")
