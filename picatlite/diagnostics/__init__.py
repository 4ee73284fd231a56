"""Turns what went wrong into a report. A run that goes well never imports this package."""

from picatlite.colours import wants_colour
from picatlite.diagnostics.reports import error_report, failure_report, source_report, stop_report

__all__ = ["error_report", "failure_report", "source_report", "stop_report", "wants_colour"]
