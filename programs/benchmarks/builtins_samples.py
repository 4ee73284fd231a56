"""The arguments on which builtins_sweep.py calls each procedure."""

# What is not timed, by the start of `module.signature`.
LEFT_OUT = {
    "Solvers, planning and PDDL, which have benchmarks of their own": (
        r"(cp|sat|mip|smt|planner|pddl)\."
    ),
    "Input, streams and the system": (
        r"(os|sys|datetime)\.|io\.(read|peek|open|close|flush|at_end)|(io|bp)\.\w+\(Stream"
        r"|bp\.(at_end|current_(in|out)put|flush|get0?\(|get_(byte|char|code)|op\(|open|peek"
        r"|see|set_(in|out)put|tell|told|time|cputime)"
    ),
    "Control, which the compiler turns into jumps": (
        r"basic\.('|true|fail|false|not\(|once|repeat)|bp\.'"
    ),
}

# Made before the clock starts. `now()` hides the numbers from the compiler.
VALUES = {
    "Int": "now() * 0 + 1234",
    "Two": "now() * 0 + 2",
    "Real": "now() * 0 + 0.625",
    "Char": "chr(now() * 0 + 97)",
    "Atom": "to_atom([chr(97 + I mod 26) : I in 1..Size])",
    "Text": "[chr(97 + I mod 26) : I in 1..Size]",
    "Line": "[cond(I mod 4 == 0, ' ', a) : I in 1..Size]",
    "Words": "[to_string(I) : I in 1..Size]",
    "List": "[I * 37 mod 1009 : I in 1..Size]",
    "Rising": "[I * 2 : I in 1..Size]",
    "Few": "[now() * 0 + 1, 2, 3, 4]",
    "Unbound": "new_list(Size)",
    "Tuples": "[{I * 37 mod 1009, I} : I in 1..Size]",
    "Pairs": "[I = I : I in 1..Size]",
    "Struct": "new_struct(f, 1..Size)",
    "Twin": "new_struct(f, 1..Size)",
    "Map": "new_map([I = I : I in 1..Size])",
    "Heap": "new_min_heap([I * 37 mod 1009 : I in 1..Size])",
    "Grid": "{{I + J : J in 1..floor(sqrt(Size))} : I in 1..floor(sqrt(Size))}",
    "Rows": "[[I + J : J in 1..floor(sqrt(Size))] : I in 1..floor(sqrt(Size))]",
}

_PARAMETERS = {
    "Int": "X Integer Number N Seed Limit High Modulus Degrees Value Initial Default New",
    "Two": "Y Index KeyIndex Key Base Count Size Low From First Capacity Element Old Pattern",
    "Real": "Radians",
    "Char": "Char Name",
    "Atom": "Atom",
    "Text": "String Text Chars",
    "List": "List Items Front Back Compound List1 List2 List3 List4 Others CapacityOrList Keys"
    " CapacityOrKeys",
    "Rising": "Set Set1 Set2",
    "Pairs": "Pairs CapacityOrPairs",
    "Struct": "Term Structure General Left",
    "Twin": "Specific Right",
    "Map": "Map Table",
    "Heap": "Heap",
    "Grid": "Matrix",
    "Rows": "Lists",
    "Tuples": "Tuples",
    "Words": "Tokens",
    '" "': "Separator Separators Unwanted",
    "Few": "To",
    "member(_, List)": "Goal",
    "97": "Code Codes Bytes Byte",
    "_": "Rest Common Smaller Larger Union Either Sorted Reversed Copy Last Length Variables"
    " Permuted Permutation Order Conjunction Reference Variable Values",
}
ARGUMENTS = {name: value for value, names in _PARAMETERS.items() for name in names.split()}
ARGUMENTS |= {"Goal": "$member(_, List)", "To": "4"}


def _each(module: str, names: str, call: str) -> dict[str, str]:
    return {f"{module}.{name}": call.replace("#", name.split("/")[0]) for name in names.split()}


_CHARACTER_TESTS = (
    "ascii_alpha ascii_alpha_digit ascii_digit ascii_lowercase ascii_uppercase char digit"
    " lowercase uppercase"
)

_CALLED = [("integer", "Int"), ("length", "List, _"), ("nth1", "Two, List, _")]

# By `module.name/arity`, or by `module.name` for every arity.
CALLS = {
    **_each("basic", _CHARACTER_TESTS, "#(Char)"),
    **_each("basic", "= == !== != \\= @< @> @=< @<= @>=", "Struct # Twin"),
    **_each("basic", "compare_terms", "_ = #(Struct, Twin)"),
    **_each("basic", "variant", "#(Struct, Twin)"),
    **_each("basic", "vars copy_term", "_ = #(Unbound)"),
    **_each("basic", "bind_vars", "#(Unbound, 0)"),
    **_each("basic", "string", "#(Text)"),
    **_each("basic", "sorted", "#(Rising)"),
    **_each("basic", "membchk member", "#(Two, List)"),
    **_each("basic", "flatten", "_ = #(Rows)"),
    **_each("basic", "heap_push", "#(Heap, Int)"),
    **_each("basic", "to_array to_list", "_ = to_list(to_array(List))"),
    **_each("basic", "to_int to_integer to_float to_real to_number", "_ = #(to_string(Int))"),
    **_each("basic", "findall find_all", "_ = #(X, member(X, List))"),
    **_each("basic", "count_all", "_ = #(member(_, List))"),
    **_each("basic", "minof maxof minof_inc maxof_inc", "#(member(X, List), X)"),
    **_each(
        "basic",
        "sort/2 sort_down/2 sort_remove_dups/2 sort_down_remove_dups/2",
        "_ = #(Tuples, 1)",
    ),
    **_each(
        "basic",
        "delete delete_all insert_ordered insert_ordered_down insert_ordered_no_dup"
        " insert_ordered_down_no_dup",
        "_ = #(Rising, Int)",
    ),
    **_each("basic", "get_attr put_attr", "put_attr(V, k, Int), _ = get_attr(V, k)"),
    **_each("basic", "post_event post_event_any post_event_dom", "#(_, Int)"),
    **_each("basic", "post_event_bound post_event_ins", "#(_)"),
    **_each("basic", "throw catch", "catch(throw(Int), _, true)"),
    **_each("math", "acos asin atanh asech", "_ = #(Real)"),
    **_each("math", "exp sinh cosh sech csch round floor ceiling truncate", "_ = #(Real)"),
    **_each("math", "factorial", "_ = #(Two * 9)"),
    **_each("io", "printf writef", '#("%d %w %s%n", Int, Few, Text)'),
    **_each("util", "find find_ignore_case", '#(Text, "zz", _, _)'),
    **_each("util", "permutations power_set", "_ = #(Few)"),
    **_each("bp", "assert asserta assertz retract", "bp.assertz($c(List)), bp.retract($c(_))"),
    **_each("bp", "bagof setof findall", "bp.#(X, $member(X, List), _)"),
    **_each("bp", "nth0 nth1", "bp.#(Two, List, _)"),
    **_each("bp", "global_get/2 global_set/2", "bp.global_set(k, List), bp.global_get(k, _)"),
    **_each("bp", "number_chars number_codes name", "bp.#(Int, _)"),
    **_each("bp", "number_vars numbervars", "bp.#(Unbound, 0, _)"),
    **_each("bp", "abolish/1 dynamic", "bp.dynamic($(d / 1)), bp.abolish($(d / 1))"),
    **_each(
        "bp", "clause retractall", "bp.assertz($r(1)), bp.clause($r(_), _), bp.retractall($r(_))"
    ),
    **_each("bp", "erase recorda recordz", "bp.recordz(k, List, R), bp.erase(R)"),
    **_each("bp", "global_get/3 global_set/3", "bp.global_set(k, 1, List), bp.global_get(k, 1, _)"),
    **_each("bp", "global_del is_global/2", "bp.global_del(k, Two), not bp.is_global(k, Two)"),
    **_each("bp", "new_hashtable/1", "bp.#(_)"),
    **_each("bp", "is_list is_set is_ordset", "bp.#(Rising)"),
    **_each("bp", "hashtable_keys_to_list hashtable_to_list hashtable_size", "bp.#(Map, _)"),
    **{
        f"bp.call/{n + 1}": f"bp.call({name}, {arguments})"
        for n, (name, arguments) in enumerate(_CALLED, 1)
    },
    "basic.../2": "_ = Two..len(List)",
    "basic.../3": "_ = Two..Two..len(List)",
    "basic.=..": "Struct =.. _",
    "basic.is": "_ is Int + Two",
    "basic.and_to_list": "_ = and_to_list(list_to_and(List))",
    "basic.append/3": "append(List, List, _)",
    "basic.append/4": "append(_, [Two], _, List)",
    "basic.apply": "_ = apply(new_struct(max, [Int]), Two)",
    "basic.handle_exception": "catch(handle_exception(cause, Int), _, true)",
    "basic.between": "between(Two, Int, _)",
    "basic.call_cleanup": "call_cleanup(Int > 0, true)",
    "basic.chr": "_ = chr(Int)",
    "basic.fold": "_ = fold(+, 0, List)",
    "basic.freeze": "freeze(V, Int > 0), V = 1",
    "basic.functor": "functor(Struct, _, _)",
    "basic.map/2": "_ = map(abs, List)",
    "basic.map/3": "_ = map(+, List, List)",
    "basic.new_array": "_ = new_array(len(List))",
    "basic.new_struct": "_ = new_struct(f, List)",
    "basic.nth": "nth(_, List, Two)",
    "basic.parse_radix_string": "_ = parse_radix_string(to_string(Int), 16)",
    "basic.parse_term": "_ = parse_term(to_string(Struct))",
    "basic.put/2": "put(Map, Int)",
    "basic.reduce": "_ = reduce(+, List)",
    "basic.select": "select(Two, List, _)",
    "basic.to_fstring": '_ = to_fstring("%d %5.2f %s", Int, Real, Text)',
    "bp.atom_concat": "bp.atom_concat(Atom, Char, _)",
    "bp.call_cleanup": "bp.call_cleanup($integer(Int), true)",
    "bp.catch": "bp.catch($integer(Int), _, true)",
    "bp.flatten/3": "bp.flatten(Rows, [], _)",
    "bp.forall": "bp.forall($member(X, List), $integer(X))",
    "bp.new_hashtable/2": "bp.new_hashtable(_, Two)",
    "bp.portray_clause": "bp.portray_clause(Struct)",
    "bp.predicate_property": "bp.predicate_property($length(_, _), _)",
    "bp.setup_call_cleanup": "bp.setup_call_cleanup(true, $integer(Int), true)",
    "bp.sort/3": "bp.sort('<', List, _)",
    "bp.term_variables/3": "bp.term_variables(Unbound, _, [])",
    "bp.write_term": "bp.write_term(Struct, [])",
    "bp.format": 'bp.format("~w ~a~n", [List, Char])',
    "bp.keysort": "bp.keysort([$(X - 1) : X in List], _)",
    "bp.sub_atom": "bp.sub_atom(Atom, 1, 2, _, _)",
    "util.matrix_multi": "_ = matrix_multi(Grid, Grid)",
    "util.nextto": "nextto(Two, _, List)",
    "util.split/1": "_ = split(Line)",
    "util.split/2": '_ = split(Line, " ")',
}
