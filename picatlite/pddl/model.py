"""Writes a domain as a Picat model, for a person to go on with."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from textwrap import wrap

from picatlite.pddl.definitions import Action, Domain, Effect, atom_text, conjuncts
from picatlite.pddl.goals import GoalWriter, call
from picatlite.pddl.naming import RULE_VARIABLES, Names, capitalised, quoted, unused

_WIDTH = 100
_QUOTED_OR_VARIABLE = re.compile(r"'(?:\\.|[^'\\])*'|\b[A-Z]\w*")

_MODEL = """\
% A model of the PDDL domain {name}. Run it with a problem file.
import pddl, planner.

domain_file() = "{file}".

main([File]) =>
    Problem = read_problem(File, domain_file()),
    load_fixed_facts(Problem),
    if best_plan(start(Problem), Plan, Cost) then
        print_plan(Plan, Cost)  % which checks it against the domain file
    else
        throw($error(pddl_error("the problem has no plan"), main))
    end.
main(_) => throw($error(pddl_error("give one argument, a PDDL problem file"), main)).

% What no action changes is kept out of the state, as indexed facts.
{fixed}

% A state has a part for each predicate that changes: a sorted list of the arguments of its facts.
{legend}

{start}

% The state as PDDL facts. Only the library's goal test and heuristic need this.
{facts}

final(State) => goal_holds(state_facts(State)).

% LM-cut, or FF under --quick. An estimate of your own may be quicker, or nearer to the true cost.
heuristic(State) = domain_heuristic(state_facts(State)).

{rules}"""

_CHANGED = """

changed(Part, Deleted, Added) =
    sort_remove_dups(Added ++ [Item : Item in Part, not membchk(Item, Deleted)])."""

_UNIT_COSTS = """

% In a problem without a metric, every action costs 1.
unit_costs => metric(none)."""


def model_text(domain: Domain, is_taken: Callable[[str, int], bool]) -> str:
    """`is_taken` tells whether the library has a predicate of some name and arity."""
    names = Names(domain, is_taken)
    has_costs = any(effect.costs for action in domain.actions for effect in action.effects)
    rules = [
        _Rule(action, names, has_costs).text(action is domain.actions[-1])
        for action in domain.actions
    ] or ["action(_, _, _, _) => fail."]
    text = _MODEL.format(
        name=domain.name,
        file=re.sub(r'(["\\])', r"\\\1", os.path.abspath(domain.file)),
        fixed=_fixed_facts(names, has_costs),
        legend="\n".join(["%", *_legend(names)]),
        start=_start(names),
        facts=_state_facts(names),
        rules="\n\n".join(rules),
    )
    return text + _CHANGED * ("changed(" in text) + _UNIT_COSTS * has_costs


def _folded(goal: str) -> str:
    return _listed("    ", goal.split(", "), "")


def _listed(opening: str, items: Iterable[str], closing: str) -> str:
    """On one line if it fits, or else filled into several."""
    items = [item.replace(" ", "\0") for item in items]
    lines = wrap(
        f"{opening.replace(' ', chr(0))}{', '.join(items)}{closing.replace(' ', chr(0))}",
        _WIDTH - 2,  # a variable that occurs once gets an underscore later
        subsequent_indent=" " * 8,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace("\0", " ")


def _fixed_facts(names: Names, has_costs: bool) -> str:
    relations = [
        f"        {call(name, ['_'] * arity)} = {source}"
        for source, (name, arity) in names.relations.items()
    ]
    goals = ["    load_facts($[\n" + ",\n".join(relations) + "\n    ])"] * bool(relations)
    if has_costs:
        goals.append("    Metric = cond(has_metric(Problem), 'total-cost', none)")
        goals.append("    cl_facts([$metric(Metric)])")
    if not goals:
        return "load_fixed_facts(_) => true.  % this domain has none"
    return f"load_fixed_facts({'Problem' if has_costs else '_'}) =>\n" + ",\n".join(goals) + "."


def _argument_names(names: Names, predicate: str) -> list[str]:
    found: list[str] = []
    for name, _ in names.domain.predicates[predicate]:
        found.append(unused(capitalised(name), [*RULE_VARIABLES, *names.parts.values(), *found]))
    return found


def _item(arguments: list[str]) -> str:
    return arguments[0] if len(arguments) == 1 else f"{{{', '.join(arguments)}}}"


def _legend(names: Names) -> Iterable[str]:
    width = max(map(len, names.parts.values()), default=0)
    for predicate, part in names.parts.items():
        arguments = _argument_names(names, predicate)
        declared = atom_text((predicate, *[name for name, _ in names.domain.predicates[predicate]]))
        meaning = f"{_item(arguments)} for each" if arguments else "true or false, for"
        yield f"%     {part:{width}}   {meaning} {declared}"


def _start(names: Names) -> str:
    if not names.parts:
        return "start(_) = {}."
    goals = ["Facts = facts(Problem)"]
    for predicate, part in names.parts.items():
        if arguments := _argument_names(names, predicate):
            goals.append(
                f"{part} = [{_item(arguments)} : ${call(quoted(predicate), arguments)} in Facts]"
            )
        else:
            goals.append(f"{part} = cond(membchk({quoted(predicate)}, Facts), true, false)")
    head = _listed("start(Problem) = {", names.parts.values(), "} =>")
    return f"{head}\n    " + ",\n    ".join(goals) + "."


def _state_facts(names: Names) -> str:
    lists = []
    for predicate, part in names.parts.items():
        if arguments := _argument_names(names, predicate):
            lists.append(f"[${call(quoted(predicate), arguments)} : {_item(arguments)} in {part}]")
        else:
            lists.append(f"cond({part} == true, [{quoted(predicate)}], [])")
    head = _listed("state_facts({", names.parts.values(), "}) =")
    return f"{head}\n    " + (" ++\n    ".join(lists) or "[]") + "."


class _Rule:
    def __init__(self, action: Action, names: Names, has_costs: bool) -> None:
        self._action, self._names, self._has_costs = action, names, has_costs
        self._writer = GoalWriter(names, [*RULE_VARIABLES, *names.parts.values()])
        self._goals, self._scope = self._writer.search(action.parameters, action.precondition, {})
        # For each predicate: the items that always go or come, and the lists of those that may.
        self._certain: dict[tuple[str, bool], list[str]] = {}
        self._conditional: dict[tuple[str, bool], list[str]] = {}
        self._charges: list[str] = []
        self._lookups: list[str] = []  # the goals that give some of those their values

    def text(self, is_last: bool) -> str:
        action, goals = self._action, self._goals
        for effect in action.effects:
            self._add_effect(effect)
        parts = [self._next_part(*each) for each in self._names.parts.items()]
        step = call(quoted(action.name), [self._scope[name] for name in action.parameters])
        goals += [f"Action = {'$' * bool(action.parameters)}{step}", self._cost()]
        neck = "=>" if is_last else "?=>"
        lines = [
            _listed("action({", self._names.parts.values(), f"}}, Next, Action, Cost) {neck}"),
            *[_folded(f"{goal},") for goal in goals[:-2]],
            _folded(f"Next = {{{', '.join(parts)}}},"),
            _folded(f"{goals[-2]},"),
            _folded(f"{goals[-1]}."),
        ]
        return f"% {action.name}\n" + _without_singletons("\n".join(lines))

    def _cost(self) -> str:
        total = " + ".join(self._charges) or "0"
        if not self._has_costs or total == "1":
            return "Cost = 1"
        if not self._lookups:
            return f"Cost = cond(unit_costs, 1, {total})"
        goals = [*self._lookups, f"Cost = {total}"]
        if len(self._charges) == 1:
            goals = [self._lookups[0].removesuffix(f"{total})") + "Cost)"]
        return f"if unit_costs then Cost = 1 else {', '.join(goals)} end"

    def _add_effect(self, effect: Effect) -> None:
        writer = self._writer
        is_certain = not effect.variables and not conjuncts(effect.condition)
        goals, scope = writer.search(effect.variables, effect.condition, self._scope)
        found = ""
        if not is_certain:
            found = writer.variable("affected")
            own = [scope[name] for name in effect.variables]
            pattern = _item(own) if own else "_"
            goal = goals[0] if len(goals) == 1 else f"({', '.join(goals or ['true'])})"
            self._goals.append(f"{found} = findall({pattern if own else 'true'}, {goal})")
        for is_added, atoms in ((False, effect.deletes), (True, effect.adds)):
            for atom in atoms:
                item = writer.item(atom, scope)
                if is_certain:
                    self._certain.setdefault((atom[0], is_added), []).append(item)
                else:
                    items = (
                        found
                        if item == pattern or not atom[1:]
                        else _each(item, pattern, own, found)
                    )
                    self._conditional.setdefault((atom[0], is_added), []).append(items)
        for cost in effect.costs:
            charge = str(cost)
            if isinstance(cost, tuple):
                charge = writer.variable("charge")
                arguments = [scope.get(name) or quoted(name) for name in cost[1:]]
                lookup = call(self._names.of_function(cost[0]), [*arguments, charge])
                if is_certain:
                    self._lookups.append(lookup)
                else:
                    given = ", ".join([f"member({pattern}, {found})", lookup])
                    charge = f"sum(findall({charge}, ({given})))"
            elif not is_certain:
                charge = f"{charge} * len({found})"
            self._charges.append(charge)

    def _next_part(self, predicate: str, part: str) -> str:
        deleted, added = [
            (self._certain.get(key, []), self._conditional.get(key, []))
            for key in ((predicate, False), (predicate, True))
        ]
        if not any([*deleted, *added]):
            return part
        if self._names.domain.predicates[predicate]:
            value = f"changed({part}, {_list_text(*deleted)}, {_list_text(*added)})"
        elif added[0] or (deleted[0] and not added[1]):
            return "true" if added[0] else "false"
        else:
            value = "false" if deleted[0] else part
            if deleted[1] and not deleted[0]:
                value = f"cond({_list_text(*deleted)} == [], {value}, false)"
            if added[1]:
                value = f"cond({_list_text(*added)} == [], {value}, true)"
        new = self._writer.variable(f"new-{predicate}")
        self._goals.append(f"{new} = {value}")
        return new


def _each(item: str, pattern: str, own: list[str], found: str) -> str:
    """A comprehension, whose pattern names only the variables that its item needs."""
    used = set(_QUOTED_OR_VARIABLE.findall(item))
    shown = _item([name if name in used else "_" for name in own]) if own else pattern
    return f"[{item} : {shown} in {found}]"


def _list_text(items: list[str], lists: list[str]) -> str:
    return " ++ ".join([f"[{', '.join(items)}]"] * bool(items or not lists) + lists)


def _without_singletons(rule: str) -> str:
    counts = Counter(_QUOTED_OR_VARIABLE.findall(rule))

    def marked(match: re.Match[str]) -> str:
        return f"_{match[0]}" if counts[match[0]] == 1 and match[0][0] != "'" else match[0]

    return _QUOTED_OR_VARIABLE.sub(marked, rule)
