import os
import re

import pexpect
import pytest
from support import PICATLITE, anonymous, picatlite

ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\r")
# The editor turns bracketed paste on once it has the terminal, and off as it hands it back.
EDITOR_STARTS, EDITOR_ENDS = "\x1b[?2004h", "\x1b[?2004l"


class Terminal:
    """The command in a pseudo-terminal."""

    def __init__(self, options, folder, environment):
        command, *arguments = PICATLITE
        self.child = pexpect.spawn(
            command,
            [*arguments, *options],
            cwd=folder,
            env=environment,
            encoding="utf-8",
            timeout=120,
            dimensions=(40, 120),
        )
        self.child.delaybeforesend = None

    def until(self, text):
        """What appears before some text, without the terminal's control sequences."""
        self.child.expect_exact(text)
        return ESCAPES.sub("", self.child.before)

    def until_prompt(self):
        return self.until(EDITOR_STARTS)

    def press(self, keys):
        self.child.send(keys)

    def submit(self, keys):
        self.press(keys + "\r")
        self.until(EDITOR_ENDS)

    def ask(self, keys):
        """All that a query prints."""
        self.submit(keys)
        return self.until_prompt().strip()

    def exit_status(self):
        self.child.expect(pexpect.EOF)
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path):
    opened = []

    def open_terminal(*options, **variables):
        defaults = {"TERM": "xterm", "NO_COLOR": "", "XDG_STATE_HOME": str(tmp_path / "state")}
        opened.append(Terminal(options, tmp_path, os.environ | defaults | variables))
        if variables.get("TERM") != "dumb":
            opened[-1].until_prompt()
        return opened[-1]

    yield open_terminal
    for each in opened:
        each.child.close(force=True)


@pytest.fixture
def piped(tmp_path):
    """Pipe lines to the prompt, with `source` loaded. Return its lines that are not empty."""

    def pipe(*lines, source=None, options=()):
        if source is not None:
            (tmp_path / "model.pi").write_text(source, encoding="utf-8")
            options = [*options, "-i", "model"]
        done = picatlite(*options, input="\n".join(lines) + "\n", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        pipe.errors = done.stderr
        return [line for line in anonymous(done.stdout).splitlines() if line]

    return pipe
