"""The host's own classes going in, and plain forms coming out."""

import datetime
import decimal
import enum
import json
import pathlib
from dataclasses import dataclass
from typing import NamedTuple

import pytest

from picatlite import Plan, String, Struct, Variable


class Colour(enum.Enum):
    DARK_RED = 1


class Rights(enum.Flag):
    READ, WRITE = 1, 2


class Level(enum.IntEnum):
    HIGH = 3


class Point(NamedTuple):
    x: int
    y: int


@dataclass
class HTTPRoadTrip:
    to: object
    colour: Colour = Colour.DARK_RED


@dataclass
class Rest:
    pass


@pytest.mark.parametrize(
    ("value", "back"),
    [
        (Colour.DARK_RED, "dark_red"),
        (Rights.READ | Rights.WRITE, ["read", "write"]),
        (Level.HIGH, 3),
        (Point(1, 2), (1, 2)),
        (HTTPRoadTrip(Point(1, 2)), Struct("http_road_trip", (1, 2), "dark_red")),
        (Rest(), "rest"),
    ],
)
def test_classes_go_in(engine, value, back):
    assert engine.call("same", value) == back


def test_a_dataclass_that_contains_itself(engine):
    trip = HTTPRoadTrip(0)
    trip.to = trip
    with pytest.raises(ValueError, match="contains itself"):
        engine.call("same", trip)


def test_a_dataclass_is_a_row(engine):
    engine.add_facts("trip", [HTTPRoadTrip("ely")])
    assert engine.query_once("trip(To, Colour)") == {"To": "ely", "Colour": "dark_red"}


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_data_frame_is_its_rows(engine, library):
    frame = pytest.importorskip(library).DataFrame
    assert engine.call("same", [frame({"n": [1, 2], "x": [0.5, 2.0]})]) == [[(1, 0.5), (2, 2.0)]]
    assert engine.query_once("F = [{N, _}], integer(N)", F=frame({"n": [1], "x": [0.5]}))
    with pytest.raises(TypeError, match="row 2 of the data frame: Picat has no term for None"):
        engine.call("same", frame({"x": [0.5, None]}))


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (None, "an atom that stands for it"),
        (b"ab", "decode"),
        (datetime.datetime(2020, 1, 1), "isoformat"),
        (decimal.Decimal(1), "float"),
        (pathlib.Path("a"), "str"),
        (object(), "a Struct, a dataclass"),
        (Rest, "a Struct, a dataclass"),
    ],
)
def test_a_refusal_says_what_to_pass(engine, value, advice):
    with pytest.raises(TypeError, match=f"Picat has no term for .*; pass .*{advice}"):
        engine.call("same", value)


def test_plain_forms():
    term = Struct("f", {"a": (1, 2.5)}, {(1, 2): True}, {"b", 1}, Variable("X"), String("hi"))
    args = [{"a": [1, 2.5]}, [[[1, 2], True]], [1, "b"], {"variable": "X"}, "hi"]
    expected = {"actions": [{"name": "f", "args": args}, "rest"], "cost": 2}
    plain = Plan([term, "rest"], 2).to_plain()
    assert json.loads(json.dumps(plain)) == plain == expected
    assert term.to_plain() == expected["actions"][0]
