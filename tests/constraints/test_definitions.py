"""Each constraint has just the solutions of its definition, each of them once."""

import tempfile

import pytest
from constraints.harness import FAMILIES, MODULES, disagreements, random_case
from properties.seeds import LONG_RUN, seeded
from support import printed_by

CASES_OF_EACH_KIND = 5
INTEGER_FAMILIES = [name for name in FAMILIES if name != "bit_vectors"]
OTHER_MODULES = [name for name in MODULES if name != "cp"]


@pytest.mark.parametrize("family", INTEGER_FAMILIES)
@seeded(CASES_OF_EACH_KIND, batch=CASES_OF_EACH_KIND, share=0.05)
def test_solutions_are_those_of_the_definition(family, random):
    check("cp", [random_case(kind, random) for kind in FAMILIES[family] * CASES_OF_EACH_KIND])


@seeded(1, share=0.01)
def test_the_other_modules_have_those_solutions_too(random):
    cases = [small_case(kind, random) for name in INTEGER_FAMILIES for kind in FAMILIES[name]]
    bit_vectors = [small_case(kind, random) for kind in FAMILIES["bit_vectors"]]
    for module in OTHER_MODULES:
        check(module, cases + bit_vectors if module == "sat" else cases)


@seeded(1, share=0.01)
def test_a_linear_program_has_them_too(random):
    """Each solution takes a search of its own, so only a sample with few of them is tried."""
    kinds = [kind for name in ("operators", "functions", "sequences") for kind in FAMILIES[name]]
    cases = [random_case(kind, random) for kind in random.sample(kinds, 25)]
    check("linear", [case for case in cases if len(case.solutions) < 8])


def small_case(kind, random):
    """An external solver hands each solution over from its thread, so an ordinary run has few."""
    case = random_case(kind, random)
    return random_case(kind, random) if len(case.solutions) > 30 and not LONG_RUN else case


def check(module, cases):
    with tempfile.TemporaryDirectory() as folder:
        reports = disagreements(module, cases, folder, printed_by)
    assert not reports, "\n".join(reports[:5])
