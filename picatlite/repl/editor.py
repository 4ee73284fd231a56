"""Reads queries and rules with prompt_toolkit: editing, history, colour and completion."""

from collections.abc import Callable
from typing import TextIO, cast

from prompt_toolkit import PromptSession
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.input.typeahead import get_typeahead, store_typeahead
from prompt_toolkit.input.vt100_parser import Vt100Parser
from prompt_toolkit.key_binding import KeyBindings, KeyPress, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.output import ColorDepth, create_output
from prompt_toolkit.output.vt100 import Vt100_Output
from prompt_toolkit.styles import Style

from picatlite.builtins.io.streams import emit, flush_file
from picatlite.diagnostics.colours import wants_colour
from picatlite.driver.loader import Loader
from picatlite.repl.completion import NameCompleter
from picatlite.repl.console import CONTINUATION, PROMPT, Console, is_unfinished
from picatlite.repl.history import LastingHistory
from picatlite.syntax.highlighting import tokens

# The terminal's own sixteen colours, which suit its background.
_STYLE = Style.from_dict(
    {
        "comment": "ansibrightblack",
        "error": "ansired",
        "keyword": "ansimagenta",
        "name.function": "ansiblue",
        "name.variable": "ansicyan",
        "number": "ansiyellow",
        "operator.word": "ansimagenta",
        "string": "ansigreen",
    }
)


class Editor(Console):
    def __init__(self, loader: Loader) -> None:
        super().__init__(loader.machine)
        self._input = _Input(self.machine.stdin, self.machine.stdout)
        self.machine.stdin = cast(TextIO, self._input)
        output = create_output(self.machine.stdout)
        if isinstance(output, Vt100_Output):
            output.enable_cpr = False  # a late reply about the cursor would reach the program
        has_colour = wants_colour(self.machine.stdout)
        self._session: PromptSession[str] = PromptSession(
            history=LastingHistory(),
            lexer=_Highlighter() if has_colour else None,
            style=_STYLE,
            color_depth=None if has_colour else ColorDepth.MONOCHROME,
            completer=NameCompleter(loader),
            complete_while_typing=False,
            key_bindings=self._key_bindings(),
            enable_suspend=True,
            prompt_continuation=CONTINUATION,
            output=output,
        )

    def read_query(self) -> str | None:
        return self._read_line(PROMPT)

    def drop_typeahead(self) -> None:
        super().drop_typeahead()
        self._input.ahead = ""

    def _read_line(self, prompt: str) -> str | None:
        """Read with the editor, which shares the terminal with the program.

        Input that the program left unread goes to the editor. Keys that the editor read beyond
        this line are kept for the program.
        """
        session, reader = self._session, self.reader
        flush_file(self.machine.stdout)
        unread = reader.drop_buffer().lstrip() + self._input.ahead
        store_typeahead(session.input, _key_presses(unread))
        self.drop_typeahead()
        try:
            text = session.prompt(prompt, multiline=prompt == PROMPT)
        except EOFError:
            text = None
        ahead = "".join(press.data for press in get_typeahead(session.input))
        self._input.ahead = ahead.replace("\r", "\n")
        return text

    def _key_bindings(self) -> KeyBindings:
        bindings = KeyBindings()

        @bindings.add("enter")
        def run_or_continue(event: KeyPressEvent) -> None:
            buffer = event.current_buffer
            if self._session.multiline and is_unfinished(buffer.text):
                buffer.cursor_position = len(buffer.text)
                buffer.insert_text("\n")
            else:
                buffer.validate_and_handle()

        @bindings.add(Keys.BracketedPaste)
        def paste_as_typed(event: KeyPressEvent) -> None:
            """Treat pasted text as keystrokes, so that several pasted queries run one by one."""
            text = event.data.replace("\r\n", "\n").expandtabs(4)
            event.app.key_processor.feed_multiple(_key_presses(text), first=True)

        return bindings


class _Input:
    """Standard input, preceded by the text that the editor read ahead and did not use."""

    def __init__(self, file: TextIO, echo: TextIO) -> None:
        self._file, self._echo = file, echo
        self.isatty, self.fileno = file.isatty, file.fileno
        self.ahead = ""

    def readline(self, limit: int = -1) -> str:
        line = self._taken(self.ahead.find("\n") + 1 or len(self.ahead))
        return line if line.endswith("\n") else line + self._file.readline(limit)

    def read(self) -> str:
        return self._taken(len(self.ahead)) + self._file.read()

    def _taken(self, count: int) -> str:
        text, self.ahead = self.ahead[:count], self.ahead[count:]
        emit(self._echo, text)
        flush_file(self._echo)
        return text


def _key_presses(text: str) -> list[KeyPress]:
    presses: list[KeyPress] = []
    Vt100Parser(presses.append).feed_and_flush(text.replace("\n", "\r"))
    return presses


class _Highlighter(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        lines: list[StyleAndTextTuples] = [[]]
        for _, kind, value in tokens(document.text):
            first, *others = [(f"class:{kind.lower()}", piece) for piece in value.split("\n")]
            lines[-1].append(first)
            lines += [[piece] for piece in others]
        return lines.__getitem__
