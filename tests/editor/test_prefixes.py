"""No prefix of a program stops the server's analysis. FUZZ_EXAMPLES=1000000 tries them all."""

import os
from itertools import accumulate

from support import ROOT

from picatlite.diagnostics.check.expansions import Expansions
from picatlite.editor.colours import semantic_tokens
from picatlite.editor.document import Document
from picatlite.engine.cpython.host import picat_settings
from picatlite.syntax.recovery import parse_with_errors

PROGRAMS = sorted((ROOT / "programs").rglob("*.pi"))
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "25"))
ASKED_EVERY = 50  # characters, at the most often


def check_prefixes(file, text, ends):
    """The check depends only on the parse, so it is repeated only when that has changed."""
    expansions, last_parse = Expansions(), None
    for end in ends:
        prefix = text[:end]
        items, errors = parse_with_errors(prefix, file, [])
        assert all(0 < error.line <= prefix.count("\n") + 1 for error in errors), (file, end)
        parse, is_asked = (items, bool(errors)), ends.step > 1 or end % ASKED_EVERY == 0
        if parse != last_parse or is_asked:
            document = Document(file, {file: prefix.encode()}, [])
        if parse != last_parse:
            assert bool(document.findings(expansions).errors) >= bool(errors), (file, end)
            assert all(symbol.rules for symbol in document.outline())
        if is_asked:
            lines = document.lines_of(file)
            for ask in (document.entries_at, document.definitions_at, document.choices_at):
                assert isinstance(ask(len(lines), len(lines[-1]) + 1), list)
            assert min(semantic_tokens(prefix, len), default=0) >= 0
        last_parse = parse


def test_prefixes():
    texts = {str(program): program.read_text(encoding="utf-8") for program in PROGRAMS}
    step = max(sum(map(len, texts.values())) // EXAMPLES, 1)
    offsets = accumulate(map(len, texts.values()), initial=1)  # as if they were one text
    for (file, text), offset in zip(texts.items(), offsets, strict=False):
        with picat_settings:
            check_prefixes(file, text, range(-offset % step, len(text) + 1, step))
