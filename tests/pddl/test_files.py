"""Reading domains and problems, and replaying plans."""

import random
import re

import pytest
from ipc14.test_pddl import as_people_save
from support import ROOT

from picatlite.pddl.domains import read_domain
from picatlite.pddl.expressions import PddlError
from picatlite.pddl.grounding import ground
from picatlite.pddl.model import model_text
from picatlite.pddl.problems import read_problem
from picatlite.pddl.validation import cost_of_file

TEXTS = {
    "domain": (ROOT / "programs" / "examples" / "ferry" / "domain.pddl").read_text(),
    "problem": """(define (problem one) (:domain ferry)
        (:objects van - car quay isle - port)
        (:init (ferry-at quay) (empty) (at van quay)
               (route quay isle) (= (miles quay isle) 4))
        (:goal (at van isle))
        (:metric minimize (total-cost)))""",
    "plan": "(board van quay)\n(sail quay isle)\n(debark van isle)\n",
}


def verdict(folder, **changed):
    """The cost of the plan, or what is wrong."""
    for name, text in (TEXTS | changed).items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    try:
        problem = read_problem(str(folder / "problem"), read_domain(str(folder / "domain")))
        ground(problem), model_text(problem.domain, lambda name, arity: False)
        return cost_of_file(problem, str(folder / "plan"))
    except PddlError as error:
        return str(error).replace(f"{folder}/", "")


@pytest.mark.parametrize("name", TEXTS)
def test_files_as_people_save_them(tmp_path, name):
    versions = as_people_save(f"; départ\n{TEXTS[name]}").values()
    assert {verdict(tmp_path, **{name: text}) for text in versions} == {6}


DEBARK, DEBARK_NEEDS = "(:action debark", "(aboard ?car) (ferry-at ?port))"
EDITS = {
    "domain": [
        (":typing", ":typing :fluents :derived-predicates", 6),
        ("(aboard ?car) (ferry", "(aboard?car) (ferry", 6),
        ("(?car - car", "(?car -car", 6),
        ("(total-cost) (miles", "(total-cost) - number (miles", 6),
        ("(?car - car", "(?car - (either car port)", 6),
        (DEBARK, f"(:action board :parameters ()) {DEBARK}", 6),
        ("(total-cost) 1)", "(total-cost) 0.5)", 5.5),
        (DEBARK, f"(:derived (empty) (and)) {DEBARK}", ":9: derived predicates are not supported"),
        (DEBARK, "(:durative-action debark", ":9: durative actions are not supported"),
        ("(aboard ?car) (f", "(< (total-cost) 9) (f", ":11: numeric fluents are not supported"),
        ("(aboard ?car) (f", "(= (total-cost) 9) (f", ":11: numeric fluents are not supported"),
        ("(increase", "(decrease", ":12: numeric fluents are not supported"),
        ("(aboard ?car) (f", "(preference (empty)) (f", ":11: preferences are not supported"),
        ("(total-cost) 1)", "(total-cost) -1)", ":12: the cost of an action cannot be negative"),
        ("(aboard ?car) (f", "(afloat ?car) (f", ":11: unknown predicate afloat"),
        ("(aboard ?car) (f", "(aboard ?van) (f", ":11: undeclared variable ?van"),
        ("(aboard ?car) (f", "(aboard lorry) (f", ":11: undeclared object lorry"),
        ("(aboard ?car) (f", "(aboard) (f", ":11: aboard takes 1 argument(s), not 0"),
        ("(?car - car", "(?car - van", ":10: unknown type van"),
        ("(aboard ?car) (f", "(aboard ?car (f", ":11: this ( is never closed"),
        (DEBARK_NEEDS, DEBARK_NEEDS[:-1], ":11: this ( is never closed"),
        ("(total-cost) 1)))", "(total-cost) 1))", ":9: this ( is never closed"),
        ("car port)", "car, port)", ":4: a stray comma: PDDL separates names with spaces"),
        ("(domain ferry)", "(problem ferry)", ":2: this is a problem file, not a domain file"),
    ],
    "problem": [
        ("(:metric minimize (total-cost))", "", 3),
        ("(:domain ferry)", "(:domain other)", 6),
        ("(at van isle)", "(forall (?c - car) (not (at ?c quay)))", 6),
        ("van quay", "quay van", ":3: quay has type port, not car"),
        ("(empty)", "(at 5 (empty))", ":3: timed initial literals are not supported"),
        ("(:goal", "(:constraints) (:goal", ":5: constraints and preferences are not supported"),
        ("isle) 4", "isle) -4", ":4: the cost of an action cannot be negative"),
    ],
    "plan": [
        ("(board van quay)", "0.000: (BOARD van quay) [1.000]", 6),
        (
            "(sail quay isle)",
            "",
            ":3: step 2, (debark van isle): the precondition (ferry-at isle) does not hold",
        ),
        ("(debark van isle)", "", ": the goal (at van isle) does not hold at the end of the plan"),
        ("sail", "fly", ":2: step 2, (fly quay isle): the domain has no action fly"),
        ("quay isle", "quay", ":2: step 2, (sail quay): sail takes 2 argument(s), not 1"),
        ("quay isle", "quay van", ":2: step 2, (sail quay van): van has type car, not port"),
        ("(sail quay isle)", "sail", ":2: expected a step such as (action object ...), found sail"),
    ],
}


@pytest.mark.parametrize("name", EDITS)
def test_edits(tmp_path, name):
    for old, new, expected in EDITS[name]:
        assert old in TEXTS[name]
        found = verdict(tmp_path, **{name: TEXTS[name].replace(old, new, 1)})
        assert found == (name + expected if isinstance(expected, str) else expected)


@pytest.mark.parametrize("name", TEXTS)
def test_mutated_text_is_read_or_refused_with_a_message(tmp_path, name):
    rng = random.Random(0)
    odd = ["", "()", "(())", " - ", "?", "1.", "(not)", "(=)", "(when)", "(forall x y)", ":effect"]
    for _ in range(100):
        tokens = re.findall(r"\([^()]*\)|[()]|[^\s()]+|\s+", TEXTS[name])
        tokens[rng.randrange(len(tokens))] = rng.choice(odd + rng.sample(tokens, 5))
        found = verdict(tmp_path, **{name: "".join(tokens)})
        assert not isinstance(found, str) or re.match(r"(domain|problem|plan)(:\d+)?: \S", found)
