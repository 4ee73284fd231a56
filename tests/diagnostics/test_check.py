"""What `--check` is given, and how far it goes. Its reports are in golden/."""

import re


def places(text):
    return re.findall(r"(?m)^(\S+?:\d+):\d+: (?:error|warning)", text.replace("\\", "/"))


def test_a_folder_stands_for_its_files(report, tmp_path):
    for name in ["a.pi", "deep/er/b.pi", ".hidden/c.pi", "d.txt"]:
        (tmp_path / "src" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "src" / name).write_text("main => println(Unused).")
    assert places(report(tmp_path, "--check", "src")) == ["src/a.pi:1", "src/deep/er/b.pi:1"]


def test_a_folder_without_programs(report, tmp_path):
    assert report(tmp_path, "--check", ".") == ".: error: this folder has no .pi file\n"


def test_the_errors_of_every_module_are_reported(report, tmp_path):
    (tmp_path / "top.pi").write_text("import a, absent, b.\nmain => (.\n")
    (tmp_path / "a.pi").write_text("module a.\np => ].\nq => ].\n")
    (tmp_path / "b.pi").write_text("module b.\nr(1).\ns.\nr(2).\n")
    found = places(report(tmp_path, "--check", "top"))
    assert found == ["top.pi:2", "a.pi:2", "a.pi:3", "top.pi:1", "b.pi:4"]


def test_each_definition_that_does_not_compile(report, tmp_path):
    (tmp_path / "top.pi").write_text("p => 1.\nq => f(1) := 2.\n")
    assert places(report(tmp_path, "--check", "top")) == ["top.pi:1", "top.pi:2"]
