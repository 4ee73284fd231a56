"""Works out why a query failed, from the failures that compiled code recorded."""

from picatlite.diagnostics.backtraces import Site
from picatlite.loader import Loader


def failed_goals(loader: Loader) -> list[Site]:
    """The goal that failed, then each goal that failed because of it."""
    chain: list[Site] = []
    for site in map(Site._make, reversed(loader.machine.failures)):
        if chain and not _caused(site, chain[-1]):
            break
        chain.append(site)
    return [site for site in reversed(chain) if not site.calls_own_part]


def _caused(inner: Site, outer: Site) -> bool:
    return inner.owner == (outer.owner if outer.calls_own_part else outer.callee)
