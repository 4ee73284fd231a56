"""The primitives of the planner's resource-bounded search."""

from __future__ import annotations

from picatlite.builtins.registry import (
    BINDS,
    INT,
    IO,
    NUMBER,
    SHARED,
    function,
    predicate,
    procedure,
)
from picatlite.engine.arithmetic import number
from picatlite.engine.errors import error
from picatlite.engine.keys import variant_key
from picatlite.engine.machine import Machine
from picatlite.engine.search import (
    NEED,
    NEVER,
    NODE,
    SEARCH,
    TOLERANCE,
    UNLIMITED,
    Planner,
    Search,
    with_slack,
)
from picatlite.engine.sharing import table_key
from picatlite.engine.tables import Tables
from picatlite.engine.terms import NIL, Term


def _set_register(machine: Machine, register: int, value: Term) -> None:
    registers = machine.part(Planner).registers
    machine.trail.append((registers, register, registers[register]))
    registers[register] = value


@procedure("$begin_search", effect=BINDS, module="planner")
def begin_search(machine: Machine) -> None:
    """Starts an empty table of states, which lasts until this call is backtracked over."""
    _set_register(machine, SEARCH, Search())
    _set_register(machine, NODE, ["{}", UNLIMITED, NIL, 0])


@procedure("$begin_round(Bound)", effect=IO, module="planner")
def begin_round(machine: Machine, bound: Term) -> None:
    planner = machine.part(Planner)
    planner.bound = bound
    planner.registers[SEARCH].shortfall = NEVER


@procedure("$forget_states", effect=IO, module="planner")
def forget_states(machine: Machine) -> None:
    machine.part(Planner).registers[SEARCH].limits.clear()


@predicate("$shared(Term, -Shared)", SHARED, module="planner")
def shared(machine: Machine, term: Term) -> Term:
    return machine.part(Planner).share(term)


@predicate("$enter_state(State, IsShared, Node)", effect=BINDS, module="planner")
def enter_state(machine: Machine, state: Term, is_shared: int, node: Term) -> bool:
    """Makes Node current, unless State has been expanded under at least its limit."""
    planner = machine.part(Planner)
    registers = planner.registers
    limits = registers[SEARCH].limits
    key = table_key(state) if is_shared else variant_key(state)
    if key in limits and node[1] <= limits[key]:
        return False
    limits[key] = node[1]
    planner.expansions += 1
    machine.trail.append((registers, NODE, registers[NODE]))
    registers[NODE] = node
    return True


@procedure("$fell_short(Amount)", effect=IO, module="planner")
def fell_short(machine: Machine, amount: Term) -> None:
    search = machine.part(Planner).registers[SEARCH]
    if amount < search.shortfall:
        search.shortfall = amount


@predicate("$next_bound(Bound, -Next)", NUMBER, effect=IO, module="planner")
def next_bound(machine: Machine, bound: Term) -> Term:
    """The least bound under which the last round would have gone further, if any would."""
    shortfall = machine.part(Planner).registers[SEARCH].shortfall
    return None if shortfall == NEVER else with_slack(bound + shortfall)


@function("$with_slack(Bound) = Loose", NUMBER, module="planner")
def loosened(bound: Term) -> Term:
    return with_slack(bound)


@predicate("$affords(Need, IsStrict)", effect=BINDS, module="planner")
def affords(machine: Machine, need: Term, is_strict: int) -> bool:
    """Compares the resource with Need. The compiler makes this of a model's own comparisons."""
    registers = machine.part(Planner).registers
    if is_strict:
        need += 1 if type(need) is int else 4 * TOLERANCE * max(1.0, abs(need))
    if registers[SEARCH].records_needs:
        if need > registers[NEED]:
            machine.trail.append((registers, NEED, registers[NEED]))
            registers[NEED] = need
        return True
    if need > registers[NODE][1]:
        # A model that can watch the rounds sees them one apart, as in Picat.
        fell_short(machine, min(1, need - registers[NODE][1]))
        return False
    return True


@function("$action_cost(Cost, Action) = Number", NUMBER, module="planner")
def action_cost(cost: Term, action: Term) -> Term:
    value = number(cost, "-")
    if not value >= 0:
        note = "The cost of an action cannot be negative."
        raise error(["negative_action_cost", action, value], "planner", note)
    return value


@function("current_resource = Amount", NUMBER, effect=IO, module="planner")
def current_resource(machine: Machine) -> Term:
    """What is left of the limit at the state being expanded."""
    return current_node(machine)[0]


@function("current_plan = Actions", effect=IO, module="planner")
def current_plan(machine: Machine) -> Term:
    """The actions that led to the state being expanded, the latest first."""
    return machine.part(Planner).registers[NODE][2]


@predicate("current_resource_plan_cost(-Amount, -Actions, -Cost)", effect=IO, module="planner")
def current_node(machine: Machine) -> Term:
    """The values of `current_resource()` and `current_plan()`, and the cost of those actions."""
    # There is no telling what a model does with the amount, so one more may always help.
    fell_short(machine, 1)
    return tuple(machine.part(Planner).registers[NODE][1:])


@predicate("is_tabled_state(State)", effect=IO, module="planner")
def is_tabled_state(machine: Machine, state: Term) -> bool:
    """Whether the search under way has expanded State."""
    planner = machine.part(Planner)
    found = planner.share(state)
    key = variant_key(state) if found is None else table_key(found)
    return key in planner.registers[SEARCH].limits


@function("$search_number = Number", INT, effect=IO, module="planner")
def search_number(machine: Machine) -> int:
    """Starts an unbounded search, and drops what earlier ones tabled."""
    for table in machine.part(Tables).by_name.values():
        if table.name[0] == "planner":
            table.complete.clear()
    planner = machine.part(Planner)
    planner.search_count += 1
    return planner.search_count


@procedure("$count_expansion", effect=IO, module="planner")
def count_expansion(machine: Machine) -> None:
    machine.part(Planner).expansions += 1
