"""Lowers calls. An argument that is a fresh variable is not passed: the callee returns it.

Before:  p(L, Max), with L ground and Max fresh
After:   call Max <- p/2<ground,out>, L else fail
"""

from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import (
    Callee,
    Facts,
    MetaCall,
    Name,
    Procedure,
    Reference,
    Term,
    Try,
    Unify,
    Variable,
)
from picatlite.compiler.ir import instructions as ins
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.operands import Register, Representation, Signature, Variant
from picatlite.compiler.lowering import (
    closures,
    enumerators,
    facts,
    last_calls,
    lifting,
    primitives,
    tabled,
)
from picatlite.compiler.lowering.agenda import Agenda
from picatlite.compiler.lowering.building import build
from picatlite.compiler.lowering.exits import Return
from picatlite.compiler.lowering.last_alternatives import if_no_alternative_is_left
from picatlite.compiler.lowering.path import CONSTANTS, Path, Value
from picatlite.compiler.lowering.unifying import unify
from picatlite.compiler.lowering.waking import wake


def lower_call(path: Path, callee: Callee, args: Sequence[Term], agenda: Agenda) -> None:
    is_library_call = isinstance(callee, Reference) and callee.module == "basic"
    if isinstance(callee, Reference) and is_library_call and path.specialiser.optimises:
        if enumerators.lower_enumerator(path, callee.name, args, agenda):
            return
    target = path.specialiser.program.expanded(callee)
    if isinstance(target, Builtin):
        primitives.lower_builtin(path, target, args, agenda)
        return
    if path.site:
        path.site = path.site.calling(str(target.name))
    if isinstance(target, Facts):
        facts.lower_lookup(path, target, args)
    elif target.table_modes:
        tabled.lower_tabled_call(path, target, args)
    else:
        _call_procedure(path, target, list(args), agenda)


def _call_procedure(path: Path, procedure: Procedure, args: list[Term], agenda: Agenda) -> None:
    if procedure.name.is_function and not path.fresh_arguments(args)[-1]:
        if path.specialiser.optimises:
            result = Variable()
            agenda.push(Unify(args[-1], result, path.site))
            args[-1] = result
    procedure, args = closures.specialise(path, procedure, args)
    is_output = path.specialiser.outputs(procedure, path.fresh_arguments(args))
    outputs = [path.resolve(arg) for arg, out in zip(args, is_output, strict=True) if out]
    values = [None if out else build(path, arg) for arg, out in zip(args, is_output, strict=True)]
    variant = _variant_for(path, procedure, values, agenda.wants_one)
    inputs = [value for value in values if value is not None]
    recurses = variant is path.variant
    if recurses and path.specialiser.optimises:
        last_calls.bind_result_first(path, args, agenda)
    exit_ = agenda.exit if isinstance(agenda.exit, Return) and not agenda.stack else None
    if exit_ and (recurses or (variant.is_nondeterministic and not exit_.commits)):
        if last := if_no_alternative_is_left(path, includes_calls=exit_.commits):
            _call_variant(last, variant, inputs, outputs, exit_)
            wake(last)
            if not last.is_dead:
                exit_.succeed(last)
    _call_variant(path, variant, inputs, outputs, exit_)


def _call_variant(
    path: Path, variant: Variant, inputs: list[Value], outputs: list[Term], exit_: Return | None
) -> None:
    """`exit_` is given if no other goal follows the call."""
    specialiser, returned = path.specialiser, None
    if exit_ and path.failure is path.call_failure:
        returned = [path.resolve(output) for output in exit_.outputs]
        if variant is path.variant and last_calls.jump_to_start(path, inputs, outputs, returned):
            return
    specialiser.note_call(path.variant, variant)
    if specialiser.optimises and (constants := _constant_outputs(path, variant)) is not None:
        for output, value in zip(outputs, constants, strict=True):
            unify(path, output, value)
        return
    is_last = returned == outputs and path.variant not in specialiser.heads
    if is_last and specialiser.optimises:
        specialiser.note_last_call(path.variant, variant)
    if variant.binds:
        path.note_binding()
    results = [Register(kind) for kind in variant.output_kinds]
    if not variant.is_nondeterministic:
        path.emit(ins.Call(variant, inputs, results, path.failing() if variant.can_fail else None))
    elif is_last and exit_ and not exit_.commits:
        exit_.note_answer(path, variant.output_kinds)
        path.variant.is_nondeterministic = True
        path.leave(ins.Execute(variant, inputs))
    else:
        path.enter_alternatives(ins.Solve(variant, inputs, results))
    if not variant.can_succeed:
        path.end()
    for output, register in zip(outputs, results, strict=True):
        unify(path, output, register)


def _constant_outputs(path: Path, variant: Variant) -> list[Value] | None:
    """The numbers and atoms that a variant returns, if that is all it does, as `size() = 9`."""
    routine = path.specialiser.routines.get(variant)
    code = routine.code if routine else []
    while len(code) == 1 and type(code[0]) is ins.Block:
        code = code[0].body
    if len(code) != 1 or type(code[0]) is not ins.Proceed:
        return None
    constants: list[Value] = [value for value in code[0].values if isinstance(value, CONSTANTS)]
    return constants if len(constants) == len(code[0].values) else None


def _variant_for(
    path: Path, procedure: Procedure, values: Sequence[Value | None], wants_one: bool
) -> Variant:
    specialiser, own = path.specialiser, path.variant.signature
    modes = specialiser.modes(procedure, [None if v is None else path.kind(v) for v in values])
    recurses = procedure is own.procedure and [not m for m in modes] == [not m for m in own.modes]
    if recurses:
        # A recursion only ever widens its modes, so it settles in one variant and can loop.
        pairs = zip(modes, own.modes, strict=True)
        modes = tuple(new and old and kinds.call_kind(new | old) for new, old in pairs)
    if wants_one and not (recurses and own.wants_one):
        general = specialiser.variant(Signature(procedure, modes), path.variant)
        wants_one = general.is_nondeterministic and specialiser.optimises
    # No caller is given: the call may yet become a jump, which does not depend on the variant.
    return specialiser.variant(Signature(procedure, modes, wants_one), None)


def lower_meta_call(path: Path, goal: MetaCall, agenda: Agenda) -> None:
    if path.specialiser.optimises and (
        known := closures.known_goal(path, goal.target, is_passed=False)
    ):
        args = [*known[1], *goal.args]
        name = Name(known[0], len(args) - goal.is_function, goal.is_function)
        if callee := path.specialiser.program.resolve_anywhere(name):
            lower_call(path, callee, args, agenda)
            return
    path.specialiser.note_unseen_code()
    target, *values = [build(path, term) for term in (goal.target, *goal.args)]
    path.note_binding()
    path.enter_alternatives(ins.SolveTerm(target, values, goal.is_function))


def lower_try(path: Path, goal: Try, agenda: Agenda) -> None:
    pattern = build(path, goal.pattern)
    call = lifting.lifted_call(path, [goal.goal], agenda.live(path, goal.variables))
    assert isinstance(call.callee, Procedure)
    procedure, args = closures.specialise(path, call.callee, call.args)
    inputs = [build(path, arg) for arg in args]
    modes = path.specialiser.modes(procedure, [path.kind(value) for value in inputs])
    variant = path.specialiser.variant(Signature(procedure, modes, is_entry=True), path.variant)
    path.note_binding()
    threw = Register(kinds.INT, representation=Representation.SMALL_INTEGER)
    if variant.is_nondeterministic:
        path.enter_alternatives(ins.SolveCatching(variant, inputs, pattern, threw))
    else:
        attempt = ins.CallCatching(variant, inputs, pattern, threw)
        attempt.otherwise = path.failing() if variant.can_fail else None
        path.emit(attempt)
    unify(path, goal.threw, threw)
