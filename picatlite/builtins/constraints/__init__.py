"""The primitives of the solver modules. They are declared for `cp`, and the others share them."""

from __future__ import annotations

from functools import partial

from picatlite.builtins import registry
from picatlite.builtins.abilities import REACH_STORED_TERMS, WATCH_VARIABLES
from picatlite.engine.constraints.solving import Solving

# The model is stored, as a heap map is: a goal can change it without being passed it.
function, predicate, procedure, relation = (
    partial(
        declare,
        effect=registry.BINDS,
        can=WATCH_VARIABLES | REACH_STORED_TERMS,
        module="cp",
        state=Solving,
    )
    for declare in (registry.function, registry.predicate, registry.procedure, registry.relation)
)
