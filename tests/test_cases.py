"""Every goal in cases/ prints what is recorded for it, with optimisations on and off."""

from pathlib import Path

import casefiles
import pytest
from support import PICAT, PICATLITE, needs_picat

FILES = sorted((Path(__file__).parent / "cases").glob("*.cases"))
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


def differences(command, prelude, cases):
    outputs = casefiles.run(command, prelude, cases)
    return "".join(
        f"{case.source}\n  expected: {case.expected}\n  printed:  {output}\n"
        for case, output in zip(cases, outputs, strict=True)
        if output != case.expected
    )


@each_file
@pytest.mark.parametrize("options", [[], ["--no-optimise"]], ids=["optimised", "plain"])
def test_picatlite_prints_the_recorded_output(path, options):
    report = differences([*PICATLITE, *options], *casefiles.read(path))
    assert not report, f"\n{report}"


@each_file
@needs_picat
def test_picat_prints_the_recorded_output(path):
    prelude, cases = casefiles.read(path)
    report = differences([PICAT], prelude, [c for c in cases if c.matches_picat])
    assert not report, f"\n{report}"
