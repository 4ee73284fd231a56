"""The numbers that the solver, its twin in C and their callers agree on."""

LARGEST = 2**62 - 1
# A domain that reaches beyond this may have been clipped to LARGEST, so it counts as unbounded.
HUGE = 2**61
# Stands for a missing bound. It is still beyond LARGEST when any value has been added to it.
INFINITY = 2**63
# Picat keeps holes in domains within this distance of 0. Only there do we prune value by value.
SMALL = 3200

# What a search has come to when it gives an item.
SOLVED, INTERRUPTED, CHOSEN = range(3)
