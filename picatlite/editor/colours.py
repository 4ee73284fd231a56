"""Gives the tokens of a text the protocol's semantic types."""

from collections.abc import Callable

from picatlite.syntax.highlighting import tokens

_TYPES_BY_KIND = {
    "Keyword": "keyword",
    "Operator.Word": "keyword",
    "Operator": "operator",
    "Comment": "comment",
    "String.Symbol": "enumMember",
    "String": "string",
    "Number": "number",
    "Name.Variable": "variable",
    "Name.Function": "function",
    "Name": "enumMember",  # an atom
}
TYPES = list(dict.fromkeys(_TYPES_BY_KIND.values()))
_NUMBERS = {kind: TYPES.index(name) for kind, name in _TYPES_BY_KIND.items()}


def semantic_tokens(text: str, width: Callable[[str], int]) -> list[int]:
    """Five numbers for each token, or for each line of one, with places relative to the last.

    `width` gives a text's length in the editor's units.
    """
    data: list[int] = []
    lines_down = columns_right = 0
    for _, kind, token in tokens(text):
        number = _NUMBERS.get(kind, _NUMBERS.get(kind.partition(".")[0]))
        for index, part in enumerate(token.split("\n")):
            if index:
                lines_down, columns_right = lines_down + 1, 0
            length = len(part) if part.isascii() else width(part)
            if part and number is not None:
                data += lines_down, columns_right, length, number, 0
                lines_down = columns_right = 0
            columns_right += length
    return data
