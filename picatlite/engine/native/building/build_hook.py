"""The step of `pip install` that builds the native machine, and does without it if it cannot."""

from __future__ import annotations

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_FOLDER = "picatlite/engine/native"


class NativeMachineHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sources = Path(self.root, _FOLDER)
        # The package cannot be imported here: its dependencies are not installed yet.
        build = runpy.run_path(str(sources / "building/build.py"))["build"]
        self._scratch = tempfile.TemporaryDirectory()
        is_editable = version == "editable"
        try:
            built = build(sources if is_editable else Path(self._scratch.name))
        except Exception as problem:  # each platform's compiler is missing in a way of its own
            self.app.display_warning(f"picatlite will run on its Python engine: {problem}")
            return
        if not is_editable:
            build_data.update(pure_python=False, infer_tag=True)
            build_data["force_include"][str(built)] = f"{_FOLDER}/{built.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
