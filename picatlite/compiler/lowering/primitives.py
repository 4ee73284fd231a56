"""Lowers calls of built-ins: in line where `inlining` knows how, or else through the registry."""

from collections.abc import Sequence

from picatlite.builtins import registry
from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import Loop, Term, Variable
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.instructions import Call, ForEach
from picatlite.compiler.ir.operands import Register
from picatlite.compiler.lowering import inlining, loops
from picatlite.compiler.lowering.agenda import Agenda
from picatlite.compiler.lowering.building import inspect
from picatlite.compiler.lowering.path import Path, Postponed, Value
from picatlite.compiler.lowering.unifying import unify

_PROMISED = {
    registry.INT: kinds.INT,
    registry.FLOAT: kinds.FLOAT,
    registry.NUMBER: kinds.NUMBER,
    registry.ATOM: kinds.ATOM,
    registry.GROUND: kinds.GROUND,
    registry.NONVAR: kinds.NONVAR,
    registry.ANY: kinds.ANY,
}


def lower_builtin(path: Path, builtin: Builtin, args: Sequence[Term], agenda: Agenda) -> None:
    if builtin.name in inlining.COMPILE_TIME or path.specialiser.optimises:
        if inlining.lower_in_line(path, builtin, args):
            return
    is_output = [parameter.startswith("-") for parameter in builtin.parameters[: len(args)]]
    is_output += [False] * (len(args) - len(is_output))
    is_output[-1:] = [True] if builtin.is_function else is_output[-1:]
    is_kept = builtin.effect != registry.OUTPUT
    pairs = list(zip(args, is_output, strict=True))
    inputs = [inspect(path, arg, is_kept) for arg, out in pairs if not out]
    outputs = [arg for arg, out in pairs if out]
    results = [Register(result_kind(path, builtin, inputs)) for _ in outputs]
    if builtin.effect in (registry.BINDS, registry.UPDATES):
        path.note_binding(may_wake=builtin.effect == registry.BINDS)
    is_zip = builtin.name in loops.ZIP_RELATIONS and len(inputs) > 1
    if is_zip and _is_only_iterated(path, args[-1], agenda):
        unify(path, args[-1], Postponed(op.BUILTIN(builtin, *inputs), results[0].kind))
        return
    if builtin.kind == "relation":
        path.enter_alternatives(ForEach(results, op.BUILTIN(builtin, *inputs)))
    else:
        otherwise = path.failing() if builtin.kind == "predicate" else None
        path.emit(Call(builtin, inputs, results, otherwise))
    if builtin.returns == registry.NEVER:
        path.end()
    for output, result in zip(outputs, results, strict=True):
        unify(path, output, result)


def _is_only_iterated(path: Path, result: Term, agenda: Agenda) -> bool:
    """Whether the next goal is a loop over the result, which then need not be built."""
    if path.specialiser.survey.updates and (not isinstance(result, Variable) or result.name):
        return False  # a later goal can name it, and the loop could change an item or the lists
    loop = agenda.stack[-1] if agenda.stack else None
    return path.specialiser.optimises and isinstance(loop, Loop) and loop.source is result


def result_kind(path: Path, builtin: Builtin, inputs: Sequence[Value]) -> kinds.Kind:
    if builtin.returns == registry.SHARED:
        return kinds.GROUND
    if builtin.returns in _PROMISED:
        return path.fresh_kind(_PROMISED[builtin.returns])
    if all(kinds.is_ground(path.kind(value)) for value in inputs):
        return path.fresh_kind(kinds.GROUND)
    return kinds.NONVAR if builtin.returns == registry.BUILT else kinds.ANY
