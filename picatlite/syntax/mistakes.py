"""Explains why the parser stopped."""

from picatlite.source_error import SourceError
from picatlite.syntax.scanner import Tokens


def explain(
    tokens: Tokens, roles: list[str], index: int, file: str, *, as_goal: bool
) -> SourceError:
    index = min(index, len(roles) - 1)
    return SourceError(f"unexpected `{tokens.values[index]}`", file, *tokens.spans[index][:2])
