"""The light `NamedTuple` must act as the usual one does."""

from __future__ import annotations

import pickle
import typing

import pytest

from picatlite.syntax import named_tuples


class Light(named_tuples.NamedTuple):
    name: str
    size: int = 1
    count: int = 2


class Usual(typing.NamedTuple):
    name: str
    size: int = 1
    count: int = 2


@pytest.mark.parametrize(
    "use",
    [
        lambda kind: kind("a"),
        lambda kind: kind("a", count=5),
        lambda kind: kind(size=0, name="b")._replace(count=None),
        lambda kind: (kind("a", 3, 4).size, kind("a", 3, 4).count, hash(kind("a"))),
        lambda kind: kind.__match_args__,
    ],
)
def test_it_gives_what_the_usual_one_does(use):
    assert use(Light) == use(Usual)


def test_pickling_keeps_the_class():
    copy = pickle.loads(pickle.dumps(Light("a", 3)))
    assert (type(copy), copy) == (Light, ("a", 3, 2))
