from picatlite.engine.solver.solver import Solver


def new_solver() -> Solver:
    return Solver()
