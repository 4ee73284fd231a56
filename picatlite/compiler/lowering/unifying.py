"""The get instructions: unification and one-way matching, specialised by what is known.

Before:  L = [X|Xs], with L ground and X and Xs fresh
After:   test is_list(L); get_list X, Xs <- L
"""

from collections.abc import Sequence

from picatlite.compiler.core.clauses import ListTerm, StructTerm, Term, Variable, parts_of
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.conditions import Condition, both, shortcut
from picatlite.compiler.ir.instructions import Bind, GetList, GetStructure
from picatlite.compiler.ir.operands import Op, Operand, Register
from picatlite.compiler.lowering.building import build, dereferenced, has_kind, inspect
from picatlite.compiler.lowering.path import CONSTANTS, Path, Value

Compound = ListTerm | StructTerm

# A ground pattern with more parts than this is compared as a whole.
_LARGE_PATTERN = 6


def unify(path: Path, left: Term, right: Term) -> None:
    left, right = path.resolve(left), path.resolve(right)
    if left is right:
        return
    if isinstance(right, Variable):
        left, right = right, left
    if isinstance(left, Variable):
        _bind_fresh(path, left, right)
    elif isinstance(left, (ListTerm, StructTerm)) and isinstance(right, (ListTerm, StructTerm)):
        _unify_compounds(path, left, right)
    elif isinstance(left, (ListTerm, StructTerm)):
        _get_compound(path, left, build(path, right), one_way=False)
    elif isinstance(right, (ListTerm, StructTerm)):
        _get_compound(path, right, build(path, left), one_way=False)
    else:
        _unify_values(path, build(path, left), build(path, right))


def match(path: Path, pattern: Term, subject: Term) -> None:
    """Bind only the pattern's fresh variables."""
    pattern, subject = path.resolve(pattern), path.resolve(subject)
    if isinstance(pattern, StructTerm) and isinstance(subject, StructTerm):
        if all(isinstance(arg, Register) for arg in subject.args):
            path.require((pattern.name, len(pattern.args)) == (subject.name, len(subject.args)))
            for part, arg in zip(pattern.args, subject.args, strict=False):
                match(path, part, arg)
            return
    value = build(path, subject)
    if isinstance(pattern, Variable):
        _bind_fresh(path, pattern, value)
    elif isinstance(pattern, (ListTerm, StructTerm)):
        _get_compound(path, pattern, value, one_way=True)
    else:
        other, value = inspect(path, pattern), dereferenced(path, value)
        path.require(identity(path, value, other))
        _learn_equal(path, value, other)


def identity(path: Path, left: Value, right: Value) -> Condition:
    """The test that two dereferenced values are identical."""
    left_kind, right_kind = path.kind(left), path.kind(right)
    if left is right or not left_kind & right_kind & ~kinds.OPEN:
        return left is right
    if isinstance(left, CONSTANTS) and isinstance(right, CONSTANTS):
        return left == right
    if kinds.within(left_kind, kinds.ATOMIC) and not isinstance(right, CONSTANTS):
        left, right, left_kind, right_kind = right, left, right_kind, left_kind
    equal = op.EQUAL(left, right)
    if kinds.within(right_kind, kinds.ATOMIC):
        if right_kind & kinds.NUMBER in (kinds.INT, kinds.FLOAT):
            excluded = kinds.NUMBER & ~right_kind
            return both(equal, not left_kind & excluded or has_kind(path, left, right_kind))
        return both(equal, not right_kind & kinds.NUMBER or op.SAME_KIND(left, right))
    return op.IDENTICAL(left, right)


def _bind_fresh(path: Path, variable: Variable, term: Term) -> None:
    if isinstance(term, (ListTerm, StructTerm)):
        if variable in path.unbuilt([term]):
            _unify_values(path, build(path, variable), build(path, term))
            return
        if not path.specialiser.optimises:
            term = build(path, term)
    elif isinstance(term, Register) and not term.name:
        term.name = variable.name
    path.values[variable] = term


def _unify_compounds(path: Path, left: Compound, right: Compound) -> None:
    if isinstance(left, ListTerm) and isinstance(right, ListTerm):
        shared = min(len(left.items), len(right.items))
        left_parts = [*left.items[:shared], _rest(left, shared)]
        right_parts = [*right.items[:shared], _rest(right, shared)]
    elif isinstance(left, StructTerm) and isinstance(right, StructTerm):
        left_parts, right_parts = list(left.args), list(right.args)
        path.require(left.name == right.name and len(left.args) == len(right.args))
    else:
        path.fail()
        return
    if path.specialiser.survey.updates:
        # Taking apart a term that is not built yet would hand out copies of its parts.
        _get_compound(path, left, build(path, right), one_way=False)
        return
    for left_part, right_part in zip(left_parts, right_parts, strict=False):
        unify(path, left_part, right_part)


def _rest(term: ListTerm, skipped: int) -> Term:
    return ListTerm(term.items[skipped:], term.tail) if skipped < len(term.items) else term.tail


def _unify_values(path: Path, left: Value, right: Value) -> None:
    if kinds.within(path.kind(left), kinds.ATOMIC):
        left, right = right, left
    left_kind, right_kind = path.kind(left), path.kind(right)
    is_atomic = kinds.within(right_kind, kinds.ATOMIC)
    if kinds.is_ground(left_kind | right_kind) or (is_atomic and not left_kind & kinds.VAR):
        path.require(identity(path, left, right))
    else:
        path.note_binding(may_wake=True)
        if kinds.is_ground(left_kind) or right_kind & ~left_kind & kinds.VAR:
            unknown, known = right, left
        else:
            unknown, known = left, right
        if path.kind(known) & kinds.VAR:
            path.require(op.UNIFY(unknown, known))
        elif path.kind(unknown) & kinds.VAR:
            _bind_or_unify(path, unknown, known)
        else:
            path.require(_general_unification(path, unknown, known))
    _learn_equal(path, left, right)


def _bind_or_unify(path: Path, unknown: Value, bound: Value) -> None:
    general: Operand = _general_unification(path, unknown, bound)
    if kinds.within(path.kind(bound), kinds.ATOMIC):
        if not isinstance(same := identity(path, unknown, bound), bool):
            general = shortcut(op.NOT(op.IS_VARIABLE(unknown)), same, general)
    path.emit(Bind(unknown, bound, general, path.failing()))


def _general_unification(path: Path, unknown: Value, bound: Value) -> Op:
    is_ground_list = kinds.is_ground(path.kind(bound)) and path.kind(bound) & kinds.CELL
    return (op.UNIFY_GROUND if is_ground_list else op.UNIFY_BOUND)(unknown, bound)


def _learn_equal(path: Path, left: Value, right: Value) -> None:
    """Let an atomic value stand for its equal. Equal compounds differ once one is updated,
    and the reals 0.0 and -0.0 are equal too."""
    for unknown, known in ((left, right), (right, left)):
        kind = path.kind(known)
        if isinstance(unknown, Register) and kinds.within(kind, kinds.ATOMIC):
            if kind != path.kind(unknown) and kinds.within(kind, path.kind(unknown)):
                if not kind & kinds.FLOAT or (isinstance(known, float) and known):
                    path.values[unknown] = known
            return


def _get_compound(path: Path, pattern: Compound, value: Value, one_way: bool) -> None:
    is_closed = not any(isinstance(part, Variable) for part in path.unbuilt([pattern]))
    is_large = len(parts_of(pattern)) > _LARGE_PATTERN
    may_bind = bool(path.kind(value) & kinds.VAR)
    # A variable, at any depth, must be bound to the very term that an update may change later.
    is_needed_whole = (
        path.specialiser.survey.updates
        and not kinds.is_ground(path.kind(value))
        and pattern in path.values.values()
    )
    if not one_way and (is_needed_whole or (is_closed and (is_large or may_bind))):
        _unify_values(path, value, build(path, pattern))
    elif is_closed and is_large:
        path.require(identity(path, dereferenced(path, value), build(path, pattern, is_kept=False)))
    elif isinstance(pattern, ListTerm):
        for n, item in enumerate(pattern.items, 1):
            end = pattern.tail if n == len(pattern.items) else Variable()
            head, value = _get_parts(path, value, None, [item, end], one_way)
            (match if one_way else unify)(path, item, head)
        (match if one_way else unify)(path, pattern.tail, value)
    else:
        parts = _get_parts(path, value, pattern.name, pattern.args, one_way)
        for arg, part in zip(pattern.args, parts, strict=True):
            (match if one_way else unify)(path, arg, part)


def _get_parts(
    path: Path, value: Value, name: str | None, patterns: Sequence[Term], one_way: bool
) -> list[Register]:
    """Open a structure with this name, or a list cell; an unbound variable becomes one."""
    value, count = dereferenced(path, value), len(patterns)
    kind = kinds.CELL if name is None else kinds.STRUCT
    if not one_way and isinstance(value, Register) and path.kind(value) & kinds.VAR:
        known = [path.resolve(pattern) for pattern in patterns]
        blanks = [t if isinstance(t, (Register, *CONSTANTS)) else op.PUT_VARIABLE() for t in known]
        skeleton = op.PUT_LIST(*blanks) if name is None else op.PUT_STRUCTURE(name, *blanks)
        path.note_binding(may_wake=True)
        bound = op.IF(op.IS_VARIABLE(value), op.BIND(value, skeleton), value)
        register = path.values[value] = path.put(bound, kinds.NONVAR)
        value = register
    functor = name is None or op.HAS_FUNCTOR(value, name, count)
    path.require(both(has_kind(path, value, kind), functor))
    is_shared = isinstance(value, Register) and value.is_shared
    parts = [Register(kinds.part_of(path.kind(value)), "", is_shared) for _ in range(count)]
    path.narrow(value, kind)
    path.emit((GetList if name is None else GetStructure)(parts, value))
    return parts
