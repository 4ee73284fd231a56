"""Specialises a higher-order procedure for the goal or function that a call passes it.

Before:  map(square, L, R), which calls apply(F, X, Y)
After:   map<square>(L, R), which calls square(X, Y)
"""

from collections.abc import Sequence

from picatlite.compiler.analysis.higher_order import called_parameters
from picatlite.compiler.core.clauses import Procedure, StructTerm, Term, Variable
from picatlite.compiler.core.program import is_closure
from picatlite.compiler.lowering.path import Path
from picatlite.engine.terms import ARRAY, NIL


def known_goal(path: Path, term: Term, is_passed: bool) -> tuple[str, Sequence[Term]] | None:
    """The name and arguments of a term, if the source shows them and no update can change them.

    One that `is_passed` to a procedure could be updated there.
    """
    while term in path.values and not isinstance(term, StructTerm):
        term = path.values[term]
    if isinstance(term, StructTerm) and term.name != ARRAY:
        is_reachable = (is_passed or term in path.values) and not is_closure(term.name)
        return None if is_reachable and path.specialiser.survey.updates else (term.name, term.args)
    return (term, ()) if isinstance(term, str) and term not in (NIL, ARRAY) else None


def specialise(
    path: Path, procedure: Procedure, args: Sequence[Term]
) -> tuple[Procedure, list[Term]]:
    """Return the procedure to call and its arguments, with each known goal's spread out."""
    specialiser = path.specialiser
    known = {
        n: goal for n, arg in enumerate(args) if (goal := known_goal(path, arg, is_passed=True))
    }
    if not known or not specialiser.optimises:
        return procedure, list(args)
    called = called_parameters(specialiser.program, procedure)
    known = {n: goal for n, goal in known.items() if procedure.parameters[n] in called}
    if not known:
        return procedure, list(args)
    key = (procedure, *[(n, name, len(parts)) for n, (name, parts) in known.items()])
    if key not in specialiser.lifted:
        specialiser.lifted[key] = _with_goals(procedure, known)
    spread = [part for n, arg in enumerate(args) for part in (known[n][1] if n in known else [arg])]
    return specialiser.lifted[key], spread


def _with_goals(original: Procedure, known: dict[int, tuple[str, Sequence[Term]]]) -> Procedure:
    parameters: list[Variable] = []
    procedure = Procedure(original.module, original.name, parameters, original.clauses)
    procedure.head = original.parameters
    for n, parameter in enumerate(original.parameters):
        if n in known:
            parts = [Variable() for _ in known[n][1]]
            parameters += parts
            procedure.closures[parameter] = StructTerm(known[n][0], parts) if parts else known[n][0]
        else:
            parameters.append(parameter)
    return procedure
