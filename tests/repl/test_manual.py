"""The examples in docs/repl.md are what a terminal shows."""

import re

from support import ROOT, anonymous

PAGE = (ROOT / "docs" / "repl.md").read_text(encoding="utf-8")
# What the prompt shows in a line that waits, and what is then typed there.
TYPED = re.compile(r"^(?:Picat> |  \.\.\.> |.* \?)(.*)$", re.MULTILINE)


def blocks(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL))


def test_the_examples(terminal, tmp_path):
    (tmp_path / "trips.pi").write_text(blocks("picat"))
    session, expected = terminal(TERM="dumb"), blocks("console")
    session.until("for help.\r\n")
    shown = ""
    for line in TYPED.finditer(expected):
        session.child.expect(r"(Picat> |\.\.\.> | \?)\Z")
        shown += session.child.before + session.child.after
        session.press(line[1] + "\r")
    shown += session.until("Picat> ")
    assert anonymous(shown.replace("\r", "")) == anonymous(expected)
