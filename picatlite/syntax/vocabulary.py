"""The words that can be more than atoms, and the grammar's terminal for each."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    Start = Literal["program", "query", "terms"]
else:
    Start = str


STARTS = ("program", "query", "terms")
"""The grammar's entry points."""


def _terminals(**words_by_terminal: str) -> dict[str, str]:
    return {word: name for name, words in words_by_terminal.items() for word in words.split()}


ARROWS = _terminals(COMMITS="=>", BACKTRACKS="?=>", NECK=":-", PRODUCES="-->")

INFIX = _terminals(
    EQUIVALENCE="#<=>",
    IMPLICATION="#=>",
    CONSTRAINT_OR=r"#\/",
    CONSTRAINT_XOR="#^",
    CONSTRAINT_AND="#/\\",
    RELATION=r"""= != == !== =:= =\= \= \== < =< <= > >= :: in notin is =..
                 #= #!= #\= #< #=< #<= #> #>= @< @=< @<= @> @>=""",
    ASSIGNMENT=":=",
    CONCATENATION="++",
    BIT_OR=r"\/",
    BIT_XOR="^",
    BIT_AND="/\\",
    SHIFT="<< >>",
    SUM="+ -",
    PRODUCT="* / // /< /> div mod rem",
    POWER="**",
) | {word: word for word in ("..", "\\")}

PREFIX = _terminals(NEGATION=r"not once \+ throw", CONSTRAINT_NOT="#~", SIGN="+ - ~ \\")

SEPARATORS = {",": ",", "&&": ",", ";": ";", "||": ";"}

SYNONYMS = {"<=": "=<", "@<=": "@=<", "#<=": "#=<", "\\+": "not"}

BRACKETS = {"(": ")", "[": "]", "{": "}"}

BLOCK_OPENERS = frozenset({"if", "foreach", "while", "do"})

BLOCK_DIVIDERS = frozenset({"then", "elseif", "else", "end"})

# The terminals at each end of a bracket or a block.
OPENERS = BLOCK_OPENERS | {"_OPEN_HEADER", *BRACKETS}
CLOSERS = frozenset({"end", "_DO_WHILE", "_CLOSE_HEADER", *BRACKETS.values()})

DIRECTIVES = frozenset({"private", "table", "index"})

DECLARATIONS = frozenset({"module", "import"})

TABLE_MODES = ("+", "-", "min", "max", "mmin", "mmax", "nt")

INDEX_MODES = ("+", "-")

ARITHMETIC = frozenset(
    ["+", "-", "*", "/", "//", "/>", "/<", "div", "mod", "rem", "**", "<<", ">>", "/\\", "\\/", "^"]
)
