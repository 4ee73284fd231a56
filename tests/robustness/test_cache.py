"""Whatever happens to the compile cache, a program gives the result of its present source."""

import os
import subprocess

import pytest
from support import ENGINE, PICATLITE, picatlite

FILES = {
    "model.pi": 'import helper.\ninclude "part.pi".\nmain => println([1, imported(), included()]).',
    "library/helper.pi": "module helper.\nimported() = 1.",
    "part.pi": "included() = 1.",
}
ARGUMENTS = ["-path", "library", "model.pi"]


class Project:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        self.environment = os.environ | {"XDG_CACHE_HOME": str(self.cache)}
        (folder / "library").mkdir()
        for name, text in FILES.items():
            (folder / name).write_text(text)

    def run(self, **settings):
        return picatlite(*ARGUMENTS, cwd=self.folder, env=self.environment | settings)

    def result(self):
        done = self.run()
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    def entries(self):
        return [path for path in self.cache.rglob("*") if path.is_file()]


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def test_a_cached_run_imports_no_compiler(project):
    assert "picatlite.compiler" in project.run(PYTHONPROFILEIMPORTTIME="1").stderr
    done = project.run(PYTHONPROFILEIMPORTTIME="1")
    assert done.stdout == "[1,1,1]\n"
    for module in ("picatlite.compiler", "lark", "prompt_toolkit", "ctypes"):
        assert module not in done.stderr


def test_compiling_again_reads_neither_the_compiler_s_files_nor_unused_built_ins(project):
    project.result()
    (project.folder / "part.pi").write_text("included() = 2.")
    done = project.run(PYTHONVERBOSE="1")
    assert done.stdout == "[1,1,2]\n"
    assert "import 'picatlite.compiler.pipeline'" in done.stderr
    assert "pipeline.py" not in done.stderr
    heavy = ["typing"] if ENGINE == "native" else []  # the Python back end does import it
    for module in ("picatlite.builtins.numbers.primes", "pickle", *heavy):
        assert f"import '{module}'" not in done.stderr


def test_damaged_entries_cost_only_time(project):
    damages = [
        lambda data: data[: len(data) // 2],
        lambda data: data[:-40] + bytes([data[-40] ^ 1]) + data[-39:],
        lambda data: b"",
    ]
    project.result()
    for damage in damages:
        assert project.entries()
        for entry in project.entries():
            entry.write_bytes(damage(entry.read_bytes()))
        assert project.result() == "[1,1,1]"


def test_entries_that_cannot_be_replaced_leave_no_drafts(project):
    project.result()
    for entry in project.entries():
        entry.unlink()
        entry.mkdir()
    assert project.result() == "[1,1,1]"
    assert project.entries() == []


def test_a_cache_that_cannot_be_made(project):
    project.cache.write_text("a file in place of the folder")
    assert project.result() == "[1,1,1]"


def test_an_edit_is_noticed_though_size_and_time_are_the_same(project):
    project.result()
    for name, expected in zip(FILES, ["[2,1,1]", "[2,2,1]", "[2,2,2]"], strict=True):
        path = project.folder / name
        before = path.stat()
        path.write_text(FILES[name].replace("1", "2"))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        assert project.result() == expected


def test_a_module_that_appears_or_goes_is_noticed(project):
    project.result()
    (project.folder / "helper.pi").write_text("module helper.\nimported() = nearer.")
    assert project.result() == "[1,nearer,1]"
    (project.folder / "helper.pi").unlink()
    (project.folder / "library" / "helper.pi").unlink()
    assert "no module named helper" in project.run().stderr


def test_runs_at_the_same_time(project):
    options = {"cwd": project.folder, "env": project.environment, "text": True}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    runs = [subprocess.Popen([*PICATLITE, *ARGUMENTS], **options, **pipes) for _ in range(4)]
    assert [run.communicate(timeout=120)[0] for run in runs] == ["[1,1,1]\n"] * 4
    assert project.result() == "[1,1,1]"
