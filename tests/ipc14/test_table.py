"""programs/ipc14/table.py, on a suite of one instance."""

import json
import shutil
import subprocess
import sys

import pytest
from ipc14.harness import MODELS, SUITE, small_instance
from support import needs_plain_memory, needs_shared


@pytest.fixture
def table(tmp_path):
    def run(*options):
        folders = ["--benchmarks", tmp_path, "--results", tmp_path / "results"]
        if (tmp_path / "optima.tsv").exists():
            folders += ["--optima", tmp_path / "optima.tsv"]
        command = [sys.executable, MODELS / "table.py", *folders, *options]
        return subprocess.run(command, capture_output=True, text=True, timeout=300)

    return run


def write_suite(folder, optimum, problem=None):
    domain = folder / "transport-opt14-strips"
    domain.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(SUITE / "transport" / "domain.pddl", domain / "domain.pddl")
    shutil.copyfile(problem or small_instance("transport"), domain / "one.pddl")
    rows = f"domain\tinstance\toptimal_cost\ntransport\tone.pddl\t{optimum}\n"
    (folder / "optima.tsv").write_text(rows)


def test_an_absent_suite_is_named(table):
    done = table()
    assert done.returncode == 1
    assert ".pddl is absent: give --benchmarks a clone" in done.stderr


@needs_shared
@needs_plain_memory
def test_columns_are_counted(table, tmp_path):
    write_suite(tmp_path, 190)
    done = table("--columns", "full", "no-table")
    assert (done.returncode, done.stdout.splitlines()) == (
        0,
        [
            "| Domain | Instances | full, 60 s | no-table, 10 s |",
            "| --- | ---: | ---: | ---: |",
            "| transport | 1 | 1 | 1 |",
            "| Total | 1 | 1 | 1 |",
        ],
    )


@needs_shared
@needs_plain_memory
def test_a_wrong_result_is_kept_until_it_is_redone(table, tmp_path):
    write_suite(tmp_path, 180)
    done = table()
    assert done.returncode == 1
    assert "the plan costs 190, but the optimum is 180" in done.stderr
    write_suite(tmp_path, 190)
    assert table().returncode == 1
    assert table("--redo").returncode == 0


@needs_shared
@needs_plain_memory
def test_a_late_run_is_unsolved_but_not_wrong(table, tmp_path):
    write_suite(tmp_path, "", SUITE / "transport" / "p11.pddl")
    done = table("--columns", "no-table", "--other-seconds", "1")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "| Total | 1 | 0 |")
    saved = tmp_path / "results" / "no-table-1s" / "transport" / "one.json"
    assert json.loads(saved.read_text())["verdict"] == "out of time"


@needs_shared
@pytest.mark.parametrize(
    ("options", "cause"),
    [(["trucks"], "no domain trucks"), (["--columns", "symk"], "give --symk FOLDER")],
)
def test_usage_errors(table, tmp_path, options, cause):
    write_suite(tmp_path, 190)
    done = table(*options)
    assert done.returncode == 2
    assert cause in done.stderr
