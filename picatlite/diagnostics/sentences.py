"""Says in plain words what an error term means."""

from picatlite.engine.errors import Thrown
from picatlite.loader import Loader


def sentence(thrown: Thrown, loader: Loader) -> str:
    return thrown.note
