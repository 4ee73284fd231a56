"""A wheel works from any folder, whether or not there was a C compiler to build it with."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest
from properties.seeds import LONG_RUN
from support import ENGINES, ROOT, needs_native

from picatlite.engine.native.building import build as native_build

MODEL = "import planner. final(1). action(0, 1, step, 1). main => best_plan(0, P), write(P)."
SCRIPT = """
from picatlite.cli import run
from picatlite.engine.native.choice import chosen_engine
from picatlite.installation.paths import STDLIB
print(STDLIB, chosen_engine(), flush=True)
run()
"""


def build(target, source, into, **variables):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", into]
    subprocess.run(command, cwd=source, check=True, capture_output=True, env=os.environ | variables)


def check_wheel(folder, engine):
    [wheel] = folder.glob("*.whl")
    assert wheel.name.endswith("none-any.whl") == (engine == "python")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    (folder / "model.pi").write_text(MODEL)
    command, variables = [sys.executable, "-c", SCRIPT, "model.pi"], {"PICATLITE_ENGINE": ""}
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, env=os.environ | variables
    )
    assert done.stdout == f"{folder.resolve() / 'picatlite' / 'stdlib'} {engine}\n[step]"


def version_in(folder):
    command = [sys.executable, "-m", "picatlite", "--version"]
    variables = os.environ | {"PICATLITE_ENGINE": ""}
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, env=variables).stdout


def test_a_wheel_that_is_built_from_the_sdist(tmp_path):
    build("sdist", ROOT, tmp_path / "sdist")
    [sdist] = (tmp_path / "sdist").glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        archive.extractall(tmp_path / "source", filter="data")
    build("wheel", next((tmp_path / "source").iterdir()), tmp_path / "wheel")
    check_wheel(tmp_path / "wheel", ENGINES[-1])
    assert ("missing" in version_in(tmp_path / "wheel")) == ("native" not in ENGINES)


def test_a_wheel_that_is_built_with_no_compiler(tmp_path):
    build("wheel", ROOT, tmp_path, CC="false")
    check_wheel(tmp_path, "python")
    assert version_in(tmp_path).endswith("it was not built, as there was no C compiler.\n")


@needs_native
def test_the_version_gives_the_error_of_a_failed_build(tmp_path):
    build("wheel", ROOT, tmp_path, CFLAGS="-include absent.h")
    check_wheel(tmp_path, "python")
    assert re.search(r"as the C compiler failed \(.*absent\.h", version_in(tmp_path))


@needs_native
@pytest.mark.skipif(not LONG_RUN, reason="`make fuzz` runs it")
@pytest.mark.skipif(not shutil.which("clang"), reason="clang is not installed")
def test_a_wheel_that_is_built_where_gcc_is_clang(tmp_path):
    (tmp_path / "gcc").symlink_to(shutil.which("clang"))
    build("wheel", ROOT, tmp_path / "wheel", CC=str(tmp_path / "gcc"))
    check_wheel(tmp_path / "wheel", "native")


def test_an_untested_release_of_python_gets_no_native_machine(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 99, 0))
    with pytest.raises(native_build.UnsupportedError):
        native_build.build(tmp_path)
    [only] = tmp_path.iterdir()
    assert only.read_text().endswith("and this is 3.99\n")
