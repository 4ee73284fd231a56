"""The order in which a map gives its pairs.

Picat walks the buckets of a hash table. It hashes an integer to its low bits, so that order is
rebuilt here. It hashes other keys by address, so their order changes from run to run; a map
that holds any gives its pairs in the order they were added.

Undoing a deletion must put the key back in its place, which a dict cannot do. So at its first
deletion a map gets an `order`: a *rank* for each key, which rises as keys are added. Changes to
the ranks go on the trail like those to the values. A map without deletions pays nothing for this.
"""

from __future__ import annotations

from itertools import count

from picatlite.engine.terms import Map, Structure, Term
from picatlite.engine.terms.copying import fresh_copy
from picatlite.engine.terms.keys import from_key

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Sequence
    from typing import Any

    from picatlite.engine.terms.trail import Trail

# The items of `Map.order`.
_RANKS = 0  # a dict
_NEW_RANKS = 1  # an iterator, which backtracking leaves alone
_SIZES = 2  # the capacity, and the most keys held since: Picat's table never shrinks

_CLEARED_SIZES = (5, 0)
_HASH_MASK = (1 << 26) - 1
_GLOBAL_MAP_SIZES = (7, 23, 71, 223, 673, 2021)  # the first numbers of buckets, as it grows


def map_pairs(mapping: Map) -> list[Structure]:
    """The `Key = Value` terms of a map."""
    keys = ordered_keys(mapping)
    values = values_at(mapping, keys)
    return [["=", from_key(key), value] for key, value in zip(keys, values, strict=True)]


def values_at(mapping: Map, keys: Sequence[Hashable]) -> list[Term]:
    """The values under some keys of `mapping.entries`, as the program may see them."""
    entries = mapping.entries
    if mapping.copies:
        return [fresh_copy(entries[key]) for key in keys]
    return [entries[key] for key in keys]


def ordered_keys(mapping: Map) -> Sequence[Hashable]:
    """The keys of `mapping.entries`, in Picat's order."""
    keys: list[Any] = mapping.keys_as_added()
    if len(keys) < 2 or set(map(type, keys)) != {int}:
        return keys
    if mapping.kind == "map":
        return _ordinary_map_order(keys, _prime_above(grown_capacity(mapping)))
    return _global_map_order(keys)


def grown_capacity(mapping: Map) -> int:
    """The capacity to which Picat's table had grown by the latest deletion."""
    if not mapping.order:
        return mapping.capacity
    capacity, most_keys = mapping.order[_SIZES]
    buckets = _prime_above(capacity)
    while most_keys > buckets + 1:
        buckets = _prime_above(2 * buckets + 1)
    return buckets - 1


def rank_keys(mapping: Map) -> list[Any]:
    """The map's `order`. Backtracking leaves it in place, so the keys are ranked only once."""
    if not mapping.order:
        new_ranks = count()
        ranks = dict(zip(mapping.entries, new_ranks, strict=False))
        mapping.order = [ranks, new_ranks, (mapping.capacity, 0)]
    return mapping.order


def rank_new_key(order: list[Any], key: Hashable, trail: Trail) -> None:
    ranks = order[_RANKS]
    trail.append((ranks, key, ranks.get(key)))
    ranks[key] = next(order[_NEW_RANKS])


def remove_key(mapping: Map, key: Hashable, trail: Trail) -> None:
    """Deletes a key that an ordinary map holds."""
    order, entries = mapping.order or rank_keys(mapping), mapping.entries
    ranks, _, sizes = order
    if len(entries) > sizes[1]:
        trail.append((order, _SIZES, sizes))
        order[_SIZES] = sizes[0], len(entries)
    trail += (ranks, key, ranks.get(key)), (entries, key, entries[key])
    ranks.pop(key, None)
    del entries[key]


def remove_all_keys(mapping: Map, trail: Trail) -> None:
    """Empties an ordinary map."""
    order, entries = rank_keys(mapping), mapping.entries
    trail += (order, _RANKS, order[_RANKS]), (order, _SIZES, order[_SIZES])
    trail += [(entries, key, old) for key, old in reversed(entries.items())]
    order[_RANKS], order[_SIZES] = {}, _CLEARED_SIZES
    entries.clear()


def _ordinary_map_order(keys: list[int], buckets: int) -> list[int]:
    """Keys join the end of a bucket, and move in bucket order each time the table grows."""
    while len(keys) > buckets + 1:
        keys[: buckets + 1] = _by_bucket(keys[: buckets + 1], buckets)
        buckets = _prime_above(2 * buckets + 1)
    return _by_bucket(keys, buckets)


def _global_map_order(keys: list[int]) -> list[int]:
    """The tables of global and table maps grow when half full, and are read from the end."""
    known_sizes = iter(_GLOBAL_MAP_SIZES)
    buckets = next(known_sizes)
    while len(keys) >= (moved := buckets // 2 + 1):
        keys[:moved] = _by_bucket(keys[:moved][::-1], buckets)
        buckets = next(known_sizes, 0) or _prime_above(3 * buckets)
    return _by_bucket(keys[::-1], buckets)[::-1]


def _by_bucket(keys: list[int], buckets: int) -> list[int]:
    return sorted(keys, key=lambda key: (key & _HASH_MASK) % buckets)


def _prime_above(number: int) -> int:
    """The next odd prime, where 1 counts as one."""
    candidate = (min(number, _HASH_MASK) + 1) | 1
    while any(candidate % divisor == 0 for divisor in range(3, int(candidate**0.5) + 1, 2)):
        candidate += 2
    return candidate
