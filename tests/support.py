"""Paths and helpers that the tests share."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
PICATLITE = [sys.executable, "-m", "picatlite"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def picatlite(*arguments, timeout=300, **options):
    """Run the command in a process of its own."""
    options.setdefault("input", "")
    return subprocess.run(
        [*PICATLITE, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
        **options,
    )
