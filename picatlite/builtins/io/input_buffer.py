"""Turns the lines that a file gives into characters, lines with any ending, or exact bytes."""

from __future__ import annotations

import codecs

from picatlite.syntax.encodings import TELLING_BYTES, UTF8, encoding_of, from_bytes, to_bytes

_LONGEST_PIECE = 8192


class InputBuffer:
    """An input stream, read as text or as bytes. Its methods give "" or -1 at the end.

    It takes one line at a time from its file, so that it never waits for more than it needs.

    The first read settles the encoding. If it reads text, it skips a byte-order mark and
    recognises UTF-16 and UTF-32. If it reads a byte, any text that follows is UTF-8.
    """

    def __init__(self) -> None:
        # What is left to read is `text[position:]`, then `_undecoded`, then the file.
        self.text = ""
        self.position = 0
        self._undecoded = bytearray()
        self._encoding: str | None = None
        self._mark: bytes | None = None  # the byte-order mark, while `text` starts the input
        # The character that ended the last token. As in Picat, any other read loses it.
        self._after_token = ""

    def is_at_end(self) -> bool:
        if self.position == len(self.text) and not self._undecoded:
            self._undecoded += to_bytes(self._take(_LONGEST_PIECE))
        return self.position == len(self.text) and not self._undecoded

    def peek(self) -> str:
        if self.position == len(self.text):
            if self._encoding == UTF8 and not self._undecoded:
                self.text, self.position, self._mark = self._take(_LONGEST_PIECE), 0, None
            else:
                self.buffer_more()
        return self.text[self.position : self.position + 1]

    def read(self) -> str:
        char = self.peek()
        self.position += len(char)
        self._after_token = ""
        return char

    def unread(self, text: str) -> None:
        if self.text.endswith(text, 0, self.position):
            self.position -= len(text)
        else:
            self.text, self.position, self._mark = text + self.text[self.position :], 0, None

    def read_after_token(self) -> str:
        """Consume the character that ends a token. A CRLF counts as one."""
        char = self.read()
        if char == "\r" and self.peek() == "\n":
            self.position += 1
        self._after_token = char
        return char

    def restore_after_token(self) -> None:
        """Put back the character that ended the last token, as it may start the next."""
        if self._after_token > " ":
            self.unread(self._after_token)
        self._after_token = ""

    def read_line(self) -> str:
        """The rest of the line, with a line feed for its LF, CRLF or CR."""
        self._after_token = line = ""
        if self.position == len(self.text) and self._encoding == UTF8 and not self._undecoded:
            piece = self._take(_LONGEST_PIECE)
            if not piece or (piece[-1] == "\n" and "\r" not in piece):  # the usual case
                self.text, self.position, self._mark = "", 0, None
                return piece
            self.text, self.position, self._mark = piece, 0, None
        while self.peek():
            text, start = self.text, self.position
            end = text.find("\n", start) + 1 or len(text)
            self.position = end = text.find("\r", start, end) + 1 or end
            line += text[start:end]
            if line[-1] == "\r":
                if self.peek() == "\n":
                    self.position += 1
                return line[:-1] + "\n"
            if line[-1] == "\n":
                break
        return line

    def read_all(self) -> str:
        rest = self.text[self.position :] + self._decode(None)
        self.text, self.position, self._mark, self._after_token = "", 0, None, ""
        return rest

    def buffer_more(self, through: str = "") -> bool:
        """Add a line to `text`, and more until one holds `through`. False if there is none."""
        if self.position:
            self._mark = None
        pieces = [self._decode(_LONGEST_PIECE)]
        while pieces[-1] and through not in pieces[-1]:
            pieces.append(self._decode(_LONGEST_PIECE))
        self.text, self.position = self.text[self.position :] + "".join(pieces), 0
        return bool(pieces[0])

    def peek_byte(self) -> int:
        if self.text or self._mark:
            self._undo_decoding()
        return self._undecoded[0] if self._undecoded or not self.is_at_end() else -1

    def read_byte(self) -> int:
        if self.text or self._mark:
            # A program may read characters and bytes by turns: spare it the conversions.
            if self._encoding == UTF8 and self.position and "" < self.peek() < "\x80":
                return ord(self.read())
            self._undo_decoding()
        self._encoding, self._after_token = self._encoding or UTF8, ""
        return self._undecoded.pop(0) if self._undecoded or not self.is_at_end() else -1

    def read_all_bytes(self) -> bytes:
        self._undo_decoding()
        self._encoding, self._after_token = self._encoding or UTF8, ""
        return self._take_undecoded() + to_bytes(self._take(None))

    def drop_buffer(self) -> str:
        """Give up what was taken from the file and not yet read."""
        rest = self.text[self.position :] + from_bytes(self._take_undecoded())
        self.text, self.position, self._mark = "", 0, None
        return rest

    def _undo_decoding(self) -> None:
        rest = self.text[self.position :]
        data = to_bytes(rest) if self._encoding in (UTF8, None) else rest.encode(self._encoding)
        if self._mark is not None and self.position == 0:  # no text was read after all
            data, self._encoding = self._mark + data, None
        self._undecoded[:0] = data
        self.text, self.position, self._mark = "", 0, None

    def _decode(self, limit: int | None) -> str:
        """The next line of text, cut short at `limit`, or without one all the rest."""
        encoding = self._encoding or self._detect_encoding()
        if encoding is None:
            return ""
        if encoding == UTF8 and not self._undecoded:
            return self._take(limit)
        data = self._take_undecoded()
        if limit is None or not data:
            data += to_bytes(self._take(limit))
        errors = "surrogateescape" if encoding == UTF8 else "replace"
        decoder = codecs.getincrementaldecoder(encoding)(errors)
        text = decoder.decode(data, final=limit is None)
        # The file's lines end at the byte 10, which may be in the middle of a wide character.
        while decoder.getstate()[0]:
            data = to_bytes(self._take(1))
            text += decoder.decode(data, final=not data)
        return text

    def _detect_encoding(self) -> str | None:
        data = self._take_undecoded() or to_bytes(self._take(_LONGEST_PIECE))
        if not data:
            return None
        # Without a mark, a short first line may not tell. Plain text in a pipe is not kept waiting.
        is_unmarked = not encoding_of(data)[1]
        if is_unmarked and (b"\0" in data or (data == b"\n" and not self._may_wait())):
            while len(data) < TELLING_BYTES and (more := self._take(1)):
                data += to_bytes(more)
        self._encoding, self._mark = encoding_of(data, may_be_binary=True)
        self._undecoded += data[len(self._mark) :]
        return self._encoding

    def _take_undecoded(self) -> bytes:
        data = bytes(self._undecoded)
        self._undecoded.clear()
        return data

    def _take(self, limit: int | None) -> str:
        """The file's next line, cut short at `limit`, or without one all the rest.

        The bytes are as `from_bytes` gives them, whatever their real encoding.
        """
        raise NotImplementedError

    def _may_wait(self) -> bool:
        """Whether the file is a pipe or a terminal, whose next line may not be there yet."""
        raise NotImplementedError
