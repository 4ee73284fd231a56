"""Lowers a procedure's clauses: indexing, commitment and the self tail call's loop."""

from collections.abc import Sequence
from itertools import pairwise

from picatlite.compiler.core.clauses import (
    Clause,
    ListTerm,
    Match,
    StructTerm,
    Term,
    Variable,
    conjuncts,
    variables_of,
)
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.conditions import opposite
from picatlite.compiler.ir.instructions import Case, Put, Repeat, Switch
from picatlite.compiler.ir.operands import Register, Variant
from picatlite.compiler.ir.routines import Routine
from picatlite.compiler.lowering.building import build, has_kind, inspect
from picatlite.compiler.lowering.exits import Return
from picatlite.compiler.lowering.goals import lower_goal
from picatlite.compiler.lowering.path import Path
from picatlite.compiler.lowering.sequences import lower, lower_once
from picatlite.compiler.lowering.specialiser import Specialiser
from picatlite.compiler.lowering.unifying import match, unify
from picatlite.compiler.lowering.waking import wake
from picatlite.engine.sites import HEAD
from picatlite.engine.terms import NIL

# From this many clauses on, a hash switch beats testing each in turn.
_MIN_SWITCH = 8


def lower_variant(specialiser: Specialiser, variant: Variant) -> Routine:
    procedure, modes, wants_one, _ = variant.signature
    pairs = list(zip(procedure.parameters, modes, strict=True))
    inputs = {parameter: Register(mode, parameter.name) for parameter, mode in pairs if mode}
    path = Path(specialiser, variant, list(inputs.values()), lower_goal)
    code = path.code
    for parameter, mode in zip(procedure.parameters, procedure.table_modes or (), strict=False):
        if parameter in inputs and mode != "nt":
            inputs[parameter].is_shared = kinds.is_ground(inputs[parameter].kind)
    path.values.update([*inputs.items(), *procedure.closures.items()])
    for n, parameter in enumerate(procedure.head):
        if parameter in inputs and any(c.patterns[n] is not None for c in procedure.clauses):
            inspect(path, parameter)
    exit_ = Return([parameter for parameter, mode in pairs if not mode], wants_one)
    # A lifted goal gives values to its inputs too, where they are unbound.
    exit_.live |= frozenset(inputs)
    _lower_bound_case(path, procedure.clauses, exit_)
    _lower_clauses(path, procedure.clauses, [], exit_)
    variant.can_fail |= path.call_failure.is_used
    variant.binds |= path.call_failure.undoes
    if path.restart.is_used:
        loop = Repeat().around(path.restart, code)
        loop.tidies, code = path.restart.bindings > 0, [loop]
    if variant in specialiser.heads:
        code = [Put([specialiser.heads[variant][1]], [NIL]), *code]
    return Routine(variant, path.inputs, code, path.call_failure)


def _lower_bound_case(path: Path, clauses: Sequence[Clause], exit_: Return) -> None:
    """The WAM's switch_on_term: where an argument may be unbound, but tells the clauses apart
    when it is not, that case gets code of its own, which opens fewer choice points."""
    if not path.specialiser.optimises:
        return
    rivals = [
        (clause, other)
        for clause, other in pairwise(clauses)
        if not clause.commits and not _excludes(path, clause, other)
    ]
    for n, parameter in enumerate(path.variant.signature.procedure.head):
        value = path.resolve(parameter)
        if isinstance(value, Register) and any(
            _clash(clause.patterns[n], other.patterns[n], kinds.NONVAR) for clause, other in rivals
        ):
            bound, _ = path.alternative()
            bound.require(opposite(has_kind(bound, value, kinds.VAR)))
            bound.failure = path.failure
            bound.narrow(value, kinds.NONVAR)
            _lower_clauses(bound, clauses, [], exit_)
            return


def _lower_clauses(
    path: Path, clauses: Sequence[Clause], later: Sequence[Clause], exit_: Return, keyed: int = -1
) -> None:
    """Try the clauses in turn, then fail. `later` ones will be tried after that."""
    done = 0
    while done < len(clauses):
        position, count = _switchable_run(path, clauses, done, keyed)
        rest = _Tail(clauses, done + count, later)
        if done + count == len(clauses):
            first, label = path, None
        else:
            first, label = path.alternative()
        if count > 1:
            _lower_switch(first, clauses[done : done + count], position, rest.clauses(), exit_)
        else:
            _lower_clause(first, clauses[done], rest, exit_)
        if not label or not label.is_used:
            return
        done += count


class _Tail:
    """The clauses after a given one, without copying them for each."""

    def __init__(self, clauses: Sequence[Clause], start: int, later: Sequence[Clause]) -> None:
        self._clauses, self._start, self._later = clauses, start, later

    def clauses(self) -> list[Clause]:
        return [*self._clauses[self._start :], *self._later]

    def all_exclude(self, path: Path, clause: Clause) -> bool:
        nearer = (self._clauses[n] for n in range(self._start, len(self._clauses)))
        return all(
            _excludes(path, clause, other) for part in (nearer, self._later) for other in part
        )


def _lower_clause(path: Path, clause: Clause, rest: _Tail, exit_: Return) -> None:
    is_last_possible = (
        not clause.commits and path.specialiser.optimises and rest.all_exclude(path, clause)
    )
    path.site = clause.site and clause.site.calling(HEAD)
    if not clause.unifies:
        _build_repeated_outputs(path, clause)
    for pattern, parameter in zip(
        clause.patterns, path.variant.signature.procedure.head, strict=True
    ):
        if pattern is not None:
            (unify if clause.unifies else match)(path, pattern, parameter)
    if is_last_possible:
        path.failure = path.cut
    wake(path)
    if clause.commits:
        lower_once(path, clause.guard, clause.body.variables | exit_.live)
        path.failure = path.cut
        lower(path, [clause.body], exit_)
    else:
        lower(path, [clause.guard, clause.body], exit_)


def _build_repeated_outputs(path: Path, clause: Clause) -> None:
    """An argument that a pattern repeats must be compared, even if it is a fresh variable."""
    inner = [goal.pattern for goal in conjuncts(clause.guard) if isinstance(goal, Match)]
    repeated = variables_of([*clause.patterns, *inner])
    for parameter in path.variant.signature.procedure.head if repeated else ():
        if parameter in repeated:
            build(path, parameter)


def _excludes(path: Path, clause: Clause, other: Clause) -> bool:
    """Whether a call that fits one clause's head cannot fit the other's."""
    head = path.variant.signature.procedure.head
    for parameter, pattern, rival in zip(head, clause.patterns, other.patterns, strict=True):
        kind = _argument_kind(path, parameter)
        if not clause.unifies and not other.unifies:
            kind = kinds.GROUND  # one-way matching never instantiates the argument
        if _clash(pattern, rival, kind):
            return True
    return False


def _clash(left: Term | None, right: Term | None, kind: kinds.Kind) -> bool:
    if kind & kinds.VAR or any(p is None or isinstance(p, Variable) for p in (left, right)):
        return False
    pairs: list[tuple[Term, Term]]
    if isinstance(left, ListTerm) and isinstance(right, ListTerm):
        pairs = list(zip(left.items, right.items, strict=False))
        count = len(pairs)
        if len(left.items) == count or len(right.items) == count:
            ends = [
                t.tail if len(t.items) == count else ListTerm([Variable()], Variable())
                for t in (left, right)
            ]
            pairs.append((ends[0], ends[1]))
    elif isinstance(left, StructTerm) and isinstance(right, StructTerm):
        if (left.name, len(left.args)) != (right.name, len(right.args)):
            return True
        pairs = list(zip(left.args, right.args, strict=True))
    else:
        return type(left) is not type(right) or left != right
    return True in [_clash(a, b, kinds.part_of(kind)) for a, b in pairs]


def _argument_kind(path: Path, parameter: Variable) -> kinds.Kind:
    value = path.resolve(parameter)
    return path.kind(value) if isinstance(value, Register) else kinds.ANY


def _switchable_run(
    path: Path, clauses: Sequence[Clause], start: int, keyed: int
) -> tuple[int, int]:
    """An argument to switch on, and how many clauses from `start` on have a key there."""
    head = path.variant.signature.procedure.head
    if path.specialiser.optimises and len(clauses) - start >= _MIN_SWITCH:
        for position in range(keyed + 1, len(head)):
            if not isinstance(path.resolve(head[position]), Register):
                continue
            may_be_unbound = _argument_kind(path, head[position]) & kinds.VAR
            end = start
            while end < len(clauses) and _key(clauses[end], position) is not None:
                if may_be_unbound and clauses[end].unifies:
                    break
                end += 1
            if end - start >= _MIN_SWITCH:
                return position, end - start
    return 0, 1


def _key(clause: Clause, position: int) -> int | str | None:
    pattern = clause.patterns[position]
    if isinstance(pattern, StructTerm):
        return pattern.name
    return pattern if isinstance(pattern, (int, str)) else None


def _lower_switch(
    path: Path, clauses: Sequence[Clause], position: int, later: Sequence[Clause], exit_: Return
) -> None:
    groups: dict[int | str, list[Clause]] = {}
    for clause in clauses:
        key = _key(clause, position)
        assert key is not None
        groups.setdefault(key, []).append(clause)
    switch = Switch(inspect(path, path.variant.signature.procedure.head[position]))
    path.emit(switch)
    for key, group in groups.items():
        arm = path.fork()
        switch.body.append(Case(key, arm.code))
        _lower_clauses(arm, group, later, exit_, position)
    path.site = clauses[0].site and clauses[0].site.calling(HEAD)
    path.fail()
