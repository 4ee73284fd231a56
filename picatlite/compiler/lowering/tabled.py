"""Lowers a tabled call: look its answers up, evaluate it if they are missing, loop over them.

Linear tabling finds a call's answers before it returns any, so the caller sees only a sequence.
"""

from collections.abc import Sequence

from picatlite.compiler.core.clauses import Procedure, Term
from picatlite.compiler.core.modules import OBJECTIVES
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.instructions import ForEach, GetFirst
from picatlite.compiler.ir.operands import AnswerTable, Register, Signature
from picatlite.compiler.lowering.building import inspect
from picatlite.compiler.lowering.path import Path, Value
from picatlite.compiler.lowering.unifying import unify


def lower_tabled_call(path: Path, procedure: Procedure, args: Sequence[Term]) -> None:
    modes, specialiser = procedure.table_modes or (), path.specialiser
    is_output = _outputs(path, procedure, args)
    values = [None if out else inspect(path, arg) for arg, out in zip(args, is_output, strict=True)]
    call_modes = specialiser.modes(procedure, [None if v is None else path.kind(v) for v in values])
    evaluator = specialiser.variant(Signature(procedure, call_modes, is_entry=True), path.variant)
    inputs = [(v, mode != "nt") for v, mode in zip(values, modes, strict=True) if v is not None]
    is_ground = all(kinds.is_ground(path.kind(value)) for value, is_key in inputs if is_key)
    passed = [_shared(path, value) if is_ground and is_key else value for value, is_key in inputs]
    look_up = op.ANSWERS if is_ground else op.OPEN_ANSWERS
    table = AnswerTable(procedure, is_output, specialiser.may_replay(procedure))
    answers = look_up(table, evaluator, *passed)
    results = [Register(kind) for kind in evaluator.output_kinds]
    has_one = "min" in modes or "max" in modes or (is_ground and not any(is_output))
    if not is_ground and specialiser.survey.watches:
        path.note_binding(may_wake=True)
    # In a cycle, a call can find no answer yet, even if its rules never fail.
    if (has_one or not evaluator.is_nondeterministic) and specialiser.optimises:
        path.emit(GetFirst(results, answers, path.failing()))
    else:
        path.enter_alternatives(ForEach(results, answers))
    if not evaluator.can_succeed:
        path.fail()
    if not is_ground:
        path.note_binding()
    outputs = [arg for arg, out in zip(args, is_output, strict=True) if out]
    for output, result in zip(outputs, results, strict=True):
        unify(path, output, result)


def _outputs(path: Path, procedure: Procedure, args: Sequence[Term]) -> tuple[bool, ...]:
    modes = procedure.table_modes or ()
    if any(mode in OBJECTIVES for mode in modes):
        return tuple(mode not in ("+", "nt") for mode in modes)
    pairs = zip(path.fresh_arguments(args), modes, strict=True)
    is_output = [is_fresh and mode != "nt" for is_fresh, mode in pairs]
    if procedure.name.is_function:
        is_output[-1] = True
    return path.specialiser.outputs(procedure, is_output)


def _shared(path: Path, value: Value) -> Value:
    """Share a compound key ahead of the call. The copy stands for it if no update could tell."""
    if not isinstance(value, Register) or value.is_shared:
        return value
    if path.kind(value) & (kinds.INT | kinds.ATOM):
        return value  # it may be its own key, which only the look-up can tell
    shared = path.put(op.SHARE(value), path.kind(value))
    if not path.specialiser.survey.updates:
        shared.name, path.values[value] = value.name, shared
    # Only this call may rely on it, as the tables may be cleared before the next.
    key = path.put(shared, shared.kind)
    key.is_shared = True
    return key
