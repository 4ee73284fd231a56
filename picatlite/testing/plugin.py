"""pytest's hooks. Every run of pytest imports this, so it imports nothing else of picatlite."""

from pathlib import Path

import pytest

TIME_LIMIT = "picat_time_limit"


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    parser.addini(TIME_LIMIT, "the seconds that each Picat test may take", default="60")
    # pytest rewrites the asserts in the whole package of a plug-in, which would add most of a
    # second to importing the compiler. It has no public way to say no.
    getattr(pluginmanager.rewrite_hook, "_must_rewrite", set()).discard("picatlite")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix != ".pi" or not file_path.name.startswith("test_"):
        return None
    from picatlite.testing.items import PicatFile

    return PicatFile.from_parent(parent, path=file_path, seconds=_time_limit(parent.config))


def _time_limit(config: pytest.Config) -> float:
    text = str(config.getini(TIME_LIMIT))
    if not text.replace(".", "", 1).isdecimal() or not float(text):
        raise pytest.UsageError(f"{TIME_LIMIT} needs a positive number of seconds, not '{text}'")
    return float(text)
