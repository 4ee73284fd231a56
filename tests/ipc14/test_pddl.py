"""The PDDL reader, and the command line that the models share."""

import random
import re

import pytest
from ipc14.harness import message, run_model, run_program, small_instance

READER = """
import pddl.

domain() = $domain(post, [
    type(stamp), subtype(van, vehicle), constant(depot, place),
    predicate(at(vehicle, place)), predicate(idle), function(length(place, place)),
    subtype(ferry, vehicle), subtype(ferry, place), subtype(barge, boat), subtype(boat, barge),
    predicate(marked(either(stamp, crate)))
]).

main(Files) =>
    foreach (File in Files)
        catch(show(read_problem(File, domain())), $error(pddl_error(Message), _), println(Message))
    end.

show(Problem) =>
    Length = value(Problem, $length(depot, port)),
    Metric = cond(has_metric(Problem), metric, none),
    Objects = [objects(Problem, Type) : Type in [vehicle, place, object]],
    Facts = [to_pddl(Fact) : Fact in facts(Problem)],
    printf("%w %w %w %w %w\\n", Objects, Facts, goals(Problem), Length, Metric).
"""

PROBLEM = """\
; Départ: a comment (with a bracket
(define (problem round)
  (:domain post)
  (:objects v-1 - van cart - vehicle port - place thing)
  (:init (idle) (at v-1 depot) (idle)
    (= (length depot port) 22))
  (:goal (and (at v-1 port) (and (at cart depot))))
  (:metric minimize (total-cost)))
"""

READ = (
    "[[v-1,cart],[depot,port],[depot,v-1,cart,port,thing]] [(idle),(at v-1 depot)] "
    "[at(cart,depot),at(v-1,port)] 22 metric"
)


TWO_TYPES = ["ferry", "(either van place)", "(either place (either vehicle van))"]


def read_all(folder, contents):
    """One line for each content: what was read, or the error without the file's name."""
    program = folder / "reader.pi"
    program.write_text(READER)
    files = [folder / f"{number}.pddl" for number in range(len(contents))]
    for file, content in zip(files, contents, strict=True):
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
    done = run_program(program, *files)
    assert (done.returncode, re.sub(r".*: warning: .*\n", "", done.stderr)) == (0, "")
    lines = done.stdout.splitlines()
    return [line.replace(str(file), "") for file, line in zip(files, lines, strict=True)]


def as_people_save(text):
    return {
        "plain": text,
        "capitals": text.upper(),
        "CRLF": text.replace("\n", "\r\n"),
        "CR": text.replace("\n", "\r"),
        "tabs": text.replace(" ", "\t"),
        "tight": text.replace(" (", "(").replace(") ", ")"),
        "no last line end": text + "; the end",
        "DOS end mark": text + "\x1a",
        "byte-order mark": text.encode("utf-8-sig"),
        "Latin-1": text.encode("latin-1"),
        **{
            f"{encoding} {len(mark)}": (mark + text.replace("\n", "\r\n")).encode(encoding)
            for encoding in ["utf-16-le", "utf-16-be"]
            for mark in ["", "\ufeff"]
        },
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [(PROBLEM, READ), (PROBLEM.replace("v-1 port", "v-2 port"), ":7: undeclared object v-2")],
    ids=["sound", "faulty"],
)
def test_files_as_people_save_them(tmp_path, text, expected):
    versions = as_people_save(text)
    found = dict(zip(versions, read_all(tmp_path, list(versions.values())), strict=True))
    assert found == dict.fromkeys(versions, expected)


def check_edits(folder, edits):
    """Each edit is (old text, new text, the line that the reader must then print)."""
    assert all(old in PROBLEM for old, _, _ in edits)
    found = read_all(folder, [PROBLEM.replace(old, new, 1) for old, new, _ in edits])
    assert found == [expected for _, _, expected in edits]


def test_accepted_variations(tmp_path):
    check_edits(
        tmp_path,
        [
            ("22", "22.00", READ),
            ("22", "-1.5", READ.replace("22", "-1.5")),
            ("22", "9" * 30, READ.replace("22", "9" * 30)),
            ("22)", "22) (= (length depot port) 22)", READ),
            ("port - place", "depot port - place", READ),
            ("(:domain post)", "(:requirements :typing) (:domain post)", READ),
            ("(:metric minimize (total-cost))", "", READ.replace("metric", "none")),
            (" (and (at cart depot))", "", READ.replace("at(cart,depot),", "")),
            *((" 22", f" {number}", READ) for number in ["22.", "+22", "2.2e1", "220E-1"]),
            ("22", ".25", READ.replace("22", "0.25")),
            ("22", "25e-2", READ.replace("22", "0.25")),
            ("- van", "-van", READ),
            ("(idle)", "(not (at cart port))", READ),
            ("(idle) (at v-1 depot)", "(and (at v-1 depot) ())", READ),
            ("(idle)", "(= total-cost 0)", READ),
            ("(total-cost)", "total-cost", READ),
            ("(total-cost)", "(total-time)", READ.replace("metric", "none")),
            ("(:metric", "(:length (:serial 9) (:parallel 4)) (:metric", READ),
            ("(define", '(in-package "PDDL") (define', READ),
        ],
    )


def test_an_object_has_every_type_that_it_inherits_or_is_given(tmp_path):
    also_a_place = READ.replace("[depot,port]", "[depot,cart,port]")
    marked = READ.replace("(idle),", "(idle),(marked thing),")
    edits = [("cart - vehicle", f"cart - {kind}", also_a_place) for kind in TWO_TYPES]
    edits.append(("thing)", "thing - barge)", READ))
    edits.append(("thing)\n  (:init", "thing - crate) (:init (marked thing)", marked))
    check_edits(tmp_path, edits)


def test_declared_types_leave_out_the_inherited_ones(tmp_path):
    shown = "println([declared_types(Problem, Name) : Name in ['v-1', cart]]), halt,"
    (tmp_path / "reader.pi").write_text(READER.replace("    Length =", f"{shown} Length ="))
    (tmp_path / "p.pddl").write_text(PROBLEM.replace("cart - vehicle", f"cart - {TWO_TYPES[2]}"))
    done = run_program(tmp_path / "reader.pi", tmp_path / "p.pddl")
    assert done.stdout == "[[van],[place,van]]\n"


OTHER_DOMAIN = "this is a problem of the domain chess, not of post"
FAULTS = [
    (PROBLEM, "", ": the file holds no PDDL problem"),
    (PROBLEM, "hello", ":1: expected (define (problem NAME) ...), found hello"),
    (PROBLEM, "(" * 50_000, ":1: this ( is never closed"),
    ("cost)))", "cost))", ":2: this ( is never closed"),
    ("cost)))", "cost))))", ":8: this ) closes nothing"),
    ("cost)))", "cost))) (more)", ":8: expected the end of the file, found (more ...)"),
    ("(problem round)", "(domain post)", ":2: this is a domain file, not a problem file"),
    ("(problem round)", "(problem)", ":2: expected (problem NAME), found (problem ...)"),
    ("(:domain post)", "", ": the problem has no :domain section"),
    ("(:domain post)", "(:domain)", ":3: expected (:domain NAME)"),
    ("(:goal", "(:init) (:goal", ":7: a second :init section"),
    ("(:goal", "(:goal (idle)", ":7: expected one formula after :goal, such as (and ...)"),
    ("thing)", "thing -)", ":4: expected a type name after -"),
    ("thing)", "(thing))", ":4: expected an object name, found (thing ...)"),
    (
        "thing)",
        "thïng)",
        ":4: only printable ASCII may stand outside a comment, found code 195",
    ),
    ("(idle)", "idle", ":5: expected (predicate object ...), found idle"),
    ("22", "2x", ":6: expected a number, found 2x"),
    (" 22", "", ":6: expected (= (function object ...) NUMBER)"),
    ("post)\n  (:objects v-1 - van", "chess) (:objects a - rook", ":3: " + OTHER_DOMAIN),
    ("(at v-1 depot)", "(at v-1 depot", ":5: this ( is never closed"),
    ("port) 22))", "port) 22)", ":5: this ( is never closed"),
    ("port) 22)", "port 22)", ":6: this ( is never closed"),
    ("v-1 - van", "v-1, v-2 - van", ":4: a stray comma: PDDL separates names with spaces"),
    ("(at cart depot)", "(preference p (idle))", ":7: preferences are not supported"),
    ("(at cart depot)", "(< (total-cost) 3)", ":7: numeric fluents are not supported"),
    ("(idle)", "(at 10 (idle))", ":5: timed initial literals are not supported"),
    ("- van", "- ship", ":4: unknown type ship"),
    ("thing)", "cart - stamp)", ":4: cart is already declared with type vehicle"),
    ("(idle)", "(busy)", ":5: unknown predicate busy"),
    ("(idle)", "(idle cart)", ":5: idle takes 0 argument(s), not 1"),
    ("v-1 depot", "v-1 cart", ":5: cart has type vehicle, not place"),
    ("(length", "(width", ":6: unknown function width"),
    ("depot port)", "port depot)", ": (length depot port) has no value"),
    (
        "22)",
        "22) (= (length depot port) 23)",
        ":6: (length depot port) already has another value",
    ),
    ("(and (at cart", "(not (at cart", ":7: only plain facts are supported, not (not ...)"),
    ("(idle)", "(not (idle))", ":5: (idle) is both true and false"),
    ("(idle)", "(not (at bus port))", ":5: undeclared object bus"),
    ("(idle)", "(marked cart)", ":5: cart has type vehicle, not (either stamp crate)"),
    ("- van", "- (either van ship)", ":4: unknown type ship"),
    ("- van", "- (either)", ":4: expected a type name or (either TYPE ...), found (either ...)"),
    ("(total-cost)", "length", ":8: length takes 2 argument(s), not 0"),
    ("minimize", "maximize", ":8: the only supported metric is minimize (total-cost)"),
]


def test_faults(tmp_path):
    check_edits(tmp_path, FAULTS)


def test_another_name_for_the_domain_is_only_a_warning(tmp_path):
    (tmp_path / "reader.pi").write_text(READER)
    (tmp_path / "p.pddl").write_text(PROBLEM.replace("post)", "chess)"))
    done = run_program(tmp_path / "reader.pi", tmp_path / "p.pddl")
    assert done.stdout == f"{READ}\n"
    assert done.stderr.endswith(f"p.pddl:3: warning: {OTHER_DOMAIN}\n")


def test_a_hyphenated_name_without_quotes_gets_a_hint(tmp_path):
    (tmp_path / "reader.pi").write_text(READER.replace("(length(place", "(road-length(place"))
    done = run_program(tmp_path / "reader.pi", "any.pddl")
    assert done.stdout.endswith("which needs quotes: write 'road-length'\n")


def mutated(rng):
    tokens = re.findall(rb"\([^()]*\)|[()]|[^\s()]+|\s+", PROBLEM.encode())
    if rng.random() < 0.5:
        tokens = re.findall(rb"[()]|[^\s()]+|\s+", PROBLEM.encode())
    for _ in range(rng.randint(1, 3)):
        odd = [b"", b"()", b"(())", b" - ", b"[]", b"{}", b"%s", b"1.", b"--1", rng.randbytes(2)]
        tokens[rng.randrange(len(tokens))] = rng.choice(odd + rng.sample(tokens, 10))
    return b"".join(tokens)


def test_mutated_text_is_read_or_refused_with_a_message(tmp_path):
    rng = random.Random(0)
    lines = read_all(tmp_path, [mutated(rng) for _ in range(400)])
    assert [line for line in lines if not re.match(r"\[\[|(:\d+)?: \S", line)] == []
    assert 10 < sum(line.startswith("[[") for line in lines) < 390


def test_print_plan(tmp_path):
    program = tmp_path / "printer.pi"
    program.write_text("import pddl.\nmain => print_plan($['pick-up'(van, 'p-1'), wait], 7).\n")
    assert run_program(program).stdout == "(pick-up van p-1)\n(wait)\n; cost = 7\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "usage: picatlite DOMAIN.pi PROBLEM.pddl [no-heuristic] [no-table]"),
        ([small_instance("transport"), "no-tables"], "usage: "),
        (["absent.pddl"], "absent.pddl: cannot read this file"),
        ([small_instance("barman")], "barman.pddl:3: this is a problem of the domain barman"),
    ],
)
def test_command_line_fault(arguments, cause):
    assert cause in message(run_model("transport", *arguments))
