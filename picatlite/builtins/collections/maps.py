"""Maps and sets, and the prebuilt maps that are found by name."""

from __future__ import annotations

from picatlite.builtins.abilities import CHANGE_MAPS, REACH_STORED_TERMS, RECALL_TERMS
from picatlite.builtins.collections.arrays import length
from picatlite.builtins.registry import (
    INT,
    NEW_COLLECTION,
    NONVAR,
    READS_STORE,
    STATE,
    UPDATES,
    function,
    predicate,
    procedure,
)
from picatlite.engine.errors import Thrown, error, expected
from picatlite.engine.terms import NIL, SET_MEMBER, Map, Term, Var, deref, make_list, split_list
from picatlite.engine.terms.copying import copy_term, variables_of
from picatlite.engine.terms.keys import from_key, to_key
from picatlite.engine.terms.maps import (
    map_pairs,
    ordered_keys,
    rank_keys,
    rank_new_key,
    remove_all_keys,
    remove_key,
    values_at,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable

    from picatlite.engine.machine import Machine
    from picatlite.engine.terms.trail import Trail

_DEFAULT_CAPACITY = 7


@function("new_map() = Map", NONVAR, makes=NEW_COLLECTION)
def new_empty_map() -> Map:
    """An empty map."""
    return Map({})


@function("new_map(CapacityOrPairs) = Map", NONVAR, makes=NEW_COLLECTION)
def new_map(source: Term) -> Term:
    """An empty map, given an integer; otherwise a map of a list of `Key = Value` pairs."""
    if type(source) is int and source >= 0:
        return Map({}, source)
    return _map_of(_DEFAULT_CAPACITY, source, ["new_map", source])


@function("new_map(Capacity, Pairs) = Map", NONVAR, makes=NEW_COLLECTION)
def new_sized_map(capacity: Term, pairs: Term) -> Term:
    """A map of a list of `Key = Value` pairs. It grows past Capacity as needed."""
    return _map_of(capacity, pairs, ["new_map", capacity, pairs])


def _map_of(capacity: Term, pairs: Term, call: Term) -> Map:
    mapping = _sized(capacity, call)
    while type(pairs) is tuple:
        pair = deref(pairs[0])
        if type(pair) is not list or len(pair) != 3 or pair[0] != "=" or _is_unbound(pair[1]):
            break
        mapping.entries[to_key(pair[1])] = pair[2]
        pairs = deref(pairs[1])
    if pairs != NIL:
        raise expected("map_pairs", pairs, call)
    return mapping


@function("new_set() = Set", NONVAR, makes=NEW_COLLECTION)
def new_empty_set() -> Map:
    """An empty set. A set is a map whose values are all `not_a_value`."""
    return Map({})


@function("new_set(CapacityOrKeys) = Set", NONVAR, makes=NEW_COLLECTION)
def new_set(source: Term) -> Term:
    """An empty set, given an integer; otherwise the set of a list's elements."""
    if type(source) is int and source >= 0:
        return Map({}, source)
    return _set_of(_DEFAULT_CAPACITY, source, ["new_set", source])


@function("new_set(Capacity, Keys) = Set", NONVAR, makes=NEW_COLLECTION)
def new_sized_set(capacity: Term, members: Term) -> Term:
    """The set of a list's elements. It grows past Capacity as needed."""
    return _set_of(capacity, members, ["new_set", capacity, members])


def _set_of(capacity: Term, members: Term, call: Term) -> Map:
    mapping = _sized(capacity, call)
    items, end = split_list(members)
    entries = mapping.entries
    for position, item in enumerate(items):
        if type(item) is Var:
            raise expected("mapset_elms", make_list(items[position:], end), call)
        entries[item if type(item) is int else to_key(item)] = SET_MEMBER
    if end != NIL:
        raise expected("mapset_elms", end, call)
    return mapping


def _sized(capacity: Term, call: Term) -> Map:
    if type(capacity) is not int or capacity < 0:
        raise expected("nonnegative_integer", capacity, call)
    return Map({}, capacity)


def _is_unbound(term: Term) -> bool:
    return type(deref(term)) is Var


@function("get(Map, Key) = Value")
def get(mapping: Term, key: Term) -> Term:
    """The value under Key; an error if there is none. It also gives the `length` of a term, and
    the `name` of a structure."""
    if type(mapping) is Map:
        value = mapping.entries.get(key if type(key) is int or type(key) is str else to_key(key))
        if value is not None:
            return copy_term(value, {}) if mapping.copies else value
    if key in ("length", "len"):
        return length(mapping)
    if key == "name" and type(mapping) is list:
        return mapping[0]
    mapping = _map(mapping, "get")
    if type(key) is Var:
        raise _unbound_key(mapping, key)
    raise error(["existence_error", "key", key], "get")


@function("get(Map, Key, Default) = Value")
def get_or_default(mapping: Term, key: Term, default: Term) -> Term:
    """The value under Key, or Default if there is none."""
    if type(mapping) is not Map:
        raise expected("map", mapping, "get")
    if type(key) is int or type(key) is str:
        hashable: Hashable = key
    elif type(key) is Var:
        raise _unbound_key(mapping, key)
    else:
        hashable = to_key(key)
    if mapping.copies and hashable in mapping.entries:
        return copy_term(mapping.entries[hashable], {})
    return mapping.entries.get(hashable, default)


def _unbound_key(mapping: Map, key: Var) -> Thrown:
    return error(["type_args", "nonvariable_expected", mapping, key, Var()], "hashtable_get")


@predicate("has_key(Map, Key)")
def has_key(mapping: Term, key: Term) -> bool:
    """The map or set holds Key."""
    if type(mapping) is not Map:
        raise expected("map", mapping, "has_key")
    if type(key) is int or type(key) is str:
        return key in mapping.entries
    if type(key) is Var:
        raise error("nonvar_key_expected", "has_key")
    return to_key(key) in mapping.entries


@procedure("put(Map, Key, Value)", effect=UPDATES, can=CHANGE_MAPS)
def put(trail: Trail, mapping: Term, key: Term, value: Term) -> None:
    """Stores Value under Key. Backtracking undoes this, except in a global or table map."""
    if type(mapping) is not Map:
        raise expected("map", mapping, "put")
    if type(key) is int or type(key) is str:
        hashable: Hashable = key
    elif type(key) is Var:
        raise error(["map_expected", mapping], "put", "The key is an unbound variable.")
    else:
        hashable = to_key(key)
    entries = mapping.entries
    if mapping.kind == "map":
        trail.append((entries, hashable, entries.get(hashable)))
        if mapping.order and hashable not in entries:
            rank_new_key(mapping.order, hashable, trail)
    elif type(value) is not int:
        renamed: dict[Var, Term] = {}
        value = copy_term(value, renamed)
        if renamed:  # whoever gets the value could bind its variables
            mapping.copies = True
    entries[hashable] = value


@procedure("put(Set, Key)", effect=UPDATES, can=CHANGE_MAPS)
def put_member(trail: Trail, mapping: Term, key: Term) -> None:
    """Adds Key to a set: `put(Set, Key, not_a_value)`."""
    put(trail, mapping, key, SET_MEMBER)


@procedure("del(Map, Key)", effect=UPDATES, can=CHANGE_MAPS)
def delete_key(trail: Trail, mapping: Term, key: Term) -> None:
    """Removes Key and its value, if the map holds it."""
    mapping = _map(mapping, "del")
    if type(key) is Var:
        raise error("instantiation_error", ["hashtable_del", mapping, key])
    hashable = to_key(key)
    if mapping.kind != "map":
        mapping.entries.pop(hashable, None)
    elif hashable in mapping.entries:
        remove_key(mapping, hashable, trail)


@procedure("clear(Map)", effect=UPDATES, can=CHANGE_MAPS)
def clear(trail: Trail, mapping: Term) -> None:
    """Removes every key."""
    mapping = _map(mapping, "clear")
    if mapping.kind == "map":
        remove_all_keys(mapping, trail)
    else:
        mapping.entries.clear()


@function("size(Map) = Count", INT)
def size(mapping: Term) -> int:
    """The number of keys."""
    return len(_map(mapping, "size").entries)


@function("keys(Map) = Keys", NONVAR)
def keys(mapping: Term) -> Term:
    """A list of the keys."""
    return make_list([from_key(key) for key in ordered_keys(_map(mapping, "keys"))])


@function("values(Map) = Values", NONVAR)
def values(mapping: Term) -> Term:
    """A list of the values, in the order of `keys`."""
    mapping = _map(mapping, "values")
    return make_list(values_at(mapping, ordered_keys(mapping)))


@function("map_to_list(Map) = Pairs", NONVAR)
def map_to_list(mapping: Term) -> Term:
    """A list of the `Key = Value` pairs, in the order of `keys`."""
    return make_list(map_pairs(_map(mapping, "map_to_list")))


def _map(term: Term, source: str) -> Map:
    if type(term) is not Map:
        raise expected("map", term, source)
    return term


_HAND_OUT = REACH_STORED_TERMS | RECALL_TERMS


class PrebuiltMaps:
    def __init__(self, machine: Machine) -> None:
        self.by_name: dict[tuple[str, Hashable], Map] = {}


def _prebuilt(machine: Machine, kind: str, name: Term | None, source: str) -> Map:
    """The heap, global or table map with this name, where None names the default one."""
    if name is None or type(name) is str:
        key: Hashable = name
    elif variables_of(name):
        raise expected("groupd_term", name, source)  # as Picat spells it
    else:
        key = to_key(name)
    by_name = machine.part(PrebuiltMaps).by_name
    mapping = by_name.get((kind, key))
    if mapping is None:
        mapping = by_name[kind, key] = Map({}, kind=kind)
    return mapping


@function("get_heap_map() = Map", NONVAR, effect=STATE, can=_HAND_OUT)
def default_heap_map(machine: Machine) -> Term:
    """An ordinary map that any rule can reach. Backtracking undoes changes to it."""
    return _prebuilt(machine, "map", None, "picat_get_heap_map")


@function("get_heap_map(Name) = Map", NONVAR, effect=STATE, can=_HAND_OUT)
def heap_map(machine: Machine, name: Term) -> Term:
    """The heap map with a ground Name, made on first use."""
    return _prebuilt(machine, "map", name, "picat_get_heap_map")


@function("get_global_map() = Map", NONVAR, effect=READS_STORE, can=RECALL_TERMS)
def default_global_map(machine: Machine) -> Term:
    """A map that keeps its changes on backtracking. Values are copied in and out."""
    return _prebuilt(machine, "gmap", None, "picat_get_global_map")


@function("get_global_map(Name) = Map", NONVAR, effect=READS_STORE, can=RECALL_TERMS)
def global_map(machine: Machine, name: Term) -> Term:
    """The global map with a ground Name, made on first use."""
    return _prebuilt(machine, "gmap", name, "picat_get_global_map")


@function("get_table_map() = Map", NONVAR, effect=READS_STORE, can=_HAND_OUT)
def default_table_map(machine: Machine) -> Term:
    """A map that keeps its changes on backtracking, until `initialize_table`. Values are copied
    in; ground ones are not copied out, and must not be updated."""
    return _prebuilt(machine, "tmap", None, "picat_get_table_map")


@function("get_table_map(Name) = Map", NONVAR, effect=READS_STORE, can=_HAND_OUT)
def table_map(machine: Machine, name: Term) -> Term:
    """The table map with a ground Name, made on first use."""
    return _prebuilt(machine, "tmap", name, "picat_get_table_map")


@function("$new_global_map() = Map", NONVAR, effect=STATE)
def new_global_map() -> Term:
    """A global map with no name, which is freed with its last use."""
    return Map({}, kind="gmap")


def rank_heap_maps(machine: Machine) -> None:
    for mapping in machine.part(PrebuiltMaps).by_name.values():
        if mapping.kind == "map":
            rank_keys(mapping)


def clear_table_maps(machine: Machine) -> None:
    for mapping in machine.part(PrebuiltMaps).by_name.values():
        if mapping.kind == "tmap":
            mapping.entries.clear()
