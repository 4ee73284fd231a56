"""Reads queries and rules line by line: from a pipe, or a terminal that cannot edit."""

from picatlite.builtins.io.streams import Reader, Streams, emit
from picatlite.engine.machine import Machine
from picatlite.repl.commands import needs_more

PROMPT, CONTINUATION = "Picat> ", "  ...> "
RULE_PROMPT = "| "
_CTRL_D = "\x04"


def is_unfinished(text: str) -> bool:
    """At a terminal, an empty line gives up on a query, and so shows what it lacks."""
    return bool(text.rpartition("\n")[2].strip()) and needs_more(text)


class Console:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.is_terminal = machine.stdin.isatty()

    @property
    def reader(self) -> Reader:
        """Shared with the program, which reads the lines that follow its query."""
        return self.machine.part(Streams).stdin()

    def read_query(self) -> str | None:
        """None at the end of the input."""
        text = self._read_line(PROMPT)
        goes_on = is_unfinished if self.is_terminal else needs_more
        while text is not None and goes_on(text):
            if (line := self._read_line(CONTINUATION)) is None:
                break
            text += f"\n{line}"
        return text

    def read_rules(self) -> str:
        self.tell("Type the rules, then Ctrl-D.\n")
        return "\n".join(iter(lambda: self._read_line(RULE_PROMPT), None))

    def tell(self, text: str) -> None:
        """Show what only someone at a terminal needs."""
        if self.is_terminal:
            emit(self.machine.stdout, text)

    def drop_typeahead(self) -> None:
        if self.is_terminal:
            self.reader.drop_buffer()

    def _read_line(self, prompt: str) -> str | None:
        self.tell(prompt)
        line = self.reader.read_line()
        if not line or line.strip() == _CTRL_D:
            self.tell("\n")
            return None
        return line.removesuffix("\n")
