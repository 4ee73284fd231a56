"""The command's loader, which also warns of what the planner would silently ignore."""

from __future__ import annotations

import os
import sys

from picatlite.driver.loader import Loader
from picatlite.installation.paths import STDLIB
from picatlite.syntax.source_error import SourceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picatlite.driver.builder import Builder


class WarningLoader(Loader):
    """A program with warnings is never cached, so a cached run has nothing to check."""

    _circumstances = 0  # the command runs only one query
    _checked: tuple[object, list[SourceError]] = (None, [])  # a builder, and its warnings

    def _new_builder(self, roots: dict[str, bytes]) -> Builder:
        if "picatlite.driver.builder" not in sys.modules:
            from picatlite.installation.code_archive import import_through_archive

            import_through_archive(self.engine, self._import_compiler)
        return super()._new_builder(roots)

    def _import_compiler(self) -> None:
        __import__("picatlite.driver.builder")
        back_end = "native.assembling" if self.engine == "native" else "python.units"
        __import__(f"picatlite.compiler.backends.{back_end}")

    def hurry_searches(self, seconds: float | None) -> None:
        """Makes each `best_plan` quick, or improve for some seconds: see planner/anytime.pi."""
        from picatlite.engine.search.planner import Planner

        name = "$quick" if seconds is None else "$improve_for"
        rule = f"'$best_in_time'(S, L, F) => planner.'{name}'(S, L, F)."
        self.machine.part(Planner).seconds_to_improve = seconds or 0
        self.roots = {**self.roots, os.path.join(STDLIB, "planner", "<options>"): rule.encode()}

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
