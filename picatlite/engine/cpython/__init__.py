"""Ways around CPython's limits on recursion, collection and interruption."""
