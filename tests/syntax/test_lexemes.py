"""The lexical rules, as source text, a stream of tokens and the highlighter each apply them."""

import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from picatlite.builtins.io.scanning import END_OF_FILE, read_token
from picatlite.builtins.io.streams import Reader
from picatlite.engine.terms import text_of
from picatlite.syntax import highlighting, scanner, tree
from picatlite.syntax.parser import parse_goal

ONE_WORD_TOKENS = r"""
    0 12 1_000 1.5 1.5e-3 0xf_f 0b11 16'ff 16'ff' 0'a 0'a' 0''' 0'\n' 0'\x41\ 0'%
    a aB_1 é1 été 中文 X _ _x Δ π x² XΔ → + =.. .. != #!= || | ! ( ] , ; $
    'a' 'it''s' '\\' '\u00e9' "" "a\"b"
"""
TOKENS = [*ONE_WORD_TOKENS.split(), "'two\nlines'", '"' + "long " * 20 + '"', "9" * 70]
LAYOUT = [" ", "\n", "\t\r\n", " % it's\n", " % a\r", " /* a\n*/ "]


class Trickle(io.StringIO):
    """Cuts each line short, as the reader does with a long one."""

    def readline(self, limit=-1):
        return super().readline(min(limit, 3))


def streamed(file):
    reader = Reader(file)
    for kind, value in iter(lambda: read_token(reader), (END_OF_FILE, END_OF_FILE)):
        yield kind in ("var", "underscore"), text_of(value) if kind == "string" else value


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from(TOKENS), st.sampled_from(LAYOUT)), min_size=1))
@example([(token, " ") for token in TOKENS])
def test_all_three_find_the_same_tokens(pairs):
    text = " " + "".join(token + layout for token, layout in pairs)
    shapes, values, _, numbers = scanner.scan(text, "")
    scanned = [
        (shape == "VARIABLE", numbers[value] if shape == "NUMBER" else value)
        for shape, value in zip(shapes[:-1], values, strict=False)
    ]
    assert list(streamed(io.StringIO(text))) == list(streamed(Trickle(text))) == scanned
    coloured = [
        (kind == "Name.Variable", value)
        for _, kind, value in highlighting.tokens(text)
        if not kind.startswith(("Text", "Comment"))
    ]
    assert coloured == [
        (is_variable, token) for (is_variable, _), (token, _) in zip(scanned, pairs, strict=True)
    ]


@pytest.mark.parametrize("name", ["Δ", "Été", "Ж1", "XΔ", "X₁", "_é", "π", "δt", "é"])
def test_a_variable(name):
    assert type(parse_goal(name, "")) is tree.Variable


@pytest.mark.parametrize("name", ["été", "e\u0301", "λόγος", "мир", "中", "aΔ", "x²", "█"])
def test_an_atom(name):
    assert type(parse_goal(name, "")) is tree.Atom


@pytest.mark.parametrize("options", [(), ("--no-optimise",)])
def test_names_that_python_would_merge_stay_apart(output, options):
    source = """
        größe(Δ, Γ) = Δ - Γ.
        main => X² = 1, X2 = 2, \u03a9 = 3, \u2126 = 4, π = 0, foreach (Ж in 1..3) π := π + Ж end,
            println([X², X2, \u03a9, \u2126, π, größe(9, 2)]).
    """
    assert output(source, *options) == "[1,2,3,4,6,7]\n"
