"""Random programs that always end. `go` prints the answers of their queries."""

import re
from typing import NamedTuple

from properties.fragments import Fragment, joined
from properties.random_goals import NESTING, SIMPLE, Goals
from properties.random_terms import CONSTANTS

SUPPORT = """\
tick =>
    Map = get_global_map(), N = Map.get(ticks) + 1, Map.put(ticks, N),
    if N > 12 then throw(spent) end.
start => get_global_map().put(ticks, 0), writeln(query).
report(ball(Term)) => writeln($ball(Term)).
report(error(cyclic_term, _)) => writeln(cyclic_term).
report(_) => writeln(raised).
opaque(Term) = last([0, Term]).
pass_on(Closure, Argument) => call(Closure, Argument).
"""


class Signature(NamedTuple):
    """A first parameter of sort `count`, or a `list` that is walked, bounds a recursion."""

    name: str
    parameters: list
    result: str | None = None


def random_program(random, is_portable):
    """A portable program avoids what Picat 3.9 refuses, or itself gets wrong."""
    return _Writer(random, is_portable).program()


class _Writer:
    def __init__(self, random, is_portable):
        self.random, self.is_portable = random, is_portable
        self.predicates, self.functions = [], []
        # Programs that each leave out many features meet more faults than uniform ones.
        kept = random.choice([0.4, 0.6, 0.9])
        self.weights = {
            form: weight * random.choice([1, 1, 3])
            for form, weight in {**SIMPLE, **NESTING}.items()
            if form in ("unify", "call", "show") or random.random() < kept
        }
        self.sorts = ["term", "term", "term", "out", "out", "int", "number", "list"]
        self.sorts += ["row", "row", "grid"] * ("update" in self.weights)
        self.sorts += ["map"] * ("map" in self.weights)

    def program(self):
        makers = [self._rules] * 4 + [self._recursion] * 2 + [self._function] * 2
        makers += [self._facts, self._switch]
        definitions = [
            Fragment("optional", "{}", self.random.choice(makers)(f"p{n}"))
            for n in range(self.random.choice([1, 1, 2, 2, 3, 4]))
        ]
        queries = [self._query(f"q{n}") for n in range(self.random.randint(1, 2))]
        runs = [
            Fragment("goal", f"start, catch(q{n}, E{n}, report(E{n}))") for n in range(len(queries))
        ]
        main = Fragment(None, "go => {}.\n", joined(", ", runs))
        return joined("", [SUPPORT, *definitions, *queries, main])

    def _goals(self):
        return Goals(self.random, self.weights, self.predicates, self.functions, self.is_portable)

    def _depth(self):
        return self.random.choice([0, 0, 1, 1, 1, 2, 2, 3])

    def _parameters(self):
        return self.random.choices(self.sorts, k=self.random.randint(1, 3))

    def _query(self, name):
        goals = self._goals()
        # Definitions cannot fail, so the calls after them are sure to be reached.
        makers = [goals.goal_define] * goals.random.randint(0, 2)
        makers += goals.pick(
            [goals.goal_call, goals.goal_show],
            [goals.goal_call, goals.goal_call],
            [goals.goal_call, goals.goal_show, lambda: goals.body(self._depth())],
            [lambda: goals.body(self._depth()), goals.goal_show, goals.goal_call],
        )
        body = joined(", ", [make() or goals.goal_define() for make in makers], "goal")
        if goals.chance(0.03):
            body = self._nested(goals, body)
        names = [n for n, sort in goals.sorts.items() if sort != "map" and goals.chance(0.8)]
        shown = joined(",", [Fragment("term", name) for name in names])
        form = "{0} ?=> {1}, writeln([{2}]), tick, fail.\n{0} => true.\n"
        return Fragment(
            "optional", goals.pick(form, form, form.replace(", tick, fail", "")), name, body, shown
        )

    def _nested(self, goals, body):
        """Nest deeper than Python's blocks may."""
        forms = ["member(_, [1]), {}", "(fail ; {})", "(opaque(1) == 1 -> {} ; true)"]
        forms += ["({} ; fail)", "between(1, opaque(1), _), {}"]
        for _ in range(goals.random.randint(10, 30)):
            body = Fragment("goal", goals.pick(*forms), body)
        return body

    def _pattern(self, goals, sort):
        def variable():
            return (goals.chance(0.15) and goals.known("term")) or goals.new()

        repeated = goals.known({"out": "term"}.get(sort, sort))
        if repeated and sort in ("term", "out", "int") and goals.chance(0.15):
            return repeated
        if sort == "term" and goals.chance(0.4):
            return goals.data(2, variable)
        if sort in ("int", "number") and goals.chance(0.25):
            return goals.pick("0", "1", "2", "1.0")
        if sort == "list" and goals.chance(0.4):
            return goals.pick(lambda: "[]", lambda: f"[{goals.new()}|{goals.new('list')}]")()
        return goals.new({"out": "term", "count": "int"}.get(sort, sort))

    def _head(self, goals, name, sorts, first=None):
        patterns = [self._pattern(goals, sort) for sort in sorts]
        outputs = [p for p, sort in zip(patterns, sorts, strict=True) if sort == "out"]
        arguments = joined(",", [first, *patterns] if first else patterns)
        return Fragment(None, "{}({})", name, arguments), outputs

    def _clause(self, goals, head, outputs, is_horn, depth, guard=None, last=None):
        if not guard and goals.chance(0.25):
            guard = Fragment("optional", ", {}", goals.test())

        def results():
            chosen = [output for output in outputs if goals.chance(0.5)]
            return [goals.unification(output, goals.term()) or "true" for output in chosen]

        body = [*results(), goals.body(depth, 2)] if goals.chance(0.8) else ["true"]
        body = joined(", ", [*body, *([last()] if last else []), *results()])
        if is_horn:
            return Fragment(
                "optional", "{} :- true{}, {}.\n", self._indexed(head), guard or "", body
            )
        return Fragment(
            "optional", "{}{} {} {}.\n", head, guard or "", goals.pick("=>", "?=>", "?=>"), body
        )

    def _indexed(self, head):
        """Picat's index of Horn clauses takes any two reals to be equal."""
        has_real = self.is_portable and "." in str(head)
        return re.sub(r"\d\.\d", "4", str(head)) if has_real else head

    def _rules(self, name):
        sorts, is_horn, clauses = self._parameters(), self.random.random() < 0.35, []
        for _ in range(self.random.randint(1, 3)):
            goals = self._goals()
            clauses.append(
                self._clause(goals, *self._head(goals, name, sorts), is_horn, self._depth())
            )
        if self.random.random() < 0.6:
            clauses.append(self._catch_all(name, len(sorts), is_horn))
        self.predicates.append(Signature(name, sorts))
        return joined("", clauses)

    def _catch_all(self, name, arity, is_horn):
        return Fragment(
            "optional", f"{name}({','.join('_' * arity)}) {':-' if is_horn else '=>'} true.\n"
        )

    def _switch(self, name):
        sorts, is_horn, clauses = self._parameters()[:2], self.random.random() < 0.5, []
        for _ in range(self.random.randint(8, 12)):
            goals = self._goals()
            key = (
                goals.pick(*CONSTANTS[:-2]) if goals.chance(0.7) else goals.structure(1, goals.new)
            )
            key = goals.data(1, goals.new) if goals.chance(0.05) else key
            clauses.append(self._clause(goals, *self._head(goals, name, sorts, key), is_horn, 0))
        self.predicates.append(Signature(name, ["term", *sorts]))
        return joined("", clauses)

    def _facts(self, name):
        arity, goals = self.random.randint(1, 3), self._goals()
        leaves = [*CONSTANTS, *goals.pick([], ["X", "_"])]

        def argument():
            return self._indexed(goals.data(1, lambda: goals.pick(*leaves)))

        rows = goals.some(lambda: joined(",", [argument() for _ in range(arity)]), 2, 10)
        self.predicates.append(Signature(name, goals.random.choices(["term", "out"], k=arity)))
        return joined("", [Fragment("optional", "{}({}).\n", name, row) for row in rows])

    def _step(self, goals, measure):
        """The pattern, the guard and the smaller argument of a recursive clause."""
        if measure == "count":
            count = goals.new("int")
            goals.fixed.add(count)
            return count, f", {count} > 0", f"{count} - 1"
        item, rest = goals.new(), goals.new("list")
        goals.fixed.add(rest)
        return f"[{item}|{rest}]", ", true", rest

    def _recursion(self, name):
        sorts, is_horn = self._parameters(), self.random.random() < 0.35
        measure = self.random.choice(["count", "list"])
        names = [name, f"{name}b"][: self.random.choice([1, 1, 2])]
        definitions = []
        for own in names:
            goals = self._goals()
            head = self._head(goals, own, sorts, "0" if measure == "count" else "[]")
            clauses = [self._clause(goals, *head, is_horn, 0)]
            for _ in range(self.random.choice([1, 1, 2])):
                clauses.append(self._recursive_clause(own, names, measure, sorts, is_horn))
            self.random.shuffle(clauses)
            definitions += clauses
        self.predicates.append(Signature(name, [measure, *sorts]))
        return joined("", definitions)

    def _recursive_clause(self, own, names, measure, sorts, is_horn):
        goals = self._goals()
        first, guard, smaller = self._step(goals, measure)
        head, outputs = self._head(goals, own, sorts, first)

        def recursive_call():
            passed, before = iter(outputs), []

            def handed_on(output):
                if goals.chance(0.5):
                    return output
                item, rest = goals.term(1), goals.new()
                before.append(goals.unification(output, Fragment(None, "[{}|{}]", item, rest)))
                return rest

            args = [
                handed_on(next(passed)) if sort == "out" and is_last else goals.argument(sort)
                for sort in sorts
            ]
            call = Fragment("goal", "{}({},{})", goals.pick(*names), smaller, joined(",", args))
            return joined(", ", [*filter(None, before), call])

        is_last = goals.chance(0.5)
        depth = goals.pick(0, 0, 1)
        return self._clause(
            goals, head, [] if is_last else outputs, is_horn, depth, guard, recursive_call
        )

    def _function(self, name):
        sorts = [sort for sort in self._parameters() if sort != "out"] or ["term"]
        result, clauses = self.random.choice(["term", "int", "list"]), []
        measure = self.random.choice([None, "count", "list"])
        for _ in range(self.random.randint(1, 2)):
            goals = self._goals()
            first, guard, smaller = self._step(goals, measure) if measure else (None, "", None)
            head, _ = self._head(goals, name, sorts, first)
            test = Fragment("optional", ", {}", goals.test()) if goals.chance(0.3) else ""
            body = goals.body(self._depth(), 2) if goals.chance(0.5) else "true"
            if measure:
                args = joined(",", [goals.argument(sort) for sort in sorts])
                forms = {"int": "{1} + {0}", "list": "[{1}|{0}]", "term": "[{0},{1}]"}
                call = Fragment(None, "{}({},{})", name, smaller, args)
                other = goals.integer(1) if result == "int" else goals.term(1)
                value = Fragment(result, goals.pick("{0}", forms[result]), call, other)
            else:
                value = goals.value(result)
            form = "{} = Result{}{} => {}, Result = {}.\n"
            clauses.append(Fragment("optional", form, head, guard, test, body, value))
        sorts = [measure, *sorts] if measure else sorts
        goals = self._goals()
        head = ",".join(goals.new({"count": "int"}.get(sort, sort)) for sort in sorts)
        clauses.append(Fragment("optional", "{}({}) = {}.\n", name, head, goals.value(result, 1)))
        self.functions.append(Signature(name, sorts, result))
        return joined("", clauses)
