"""Dijkstra's search straight over a PDDL domain and problem: no pruning and no heuristic.

A state is an integer with one bit for each fact that an action can change.
"""

import functools
import heapq
import importlib.util
from collections import Counter, defaultdict

from support import SHARED


@functools.cache
def validator():
    path = SHARED / "tools" / "validate_plan.py"
    spec = importlib.util.spec_from_file_location("validate_plan", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def literals(formula):
    """Flatten a conjunction into (is positive, atom) pairs."""
    match formula:
        case ["and", *parts]:
            return [literal for part in parts for literal in literals(part)]
        case ["not", atom]:
            return [(False, atom)]
    return [(True, formula)]


def changed_predicates(effect):
    match effect:
        case ["and", *parts]:
            return {name for part in parts for name in changed_predicates(part)}
        case ["forall" | "when", _, part] | ["not", part]:
            return changed_predicates(part)
    return {effect[0]}


class GroundTask:
    def __init__(self, domain, problem):
        self.task = task = validator().Task(domain, problem)
        effects = [action[":effect"] for action in task.actions.values()]
        self.fluents = changed_predicates(["and", *effects])
        self.bits = {}
        self.start = sum(self.bit(fact) for fact in task.facts if fact[0] in self.fluents)
        self.goal = self.condition(task.goal, {})
        self.actions = [
            self.ground_action(action, binding)
            for action in task.actions.values()
            for binding in self.bindings(action)
        ]

    def bit(self, fact):
        return self.bits.setdefault(fact, 1 << len(self.bits))

    def condition(self, formula, binding):
        """The bits that must be set and those that must be clear, or None if it never holds."""
        masks = {True: 0, False: 0}
        for positive, atom in literals(formula):
            if atom[0] in self.fluents:
                masks[positive] |= self.bit(validator().ground(atom, binding))
            elif self.task.holds(atom, binding) != positive:
                return None
        return masks[True], masks[False]

    def bindings(self, action):
        """The values of an action's parameters that satisfy its unchanging preconditions."""
        pending = [
            (positive, atom)
            for positive, atom in literals(action.get(":precondition", ["and"]))
            if atom[0] not in self.fluents
        ]
        found = [{}]
        parameters = validator().typed(action.get(":parameters", []))
        unbound = {name for name, _ in parameters}
        for name, kind in [(None, None), *parameters]:
            if name:
                values = sorted(self.task.members.get(kind, ()))
                found = [binding | {name: value} for binding in found for value in values]
                unbound.remove(name)
            ready = [literal for literal in pending if unbound.isdisjoint(literal[1])]
            pending = [literal for literal in pending if literal not in ready]
            for positive, atom in ready:
                found = [each for each in found if self.task.holds(atom, each) == positive]
        return found

    def effects(self, effect, binding, condition=(0, 0)):
        """Yield (condition, "add" or "delete" or "cost", a bit or an amount)."""
        match effect:
            case ["and", *parts]:
                for part in parts:
                    yield from self.effects(part, binding, condition)
            case ["forall", variables, part]:
                for inner in self.task.instances(variables, binding):
                    yield from self.effects(part, inner, condition)
            case ["when", formula, part]:
                if inner := self.condition(formula, binding):
                    both = (condition[0] | inner[0], condition[1] | inner[1])
                    yield from self.effects(part, binding, both)
            case _:
                for kind, value in self.task.changes(effect, binding):
                    yield condition, kind, value if kind == "cost" else self.bit(value)

    def ground_action(self, action, binding):
        groups = defaultdict(lambda: {"add": 0, "delete": 0, "cost": 0})
        for condition, kind, value in self.effects(action[":effect"], binding):
            group = groups[condition]
            group[kind] = group[kind] + value if kind == "cost" else group[kind] | value
        effects = [(*when, g["add"], g["delete"], g["cost"]) for when, g in groups.items()]
        return *self.condition(action.get(":precondition", ["and"]), binding), effects

    @functools.cached_property
    def actions_by_bit(self):
        """Each action under one bit that it needs (0: none), so that few are tried in a state."""
        uses = Counter(bit for action in self.actions for bit in bits_of(action[0]))
        index = defaultdict(list)
        for action in self.actions:
            rarest = min(bits_of(action[0]), key=lambda b: (b & self.start, uses[b]), default=0)
            index[rarest].append(action)
        return dict(index)

    def successors(self, state):
        for bit in [0, *bits_of(state)]:
            for needed, barred, effects in self.actions_by_bit.get(bit, ()):
                if state & needed == needed and not state & barred:
                    added = deleted = total = 0
                    for present, absent, add, delete, cost in effects:
                        if state & present == present and not state & absent:
                            added |= add
                            deleted |= delete
                            total += cost
                    yield state & ~deleted | added, total if self.task.has_costs else 1


def bits_of(mask):
    while mask:
        yield (bit := mask & -mask)
        mask ^= bit


def optimal_cost(domain, problem):
    """The cost of a cheapest plan, or None if there is no plan."""
    task = GroundTask(domain, problem)
    if task.goal is None:
        return None
    needed, barred = task.goal
    best = {task.start: 0}
    queue = [(0, task.start)]
    while queue:
        cost, state = heapq.heappop(queue)
        if cost > best[state]:
            continue
        if state & needed == needed and not state & barred:
            return cost
        for successor, step in task.successors(state):
            if successor not in best or cost + step < best[successor]:
                best[successor] = cost + step
                heapq.heappush(queue, (cost + step, successor))
    return None
