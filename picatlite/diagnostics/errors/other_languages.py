"""What Picat has in place of the names that people bring from Prolog, Python and C."""

from picatlite.compiler.core.clauses import Name

# Each key lists names, which may be limited to one arity. Words that a planning model is likely to
# use for its actions, such as `push` and `move`, are left out: those only lack a `$`.
_ADVICE = {
    "in/2": (
        "`in` belongs only in the head of a foreach or a comprehension. To test, write "
        "membchk(X, List). To try each element, write member(X, List). To give a domain, write "
        "X :: List."
    ),
    # Prolog
    "\\==/2": "Picat spells it !==.",
    "format/1 format/2 format/3": 'Use printf("%w%n", X), or to_fstring to make a string.',
    "assert/1": (
        "To test a goal, just call it from a test_ predicate in a test_*.pi file, and run pytest. "
        "To store data, use get_global_map(), or load facts with cl_facts."
    ),
    "asserta/1 assertz/1 retract/1 retractall/1 nb_setval/2 nb_getval/2": (
        "Keep changing data in get_global_map(), or load facts with cl_facts."
    ),
    "findall/3 bagof/3": "Write List = findall(Template, Goal).",
    "setof/3": "Write List = sort_remove_dups(findall(Template, Goal)).",
    "aggregate_all/3": "Use count_all(Goal), or apply sum or max to findall(Template, Goal).",
    "forall/2": "Use foreach (X in List) ... end, or not (Condition, not Test).",
    "maplist": "Use foreach (X in List) ... end, or a comprehension, [f(X) : X in List].",
    "filter/2 include/3 exclude/3": "Use a comprehension, [X : X in List, Condition].",
    "foldl/4": "Write Result = fold(Function, Start, List).",
    "memberchk/2 contains/2": "Use membchk(X, List), or has_key(Map, Key).",
    "msort/2": "Write Sorted = sort(List).",
    "nth0/3 nth1/3": "Use nth(I, List, X) or List[I]. Positions count from 1.",
    "sum_list/2 sumlist/2": "Write Sum = sum(List).",
    "max_list/2 min_list/2": "Write X = max(List) or X = min(List).",
    "atom_length/2 string_length/2 strlen/1": "Use the function len.",
    "atom_concat/3 string_concat/3 strcat/2 concat/2": "Join strings and lists with ++.",
    "consult/1 ensure_loaded/1": 'Load a file with cl("file").',
    "use_module/1": "Put `import name.` at the top of the file.",
    # Python
    "range numlist/3": "A range is written From..To or From..Step..To, and includes both ends.",
    "str/1 itoa/1": "Use to_string(X).",
    "int/1 atoi/1": "To convert, use to_int(X).",
    "float/1 atof/1": "To convert, use to_real(X).",
    "list/1": "To convert, use to_list(X).",
    "dict/0": "Use new_map().",
    "sorted/1": "To sort, use sort(List).",
    "reversed/1": "Use reverse(List).",
    "enumerate/1": "Use zip(1..len(List), List).",
    "upper/1 toupper/1": "Use to_uppercase(Text).",
    "lower/1 tolower/1": "Use to_lowercase(Text).",
    "append/2 extend/2": "Join lists with ++, as in List := List ++ [X].",
    "input/0 input/1 scanf gets": "Use read_line() or read_int().",
    "return": "A function gives its value in its head: f(X) = Value => Body.",
    "break/0": "End a loop from its head: foreach (X in List, break(Condition)).",
    "continue/0": "Skip elements in the loop's head: foreach (X in List, Condition).",
    "pass/0": "The goal that does nothing is true.",
    "raise/1": "Use throw(Term).",
    "quit/0": "To leave, use halt.",
    # C
    "!/1": "Negate a goal with not.",
    "puts/1": "Use println(Text).",
    "sprintf": "Write Text = to_fstring(Format, ...).",
    "strcmp/2": "Compare strings with == or @<.",
    "ceil/1": "Use ceiling(X).",
    "rand/0": "Use random().",
}
_BY_NAME = {name: advice for names, advice in _ADVICE.items() for name in names.split()}


def equivalent_of(name: Name) -> str | None:
    """A sentence on what to write instead, if the name is well known from another language."""
    return _BY_NAME.get(str(name)) or _BY_NAME.get(name.name)
