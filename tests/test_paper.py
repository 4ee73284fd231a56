"""The paper's own listings, read from ../shared, run unchanged."""

import re

import pytest
from support import SHARED, needs_shared, paper_listing, picatlite

PAPER = SHARED / "paper"
pytestmark = needs_shared


@pytest.mark.parametrize("instance", ["p01", "p13", "p02"])
def test_transport_prints_what_picat_prints(instance):
    done = picatlite(PAPER / f"transport_{instance}.pi")
    assert done.stdout == (PAPER / f"transport_{instance}.out").read_text(encoding="utf-8")


def test_transport_by_plain_deepening_finds_the_same_plan():
    done = picatlite("--no-optimise", PAPER / "transport_p01.pi")
    assert done.stdout == (PAPER / "transport_p01.out").read_text(encoding="utf-8")


def test_transport_compiles_to_plain_functions_and_loops():
    code = picatlite("--dump", "python", PAPER / "transport_p01.pi").stdout
    headers = re.findall(r"(?m)^def (\w+)\((.*)\):", code)
    deterministic = [p for name, p in headers if name.startswith(("travel_cost", "final"))]
    assert deterministic
    assert not any(parameters.endswith("k") for parameters in deterministic)
    assert "select" not in code
    assert re.search(r"(?s)def action_4_gooo.*?while type\(\w+\) is tuple:", code)


GRAPH = """
final(d) => true.
action(From, To, Action, Cost) => edge(From, To, Cost), Action = (From, To).
main => foreach (Start in [a, b, c]) path(Start, Path, Cost), println(Path = Cost) end.
edge(a, b, 2). edge(a, c, 4). edge(b, c, 5). edge(c, d, 1).
"""


def test_path_framework_on_a_dag(output):
    assert output(paper_listing("table (+,-,min)") + GRAPH).splitlines() == [
        "[(a,c),(c,d)] = 5",
        "[(b,c),(c,d)] = 6",
        "[(c,d)] = 1",
    ]


def test_path_framework_on_a_cyclic_graph(output):
    cycles = "edge(b, a, 0). edge(c, a, 1). edge(c, c, 0)."
    assert output(paper_listing("table (+,-,min)") + GRAPH + cycles).splitlines() == [
        "[(a,c),(c,d)] = 5",
        "[(b,a),(a,c),(c,d)] = 5",
        "[(c,d)] = 1",
    ]
