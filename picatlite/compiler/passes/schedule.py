"""Runs the passes, in order, over all that an entry calls."""

import os
from collections.abc import Mapping

from picatlite.builtins.abilities import CHANGE_HEAPS, UPDATE_TERMS
from picatlite.compiler.core.survey import Survey
from picatlite.compiler.ir.operands import Variant
from picatlite.compiler.ir.routines import Bundle, Routine
from picatlite.compiler.passes import (
    failure_records,
    idle_moves,
    jump_threading,
    needless_trailing,
    undoing_after_answers,
)
from picatlite.compiler.passes.call_graph import CallGraph

# Threading comes after the pass that makes labels undo the trail, as it must keep those.
PASSES = [failure_records, undoing_after_answers, needless_trailing, idle_moves, jump_threading]


def bundled(entry: Variant, lowered: Mapping[Variant, Routine], survey: Survey) -> Bundle:
    graph = CallGraph(entry, lowered)
    _verify_if_asked(graph)
    for each in PASSES:
        each.run(graph, survey)
        _verify_if_asked(graph)
    changes_terms = survey.allows(UPDATE_TERMS | CHANGE_HEAPS)
    return Bundle(list(graph.routines.values()), survey.updates, changes_terms)


def _verify_if_asked(graph: CallGraph) -> None:
    if os.environ.get("PICATLITE_VERIFY"):
        from picatlite.compiler.ir.verifier import verify

        for routine in graph.routines.values():
            verify(routine)
