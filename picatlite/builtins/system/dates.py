"""The `datetime` module. As in C, years count from 1900 and months from 0."""

from __future__ import annotations

import time

from picatlite.builtins.registry import GROUND, INT, STATE, function
from picatlite.engine.terms import Structure, Term


@function("current_datetime() = DateTime", GROUND, effect=STATE, module="datetime")
def current_datetime() -> Structure:
    """The local `date_time(Year,Month,Day,Hour,Minute,Second)`; years count from 1900 and months
    from 0."""
    year, month, *rest = time.localtime()[:6]
    return ["date_time", year - 1900, month - 1, *rest]


@function("current_date() = Date", GROUND, effect=STATE, module="datetime")
def current_date() -> Term:
    """The local `date(Year,Month,Day)`; years count from 1900 and months from 0."""
    return ["date", *current_datetime()[1:4]]


@function("current_time() = Time", GROUND, effect=STATE, module="datetime")
def current_time() -> Term:
    """The local `time(Hour,Minute,Second)`."""
    return ["time", *current_datetime()[4:]]


@function("current_day() = Day", INT, effect=STATE, module="datetime")
def current_day() -> int:
    """The day of the week, from 0 for Sunday."""
    return (time.localtime().tm_wday + 1) % 7
