"""Which engine runs: the native machine if it is built, unless the user asks for the other."""

from __future__ import annotations

import os

ENGINES = ("native", "python")
_VARIABLE = "PICATLITE_ENGINE"


class EngineError(ValueError):
    """The engine that was asked for does not exist here."""


def chosen_engine(wanted: str | None = None) -> str:
    """`wanted` overrides the environment, and that overrides the default."""
    name = os.environ.get(_VARIABLE, "") if wanted is None else wanted
    origin = f" (from {_VARIABLE})" if wanted is None else ""
    if wanted is None and not name:
        return "python" if why_native_is_missing() else "native"
    if name not in ENGINES:
        raise EngineError(f"the engine must be native or python, not {name!r}{origin}")
    if name == "native" and (reason := why_native_is_missing()):
        advice = "Install picatlite again where it can be built, or use the python engine."
        raise EngineError(f"the native engine{origin} is missing: {reason}. {advice}")
    return name


def why_native_is_missing() -> str:
    """Empty if the native machine can run."""
    from picatlite.engine.native.opcodes import FINGERPRINT

    try:
        from picatlite.engine.native._machine import FINGERPRINT as built_for
    except ModuleNotFoundError:
        return _why_not_built()
    except ImportError as problem:
        return f"it does not load ({problem})"
    return "" if built_for == FINGERPRINT else "it was built from older sources"


def _why_not_built() -> str:
    """A build that fails leaves its reason beside this file."""
    try:
        with open(os.path.join(os.path.dirname(__file__), "not_built.txt"), "rb") as file:
            return f"it was not built, as {file.read().decode(errors='replace').strip()}"
    except OSError:
        return "it was not built for this Python"
