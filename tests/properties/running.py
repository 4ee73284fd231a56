"""Runs generated programs: in this process for speed, and in Picat many to a process."""

import io
import re
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from support import PICAT

from picatlite.driver.loader import Loader
from picatlite.engine.control import resume
from picatlite.engine.cpython.host import picat_settings
from picatlite.engine.terms import ARRAY, make_list
from picatlite.installation import cache

_START, _END = "=====start\n", "=====end\n"


class TooLong(BaseException):
    """A run passed its allowance, which is there only to stop an endless one."""


class _Output(io.StringIO):
    def write(self, text):
        if self.tell() > 200_000:
            raise TooLong
        return super().write(text)


@contextmanager
def allowance(seconds):
    def stop(*_):
        raise TooLong

    previous = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


_NO_CACHE = SimpleNamespace(digest=cache.digest, read=lambda *_: None, write=lambda *_: None)


@contextmanager
def in_memory():
    """Thousands of programs run once each, so the disk cache would only cost time."""
    with mock.patch("picatlite.driver.loader.cache", _NO_CACHE), picat_settings:
        yield


def loaded(source, optimises=True, engine=None):
    loader = Loader(optimises=optimises, engine=engine)
    loader.roots = {"generated.pi": source.encode()}
    return loader


def goal_output(loader, goal, inputs=None, seconds=20):
    """What a goal prints, then `failed` if it fails. `inputs` gives its variables ground terms."""
    inputs = inputs or {}
    output = loader.machine.stdout
    if not isinstance(output, _Output):
        output = loader.machine.stdout = _Output()
    output.seek(0)
    output.truncate()
    with in_memory(), allowance(seconds):
        unit = loader.query(goal, list(inputs), wants_one=True)
        succeeded = resume(unit.run(tuple(inputs.values()), lambda answer: True))
    return with_numbered_variables(output.getvalue() + ("" if succeeded else "failed\n"))


def rows(tuples):
    """A Picat list of arrays."""
    return make_list([[ARRAY, *row] for row in tuples])


def with_numbered_variables(text):
    def renamed(line):
        numbers = {}
        return re.sub(
            r"\b_[0-9a-f]+\b", lambda m: f"_{numbers.setdefault(m[0], len(numbers))}", line
        )

    return "".join(map(renamed, text.splitlines(keepends=True)))


def printed_by_picat(programs, seconds=10):
    """What each program's `go` prints; None where Picat refuses it, crashes or does not end."""
    outputs = []
    while len(outputs) < len(programs):
        rest = programs[len(outputs) :]
        runs = _picat_output(rest, seconds).split(_START)[1:]
        outputs += [_finished(run) for run in runs] or [None]
    return outputs


def _finished(run):
    if "superfluous call" in run:  # Picat then leaves a variable uninitialised
        return None
    match = re.search(f"(?s)=====loaded\n(.*){_END}", run)
    return match and with_numbered_variables(match[1])


def _picat_output(programs, seconds):
    driver = f"""
        main =>
            foreach (N in 1..{len(programs)})
                println("{_START.strip()}"), flush(),
                (catch(run_one("g" ++ N.to_string()), _, fail), fail ; true), flush()
            end.
        run_one(File) =>
            initialize_table, once(cl(File)), println("=====loaded"),
            (call(go) -> true ; println(failed)), println("{_END.strip()}").
    """
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "driver.pi").write_text(driver)
        for number, source in enumerate(programs, 1):
            Path(folder, f"g{number}.pi").write_text(source, encoding="utf-8")
        try:
            output = subprocess.run(
                [PICAT, "driver.pi"], cwd=folder, input=b"", capture_output=True, timeout=seconds
            ).stdout
        except subprocess.TimeoutExpired as expired:
            output = expired.stdout or b""
    return output.decode(errors="replace")
