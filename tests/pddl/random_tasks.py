"""Random ADL domains and problems, as text, with a search of their whole space."""

import heapq

from picatlite.pddl import validation
from picatlite.pddl.domains import read_domain
from picatlite.pddl.problems import read_problem

OBJECTS = {"box": ["b-1", "b2"], "place": ["home", "yard"]}
# The names clash with Picat's own. The last three never change.
PREDICATES = {
    "end": [],
    "next": ["box"],
    "in": ["box", "place"],
    "cost": ["object"],
    "member": ["place", "place"],
    "length": ["object"],
    "fine": [],
}
CHANGING = list(PREDICATES)[:4]


class RandomTask:
    def __init__(self, random, folder):
        self.random = random
        self.costs = random.choice([None, [0, 1, 2, 5], [1, 0.5, 2.25]])
        self.domain_file, self.problem_file = folder / "domain.pddl", folder / "problem.pddl"
        self.domain_file.write_text(self._domain())
        self.problem_file.write_text(self._problem())
        self.problem = read_problem(str(self.problem_file), read_domain(str(self.domain_file)))

    def __repr__(self):
        return f"{self.domain_file.read_text()}\n{self.problem_file.read_text()}"

    def least_cost(self):
        """By Dijkstra's algorithm over the steps that the validator allows. None if no plan."""
        problem = self.problem
        steps = [
            (action.name, *binding.values())
            for action in problem.domain.actions
            for binding in problem.bindings(action.parameters, {})
        ]
        queue, settled = [(0, sorted(problem.facts))], set()
        while queue:
            spent, facts = heapq.heappop(queue)
            if validation.holds(problem.goal, {}, problem, facts):
                return spent
            if tuple(facts) not in settled:
                settled.add(tuple(facts))
                for step in steps:
                    after = set(facts)
                    try:
                        cost = validation._take(step, problem, after)
                    except validation._Refused:
                        continue
                    heapq.heappush(queue, (spent + cost, sorted(after)))
        return None

    def _argument(self, kind, scope):
        names = [name for name, own in scope.items() if kind in (own, "object")]
        if names and self.random.random() < 0.9:
            return self.random.choice(names)
        return self.random.choice(OBJECTS.get(kind, ["b2", "home"]))

    def _literal(self, scope, names):
        name = self.random.choice(names)
        atom = f"({name} {' '.join(self._argument(kind, scope) for kind in PREDICATES[name])})"
        return atom if self.random.random() < 0.65 else f"(not {atom})"

    def _variables(self, count):
        kinds = ["box", "place", "box", "place", "object"]
        chosen = {
            f"?{name}": self.random.choice(kinds) for name in self.random.sample("xyz", count)
        }
        written = " ".join(f"{name} - {kind}" for name, kind in chosen.items())
        return chosen, written.replace(
            "- object", self.random.choice(["- object", "- (either box place)"])
        )

    def _formula(self, scope, depth=2):
        form = self.random.choice(["and", "or", "imply", "not", "forall", "exists", "=", *[""] * 9])
        if not form or not depth:
            return self._literal(scope, CHANGING + list(PREDICATES))
        if form == "=":
            return f"(= {self._argument('object', scope)} {self._argument('object', scope)})"
        if form in ("forall", "exists"):
            inner, written = self._variables(1)
            return f"({form} ({written}) {self._formula(scope | inner, depth - 1)})"
        parts = [self._formula(scope, depth - 1) for _ in range(1 if form == "not" else 2)]
        return f"({form} {' '.join(parts)})"

    def _effect(self, scope, depth=2):
        form = self.random.choice(["when", "when", "forall", "cost", *[""] * 6]) if depth else ""
        if form == "when":
            return f"(when {self._formula(scope, 1)} {self._effect(scope, depth - 1)})"
        if form == "forall":
            inner, written = self._variables(1)
            return f"(forall ({written}) {self._effect(scope | inner, depth - 1)})"
        return self._cost(scope) if form and self.costs else self._literal(scope, CHANGING)

    def _cost(self, scope):
        amount = self.random.choice([*self.costs, f"(toll {self._argument('place', scope)})"])
        return f"(increase (total-cost) {amount})"

    def _domain(self):
        actions = []
        for number in range(self.random.randint(3, 5)):
            scope, written = self._variables(self.random.randint(0, 2))
            needs = " ".join(self._formula(scope) for _ in range(self.random.randint(0, 2)))
            effects = [self._effect(scope) for _ in range(self.random.randint(1, 3))]
            effects += [self._cost(scope)] if self.costs else []
            actions.append(
                f"(:action do-{number} :parameters ({written})\n :precondition (and {needs})\n"
                f" :effect (and {' '.join(effects)}))"
            )
        declared = [
            f"({name} {' '.join(f'?a{n} - {kind}' for n, kind in enumerate(kinds))})"
            for name, kinds in PREDICATES.items()
        ]
        return (
            "(define (domain random) (:types box place) (:constants b2 - box home - place)\n"
            f"(:predicates {' '.join(declared)}) (:functions (toll ?p - place))\n"
            + "\n".join(actions)
            + ")"
        )

    def _problem(self):
        facts = {self._literal({}, list(PREDICATES)) for _ in range(9)}
        facts = sorted(fact for fact in facts if not fact.startswith("(not"))
        tolls = [
            f"(= (toll {p}) {self.random.choice(self.costs or [1])})" for p in OBJECTS["place"]
        ]
        goals = [self._literal({}, CHANGING), self._literal({}, CHANGING), self._formula({})]
        metric = "(:metric minimize (total-cost))" * bool(self.costs and self.random.random() < 0.8)
        return (
            "(define (problem one) (:domain random) (:objects b-1 - box yard - place)\n"
            f"(:init {' '.join(facts + tolls)})\n(:goal (and {' '.join(goals)})) {metric})"
        )
