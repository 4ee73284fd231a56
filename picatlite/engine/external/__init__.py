"""Solves the models of `sat`, `smt` and `mip` on OR-Tools, which is an optional extra."""
