"""The Python values for the Picat terms that Python has no type for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import total_ordering
from typing import Any, NoReturn, final

from picatlite.api.to_picat import MAX_DEPTH, PicatValue, ToPicat, printed, too_deep
from picatlite.api.tracebacks import short_tracebacks
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.terms import Term, make_list

PARTIAL_LIST = "[|]"


@final
@dataclass(frozen=True, order=True, slots=True)
class Variable(PicatValue):
    """An unbound variable. Within one call or one answer, equal names are one variable.

    In an answer, `domain` has the ranges of values that constraints still allow it, if it has any.
    """

    name: str
    domain: tuple[range, ...] | None = field(default=None, compare=False)

    def __getattr__(self, name: str) -> None:
        """A variable that was pickled with a name alone has no domain."""
        if name != "domain":
            raise AttributeError(name)

    def __repr__(self) -> str:
        return f"Variable({self.name!r}{f', domain={self.domain}' if self.domain else ''})"

    def __str__(self) -> str:
        return self.name

    def _as_term(self, converter: ToPicat) -> Term:
        return converter.variable(self.name)


class String(str, PicatValue):
    """A `str` that is a string in Picat, which is a list of characters, and not an atom."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"String({super().__repr__()})"

    def _as_term(self, converter: ToPicat) -> Term:
        return make_list(str.__str__(self))


@final
@total_ordering
class Struct(PicatValue):
    """A structure: `Struct("move", "a", 2)` is `move(a,2)`."""

    __slots__ = __match_args__ = ("name", "args")
    name: str
    args: tuple[Any, ...]

    def __init__(self, name: str, /, *args: object) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name of a Struct is a str, not {type(name).__name__}")
        if not args:
            raise TypeError(f"a Struct needs an argument; the atom {name} is just the str {name!r}")
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "args", args)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Struct is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Struct is immutable")

    def __eq__(self, other: object) -> bool:
        if type(other) is not Struct:
            return NotImplemented
        return self.name == other.name and _tokens(self) == _tokens(other)

    def __lt__(self, other: Struct) -> bool:
        if type(other) is not Struct:
            return NotImplemented
        return _tokens(self) < _tokens(other)

    def __hash__(self) -> int:
        return hash_of(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (_tokens(self),)

    def __repr__(self) -> str:
        return "".join(_pieces(_tokens(self)))

    def __str__(self) -> str:
        """What Picat's `print` shows."""
        return printed(self)

    def to_plain(self) -> dict[str, Any]:
        """`{"name": ..., "args": [...]}`, in the types that `json.dumps` takes."""
        return {"name": self.name, "args": plain(self.args)}

    def _as_term(self, converter: ToPicat) -> Term:
        name, args = self.name, self.args
        if name == PARTIAL_LIST and len(args) == 2 and isinstance(args[0], list):
            *items, tail = converter.parts([*args[0], args[1]], self)
            return make_list(items, tail)
        return [str.__str__(name), *converter.parts(args, self)]


class KeyList(list[Any]):
    """A list that came from a key of a map, and so has to be hashable."""

    __slots__ = ()

    def __hash__(self) -> int:  # type: ignore[override]
        return hash_of(self)


def plain(value: object) -> Any:
    """A copy of a value from Picat, made of lists, dicts with `str` keys, texts and numbers."""
    with short_tracebacks, picat_settings:
        return _plain(value, 0)


def _plain(value: object, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise too_deep()
    match value:
        case Struct(name, args):
            return {"name": name, "args": _plain(args, depth)}
        case Variable(name):
            return {"variable": name}
        case String():
            return str.__str__(value)
        case dict() if all(isinstance(key, str) for key in value):
            return {str(key): _plain(item, depth + 1) for key, item in value.items()}
        case dict():
            return _plain(list(value.items()), depth)
        case set() | frozenset():
            return _plain(sorted(value, key=_tokens), depth)
        case list() | tuple():
            return [_plain(item, depth + 1) for item in value]
    return value


# Python compares, hashes, pickles and shows nested values by recursion in C, which a deep term
# would overflow. So all four work on a flat list of tokens, which sort in the order of their kinds.
_END, _VARIABLE, _NUMBER, _ATOM, _STRUCT, _TUPLE, _LIST, _OTHER = range(8)
_LEAF_KINDS = {Variable: _VARIABLE, int: _NUMBER, float: _NUMBER, bool: _NUMBER, str: _ATOM}
_Token = tuple[int, Any]


def _tokens(value: object) -> list[_Token]:
    tokens: list[_Token] = []
    unfinished: list[Iterator[Any]] = [iter([value])]
    while unfinished:
        for part in unfinished[-1]:
            if type(part) is Struct:
                tokens.append((_STRUCT, part.name))
                unfinished.append(iter(part.args))
            elif isinstance(part, (list, tuple)):
                tokens.append((_LIST if isinstance(part, list) else _TUPLE, ""))
                unfinished.append(iter(part))
            else:
                tokens.append((_LEAF_KINDS.get(type(part)) or _kind_of(part), part))
                continue
            if len(unfinished) > MAX_DEPTH + 1:
                raise too_deep()
            break
        else:
            unfinished.pop()
            tokens.append((_END, ""))
    return tokens[:-1]


def _kind_of(leaf: object) -> int:
    return next((kind for type_, kind in _LEAF_KINDS.items() if isinstance(leaf, type_)), _OTHER)


def hash_of(value: object) -> int:
    return hash(tuple([token for token in _tokens(value) if token[0] != _OTHER]))


def _rebuilt(tokens: list[_Token]) -> Any:
    parts: list[Any] = []
    enclosing = []
    for kind, content in tokens:
        if kind in (_STRUCT, _TUPLE, _LIST):
            enclosing.append((kind, content, parts))
            parts = []
        elif kind == _END:
            inner = parts
            kind, name, parts = enclosing.pop()
            if kind == _STRUCT:
                parts.append(Struct(name, *inner))
            else:
                parts.append(tuple(inner) if kind == _TUPLE else inner)
        else:
            parts.append(content)
    return parts[0]


def _pieces(tokens: list[_Token]) -> Iterator[str]:
    kinds, counts = [_OTHER], [0]
    for kind, content in tokens:
        if kind == _END:
            closed, count = kinds.pop(), counts.pop()
            yield "]" if closed == _LIST else ",)" if closed == _TUPLE and count == 1 else ")"
            continue
        if counts[-1] or kinds[-1] == _STRUCT:
            yield ", "
        counts[-1] += 1
        if kind in (_STRUCT, _TUPLE, _LIST):
            yield f"Struct({content!r}" if kind == _STRUCT else "(" if kind == _TUPLE else "["
            kinds.append(kind)
            counts.append(0)
        else:
            yield repr(content)
