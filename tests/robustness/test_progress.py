"""The live line and the summary."""

import io
import os
import re

import pytest
from support import PICATLITE

from picatlite.diagnostics.monitoring import progress
from picatlite.engine.machine import Machine
from picatlite.engine.search.planner import Planner

ERASE = "\r\x1b[K"
COUNTING = """
import planner.
final(N) => N == {goal}.
action(N, Next, Action, Cost) => Next = N + 1, Action = up, Cost = 1.
main => println(before), best_plan(0, Plan), println(len(Plan)).
"""


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Search:
    """A machine on a terminal, with a clock that moves only when told."""

    def __init__(self):
        self.now, self.machine, self.terminal = 0.0, Machine(), Terminal()
        self.machine.stdout = self.machine.stderr = self.terminal

    def go_on(self, seconds, states_a_second=1000):
        for _ in range(int(seconds * 2)):
            self.now += 0.5
            self.machine.part(Planner).expansions += states_a_second // 2
            self.line.update()

    def screen(self):
        return [row.rpartition(ERASE)[2] for row in self.terminal.getvalue().split("\n")]


@pytest.fixture
def search(monkeypatch):
    search = Search()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "monotonic", lambda: search.now)
    search.line = progress.live_line(search.machine)
    search.line.start()
    return search


def test_the_line_shows_after_two_seconds_and_is_erased_at_the_end(search):
    search.machine.part(Planner).bound = 17
    search.go_on(1.5)
    assert search.terminal.getvalue() == ""
    search.go_on(1.5)
    assert search.screen()[0].startswith("bound 17 | 3,000 states | 1,000/s")
    search.line.stop()
    assert search.screen() == [""]
    assert search.machine.stdout is search.terminal


def test_the_line_steps_aside_for_output(search):
    search.go_on(3)
    search.machine.stdout.write("half")
    search.go_on(3)
    search.machine.stderr.write(" a line\n")
    search.go_on(3)
    first, second = search.screen()
    assert (first, second[:12]) == ("half a line", "9,000 states")


def test_the_line_goes_when_the_search_does(search):
    search.go_on(3)
    search.go_on(3, states_a_second=0)
    assert search.screen() == [""]


def test_no_line_without_a_terminal():
    machine = Machine()
    machine.stderr = io.StringIO()
    assert progress.live_line(machine) is None


def test_the_command_draws_on_a_terminal(tmp_path):
    pexpect = pytest.importorskip("pexpect")
    (tmp_path / "model.pi").write_text(COUNTING.format(goal=-1))
    command = [*PICATLITE, "model.pi"]
    environment = os.environ | {"TERM": "xterm"}
    with pexpect.spawn(command[0], command[1:], cwd=tmp_path, env=environment, timeout=60) as child:
        child.expect(rb"before\r\n\r\x1b\[Kbound [\d,]+ \| [\d,]+ states \| [\d,]+/s")
        child.sendintr()
        child.expect(rb"\r\x1b\[K[^\r]*Interrupted")


def test_the_summary(run):
    done = run(COUNTING.format(goal=40), "--stats")
    rows = dict(re.findall(r"(.+): +(.+)", done.stderr))
    assert done.stdout == "before\n40\n"
    assert list(rows) == ["States expanded", "Table entries", "Shared cells", "Time", "Peak memory"]
    assert int(rows["States expanded"]) >= 40
    assert int(rows["Table entries"]) >= 40
