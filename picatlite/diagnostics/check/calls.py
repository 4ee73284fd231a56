"""Finds the calls that would raise an error if they were reached."""

from collections.abc import Iterator

from picatlite.builtins.abilities import LOAD_CODE, LOAD_FACTS, MAKE_ATOMS
from picatlite.builtins.registry import Builtin
from picatlite.compiler.analysis.resource_guards import is_planner
from picatlite.compiler.core.clauses import Call, Facts, Goal, MetaCall, Name, Procedure, Reference
from picatlite.compiler.core.modules import Module, located
from picatlite.compiler.core.program import GLOBAL, Program
from picatlite.compiler.core.solvers import takes_expressions
from picatlite.diagnostics.errors.entry_points import missing_from_model, model_advice
from picatlite.diagnostics.errors.undefined import Explainer, missing
from picatlite.diagnostics.outline import Outline, span_of
from picatlite.engine.sites import Site
from picatlite.syntax.source_error import SourceError


class CallChecker:
    def __init__(self, outline: Outline) -> None:
        self._outline, self._program = outline, outline.program
        self._explainer = Explainer(outline)
        self._features: set[str] = set()
        # A module may call definitions of the main file. When a module is checked on its own, a
        # missing name may therefore be no mistake.
        self._is_whole = bool(self._program.modules[GLOBAL].definitions) or any(
            name.name == "main" for module in outline.user_modules for name in module.definitions
        )

    def broken_calls(self, module: Module) -> Iterator[SourceError]:
        program = self._program
        callees = [program.expanded(Reference(module.name, name)) for name in module.definitions]
        callees += [goal for goal in program.closures.values() if goal.module == module.name]
        goals = [g for callee in callees if isinstance(callee, Procedure) for g in callee.goals()]
        placed = [(s, goal) for goal in goals if (s := goal.site)]
        for site, goal in sorted(placed, key=lambda pair: pair[0]):
            if warning := self._unsupported(goal, site) or self._undefined(goal, site):
                yield warning
            yield from self._incomplete_model(goal, site)

    def _unsupported(self, goal: Goal, site: Site) -> SourceError | None:
        """Warn of each feature only once, and not on every line that uses it."""
        match goal:
            case Call(callee=Builtin(name="$unsupported"), args=[str(feature)]):
                family = feature.partition(" (")[0]
                if family not in self._features:
                    self._features.add(family)
                    message = f"picatlite does not support {feature}"
                    return located(message, site.file, span_of(site))
        return None

    def _undefined(self, goal: Goal, site: Site) -> SourceError | None:
        name = self._missing_name(goal)
        if name is None or self._outline.can(LOAD_CODE) or self._may_be_facts(name):
            return None
        if takes_expressions(name.name) or name.name == "::":
            if "solver" in self._features:  # one import is missing, not one for each constraint
                return None
            self._features.add("solver")
        advice = self._explainer.advice(name, site)
        is_open = not self._is_whole or (self._may_load(name) and self._outline.can(MAKE_ATOMS))
        if is_open and not advice.is_certain:
            return None
        call = self._outline.written_call(name.name, site)
        return located(missing(name), site.file, call.span if call else span_of(site), advice.text)

    def _missing_name(self, goal: Goal) -> Name | None:
        program = self._program
        match goal:
            case Call(callee=Builtin(name="$undefined"), args=[str(text), int(arity), kind]):
                return Name(text, arity, bool(kind))
            case Call(callee=Facts(rows=None) as facts):
                return facts.name
            case MetaCall(target=str(text)):
                name = Name(text, len(goal.args) - goal.is_function, goal.is_function)
                return None if program.resolve_anywhere(name) else name
        return None

    def _incomplete_model(self, goal: Goal, site: Site) -> Iterator[SourceError]:
        if (
            _starts_search(self._program, goal)
            and self._is_whole
            and not self._outline.can(LOAD_CODE)
        ):
            for name in missing_from_model(self._outline):
                if not self._may_be_facts(name):
                    message = f"{missing(name)} for the planner to call"
                    advice = model_advice(name, self._outline) or ""
                    yield located(message, site.file, span_of(site), advice)

    def _may_load(self, name: Name) -> bool:
        return not name.is_function and self._outline.can(LOAD_FACTS)

    def _may_be_facts(self, name: Name) -> bool:
        outline = self._outline
        return self._may_load(name) and (
            name[:2] in outline.structures or name.name in outline.atoms
        )


def _starts_search(program: Program, goal: Goal) -> bool:
    match goal:
        case Call(callee=Reference(module, name)) if is_planner(program.modules[module]):
            return name.name.startswith(("plan", "best_plan", "quick_plan", "improving_plan"))
    return False
