"""The command's own standard streams, whatever the locale and whichever of them are closed."""

from __future__ import annotations

import os
import sys
from io import FileIO, TextIOWrapper

from picatlite.engine.machine import Machine


class _WholeWrites(FileIO):
    """A signal, such as our timers', can cut short a write to a pipe. A buffer would then write the
    rest, but under `PYTHONUNBUFFERED` there is none, and Python drops it.
    """

    def write(self, data: bytes) -> int:  # type: ignore[override]
        written = os.write(self.fileno(), data)
        while written < len(data):
            written += os.write(self.fileno(), memoryview(data)[written:])
        return written


def prepare() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        # Taken in this order, each stand-in gets the descriptor that was closed.
        stream = getattr(sys, name) or open(os.devnull, mode)  # noqa: SIM115
        if isinstance(stream, TextIOWrapper) and type(stream.buffer) is FileIO:
            unbuffered = _WholeWrites(stream.fileno(), mode, closefd=False)
            stream = TextIOWrapper(unbuffered, write_through=True)
        stream.reconfigure(encoding="utf-8", errors="surrogateescape")  # type: ignore[union-attr]
        setattr(sys, name, stream)


def flush(machine: Machine) -> None:
    """Send on all that the program wrote. Raises `Thrown` or `BrokenPipeError` if it cannot."""
    if "picatlite.builtins.io.streams" in sys.modules:  # without it, nothing can have been written
        from picatlite.builtins.io.streams import Streams

        machine.part(Streams).flush_all()


def tell(report: str) -> None:
    """Write to standard error. If that is impossible, the exit status still tells."""
    try:
        sys.stderr.write(report.encode(errors="backslashreplace").decode() + "\n")
        sys.stderr.flush()
    except OSError:
        pass


def show(text: str) -> None:
    """Write to standard output. Raises as `flush` does."""
    from picatlite.builtins.io.streams import emit, flush_file

    emit(sys.stdout, text + "\n")
    flush_file(sys.stdout)
