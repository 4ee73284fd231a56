"""What a built-in can do that changes how the whole program must be compiled, as bits.

A built-in declares its own with `can=`. A program has those of all that it can reach, which
compiler/analysis/reach.py works out. So a procedure in stdlib/ declares nothing.
"""

Abilities = int

NONE = 0
UPDATE_TERMS = 1 << 0  # as `X[I] := Value` does
STORE_VARIABLES = 1 << 1  # put a variable into a term that was built ground
CHANGE_MAPS = 1 << 2
CHANGE_HEAPS = 1 << 3
# Reach a term that it was not passed, and that backtracking must restore, such as a heap map.
REACH_STORED_TERMS = 1 << 4
SHARE_TERMS = 1 << 5  # hash-cons them, as a table does, so that they must not be updated
WATCH_VARIABLES = 1 << 6  # attach something that must learn when a variable is bound
DELAY_GOALS = 1 << 7  # attach a goal, to be called then
DELAY_CHOICES = 1 << 8  # attach a goal that may have several answers
READ_RESOURCE = 1 << 9  # of the planner
LOAD_FACTS = 1 << 10
REPLACE_FACTS = 1 << 11  # load facts in place of those that the source gives
LOAD_CODE = 1 << 12
# These let a program call a name that its source does not show.
MAKE_ATOMS = 1 << 13  # of several characters, from text or from outside the program
MAKE_STRUCTURES = 1 << 14  # give a name another number of arguments
RECALL_TERMS = 1 << 15  # read what an earlier query may have stored

ALL = (1 << 16) - 1
ON_FACTS = LOAD_FACTS | REPLACE_FACTS  # what a query does with these outlasts it
ON_NAMES = MAKE_ATOMS | MAKE_STRUCTURES | RECALL_TERMS

# No ability of a built-in, but a circumstance: other queries may have run on the same machine.
FOLLOW_QUERIES = 1 << 16
# These come from the solver modules that a program has loaded.
RECORD_CONSTRAINTS = 1 << 17  # for an external solver
USE_REALS = 1 << 18  # in constraints
