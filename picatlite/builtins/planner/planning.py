"""The primitives through which a search for a plan, its model and the reports see each other."""

from __future__ import annotations

from functools import partial

from picatlite.builtins import registry
from picatlite.builtins.abilities import REACH_STORED_TERMS, READ_RESOURCE
from picatlite.builtins.registry import BINDS, GROUND, INT, NUMBER, STATE
from picatlite.engine.arithmetic import number
from picatlite.engine.errors import Thrown, error
from picatlite.engine.search.planner import REQUIRED, SEARCH, VISIT, KnownPlan, Planner, Search
from picatlite.engine.search.turns import Turns
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms import RawTerm, Term
from picatlite.engine.terms.copying import fresh_copy

# What a strict guard asks for beyond its amount, while guards are only being noted. It is a power
# of two, so that it adds exactly, and is the `just_above()` of stdlib/planner/frontier.pi.
_JUST_ABOVE = 2.0**-20

function, predicate, procedure = (
    partial(declare, effect=STATE, state=Planner)
    for declare in (registry.function, registry.predicate, registry.procedure)
)


@procedure("$begin_search(State, Limit, Table)", effect=BINDS)
def begin_search(planner: Planner, state: Term, limit: int, table: Term) -> None:
    """The search lasts until this call is backtracked over."""
    planner.begin(Search(fresh_copy(state), limit, fresh_copy(table)))


@procedure("$end_search(Predicate, Plans)")
def end_search(planner: Planner, predicate: str, plans: Term) -> None:
    planner.end(predicate, plans)


@procedure("$refuse_bound(Bound)")
def refuse_bound(planner: Planner, bound: float) -> None:
    """Records that the limit kept the search from going on to this bound."""
    planner.registers[SEARCH].refused_bound = bound


@function("$search_table = Table", GROUND)
def search_table(planner: Planner) -> RawTerm:
    return planner.registers[SEARCH].table


@function("$search_count = Count", INT)
def search_count(planner: Planner) -> int:
    return planner.search_count


@procedure("$begin_round(Bound)")
def begin_round(planner: Planner, bound: float) -> None:
    search = planner.registers[SEARCH]
    search.rounds.append((bound, planner.expansions))
    planner.bound, search.shortfall, search.had_tie = bound, None, False


@procedure("$begin_layer(Bound)")
def begin_layer(planner: Planner, bound: float) -> None:
    """A round that begins only once no cheaper plan is left."""
    begin_round(planner, bound)
    prove_bound(planner, bound)


@procedure("$prove_bound(Bound)")
def prove_bound(planner: Planner, bound: float) -> None:
    """Records that no plan costs less."""
    search = planner.registers[SEARCH]
    if type(bound) is float:  # it may hold a rounding error, or what a strict guard adds
        if bound < 1e6:
            bound = round(bound - _JUST_ABOVE * search.met_strict_guard, 12)
            bound = int(bound) if bound.is_integer() else bound
        else:
            bound = int(min(bound, 1e300) * (1 - 1e-9))
    if bound > search.proven_bound:
        search.proven_bound = min(bound, search.best.cost) if search.best else bound


@procedure("$keep_plan(Found)")
def keep_plan(planner: Planner, found: Term) -> None:
    """Records the plan that has just been found as the best so far."""
    search = planner.registers[SEARCH]
    search.best = KnownPlan(fresh_copy(found), search)
    search.proven_bound = min(search.proven_bound, search.best.cost)


@predicate("$is_searching")
def is_searching(planner: Planner) -> bool:
    return planner.is_searching


@procedure("$enter_state(State, Node)", effect=BINDS)
def enter_state(planner: Planner, state: Term, node: Term) -> None:
    """Makes Node, which is {Limit, Actions, Spent}, what `current_resource()` and its like read."""
    registers = planner.registers
    planner.trail.append((registers, VISIT, registers[VISIT]))
    registers[VISIT] = (node, state, registers[VISIT], registers[SEARCH])


@procedure("$count_expansion")
def count_expansion(planner: Planner) -> None:
    planner.expansions += 1


@procedure("$note_plan(Cost)")
def note_plan(planner: Planner, cost: float) -> None:
    """Records that the states entered so far lie along a plan."""
    planner.registers[SEARCH].met_real |= type(cost) is float  # final/3 may have added it
    planner.note_plan(cost)


@procedure("$fell_short(Amount)")
def fell_short(planner: Planner, amount: float) -> None:
    """Records that with Amount more resource, the search would have gone further."""
    search = planner.registers[VISIT][3]
    if search.shortfall is None or amount < search.shortfall:
        search.shortfall = amount


@predicate("$least_shortfall(-Amount)", NUMBER)
def least_shortfall(planner: Planner) -> RawTerm:
    """Fails if no amount would have let the last round go further."""
    return planner.registers[SEARCH].shortfall


@predicate("$current_node(-Limit, -Actions, -Spent)", can=REACH_STORED_TERMS)
def current_node(planner: Planner) -> tuple[Term, ...]:
    # There is no telling what a model does with the limit, so one more may always help.
    _require_path(planner)
    fell_short(planner, 1)
    planner.registers[VISIT][3].resource_was_read = True
    return tuple(planner.registers[VISIT][0][1:])


@function("$resource = Amount", NUMBER, can=READ_RESOURCE | REACH_STORED_TERMS)
def resource(planner: Planner) -> RawTerm:
    return current_node(planner)[0]


@function("$actions = Actions", can=REACH_STORED_TERMS)
def actions(planner: Planner) -> RawTerm:
    _require_path(planner)
    return planner.registers[VISIT][0][2]


def _require_path(planner: Planner) -> None:
    if planner.registers[SEARCH].lacks_path:
        raise Thrown("$needs_path")


@predicate("$affords(Amount, IsStrict)", effect=BINDS, can=READ_RESOURCE | REACH_STORED_TERMS)
def affords(planner: Planner, amount: float, is_strict: int) -> bool:
    """A guard: whether the resource is at least Amount, or if IsStrict, more than that.

    The compiler makes this of a model's comparisons with `'$resource'()`.
    """
    registers = planner.registers
    if registers[SEARCH].notes_guards:
        if is_strict:
            amount += _JUST_ABOVE
            registers[SEARCH].met_strict_guard = True
        if amount > registers[REQUIRED]:
            planner.trail.append((registers, REQUIRED, registers[REQUIRED]))
            registers[REQUIRED] = amount
        return True
    node, _, _, search = registers[VISIT]
    if amount > (left := node[1]):
        fell_short(planner, amount - left if search.may_skip_rounds else min(1, amount - left))
        return False
    if is_strict and left - amount <= search.margin:
        search.had_tie = True
        search.met_real |= type(amount) is float
        fell_short(planner, 1)
        return False
    return True


@procedure("$set_margin(Margin)")
def set_margin(planner: Planner, margin: float) -> None:
    planner.registers[SEARCH].margin = margin


@predicate("$had_tie")
def had_tie(planner: Planner) -> RawTerm:
    """Whether in the last round a strict guard failed that any more resource would have passed."""
    return planner.registers[SEARCH].had_tie


@predicate("$met_real")
def met_real(planner: Planner) -> RawTerm:
    return planner.registers[SEARCH].met_real


@predicate("$met_strict_guard")
def met_strict_guard(planner: Planner) -> RawTerm:
    return planner.registers[SEARCH].met_strict_guard


@predicate("$resource_was_read")
def resource_was_read(planner: Planner) -> RawTerm:
    return planner.registers[SEARCH].resource_was_read


@procedure("$skip_rounds")
def skip_rounds(planner: Planner) -> None:
    """Declares that this search's model cannot tell which bounds are tried."""
    planner.registers[SEARCH].may_skip_rounds = True


@procedure("$begin_frontier_turn(Patience)", state=Turns)
def begin_frontier_turn(turns: Turns, patience: int) -> None:
    """Until `'$end_turn'`, the search under way may be stopped by `'$alarm'(turn)`."""
    turns.begin_frontier(patience)


@procedure("$begin_deepening_turn", state=Turns)
def begin_deepening_turn(turns: Turns) -> None:
    turns.begin_deepening()


@procedure("$note_many_edges(Count)", state=Turns)
def note_many_edges(turns: Turns, count: int) -> None:
    turns.note_edges(count)


@procedure("$end_turn", state=Turns)
def end_turn(turns: Turns) -> None:
    turns.end()


@procedure("$note_guards")
def note_guards(planner: Planner) -> None:
    """For the rest of this search every guard passes, and only notes what it asked for."""
    planner.registers[SEARCH].notes_guards = True


@function("$required_by_guards = Amount", NUMBER)
def required_by_guards(planner: Planner) -> RawTerm:
    """The least resource that passes the guards that have not been backtracked over."""
    return planner.registers[REQUIRED]


@registry.function("$signed_cost(Cost, Action) = Number", NUMBER)
def signed_cost(cost: Term, action: Term) -> float:
    try:
        return number(cost, "-")
    except Thrown as problem:
        from picatlite.engine.terms.descriptions import described, shown

        problem.note = f"The cost of the action {shown(action)} is {described(cost)}, not a number."
        raise


@function("$action_cost(Cost, Action) = Number", NUMBER)
def action_cost(planner: Planner, cost: Term, action: Term) -> float:
    if not (value := signed_cost(cost, action)) >= 0:
        note = (
            "The cost of an action cannot be negative in this search. Use best_plan_unbounded, "
            "plan_unbounded or best_plan_nondet, which take negative costs."
        )
        raise error(["negative_action_cost", action, value], "planner", note)
    planner.registers[SEARCH].met_real |= type(value) is float
    return value


@procedure("$forget_answers(Name)", state=Tables)
def forget_answers(tables: Tables, name: str) -> None:
    """Empties the tables of the predicates that have this name."""
    for table in tables.by_name.values():
        if table.name[1] == name:
            table.clear()
