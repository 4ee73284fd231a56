"""The step of `pip install` that builds the native machine, and does without it if it cannot."""

from __future__ import annotations

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_FOLDER = "picatlite/engine/native"


# The base class takes one type argument in some releases of hatchling, and two in others.
class NativeMachineHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sources = Path(self.root, _FOLDER)
        # The package cannot be imported here: its dependencies are not installed yet.
        script = runpy.run_path(str(sources / "building/build.py"))
        self._scratch = tempfile.TemporaryDirectory()
        is_editable = version == "editable"
        into = sources if is_editable else Path(self._scratch.name)
        try:
            product = script["build"](into)
            if not is_editable:
                build_data.update(pure_python=False, infer_tag=True)
        except script["BuildError"] as problem:
            self.app.display_warning(f"picatlite will run on its Python engine: {problem}")
            product = into / script["REASON_FILE"]
        if not is_editable:
            build_data["force_include"][str(product)] = f"{_FOLDER}/{product.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
