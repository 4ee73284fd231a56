"""The report for a fault in picatlite itself."""

import os
import traceback

from picatlite.installation.paths import PACKAGE
from picatlite.installation.version import __version__

_FRAMES = 50  # a Picat recursion can leave millions
_LONGEST_DETAIL = 200


def internal_report(problem: BaseException) -> str:
    detail = f"{type(problem).__name__}: {problem}".removesuffix(": ").partition("\n")[0]
    lines = [
        "picatlite: internal error, please report it with the program that caused it",
        f"{detail[:_LONGEST_DETAIL]} (picatlite {__version__}{_place(problem)})",
    ]
    if os.environ.get("PICATLITE_DEBUG"):
        return "".join(traceback.format_exception(problem, limit=-_FRAMES)) + "\n".join(lines)
    return "\n".join([*lines, "Set PICATLITE_DEBUG=1 to see the Python frames."])


def _place(problem: BaseException) -> str:
    """The innermost line of picatlite's own code."""
    for frame, line in reversed(list(traceback.walk_tb(problem.__traceback__))):
        if frame.f_code.co_filename.startswith(PACKAGE + os.sep):
            return f", {os.path.relpath(frame.f_code.co_filename, PACKAGE)}:{line}"
    return ""
