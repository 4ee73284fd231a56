"""Reading terms and tokens from text. The parser is loaded only when a term needs it."""

from __future__ import annotations

from picatlite.builtins.abilities import MAKE_ATOMS
from picatlite.builtins.io.plain_terms import read_plain_term
from picatlite.builtins.io.reading import file_text
from picatlite.builtins.io.scanning import (
    END_OF_FILE,
    TOKEN_SOURCE,
    read_through_full_stop,
    read_token,
)
from picatlite.builtins.io.streams import Reader, Streams, open_file
from picatlite.builtins.registry import GROUND, IO, NONVAR, function, predicate
from picatlite.engine.errors import error
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Map, Term, Var, make_list, text_of
from picatlite.engine.terms.keys import to_key
from picatlite.syntax.encodings import with_line_feeds
from picatlite.syntax.source_error import SourceError


@function("parse_term(String) = Term", can=MAKE_ATOMS)
def parse_term(string: Term) -> Term:
    """Reads the term that a string spells, up to any full stop. Nothing in it is evaluated."""
    text, source = text_of(string), ["parse_term", string]
    return _first_term(text, source)[0]


@predicate("parse_term(String, -Term, -Variables)", can=MAKE_ATOMS)
def parse_term_with_variables(string: Term) -> Term:
    """As `parse_term/1`, with a map from the name of each variable, as an atom, to the variable."""
    term, variables = _first_term(text_of(string), ["parse_term", string, Var(), Var()])
    return term, Map({to_key(name): variable for name, variable in variables.items()})


def _first_term(text: str | None, source: Term) -> tuple[Term, dict[str, Var]]:
    if text is None:
        raise error("syntax_error", source, "The text to parse must be a string.")
    if plain := read_plain_term(text):
        return plain
    terms = _terms(text, source, only_first=True)
    if not terms:
        raise error("syntax_error", source, "The text holds no term.")
    return terms[0]


def _terms(
    text: str, source: Term, *, only_first: bool = False
) -> list[tuple[Term, dict[str, Var]]]:
    from picatlite.builtins.io.term_syntax import read_terms

    try:
        return read_terms(text, only_first=only_first)
    except SourceError as problem:
        place = f"line {problem.line}, column {problem.column} of the text read"
        raise error("syntax_error", source, f"At {place}: {problem.message}.") from None


@function("read_term() = Term", effect=IO, module="io", can=MAKE_ATOMS)
def read_term(machine: Machine) -> Term:
    """Reads a term and its full stop from standard input, or gives `end_of_file`."""
    return read_term_from(machine, "stdin")


@function("read_term(Stream) = Term", effect=IO, module="io", can=MAKE_ATOMS)
def read_term_from(machine: Machine, stream: Term) -> Term:
    """Reads a term and its full stop, or gives `end_of_file`."""
    source: Term = ["read_term", stream]
    reader = machine.part(Streams).reader(stream, source, "read_term")
    text = read_through_full_stop(reader)
    if plain := read_plain_term(text):
        return plain[0]
    terms = _terms(text, source)
    return terms[0][0] if terms else END_OF_FILE


@function("read_file_terms() = Terms", NONVAR, effect=IO, module="io", can=MAKE_ATOMS)
def read_input_terms(machine: Machine) -> Term:
    """Reads the rest of standard input as a list of terms, each ended by a full stop."""
    text = with_line_feeds(machine.part(Streams).stdin().read_all())
    return make_list([term for term, _ in _terms(text, "read_file_terms")])


@function("read_file_terms(File) = Terms", NONVAR, effect=IO, module="io", can=MAKE_ATOMS)
def read_file_terms(machine: Machine, path: Term) -> Term:
    """Reads a file as a list of terms, each ended by a full stop."""
    text = with_line_feeds(file_text(machine, path))
    return make_list([term for term, _ in _terms(text, ["read_file_terms", path])])


@function("read_file_tokens() = Values", GROUND, effect=IO, module="io", can=MAKE_ATOMS)
def read_input_tokens(machine: Machine) -> Term:
    """Reads the rest of standard input, and gives the values of its tokens."""
    return _token_values(machine.part(Streams).stdin())


@function("read_file_tokens(File) = Values", GROUND, effect=IO, module="io", can=MAKE_ATOMS)
def read_file_tokens(machine: Machine, path: Term) -> Term:
    """The values of a file's tokens."""
    with open_file(machine, path) as file:
        return _token_values(Reader(file))


def _token_values(reader: Reader) -> Term:
    values = []
    while (token := read_token(reader))[0] != END_OF_FILE:
        values.append(token[1])
    return make_list(values)


@function("read_picat_token() = Value", GROUND, effect=IO, module="io", can=MAKE_ATOMS)
def read_token_value(machine: Machine) -> Term:
    """Reads a token from standard input, and gives its value."""
    return read_typed_token(machine)[1]


@function("read_picat_token(Stream) = Value", GROUND, effect=IO, module="io", can=MAKE_ATOMS)
def read_token_value_from(machine: Machine, stream: Term) -> Term:
    """Reads a token, and gives its value."""
    return read_typed_token_from(machine, stream)[1]


@predicate("read_picat_token(-Type, -Value)", GROUND, effect=IO, module="io", can=MAKE_ATOMS)
def read_typed_token(machine: Machine) -> tuple[str, Term]:
    """As `read_picat_token/3`, from standard input."""
    return read_typed_token_from(machine, "stdin")


@predicate(
    "read_picat_token(Stream, -Type, -Value)", GROUND, effect=IO, module="io", can=MAKE_ATOMS
)
def read_typed_token_from(machine: Machine, stream: Term) -> tuple[str, Term]:
    """Reads a token. Its type is `atom`, `var`, `underscore`, `integer`, `real`, `string`,
    `punctuation`, `end_of_rule` or `end_of_file`."""
    return read_token(machine.part(Streams).reader(stream, "read_token", TOKEN_SOURCE))
