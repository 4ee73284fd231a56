"""Asks the user something in the middle of a query."""

from __future__ import annotations

from picatlite.builtins.io.streams import Streams, emit
from picatlite.engine.limits.watchdog import paused
from picatlite.engine.machine import Machine


def ask(machine: Machine, question: str, longest_reply: int | None = None) -> str | None:
    """The next line of input, or None at its end.

    A line that is too long for a reply was meant for later. It stays, and the reply is empty.
    """
    reader = machine.part(Streams).stdin()
    is_echoed = machine.stdin.isatty() and machine.stdout.isatty()
    with paused():
        emit(machine.stdout, question)
        line = reader.read_line()
    reply = line.strip()
    if longest_reply is not None and len(reply) > longest_reply:
        reader.unread(line)
        reply = ""
    if not is_echoed or not line:
        emit(machine.stdout, f"{reply}\n")
    return reply if line else None
