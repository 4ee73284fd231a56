"""Answers the primitives that ask about the program itself, which only the compiler can do."""

from collections.abc import Sequence

from picatlite.builtins.abilities import READ_RESOURCE
from picatlite.compiler.analysis.purity import check_model
from picatlite.compiler.analysis.resource_guards import is_planner
from picatlite.compiler.core.clauses import Name, Term
from picatlite.compiler.core.program import GLOBAL, Program
from picatlite.syntax import tree
from picatlite.syntax.traversal import walk

QUESTIONS = frozenset(
    [
        "$defines",
        "$search_is_reorderable",
        "$model_has_guards",
        "$model_may_update_states",
        "$model_expects_whole_bounds",
    ]
)


def answer(program: Program, question: str, args: Sequence[Term], optimises: bool) -> bool:
    if question == "$search_is_reorderable":
        return optimises and check_model(program).is_pure
    if question == "$model_may_update_states":
        return program.survey.updates and check_model(program).may_update_states
    has_guards = program.survey.allows(READ_RESOURCE)
    if question == "$model_has_guards":
        return has_guards
    if question == "$model_expects_whole_bounds":
        return has_guards and not check_model(program).is_pure and not _shows_reals(program)
    name, arity, kind = args
    assert isinstance(name, str) and isinstance(arity, int)
    return program.export(GLOBAL, Name(name, arity, kind == "function")) is not None


def _shows_reals(program: Program) -> bool:
    """Whether the user's source holds a real or a division."""
    for module in program.modules.values():
        if module.is_library or is_planner(module):
            continue
        for definition in module.definitions.values():
            for rule in definition.rules:
                for node in walk([rule.head, rule.result, rule.condition, rule.body]):
                    match node:
                        case tree.Number(float()) | tree.Compound("/", (_, _)):
                            return True
    return False
