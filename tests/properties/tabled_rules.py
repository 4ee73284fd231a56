"""Random systems of mutually recursive tabled rules over a graph, and their plain fixed point.

A rule is a chain of links from X to Y. Each link is an edge or a tabled relation, either way round.
"""

from typing import NamedTuple

# By table mode: the declaration, the arguments after the two nodes, and a chain's value.
_MODES = {
    "all": ("", ""),
    "nt": ("(+,+,nt)", ",Depth"),
    "min": ("(+,+,min)", ",C{}"),
    "max": ("(+,+,max)", ",C{}"),
    "min_nt": ("(+,+,min,nt)", ",C{},Depth"),
    "mmin": ("(+,+,-,mmin)", ",P{0},C{0}"),
    "mmax": ("(+,+,-,mmax)", ",P{0},C{0}"),
}
MODES = ["all", "all", "all", *_MODES]

_DRIVER = """
label(integer, I) = I.
label(structure, I) = $at(I, [I]).
label(mixed, I) = Label => nth(I, [1, 1.0, one, [1], [1.0], $f(1), {1}], Label).

% Counts down to one interruption.
fuse =>
    Map = get_global_map(), Left = Map.get(fuse) - 1, Map.put(fuse, Left),
    if Left == 0 then
        while (Map.get(how) == spin) true end,
        throw(blown)
    end.

go(Style, Size, Edges, Steps) =>
    initialize_table,
    cl_facts(
        [$node(Label, I) : I in 1..Size, Label = label(Style, I)] ++
        [$edge(X, Y, W, I) : {I, A, B, W} in Edges, X = label(Style, A), Y = label(Style, B)]
    ),
    foreach ({How, Fuse, Name, Call, I, J} in Steps)
        get_global_map().put(fuse, Fuse), get_global_map().put(how, How),
        X = label(Style, I), Y = label(Style, J),
        step(How, $ask(Name, Call, X, Y))
    end.

step(all, Ask) => println(findall(Answer, call(Ask, Answer))).
step(cut, Ask) => (call(Ask, _) -> true ; true).
step(throw, Ask) => catch((call(Ask, _), fail), blown, true) -> true ; true.
step(_, Ask) => time_out((call(Ask, _), fail ; true), 1, _).
"""

# How a query passes the two nodes, and which pairs of them it asks for, given I and J.
CALLS = {
    "bound": ("X = A, Y = B", lambda x, y, i, j: (x, y) == (i, j)),
    "from": ("X = A", lambda x, y, i, j: x == i),
    "to": ("Y = B", lambda x, y, i, j: y == j),
    "free": ("true", lambda x, y, i, j: True),
    "aliased": ("X = Y", lambda x, y, i, j: x == y),
    "partial": ("X = A, Y = blank(B)", lambda x, y, i, j: x == i),
}


class Link(NamedTuple):
    relation: int | None  # None for an edge
    is_reversed: bool
    is_retried: bool  # whether an interruption is caught here, in the middle of an evaluation


class System:
    def __init__(self, random):
        self.mode = random.choice(MODES)
        self.is_open = self.mode == "all"
        self.calls = ["bound", *(random.sample(list(CALLS)[1:], 2) if self.is_open else [])]
        count = random.randint(1, 3)

        def link(relation):
            return Link(relation, random.random() < 0.15, random.random() < 0.2)

        def chain():
            choices = [None, *range(count), *range(count)]
            return [link(random.choice(choices)) for _ in range(random.choice([1, 2, 2, 2, 3]))]

        self.rules = [[chain() for _ in range(random.randint(1, 2))] for _ in range(count)]
        for number, chains in enumerate(self.rules):
            if number == 0 or random.random() < 0.5:
                chains.insert(random.randint(0, len(chains)), [link(None)])

    def source(self):
        declaration, extra = _MODES[self.mode]
        lines = [_DRIVER, "blank(at(_, _)) = $at(I, [I]).", "blank(_) = _."]
        for number, chains in enumerate(self.rules):
            lines.append(f"table {declaration}")
            lines += [f"r{number}(X,Y{extra.format('')}) ?=> {self._body(c)}." for c in chains]
        value = {"min": ",C", "max": ",C", "min_nt": ",C", "mmin": ",C,P", "mmax": ",C,P"}
        for number in range(len(self.rules)):
            lines += [
                f"ask({number}, {call}, A, B, Answer) => {CALLS[call][0]}, Depth = 0, "
                f"r{number}(X,Y{extra.format('')}), node(X, I), node(Y, J), "
                f"Answer = [I,J{value.get(self.mode, '')}]."
                for call in self.calls
            ]
        return "\n".join(lines).replace(",Depth) ?=> ", ",Outer) ?=> Depth = Outer + 1, ") + "\n"

    def _body(self, chain):
        nodes = ["X", *[f"Z{n}" for n in range(1, len(chain))], "Y"]
        goals = []
        for n, link in enumerate(chain):
            ends = ",".join(nodes[n : n + 2][:: -1 if link.is_reversed else 1])
            if link.relation is None:
                cost = f"C{n} = -W{n}" if self.mode == "mmax" else f"C{n} = W{n}"
                goals.append(f"edge({ends},W{n},E{n}), {cost}, P{n} = [E{n}], fuse")
                continue
            if not self.is_open:
                goals.append(f"node({nodes[n + 1]},_)")
            call = f"r{link.relation}({ends}{_MODES[self.mode][1].format(n)})"
            goals.append(f"catch({call}, blown, {call})" if link.is_retried else call)
        costs, paths = ([f"{name}{n}" for n in range(len(chain))] for name in "CP")
        if self.mode not in ("all", "nt"):
            narrowest = f"min([{','.join(costs)}])"
            goals.append(f"C = {narrowest if self.mode == 'max' else ' + '.join(costs)}")
        if self.mode in ("mmin", "mmax"):
            goals.append(f"P = {' ++ '.join(paths)}")
        return ", ".join(goals)

    def fixed_point(self, edges):
        """For each relation, its answers: a pair of nodes, then any cost, then any path."""
        sign = -1 if self.mode == "mmax" else 1
        base = self._best({(x, y, sign * w, (number,)) for number, x, y, w in edges})
        relations = [set() for _ in self.rules]
        while True:
            derived = [
                self._best({a for chain in chains for a in self._follow(chain, base, relations)})
                for chains in self.rules
            ]
            if derived == relations:
                width = {"all": 2, "nt": 2, "mmin": 4, "mmax": 4}.get(self.mode, 3)
                return [{answer[:width] for answer in relation} for relation in relations]
            relations = derived

    def _follow(self, chain, base, relations):
        combine = min if self.mode == "max" else lambda first, second: first + second
        reached = None
        for link in chain:
            steps = base if link.relation is None else relations[link.relation]
            if link.is_reversed:
                steps = {(y, x, cost, path) for x, y, cost, path in steps}
            reached = steps if reached is None else {
                (x, z, combine(cost, more), path + rest)
                for x, y, cost, path in reached
                for middle, z, more, rest in steps
                if y == middle
            }  # fmt: skip
        return reached

    def _best(self, answers):
        if self.mode in ("all", "nt"):
            return {(x, y, 0, ()) for x, y, _, _ in answers}
        better, best = max if "max" in self.mode else min, {}
        for x, y, cost, _ in answers:
            best[x, y] = better(cost, best.get((x, y), cost))
        if self.mode in ("mmin", "mmax"):
            return {answer for answer in answers if answer[2] == best[answer[:2]]}
        return {(x, y, cost, ()) for (x, y), cost in best.items()}
