"""The command's loader, which also warns of what the planner would silently ignore."""

from __future__ import annotations

from picatlite.driver.loader import Loader
from picatlite.syntax.source_error import SourceError


class WarningLoader(Loader):
    """A program with warnings is never cached, so a cached run has nothing to check."""

    _circumstances = 0  # the command runs only one query
    _checked: tuple[object, list[SourceError]] = (None, [])  # a builder, and its warnings

    @property
    def warnings(self) -> list[SourceError]:
        builder = self._builder
        if builder is None:
            return super().warnings
        from picatlite.compiler.analysis.resource_guards import is_planner

        if not any(map(is_planner, builder.program.modules.values())):
            return super().warnings
        if self._checked[0] is not builder:
            from picatlite.diagnostics.errors.entry_points import ignored_by_planner
            from picatlite.diagnostics.outline import Outline

            self._checked = builder, list(ignored_by_planner(Outline(builder.program)))
        return super().warnings + self._checked[1]
