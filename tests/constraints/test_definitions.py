"""Each constraint has just the solutions of its definition, each of them once."""

import tempfile

import pytest
from constraints.harness import FAMILIES, MODULES, disagreements, random_case
from properties.seeds import seeded
from support import printed_by

CASES_OF_EACH_KIND = 5
PAIRS = [(m, f) for m in MODULES for f in FAMILIES if f != "bit_vectors" or m == "sat"]


@pytest.mark.parametrize(("module", "family"), PAIRS)
@seeded(CASES_OF_EACH_KIND, batch=CASES_OF_EACH_KIND, share=0.05)
def test_solutions_are_those_of_the_definition(module, family, random):
    kinds = FAMILIES[family] * {"cp": CASES_OF_EACH_KIND, "sat": 2}.get(module, 1)
    cases = [random_case(kind, random) for kind in kinds]
    with tempfile.TemporaryDirectory() as folder:
        reports = disagreements(module, cases, folder, printed_by)
    assert not reports, "\n".join(reports[:5])
