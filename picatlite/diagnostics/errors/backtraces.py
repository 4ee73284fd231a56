"""Recovers the Picat calls that were under way from an exception.

The native machine lists them in its `native_sites`. On the Python engine they are in its traceback.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from types import TracebackType
from typing import NamedTuple

from picatlite.diagnostics.excerpts import is_library
from picatlite.engine.sites import Site
from picatlite.engine.unit import CODE_FILE, site_of

_NEAREST_FRAMES = 100_000


class _Step(NamedTuple):
    """What a position in compiled code means."""

    site: Site | None
    function: str
    is_continuation: bool


def running_goals(exception: BaseException) -> Counter[Site]:
    """Each goal once, innermost first, with how often it occurs."""
    goals = Counter(without_library_detail(_sites(exception)))
    for inner, outer in pairwise(list(goals)):
        if outer.callee != outer.owner and outer.encloses(inner):  # as a `catch` does its goal
            del goals[outer]
    return goals


def innermost_own_goal(exception: BaseException) -> Site | None:
    """Endless recursion leaves millions of frames, so only the nearest are searched."""
    sites = without_library_detail(_sites(exception, _NEAREST_FRAMES))
    return next((site for site in sites if not is_library(site.file)), None)


def without_library_detail(sites: Iterable[Site]) -> Iterator[Site]:
    """Of nested library goals, keep the outermost: the one in the predicate that was called."""
    inner = None
    known: dict[str, bool] = {}
    for site in sites:
        if site.file not in known:
            known[site.file] = is_library(site.file)
        if known[site.file]:
            inner = site
            continue
        if inner:
            yield inner
            inner = None
        yield site
    if inner:
        yield inner


def _sites(exception: BaseException, most_frames: int | None = None) -> Iterator[Site]:
    native: list[Site] | None = getattr(exception, "native_sites", None)
    if native is None:
        return _unfinished(_steps(deque(_entries(exception), most_frames)))
    return (site for site in islice(native, most_frames) if not site.calls_own_part)


def _entries(exception: BaseException) -> Iterator[TracebackType]:
    entry = exception.__traceback__
    while entry:
        yield entry
        entry = entry.tb_next


def _steps(entries: Iterable[TracebackType]) -> list[_Step]:
    """Outermost first. There may be millions, so each position is worked out only once."""
    steps: list[_Step] = []
    known: dict[tuple[int, int], _Step] = {}
    for entry in entries:
        code = entry.tb_frame.f_code
        if code.co_filename == CODE_FILE:
            position = id(code), entry.tb_lasti
            if position not in known:
                site = site_of(entry.tb_frame, entry.tb_lineno)
                function, dot, _ = code.co_qualname.partition(".")
                shown = None if site and site.calls_own_part else site
                known[position] = _Step(shown, function, bool(dot))
            steps.append(known[position])
    return steps


def _unfinished(steps: list[_Step]) -> Iterator[Site]:
    """Innermost first, less the goals that have succeeded and stay only as choice points.

    Those lie between a continuation and the function that it was defined in.
    """
    running = Counter(step.function for step in steps if not step.is_continuation)
    awaited = None
    for site, function, is_continuation in reversed(steps):
        if not is_continuation:
            running[function] -= 1
        if awaited is None:
            if site:
                yield site
            if is_continuation and running[function]:
                awaited = function
        elif function == awaited and not is_continuation:
            awaited = None
