import os
import re

import pytest

from picatlite.cli.command import Command
from picatlite.cli.options import Options
from picatlite.engine.cpython.host import picat_settings

VARIABLE_ADDRESS = re.compile(r"\b_[0-9a-f]{6,}\b")


@pytest.fixture
def report(monkeypatch, capsys):
    """Run the command in this process, which is much quicker than starting one."""

    def leave(status):
        raise SystemExit(status)

    def report_of(folder, *arguments, status=1):
        monkeypatch.chdir(folder)
        monkeypatch.setattr(os, "_exit", leave)
        with pytest.raises(SystemExit) as ending, picat_settings:
            Command(Options(list(arguments))).run()
        assert ending.value.code == status
        return VARIABLE_ADDRESS.sub("_", capsys.readouterr().err)

    return report_of
