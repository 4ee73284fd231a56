"""Finds a run's busiest predicate by sampling its stack."""

from __future__ import annotations

from collections import Counter, deque

from picatlite.engine.unit import site_near
from picatlite.installation.paths import STDLIB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from types import FrameType

    from picatlite.engine.native._machine import Run
    from picatlite.engine.sites import Site
    from picatlite.engine.terms import RawTerm

_SAMPLES_KEPT = 200
_FRAMES_SEARCHED = 60


class Samples:
    def __init__(self) -> None:
        self._sites: deque[Site] = deque(maxlen=_SAMPLES_KEPT)

    def add(self, site: Site | None) -> None:
        if site:
            self._sites.append(site)

    def restart_at(self, exception: BaseException) -> None:
        """Forget the earlier samples, as the place that raised an exception is to blame."""
        traceback = exception.__traceback__
        while traceback and traceback.tb_next:
            traceback = traceback.tb_next
        native_site = _users_first(getattr(exception, "native_sites", ()))
        if site := native_site or running_site(traceback.tb_frame if traceback else None):
            self._sites.clear()
            self._sites.append(site)

    def busiest(self) -> Site | None:
        """The line most often seen of the definition most often seen, the user's if any was."""
        sites = list(self._sites)
        sites = [site for site in sites if not site.file.startswith(STDLIB)] or sites
        if not sites:
            return None
        [(name, _)] = Counter([site.owner for site in sites]).most_common(1)
        return Counter([site for site in sites if site.owner == name]).most_common(1)[0][0]


def resume_natively(run: Run) -> tuple[RawTerm, bool] | None:
    """Take a native run to its next answer. Call no `Run.resume` but this, or samples miss it."""
    return run.resume()


def native_run_at(frame: FrameType) -> Run | None:
    """The run that a frame has resumed, if it is a frame of `resume_natively`."""
    code = frame.f_code
    return frame.f_locals[code.co_varnames[0]] if code is resume_natively.__code__ else None


def running_site(frame: FrameType | None) -> Site | None:
    """The innermost goal on a stack that the user wrote, or failing that, the library."""
    return _users_first(sites_on(frame))


def _users_first(sites: Iterable[Site]) -> Site | None:
    in_library = None
    for site in sites:
        if not site.file.startswith(STDLIB):
            return site
        in_library = in_library or site
    return in_library


def sites_on(frame: FrameType | None) -> Iterator[Site]:
    """The goals that the innermost frames of a stack are at, innermost first."""
    for _ in range(_FRAMES_SEARCHED):
        if frame is None:
            break
        if run := native_run_at(frame):
            yield from run.sites(_FRAMES_SEARCHED)
        elif site := site_near(frame):
            yield site
        frame = frame.f_back
