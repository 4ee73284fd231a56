"""The interactive prompt."""

from picatlite.repl.session import start

__all__ = ["start"]
