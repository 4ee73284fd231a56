"""The predicates of `bp`, the B-Prolog system that Picat is built on, as (name, arity) pairs."""

MODULE = "bp"
# Picat's `call` takes the name `$bp write` to mean `bp.write`.
GOAL_PREFIX = "$bp "
_PICAT_PREFIX = "e$$glb$$"  # how B-Prolog knows a predicate of the Picat program


def _predicates(text: str) -> frozenset[tuple[str, int]]:
    """`f/1,2` stands for f/1 and f/2."""
    entries = [entry.rpartition("/") for entry in text.split()]
    return frozenset((name, int(n)) for name, _, arities in entries for n in arities.split(","))


# Those that are the same as Picat's predicate of that name.
SHARED = _predicates(r"""
    =/2 ==/2 \=/2 =../2 @</2 @>/2 @=</2 @>=/2 =:=/2 =\=/2 </2 >/2 =</2 <=/2 >=/2 is/2
    abort/0 acyclic_term/1 append/3,4 arg/3 atom/1 atomic/1 between/3 close/1 compound/1 fail/0
    false/0 float/1 functor/3 garbage_collect/0,1 ground/1 halt/0 initialize_table/0 integer/1
    membchk/2 member/2 nonvar/1 nth/3 number/1 put_attr/3 real/1 repeat/0 select/3 statistics/0,2
    throw/1 true/0 var/1 variant/2
""")

# All of them, which a program cannot assert. They are listed so that a cached program need not
# read stdlib/bp.pi; a test keeps the list complete.
BUILT_IN = SHARED | _predicates(r"""
    ,/2 ;/2 ->/2 !/0
    \+/1 \==/2 abolish/0,1,2 assert/1 asserta/1 assertz/1 at_end_of_stream/0,1 atom_chars/2
    atom_codes/2 atom_concat/3 atom_length/2 attach/2 attvar/1 bagof/3 call/1,2,3,4,5,6,7,8
    call_cleanup/2 callable/1 catch/3 char_code/2 clause/2 closetail/1 compare/3 copy_term/2
    cputime/1 current_input/1 current_op/3 current_output/1 current_predicate/1 delete/3 dif/2
    display/1 dynamic/1 erase/1 findall/3 flatten/2,3 flush_output/0,1 forall/2 format/1,2,3
    freeze/2 get/1 get0/1 get_attr/3 get_byte/1,2 get_char/1,2 get_code/1,2 global_del/2
    global_get/2,3 global_heap_get/2 global_heap_set/2 global_set/2,3 hash_code/2 hashtable_get/3
    hashtable_keys_to_list/2 hashtable_put/3 hashtable_register/3 hashtable_size/2
    hashtable_to_list/2 hashtable_values_to_list/2 intersection/3 is_global/1,2 is_global_heap/1
    is_hashtable/1 is_list/1 is_ordset/1 is_set/1 keysort/2 last/2 length/2 list_to_and/2 maxint/1
    minint/1 msort/2 name/2 new_hashtable/1,2 nextto/3 nl/0,1 not/1 nth0/3 nth1/3 number_chars/2
    number_codes/2 number_vars/3 numbervars/3 once/1 op/3 open/3 ord_del_element/3 ord_disjoint/2
    ord_insert/3 ord_intersection/3 ord_member/2 ord_subset/2 ord_subtract/3 ord_symdiff/3
    ord_union/3 peek_byte/1,2 peek_char/1,2 peek_code/1,2 permutation/2 phrase/2,3
    portray_clause/1,2 predicate_property/2 print/1,2 put/1 put_byte/1,2 put_char/1,2 put_code/1,2
    recorda/3 recorded/3 recordz/3 retract/1 retractall/1 reverse/2 see/1 seen/0 set_input/1
    set_output/1 setarg/3 setof/3 setup_call_cleanup/3 sort/2,3 sub_atom/5 subsumes_term/2
    subtract/3 tab/1 tell/1 term2atom/2 term2string/2 term_variables/2,3 time/1 time_out/3 told/0
    unify_with_occurs_check/2 union/3 vars_set/2 write/1,2 write_canonical/1,2 write_term/2,3
    writeln/1,2 writeq/1,2
""")


def compiled_name(name: str, arity: int) -> str | None:
    """The name by which Picat's `call` knows a Prolog goal's predicate, unless it is asserted."""
    if (name, arity) in BUILT_IN:
        return GOAL_PREFIX + name
    return name.removeprefix(_PICAT_PREFIX) if name.startswith(_PICAT_PREFIX) else None
