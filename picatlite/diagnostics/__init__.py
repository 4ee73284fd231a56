"""Turns what went wrong into a report. A run that goes well never imports this package."""

from picatlite.colours import wants_colour
from picatlite.diagnostics.backtraces import Frame, backtrace
from picatlite.diagnostics.reports import error_report, failure_report, source_report, stop_report
from picatlite.diagnostics.sentences import sentence

__all__ = [
    "Frame",
    "backtrace",
    "error_report",
    "failure_report",
    "sentence",
    "source_report",
    "stop_report",
    "wants_colour",
]
