"""Files as people save them give the same result as clean ones, and names stay data."""

import os

import pytest
from support import ROOT, printed_by

SOURCE = """\
% Café, déjà vu
main =>
    Text = "naïve",
    foreach (N in 1..2)
        printf("%w %s %w%n", N, Text, len(Text))
    end.
"""
PRINTED = "1 naïve 5\n2 naïve 5\n"
SAVED = {
    "byte_order_mark": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16_big_endian_unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "no_final_newline": lambda text: text.rstrip().encode(),
    "latin1": lambda text: text.encode("latin-1"),
}
LOCALES = ["C", "POSIX", "en_US.ISO-8859-1"]
MODEL = ROOT / "programs" / "ipc14" / "transport.pi"
PROBLEM = ROOT / "programs" / "ipc14" / "instances" / "transport.pddl"


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_source(tmp_path, save):
    (tmp_path / "model.pi").write_bytes(save(SOURCE))
    assert printed_by(tmp_path / "model.pi") == PRINTED


@pytest.fixture(scope="module")
def clean_plan():
    return printed_by(MODEL, PROBLEM)


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_pddl(tmp_path, clean_plan, save):
    problem = tmp_path / "my problem.pddl"
    problem.write_bytes(save("; Café\n" + PROBLEM.read_text(encoding="utf-8")))
    assert printed_by(MODEL, problem) == clean_plan


def test_a_shebang_line(output):
    assert output(f"#!/usr/bin/env picatlite\n{SOURCE}") == PRINTED


@pytest.mark.parametrize("locale", LOCALES)
def test_any_script_and_path_in_any_locale(tmp_path, locale):
    text = "Ελληνικά 日本語 עברית 🙂"
    folder = tmp_path / "my modèles 日本"
    folder.mkdir()
    (folder / "helper.pi").write_text(f'module helper.\ntext() = "{text}".', encoding="utf-8")
    (folder / "the model.pi").write_text(
        "import helper.\n"
        "main([Given]) =>\n"
        "    Given == text(), Given == read_line(), println(text()), print(len(Given)).",
        encoding="utf-8",
    )
    # Without the last two, Python would replace such a locale with UTF-8 by itself.
    settings = {"LC_ALL": locale, "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    shown = printed_by(folder / "the model.pi", text, input=text, env=os.environ | settings)
    assert shown == f"{text}\n{len(text)}"


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("main => println(\u201chello\u201d).", "left double quotation mark"),
        ("main => println(\u2018hello\u2019).", "left single quotation mark"),
        ("main =>\u00a0println(hello).", "no-break space"),
    ],
)
def test_a_pasted_character_is_named(run, source, name):
    done = run(source)
    assert done.returncode == 1
    assert done.stderr.startswith("model.pi:1:")
    assert name in done.stderr.lower()


LOOKALIKES = [
    "'); print('ran'); ('",
    '"); print("ran"); ("',
    "a\nprint('ran')\n#",
    "\"\"\"'''\\",
    "{print('ran')}",
    *["None", "True", "class", "lambda", "machine", "entry", "type", "__import__", "\u212a"],
]


def quoted(text, quote="'"):
    escaped = text.replace("\\", "\\\\").replace(quote, f"\\{quote}").replace("\n", "\\n")
    return f"{quote}{escaped}{quote}"


@pytest.mark.parametrize("options", [(), ("--no-optimise",)])
def test_names_that_look_like_python_stay_data(output, options):
    rules, goals = [], []
    for text in LOOKALIKES:
        atom, string = quoted(text), quoted(text, '"')
        rules += [f"{atom}({atom}, {string}, {atom}(X)) => println(X).", f"table\n{atom}(X) = X."]
        goals += [f"{atom}({atom}({atom}), {string}, ${atom}({string}))"]
    source = "\n".join([*rules, f"main => {', '.join(goals)}."])
    assert output(source, *options) == "".join(f"{text}\n" for text in LOOKALIKES)


def test_variables_that_look_like_python_stay_variables(output):
    source = """
        pick(None, True, Var, SITES, __debug__) => member(False, [None, True]), False > Var + SITES,
            println([False, __debug__]).
        main => pick(1, 9, 2, 3, x).
    """
    assert output(source) == "[9,x]\n"


def test_file_and_module_names_that_look_like_python_stay_data(tmp_path):
    (tmp_path / "lambda.pi").write_text("module lambda.\ntable\nclass(X) = X + 1.")
    model = tmp_path / "'); print('ran') #.pi"
    model.write_text("import lambda.\nmain => println(lambda.class(1)).")
    assert printed_by(model) == "2\n"
