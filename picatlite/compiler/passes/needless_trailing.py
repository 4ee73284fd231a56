"""Keeps off the trail what no choice point, here or in a caller, could have to undo.

Before:  L1: for_each I.1 <- integers(1, 1, N.2) (tidies the trail)
             update A.3, I.1, 0
After:   L1: for_each I.1 <- integers(1, 1, N.2)
             update A.3, I.1, 0 (not trailed)
"""

from picatlite.builtins.abilities import REACH_STORED_TERMS
from picatlite.compiler.core.survey import Survey
from picatlite.compiler.ir import instructions as ins
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.instructions import Instruction
from picatlite.compiler.ir.operands import Variant
from picatlite.compiler.ir.operations import may_bind
from picatlite.compiler.passes.call_graph import CallGraph


def run(graph: CallGraph, survey: Survey) -> None:
    protected = _protected(graph, survey)
    for variant, routine in graph.routines.items():
        code = ins.walk(routine.code)
        for instruction in code:
            if isinstance(instruction, (ins.Update, ins.Loop)):
                instruction.is_trailed = instruction.is_protected or variant in protected
        for loop in code:
            if isinstance(loop, ins.Loop) and loop.tidies:
                loop.tidies = any(map(_may_trail, ins.walk(loop.body)))


def _protected(graph: CallGraph, survey: Survey) -> set[Variant]:
    """The variants whose changes a caller's choice point may have to undo."""
    if survey.allows(REACH_STORED_TERMS):
        return set(graph.routines)
    roots = [variant for variant in graph.routines if variant.signature.is_entry]
    roots += graph.callees_of(lambda call: call.is_protected)
    return graph.closure(filter(_sees_older_terms, roots), lambda _, to: _sees_older_terms(to))


def _sees_older_terms(variant: Variant) -> bool:
    return any(mode and not kinds.within(mode, kinds.ATOMIC) for mode in variant.signature.modes)


def _may_trail(instruction: Instruction) -> bool:
    if isinstance(instruction, ins.Update):
        return instruction.is_trailed
    if isinstance(instruction, ins.ForCells):
        return instruction.is_open
    return isinstance(instruction, (ins.SolveTerm, ins.Wake)) or any(
        map(may_bind, instruction.reads())
    )
