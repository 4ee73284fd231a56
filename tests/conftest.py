import os
import signal

import pytest
from support import HAS_FREQUENT_TIMER, picatlite


def pytest_configure():
    """A job that a script starts in the background ignores Ctrl-C, and so would its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.environ.setdefault("PICATLITE_VERIFY", "1")  # checks the instructions after each pass
    if HAS_FREQUENT_TIMER:
        import frequent_timer

        frequent_timer.start()


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests out of the user's compile cache and history."""
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))


@pytest.fixture
def run(tmp_path):
    """Run source text as `model.pi` and return the finished process."""

    def run_source(source, *options, arguments=(), **keywords):
        (tmp_path / "model.pi").write_text(source, encoding="utf-8")
        return picatlite(*options, "model.pi", *arguments, cwd=tmp_path, **keywords)

    return run_source


@pytest.fixture
def output(run):
    """Run source text that must succeed and return what it prints."""

    def output_of(source, *options, **keywords):
        done = run(source, *options, **keywords)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return output_of
