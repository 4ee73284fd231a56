"""The native machine's opcodes, each declared once.

The back end assembles by these declarations, and the build writes the C tables from them. So this
file imports nothing. An opcode's operands follow it in the code, a word each. Their formats are:

    v   a value that is read: a register, a small integer or an object
    t   the same, but kept, so a register that is not needed again gives up its reference
    r   a register that is read        w   one that is written        m   one that is both
    l   a label                        p   the label of a routine
    i   a plain integer                o   an object from the pool

A capital is a count, followed by that many. A test jumps to its label unless it holds.
"""

OPCODES = {
    # Frames. A routine's registers follow the header of its frame, the inputs first.
    "ROUTINE": "i",  # marks the start of one, and gives the words in its frame
    "MOVE": "wt",
    "JUMP": "l",
    "JUMP_BACK": "l",  # as JUMP, and counts towards the next poll
    "SWITCH": "voL",  # the dict gives the number of the label for a key; other keys go on
    "UNREACHABLE": "",
    # Calls. Each is followed by one of the four landings, which say what to do when it returns.
    "CALL": "pT",
    "LAST_CALL": "pT",  # as CALL; on a deep stack the callee takes over the caller's frame
    "SOLVE": "pT",
    "SOLVE_TERM": "viT",  # the goal, whether it is a function, and more arguments
    "RETURNED": "lW",  # where failure goes, and where the results go
    "ANSWERED": "lwwW",  # the same, with the callee's frame and the frame to resume between
    "RELAYED": "l",  # the callee's answers go straight to this routine's caller
    "EXECUTED": "l",  # as RELAYED, where nothing is left of this routine but to fail
    "RETURN": "T",
    "YIELD": "T",
    "LAST_ANSWER": "T",
    "FAIL": "",
    "RECORD_FAILURE": "o",
    "REDO": "rl",  # asks for another answer; the label is that of the landing
    "IS_LAST_ANSWER": "rl",
    "CUT": "r",  # drops the frames that wait to give more answers
    "ENTER_CATCH": "ww",  # notes the lengths of the trail and of the stack of tabled calls
    "LEAVE_CATCH": "wvrr",  # follows a landing, and marks it as a handler with this pattern
    "NOTE_LAST_ANSWER": "v",  # for `call_cleanup`: the frame that a `catch` would resume
    "HAND_OVER": "Tr",  # gives an answer to the Python caller
    "FINISH": "",
    # The trail.
    "MARK": "w",
    "UNDO": "r",
    "TIDY": "rmi",  # the mark, the length at which to tidy next, and whether to keep any entry
    # Terms.
    "DEREF": "wv",
    "NEW_VARIABLE": "w",
    "NEW_CELL": "wtt",
    "NEW_LIST": "wT",  # the items, then the tail
    "NEW_STRUCTURE": "wT",
    "REVERSE_ONTO": "wtt",
    "GET_CELL": "vlww",  # a test, and then the head and the tail; register 0 stands for none
    "GET_STRUCTURE": "volW",
    "GET_ARGUMENTS": "vW",
    "BIND": "wvt",  # binds an unbound variable, and gives its value
    "UNIFY": "vvl",
    "UPDATE": "vvvio",  # the compound, index and value; whether to trail; the built-in for errors
    # Tests.
    "HAS_TYPE": "vol",
    "LACKS_TYPE": "vol",
    "IS_INTEGER": "vl",
    "HAS_FUNCTOR": "voil",
    "IS_ATOM": "vol",  # this very atom
    "IS_NOT_ATOM": "vol",
    "IDENTICAL": "vvl",
    "NOT_IDENTICAL": "vvl",
    "EQUAL": "vvl",  # numbers by value, or atoms
    "UNEQUAL": "vvl",
    "LESS": "vvl",
    "AT_MOST": "vvl",
    # Arithmetic.
    "TO_NUMBER": "wvio",  # whether it must be an integer, and the operator that an error names
    "ADD": "wvv",
    "SUBTRACT": "wvv",
    "MULTIPLY": "wvv",
    # A built-in: the primitive, where failure goes, the inputs and the results.
    "BUILTIN": "olVW",
    # These are BUILTIN, with the usual case done in line.
    "SUBSCRIPT": "olVW",
    "LENGTH": "olVW",
    "FLOOR_DIVIDE": "olVW",
    "MODULO": "olVW",
    "SHIFT_LEFT": "olVW",
    "SHIFT_RIGHT": "olVW",
    "BIT_AND": "olVW",
    "BIT_OR": "olVW",
    "MINIMUM": "olVW",
    "MAXIMUM": "olVW",
    "ABSOLUTE": "olVW",
    "WAKE": "olVW",
    # Loops. Each of these loads the next item, or jumps if there is none.
    "NEXT_INTEGER": "mivl",  # adds the step; jumps to the label if still within the last
    "NEXT_CELL": "mlw",
    "NEXT_OPEN_CELL": "mmlw",  # the cursor, and the trail's mark
    "NEXT_ELEMENT": "mmlw",  # of a list, an array or a map: the collection, and the position
    "NEXT_ITEM": "mmliW",  # of a Python sequence or iterator, and whether each is a row
    "IS_LAST_ITEM": "rril",  # whether a list counts too, or only a tuple
    # Facts and tables.
    "FIND_FACTS": "wooV",  # the index, its dict of rows, and the keys
    "UNPACK_ANSWER": "vW",
    # Gives the first answer or all of them and jumps to the second label, or to the first if one
    # was wanted and there is none. If the rules must run, it sets their inputs and goes on.
    "TABLE_LOOK_UP": "oimllpTW",
    "TABLE_ADD": "T",
    "TABLE_END_ROUND": "imllM",  # as TABLE_LOOK_UP, but the second label runs the rules again
}

WORD_BYTES = 8
# Added to a register's offset where it stands for a value, and where it may give up its reference.
IN_REGISTER, LAST_USE = 2, 4
# The words at the start of a frame, before its registers.
DETERMINISTIC_HEADER, NONDETERMINISTIC_HEADER = 2, 5
# What follows these is reached only by a jump.
ENDINGS = frozenset(
    "JUMP JUMP_BACK UNREACHABLE RETURN LAST_ANSWER FAIL REDO FINISH RELAYED EXECUTED".split()  # noqa: SIM905
)
_REVISION = "2"  # raise it with any other change to what Python and C expect of each other
# A stale build of the machine has another one.
FINGERPRINT = " ".join([_REVISION, *[f"{name}:{operands}" for name, operands in OPCODES.items()]])
