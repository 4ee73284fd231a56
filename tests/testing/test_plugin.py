"""The pytest plug-in, in a pytest of its own."""

import os
import subprocess
import sys
import tomllib
from xml.etree import ElementTree

from support import ROOT

PLUGIN = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pytest11"]
TESTS = """\
import shapes.

table
stored() = get_global_map().get(key, none).

test_first => get_global_map().put(key, 1), stored() == 1.
test_fresh => stored() == none.
test_values => println(printed), area(2) == 3.
test_throws => _ = area(a).
test_endless => test_endless.
test_halts => halt.
test_with_argument(_) => fail.
test_function() = 1.
private
test_private => fail.
"""


def pytest_in(folder, *options):
    command = [sys.executable, "-m", "pytest", "-q", *options, "-p", PLUGIN["picatlite"]]
    variables = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, env=variables)


def test_the_example_project():
    done = pytest_in(ROOT, "-p", "no:cacheprovider", "programs/examples/calculator")
    assert done.returncode == 0, done.stdout
    assert "8 passed" in done.stdout


def test_outcomes_and_reports(tmp_path):
    (tmp_path / "shapes.pi").write_text("module shapes.\narea(S) = S * S.\ntest_other => fail.\n")
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests" / "test_all.pi").write_text(TESTS)
    (tmp_path / "tests" / "test_broken.pi").write_text("test_it => println(1.\n")
    options = "--junitxml=report.xml", "--continue-on-collection-errors", "-k", "not endless"
    done = pytest_in(tmp_path, *options)
    cases = ElementTree.parse(tmp_path / "report.xml").iter("testcase")
    reports = {case.get("name"): "".join(case.itertext()) for case in cases}
    assert reports.pop("test_values").splitlines() == [
        "*** error(failed,test_values/0)",
        "This goal failed.",
        "  left:  4",
        "  right: 3",
        "  tests/test_all.pi:8:34: in test_values/0",
        "    8 | test_values => println(printed), area(2) == 3.",
        "      |                                  ^^^^^^^^^^^^",
    ]
    thrown = reports.pop("test_throws")
    assert "in area/1" in thrown and "<goal>" not in thrown
    assert "test_broken.pi:1:21: error: the `(`" in reports.pop("tests.test_broken.pi")
    assert reports == {"test_first": "", "test_fresh": "", "test_halts": "The test called halt."}
    assert done.stdout.splitlines().count("printed") == 1
    stopped = pytest_in(tmp_path, "-o", "picat_time_limit=0.05", "tests/test_all.pi::test_endless")
    assert "Time limit of 0.05 seconds exceeded" in stopped.stdout


def test_a_run_without_picat_files_loads_only_the_hooks_and_rewrites_nothing(tmp_path):
    (tmp_path / "installed.py").write_text(  # what pytest does for a package with an entry point
        "import pytest\npytest.register_assert_rewrite('picatlite')\n"
    )
    (tmp_path / "test_plain.py").write_text(
        "import sys\n"
        "def test_modules():\n"
        "    loaded = {name for name in sys.modules if name.startswith('picatlite.')}\n"
        "    assert loaded == {'picatlite.testing', 'picatlite.testing.plugin'}\n"
        "    from picatlite.installation import paths\n"
        "    assert '@pytest_ar' not in vars(paths)\n"
    )
    assert "1 passed" in pytest_in(tmp_path, "-p", "installed").stdout
