"""The steps of `solve` in `cp`. stdlib/cp.pi puts them together."""

from __future__ import annotations

from picatlite.builtins.constraints import function, procedure, relation
from picatlite.builtins.numbers.randomness import Generator
from picatlite.builtins.registry import GROUND, NONVAR, STATE, UPDATES
from picatlite.engine.constraints.solving import HOPELESS_SIZE, Solving
from picatlite.engine.errors import error, expected
from picatlite.engine.machine import Machine
from picatlite.engine.solver.constants import CHOSEN, SOLVED
from picatlite.engine.terms import NIL, RawTerm, Term, Var, deref, make_list, split_list
from picatlite.engine.terms.trail import undo
from picatlite.engine.terms.watchers import GOALS, NUMBER, has_domain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_OWN_WORDS = ("choose", "resumed")


@function("$labelling_words(Options) = Words", GROUND, effect=STATE)
def labelling_words(solving: Solving, options: Term) -> Term:
    """The atoms among the options. As in Picat, one that means nothing is ignored."""
    items, end = split_list(options)
    if end != NIL:
        raise expected("list", options, "solve")
    return make_list([item for item in items if type(item) is str and item not in _OWN_WORDS])


@function("$solver_variables(Term) = Numbers", GROUND)
def solver_variables(solving: Solving, term: Term) -> Term:
    """The numbers of the variables and integers in a term, from left to right."""
    model, pending = solving.model(), [term]
    numbers: list[int] = []
    model.begin_change()
    fixed = model.constant(0)
    solving.begin_search()
    seen: set[int] = set()
    while pending:
        part: RawTerm = deref(pending.pop())
        if type(part) is int:
            numbers.append(fixed)
        elif type(part) is Var:
            numbers.append(_number(part, len(numbers) + 1))
            if not solving.unbounded_place and model.solver.size(numbers[-1]) > HOPELESS_SIZE:
                solving.unbounded_place = len(numbers)
        elif type(part) not in (str, float) and id(part) not in seen:
            seen.add(id(part))
            pending += reversed(part if type(part) in (tuple, list) else part.entries.values())
    return make_list(numbers)


def _number(variable: Var, place: int) -> int:
    if not has_domain(variable):
        note = f"Item {place} of the variables to label has no domain. Give it one with ::."
        raise error(["dvar_expected", variable], "indomain", note)
    return variable.watchers[NUMBER]  # type: ignore[no-any-return]


@function("$other_variables(Numbers) = Variables", NONVAR)
def other_variables(solving: Solving, numbers: Term) -> Term:
    """The domain variables that have no value yet, and are not among these."""
    given = set(split_list(numbers)[0])
    unfixed = solving.model().unfixed()
    return make_list([variable for number, variable in unfixed.items() if number not in given])


@function("$suspended_variables() = Variables", NONVAR)
def suspended_variables(solving: Solving) -> Term:
    """The variables that a constraint or a goal still waits for, by the newest constraint."""
    model = solving.model()
    ages, unfixed = model.solver.suspended(), model.unfixed()
    waited_for = [n for n, variable in unfixed.items() if n in ages or variable.watchers[GOALS]]
    waited_for.sort(key=lambda number: -ages.get(number, 0))
    return make_list([unfixed[number] for number in waited_for])


@relation("$label(Words, Numbers, First, -Outcome)", NONVAR, effect=STATE, state=None)
def label(machine: Machine, words: Term, numbers: Term, first: Term) -> Iterator[Term]:
    """Labels First, unless it is `none`, and then the variables. Outcome is `solved`, or else:

    `paused(Words, Numbers, First)`, to go on with once the goals that were woken have run;
    `chosen(Words, Numbers, Variable)`, under the word `choose`, for the caller to label.

    It changes only the solver. `$begin_labelling` must come before it, and `$take_values` after.
    """
    model = (solving := machine.part(Solving)).model()
    model.solver.random = machine.part(Generator).draw
    options: RawTerm = split_list(words)[0]
    variables: RawTerm = split_list(numbers)[0]
    later = words if "resumed" in options else ("resumed", words)
    search = model.solver.search(variables, tuple(options), first if type(first) is int else None)
    solving.is_labelling, trail, mark = True, machine.trail, len(machine.trail)
    for status, number, remaining in search:
        solving.is_labelling = False
        solving.answers += status == SOLVED
        if status == SOLVED:
            yield "solved"
        elif status == CHOSEN:
            yield ["chosen", later, make_list(remaining), model.owner(number) or NIL]
        else:
            yield ["paused", later, make_list(remaining), number]
        # The Python engine asks for an answer before it undoes what followed the last.
        if len(trail) > mark:
            undo(trail, mark)
        solving.is_labelling = True
    solving.is_labelling = False


@procedure("$take_values")
def take_values(solving: Solving) -> None:
    """Binds the variables that labelling has fixed."""
    model = solving.model()
    model.begin_change()
    model.end_change()


@procedure("$begin_labelling", effect=UPDATES)
def begin_labelling(solving: Solving) -> None:
    """Has backtracking undo the labelling that follows, but only once that has no answer left."""
    solving.model().begin_change()


@procedure("$note_objective(Value)", effect=STATE)
def note_objective(solving: Solving, value: Term) -> None:
    """Records for the reports that optimising has `begun`, has found a value, or has `ended`."""
    solving.is_optimising, solving.is_labelling = value != "ended", False
    if solving.is_optimising:
        solving.objective = value if type(value) is int else None
