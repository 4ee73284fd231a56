"""Programs that delay goals, and then bind their variables in each way that the compiler knows."""

from properties.fragments import Fragment, joined
from properties.templates import whole_program

_VARIABLES = ["A", "B", "C", "D"]
_VALUES = ["1", "2", "3", "aa", "[1]", "[{1}|_]", "$ff({1})", "{1}"]
_DELAYED = [
    *["writeln({n})", "writeln({n})", "{0} !== 1", "{0} !== 2", "{1} = {0}", "{1} = 2"],
    *["member({1}, [1,2])", "freeze({1}, writeln({n}))", "(nonvar({1}) -> {1} !== {0} ; true)"],
]
# Each binds `{0}`, and some `{1}` too. `{v}` is a value.
_BINDINGS = [
    *["{0} = {v}", "{0} = {v}", "same({0}, {v})", "[{0},{1}] = [{v},2]", "{0} = opaque({v})"],
    *["member({0}, [1,2,3])", "member({v}, [{0},{1}])", "between(1, 3, {0})", "digit_fact({0})"],
    *["select({0}, [1,2], _)", "nth(_, [1,2], {0})", "once(member(2, {0}))", "horn({0}, {1})"],
    *["once(append(_, [2], {0}))", "tabled({0})", "bind_vars([{0},{1}], 2)", "{0} = len([1,2])"],
    *["{0} = findall(E, member(E, [1]))", "call(opaque(same), {0}, {v})", "count_down(2, {0})"],
    *["catch(throw(2), {0}, true)", "all_two([{0},{1}])"],
]
_CONTEXTS = [
    *["{}"] * 6,
    *["once({})", "({} -> writeln(yes) ; writeln(no))", "(not ({}) -> writeln(no) ; true)"],
    *["({} ; true)", "writeln(count_all(({})))", "writeln(findall([A,B], ({})))"],
    "catch(({}), oops, true)",
]
_RULES = """
all_two(Xs) => foreach (X in Xs) X = 2 end.
digit_fact(1). digit_fact(2).
horn(1, 2) :- !.
horn(X, X).
table
tabled(X) => member(X, [1,2]).
count_down(0, X) => X = 2.
count_down(N, X) => count_down(N - 1, X).
"""


def delays_program(random, is_portable):
    def filled(form):
        one, other = random.sample(_VARIABLES, 2)
        value = random.choice(_VALUES).format(one, other)
        return form.format(one, other, v=value, n=random.randint(0, 99))

    def delay():
        frozen = "freeze({0}, " + random.choice(_DELAYED) + ")"
        return filled(random.choice([frozen] * 5 + ["different_terms({0}, {v})"]))

    def binding():
        return random.choice(_CONTEXTS).format(filled(random.choice(_BINDINGS)))

    goals = [delay() for _ in range(random.randint(1, 4))]
    goals += [random.choice([binding] * 4 + [delay])() for _ in range(random.randint(1, 6))]
    body = joined(", ", [Fragment("goal", "{}", goal) for goal in goals], "goal")
    # With the variables as outputs, as inputs, or in the clause of their goals.
    caller = random.choice(["p0(A,B,C,D)", "[A,B,C,D] = opaque([_,_,_,_]), p0(A,B,C,D)"])
    form = "run => {}, writeln([A,B,C,D]), tick, fail.\np0(A,B,C,D) => {}.\n{}"
    return whole_program(Fragment(None, form, caller, body, _RULES))
