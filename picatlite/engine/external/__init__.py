"""Solves the models of `sat`, `smt` and `mip` on OR-Tools, which is an optional extra."""

import sys


def is_installed() -> bool:
    from importlib.util import find_spec

    if "ortools" in sys.modules:
        return sys.modules["ortools"] is not None
    return find_spec("ortools") is not None
