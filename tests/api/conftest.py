import pytest

import picatlite

MODEL = """
same(X) = X.
from(N, X) ?=> X = N.
from(N, X) => from(N + 1, X).
spin => spin.
table
reach(X, Y) ?=> edge(X, Y).
reach(X, Y) => reach(X, Z), edge(Z, Y).
"""


@pytest.fixture
def engine():
    made = picatlite.Engine()
    made.consult_text(MODEL)
    return made
