"""Chooses the hint that ends the report of an uncaught error."""

from picatlite.diagnostics.errors import hints
from picatlite.diagnostics.errors.sentences import cause_of, improper_tail, parts
from picatlite.diagnostics.outline import Outline
from picatlite.engine.errors import Thrown
from picatlite.engine.sites import Site
from picatlite.engine.terms import Term, Var
from picatlite.engine.terms.descriptions import shown

_WRITERS = ("print", "println", "write", "writeln")
_EXPECTING_LISTS = ("list_expected", "collection_expected", "list_or_array_expected")
_WHAT_TO_JOIN = "Join an element as [X], and a number or an atom to a string as to_string(X)."
_JOINING = f"A ++ B makes B the tail, whatever it is. {_WHAT_TO_JOIN}"


def error_hint(thrown: Thrown, site: Site, outline: Outline) -> str:
    """A sentence, or nothing. `site` is the innermost goal that the user wrote."""
    name, args = parts(cause_of(thrown))
    source = _source_of(thrown)
    match name, args:
        case "unresolved_function_call", _:
            return hints.head_hint(site, outline)
        case "instantiation_error", _:
            return hints.unbound_hint(site, outline)
        case "file_descriptor_expected", _ if source in _WRITERS:
            return (
                f"The first of two arguments of {source} is a file. "
                'To show several values, write printf("%w %w%n", A, B).'
            )
        case "type_error", ["evaluable", indicator]:
            match parts(indicator):
                case "/", [str(atom), 0]:
                    return hints.atom_hint(atom, site, outline)
    if source == "++":
        return f"++ joins lists, and a string is a list. {_WHAT_TO_JOIN}"
    if any(map(_ends_in_value, args)):
        return _JOINING
    # Some built-ins walk a list, and blame only the tail that they find.
    if name in _EXPECTING_LISTS and len(args) == 1 and type(args[0]) is not Var:
        if hints.follows_join(site, outline):
            return f"If this was given a list, {shown(args[0])} is its tail. {_JOINING}"
    return ""


def _source_of(thrown: Thrown) -> str:
    """The name of the built-in in `error(Cause, Source)`."""
    match parts(thrown.term):
        case "error", [_, source]:
            return parts(source)[0]
    return ""


def _ends_in_value(term: Term) -> bool:
    tail = improper_tail(term)
    return tail is not None and type(tail) is not Var
