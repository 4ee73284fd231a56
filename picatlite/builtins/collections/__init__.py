"""Lists, arrays, maps, sets and heaps."""
