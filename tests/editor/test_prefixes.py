"""No prefix of a program stops the server's analysis. FUZZ_EXAMPLES=1000000 tries them all."""

import os

from support import ROOT

from picatlite.diagnostics.check.expansions import Expansions
from picatlite.editor.colours import semantic_tokens
from picatlite.editor.document import Document
from picatlite.engine.cpython.host import picat_settings
from picatlite.syntax.highlighting import tokens

PROGRAMS = sorted((ROOT / "programs").rglob("*.pi"))
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "60"))
ASKED_EVERY = 40  # characters, at the most often


def comments_between_rules(text):
    """The offsets where a prefix differs from the last only by a blank or a comment's letter."""
    offsets, last = set(), "."
    for start, kind, token in tokens(text):
        if kind not in ("Text.Whitespace", "Comment.Single"):
            last = token
        elif last == ".":
            offsets.update(range(start + 2, start + len(token) + 1))
    return offsets


def test_prefixes():
    texts = {str(program): program.read_text(encoding="utf-8") for program in PROGRAMS}
    step = max(sum(map(len, texts.values())) // EXAMPLES, 1)
    for file, text in texts.items():
        expansions = Expansions()
        unchanged = comments_between_rules(text) if step == 1 else ()
        for end in range(len(text) % step, len(text) + 1, step):
            prefix = text[:end]
            with picat_settings:
                document = Document(file, {file: prefix.encode()}, [])
                lines = document.lines_of(file)
                if end not in unchanged:  # or it is the same program, which is slow to check
                    errors, warnings = document.findings(expansions)
                    assert all(each.line <= len(lines) for each in errors + warnings), (file, end)
                    assert end < len(text) or not errors, file
                if step > 1 or end % ASKED_EVERY == 0:
                    cursor = len(lines), len(lines[-1]) + 1
                    for ask in (document.entries_at, document.definitions_at, document.choices_at):
                        assert isinstance(ask(*cursor), list)
                    assert all(symbol.rules for symbol in document.outline())
                    assert min(semantic_tokens(prefix, len), default=0) >= 0
