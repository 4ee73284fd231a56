"""The part of `util` that cuts up and joins strings, which programs run over all their input."""

from __future__ import annotations

from picatlite.builtins.collections.arrays import list_items, reverse
from picatlite.builtins.collections.lists import membchk
from picatlite.builtins.registry import BUILT, PART, function
from picatlite.engine.errors import expected
from picatlite.engine.terms import NIL, Term, deref, make_list, split_list, text_of

_WHITE_SPACE = make_list(" \t\n\r")


@function("$split(List, Separators) = Tokens", BUILT, module="util")
def split(text: Term, separators: Term) -> Term:
    atoms = {item for item in split_list(separators)[0] if type(item) is str}
    tokens: Term = NIL
    token: Term = NIL
    for item in reversed(list_items(text, "split")):
        if not (item in atoms if type(item) is str else membchk(item, separators)):
            token = (item, token)
        elif token is not NIL:
            tokens, token = (token, tokens), NIL
    return tokens if token is NIL else (token, tokens)


@function("join(Tokens) = String", BUILT, module="util")
def join_words(tokens: Term) -> Term:
    """A list of strings as one, with a space between each two."""
    return join(tokens, " ")


@function("join(Tokens, Separator) = String", BUILT, module="util")
def join(tokens: Term, separator: Term) -> Term:
    """A list of strings as one, with a string or an atom between each two. For nothing between
    them, give `''`: the empty string is the atom `[]`, and is joined in as that."""
    between = separator if type(separator) is str else text_of(separator)
    if between is None:
        raise expected("string_or_atom", separator, ["join", tokens, separator])
    joined: list[Term] = []
    for position, token in enumerate(list_items(tokens, "join")):
        if position:
            joined += between
        joined += list_items(token, "join")
    return make_list(joined)


@function("lstrip(String) = Stripped", PART, module="util")
def lstrip_spaces(text: Term) -> Term:
    """The string without the spaces, tabs and line ends at its start."""
    return lstrip(text, _WHITE_SPACE)


@function("lstrip(List, Unwanted) = Stripped", PART, module="util")
def lstrip(items: Term, unwanted: Term) -> Term:
    """The list from its first element that is not in Unwanted."""
    while type(items) is tuple and membchk(deref(items[0]), unwanted):
        items = deref(items[1])
    return items


@function("rstrip(String) = Stripped", BUILT, module="util")
def rstrip_spaces(text: Term) -> Term:
    """The string without the spaces, tabs and line ends at its end."""
    return rstrip(text, _WHITE_SPACE)


@function("rstrip(List, Unwanted) = Stripped", BUILT, module="util")
def rstrip(items: Term, unwanted: Term) -> Term:
    """The list up to its last element that is not in Unwanted."""
    return reverse(lstrip(reverse(items), unwanted))


@function("strip(String) = Stripped", BUILT, module="util")
def strip_spaces(text: Term) -> Term:
    """The string without the spaces, tabs and line ends at either end."""
    return strip(text, _WHITE_SPACE)


@function("strip(List, Unwanted) = Stripped", BUILT, module="util")
def strip(items: Term, unwanted: Term) -> Term:
    """The list without the elements of Unwanted at either end."""
    return rstrip(lstrip(items, unwanted), unwanted)
