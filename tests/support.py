"""Paths and helpers that the tests share."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from picatlite.engine.native.choice import EngineError, chosen_engine

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
HAS_FREQUENT_TIMER = bool(os.environ.get("FREQUENT_TIMER"))
TIMED_PICATLITE = [sys.executable, str(ROOT / "tests" / "frequent_timer.py")]
PICATLITE = TIMED_PICATLITE if HAS_FREQUENT_TIMER else [sys.executable, "-m", "picatlite"]
PICAT = os.environ.get("PICAT")

IS_SANITIZED = "libasan" in os.environ.get("LD_PRELOAD", "")
_SANITIZER_MEMORY = "AddressSanitizer multiplies the use of memory"

needs_plain_memory = pytest.mark.skipif(IS_SANITIZED, reason=_SANITIZER_MEMORY)
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
needs_picat = pytest.mark.skipif(not PICAT, reason="PICAT is not set")


def _is_built():
    try:
        return bool(chosen_engine("native"))
    except EngineError:
        return False


# Most tests run on the engine that PICATLITE_ENGINE names, or else on the default one.
ENGINE = chosen_engine()
ENGINES = ["python", "native"] if _is_built() else ["python"]
each_engine = pytest.mark.parametrize("engine_name", ENGINES)
needs_native = pytest.mark.skipif("native" not in ENGINES, reason="the native machine is not built")
on_native = pytest.mark.skipif(ENGINE != "native", reason="it is about the native engine")
on_python = pytest.mark.skipif(ENGINE != "python", reason="it is about the Python engine")


def picatlite(*arguments, timeout=300, **options):
    """Run the command in a process of its own."""
    if IS_SANITIZED and ("--memory-limit" in arguments or "preexec_fn" in options):
        pytest.skip(_SANITIZER_MEMORY)
    options.setdefault("input", "")
    return subprocess.run(
        [*PICATLITE, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
        **options,
    )


def printed_by(*arguments, **options):
    """What the command prints. It must succeed, with nothing on standard error."""
    done = picatlite(*arguments, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def printed_by_python(*arguments):
    """As `printed_by`, for a Python process of its own."""
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def anonymous(text):
    """The text with `_` for each unbound variable's address."""
    return re.sub(r"\b_[0-9a-f]+\b", "_", text)


def paper_listing(containing):
    """The first of the paper's listings that holds some text."""
    text = (SHARED / "paper" / "paper.tex").read_text(encoding="utf-8")
    blocks = re.findall(r"\\begin\{verbatim\}\n(.*?)\\end\{verbatim\}", text, re.DOTALL)
    return next(block for block in blocks if containing in block)
