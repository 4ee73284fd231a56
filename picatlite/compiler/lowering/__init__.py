"""From core clauses to instructions, once for each way that a procedure is called.

Lowering runs a clause abstractly, so the mode and determinism analyses and the choice of
instructions see the same facts.
"""
