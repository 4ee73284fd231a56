"""The global constraints on sequences, tables and schedules."""

from itertools import combinations, pairwise

from constraints.definitions import definer
from constraints.expressions import RELATIONS
from constraints.terms import Structure

SEQUENCE_CONSTRAINTS = []
define = definer(SEQUENCE_CONSTRAINTS)


def _one_sequence(scope):
    return [scope.integers(-1, 3)]


def _relation(scope):
    return scope.random.choice(list(RELATIONS))


@define(_one_sequence, "all_different", "all_distinct")
def all_different(xs):
    return len(set(xs)) == len(xs)


@define(_one_sequence, "all_different_except_0", "alldifferent_except_0")
def all_different_except_0(xs):
    return all_different([x for x in xs if x])


def _each_to_the_next(relation):
    return lambda xs: all(RELATIONS[relation](x, y) for x, y in pairwise(xs))


define(_one_sequence, "all_equal")(_each_to_the_next("#="))
define(_one_sequence, "increasing")(_each_to_the_next("#=<"))
define(_one_sequence, "increasing_strict")(_each_to_the_next("#<"))
define(_one_sequence, "decreasing")(_each_to_the_next("#>="))
define(_one_sequence, "decreasing_strict")(_each_to_the_next("#>"))


def _two_words(scope):
    length = scope.length()
    other = length if scope.random.random() < 0.7 else scope.length()
    return [scope.integers(-1, 1, length), scope.integers(-1, 1, other)]


define(_two_words, "lex_le")(lambda xs, ys: list(xs) <= list(ys))
define(_two_words, "lex_lt")(lambda xs, ys: list(xs) < list(ys))


@define(lambda s: [*s.random.sample(range(3), 2), s.integers(0, 3)])
def value_precede(earlier, later, xs):
    return later not in xs or earlier in xs[: xs.index(later)]


@define(lambda s: [s.sequence(s.random.sample(range(4), 3)), s.integers(0, 4)])
def value_precede_chain(values, xs):
    return all(value_precede(earlier, later, xs) for earlier, later in pairwise(values))


@define(_one_sequence)
def seq_precede_chain(xs):
    return value_precede_chain(range(1, max(xs, default=0) + 1), xs)


def _counted(scope):
    return [scope.integer(-1, 3), scope.integers(-1, 2), scope.integer(-1, 2)]


define(_counted, "exactly")(lambda n, xs, value: xs.count(value) == n)
define(_counted, "at_least")(lambda n, xs, value: xs.count(value) >= n)
define(_counted, "at_most")(lambda n, xs, value: xs.count(value) <= n)
define(lambda s: _counted(s)[::-1], "count")(lambda value, xs, n: xs.count(value) == n)


@define(lambda s: [s.integer(-1, 2), s.integers(-1, 2), _relation(s), s.integer(-1, 3)])
def count(value, xs, relation, n):
    return RELATIONS[relation](xs.count(value), n)


def _few_or_far_values(scope):
    return [scope.integer(0, 4), scope.integers(-1, scope.random.choice([2, 2, 10**6]))]


@define(_few_or_far_values)
def nvalue(n, xs):
    return len(set(xs)) == n


def _keys_and_counts(scope):
    keys = scope.random.sample(range(-1, 2), scope.random.randint(2, 3))
    return [scope.integers(-1, 1), keys, [scope.integer(0, 2) for _ in keys]]


def _keys_with_counts(scope):
    xs, keys, counts = _keys_and_counts(scope)
    return [xs, [Structure("-", *pair) for pair in zip(keys, counts, strict=True)]]


def _keys_and_bounds(scope):
    xs, keys, _ = _keys_and_counts(scope)
    return [xs, keys, scope.constants(0, 1, len(keys)), scope.constants(1, 3, len(keys))]


@define(_keys_and_bounds)
def global_cardinality_low_up(xs, keys, lows, highs):
    bounds = zip(keys, lows, highs, strict=True)
    return all(low <= xs.count(key) <= high for key, low, high in bounds)


@define(_keys_and_bounds)
def global_cardinality_low_up_closed(xs, keys, lows, highs):
    return set(xs) <= set(keys) and global_cardinality_low_up(xs, keys, lows, highs)


@define(_keys_and_counts)
def global_cardinality(xs, keys, counts):
    return global_cardinality_low_up(xs, keys, counts, counts)


@define(_keys_and_counts)
def global_cardinality_closed(xs, keys, counts):
    return global_cardinality_low_up_closed(xs, keys, counts, counts)


@define(_keys_with_counts, "global_cardinality")
def _global_cardinality_of_pairs(xs, pairs):
    return global_cardinality_closed(xs, *zip(*(pair.args for pair in pairs), strict=True))


@define(lambda s: [[Structure("#!=", *s.integers(0, 2, 2)) for _ in range(s.length())]])
def neqs(disequalities):
    return all(all_different(each.args) for each in disequalities)


def _dot(xs, ys):
    return sum(x * y for x, y in zip(xs, ys, strict=True))


def _factors(scope):
    length = scope.length()
    weights = scope.random.choice([scope.constants, scope.constants, scope.integers])
    return [weights(-2, 3, length), scope.integers(-2, 2, length)]


define(lambda s: [*_factors(s), s.integer()], "scalar_product")(
    lambda weights, xs, total: _dot(weights, xs) == total
)


@define(lambda s: [*_factors(s), _relation(s), s.integer()])
def scalar_product(weights, xs, relation, total):
    return RELATIONS[relation](_dot(weights, xs), total)


@define(lambda s: [s.random.randint(-1, 2), s.random.randint(2, 4), s.length(1), *_one_sequence(s)])
def sliding_sum(low, high, width, xs):
    return all(low <= sum(xs[i : i + width]) <= high for i in range(len(xs) - width + 1))


def _entries(scope, length):
    return scope.random.choice([scope.constants, scope.integers])(-1, 2, length)


def _indexed(scope):
    index, entry = scope.integer(-1, 4), scope.integer(-1, 2)
    return [index, _entries(scope, scope.length()), entry]


@define(_indexed)
def element0(index, xs, entry):
    return 0 <= index < len(xs) and xs[index] == entry


@define(_indexed)
def element(index, xs, entry):
    return element0(index - 1, xs, entry)


def _indexed_matrix(scope):
    rest = [scope.integer(0, 3), scope.integer(0, 3), scope.integer(-1, 2)]
    height, width = scope.random.randint(1, 3), scope.random.randint(1, 3)
    return [scope.sequence(_entries(scope, width) for _ in range(height)), *rest]


@define(_indexed_matrix)
def matrix_element0(matrix, i, j, entry):
    return 0 <= i < len(matrix) and element0(j, matrix[i], entry)


@define(_indexed_matrix)
def matrix_element(matrix, i, j, entry):
    return matrix_element0(matrix, i - 1, j - 1, entry)


@define(lambda s: [s.integers(-1, 2, s.length(1)), s.integer(0, 4)])
def argmax(xs, index):
    return index == xs.index(max(xs)) + 1


def _two_permutations(scope):
    n = scope.random.randint(1, 3)
    return [scope.integers(1, n, n), scope.integers(scope.random.choice([0, 1, 1]), n, n)]


@define(_two_permutations)
def assignment(xs, ys):
    return all(element(x, ys, i) for i, x in enumerate(xs, 1))


def _successors(scope):
    n = scope.length()
    return [scope.integers(1, n + (scope.random.random() < 0.2), n)]


@define(_successors)
def subcircuit(successors):
    if sorted(successors) != list(range(1, len(successors) + 1)):
        return False
    unvisited = {i for i, successor in enumerate(successors, 1) if successor != i}
    place = min(unvisited, default=0)
    while place in unvisited:
        unvisited.remove(place)
        place = successors[place - 1]
    return not unvisited


@define(_successors)
def circuit(successors):
    return subcircuit(successors) and all(each != i for i, each in enumerate(successors, 1))


def _table(scope):
    random = scope.random
    width = random.randint(1, 3)
    entries = [-1, 0, 1, 2, *["*"] * random.randint(0, 1)]
    rows = [
        tuple(random.choices(entries, k=width)) for _ in range(random.randint(0, 4**width // 2))
    ]
    tuples = [tuple(scope.integers(-1, 2, width)) for _ in range(random.randint(1, 2))]
    return [random.choice([tuples, tuples[0]]), rows]


def _are_listed(tuples, rows):
    return [
        any(all(entry in ("*", x) for x, entry in zip(xs, row, strict=True)) for row in rows)
        for xs in (tuples if isinstance(tuples, list) else [tuples])
    ]


define(_table, "table_in")(lambda tuples, rows: all(_are_listed(tuples, rows)))
define(_table, "table_notin")(lambda tuples, rows: not any(_are_listed(tuples, rows)))


def _automaton(scope):
    random = scope.random
    states, symbols, choices = random.randint(2, 4), random.randint(2, 3), random.choice([0, 0.4])

    def some_states():
        return random.sample(range(1, states + 1), random.randint(1, 2))

    def entry():
        return some_states() if random.random() < choices else random.randint(0, states)

    rows = scope.sequence(scope.sequence(entry() for _ in range(symbols)) for _ in range(states))
    word = scope.integers(random.choice([0, 1, 1]), symbols)
    return [word, states, symbols, rows, random.randint(1, states), some_states()]


@define(_automaton)
def regular(word, _states, symbols, rows, start, accepting):
    states = {start}
    for symbol in word:
        entries = [rows[state - 1][symbol - 1] for state in states if 1 <= symbol <= symbols]
        states = {q for each in entries for q in (each if isinstance(each, list) else [each]) if q}
    return not states.isdisjoint(accepting)


def _tasks(scope):
    length = scope.random.randint(1, 4)
    amounts = scope.random.choice([scope.constants, scope.constants, scope.integers])
    return [scope.integers(-1, 4, length), amounts(0, 3, length), amounts(0, 3, length)]


@define(lambda s: [*_tasks(s), s.integer(1, 4)])
def cumulative(starts, durations, resources, limit):
    tasks = list(zip(starts, durations, resources, strict=True))
    return all(
        sum(use for start, duration, use in tasks if start <= time < start + duration) <= limit
        for time in starts
    )


@define(lambda s: _tasks(s)[:2])
def serialized(starts, durations):
    return cumulative(starts, durations, [1] * len(starts), 1)


def _are_apart(start, size, other_start, other_size):
    return start + size <= other_start or other_start + other_size <= start


def _task_pairs(scope):
    def task():
        return scope.integer(-1, 4), scope.random.randint(1, 3)

    return [[Structure("disj_tasks", *task(), *task()) for _ in range(scope.random.randint(0, 3))]]


@define(_task_pairs)
def disjunctive_tasks(pairs):
    return all(_are_apart(*pair.args) for pair in pairs)


def _boxes(scope):
    n = scope.random.randint(1, 3)
    sizes = scope.random.choice([scope.constants, scope.constants, scope.integers])
    boxes = range(scope.random.randint(1, 3))
    return [[[*scope.integers(-1, 2, n), *sizes(0, 3, n)] for _ in boxes]]


@define(_boxes)
def diffn(boxes):
    n = len(boxes[0]) // 2
    return all(
        any(_are_apart(*box[i::n], *other[i::n]) for i in range(n))
        for box, other in combinations(boxes, 2)
    )


def _items(scope):
    length = scope.length(1)
    return [scope.integers(1, 3, length), scope.constants(0, 2, length)]


def _load(number, bins, weights):
    return _dot([each == number for each in bins], weights)


@define(lambda s: [s.random.randint(1, 4), *_items(s)])
def bin_packing(capacity, bins, weights):
    return all(_load(number, bins, weights) <= capacity for number in bins)


@define(lambda s: [s.integers(0, 3, 2), *_items(s)])
def bin_packing_load(loads, bins, weights):
    numbers = range(1, len(loads) + 1)
    return set(bins) <= set(numbers) and list(loads) == [_load(n, bins, weights) for n in numbers]


def _knapsack(scope):
    tables = [scope.constants(0, 2, 2), scope.constants(0, 2, 2)]
    return [*tables, scope.integers(-1, 2, 2), *scope.integers(0, 4, 2)]


@define(_knapsack)
def knapsack(weights, profits, amounts, weight, profit):
    totals = _dot(weights, amounts), _dot(profits, amounts)
    return min(amounts) >= 0 and totals == (weight, profit)
