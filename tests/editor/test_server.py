"""The language server, through pygls's client."""

import asyncio

import pytest
from support import PICATLITE, picatlite

types = pytest.importorskip("lsprotocol.types")
LanguageClient = pytest.importorskip("pygls.lsp.client").LanguageClient

SHAPES = """\
module shapes.

%% area(Side) = Area
%% The area of a square.
table
area(S) = S * S.

area(W, H) = W * H.

private
hidden => true.
"""
MAIN = """\
import shapes.
main => println("😀"), println(area(2)), Size = shapes.area(2, 3).to_string, println(Size).
"""


class Editor:
    """One server for all the tests, as it takes a second to start."""

    def __init__(self, folder):
        self.folder, self.loop, self.version = folder, asyncio.new_event_loop(), 0
        self.client, self.findings, self.messages = LanguageClient("tests", "1"), {}, []
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: self._receive(p))
        self.client.feature(types.WINDOW_SHOW_MESSAGE)(lambda params: self.messages.append(params))
        self.opened, self.news = set(), asyncio.Event()
        self.wait(self.client.start_io(*PICATLITE, "--lsp", cwd=folder))
        start = types.InitializeParams(types.ClientCapabilities(), root_uri=folder.as_uri())
        self.capabilities = self.ask("initialize", start).capabilities
        self.client.initialized(types.InitializedParams())

    def _receive(self, params):
        self.findings[params.uri] = params.diagnostics
        self.news.set()

    def wait(self, step):
        return self.loop.run_until_complete(asyncio.wait_for(step, 120))

    def ask(self, method, params):
        async def request():
            return await self.client.protocol.send_request_async(method, params)

        return self.wait(request())

    def uri(self, name):
        return (self.folder / name).as_uri()

    def write(self, name, text):
        """Type a text without saving it, and return the findings of each open file."""

        async def change():
            self.version, self.findings, uri = self.version + 1, {}, self.uri(name)
            if name in self.opened:
                which = types.VersionedTextDocumentIdentifier(self.version, uri)
                whole = types.TextDocumentContentChangeWholeDocument(text)
                params = types.DidChangeTextDocumentParams(which, [whole])
                self.client.text_document_did_change(params)
            else:
                self.opened.add(name)
                item = types.TextDocumentItem(uri, "picat", self.version, text)
                self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
            while len(self.findings) < len(self.opened):
                self.news.clear()
                await self.news.wait()

        self.wait(change())
        return self.found(name)

    def found(self, name):
        return [
            (each.range.start.line, each.range.start.character, each.severity, each.message)
            for each in self.findings[self.uri(name)]
        ]

    def at(self, method, line, character):
        which = types.TextDocumentIdentifier(self.uri("main.pi"))
        params = {"hover": types.HoverParams, "definition": types.DefinitionParams}
        make = params.get(method, types.CompletionParams)
        return self.ask(f"textDocument/{method}", make(which, types.Position(line, character)))


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "shapes.pi").write_text(SHAPES)
    editor = Editor(folder)
    yield editor
    editor.ask("shutdown", None)
    editor.client.exit(None)
    editor.wait(editor.client.stop())
    editor.loop.close()
    assert editor.messages == []


@pytest.fixture
def editor(started):
    started.write("shapes.pi", SHAPES)
    assert started.write("main.pi", MAIN) == []
    return started


def column_of(text):
    """In MAIN's second line, in UTF-16."""
    return MAIN.splitlines()[1].index(text) + 1


def test_findings_follow_unsaved_text(editor):
    [(line, column, severity, message)] = editor.write(
        "main.pi", MAIN.replace("area(2))", "aria(2))")
    )
    assert (line, column, severity) == (1, column_of("area(2)"), types.DiagnosticSeverity.Warning)
    assert message.startswith("there is no function aria/1\nhint: Did you mean area/1?")
    errors = editor.write("main.pi", "p => (.\r\nq.\r\nr => ].\r\n")
    assert [(line, severity) for line, _, severity, _ in errors] == [(0, 1), (2, 1)]


def test_a_change_in_a_module_reaches_the_files_that_import_it(editor):
    editor.write("shapes.pi", SHAPES.replace("area(W, H)", "box(W, H)"))
    assert "no function area/2" in editor.found("main.pi")[0][3]
    editor.write("shapes.pi", f"{SHAPES}oops(")
    [(line, column, _, message)] = editor.found("main.pi")
    assert (line, column, message[:13]) == (0, 7, "shapes.pi:12:")


def test_rules_that_are_not_edited_keep_their_findings_up_to_date(editor):
    def lines(last_rule):
        return [line for line, *_ in editor.write("main.pi", f"main => time(go).\n{last_rule}")]

    assert lines("stop => 1 < 2.") == lines("stop => 1 < 3.") == [0]
    assert lines("go => 1 < 2.") == []
    assert lines("go => absent.") == [1]


def test_it_runs_nothing(editor):
    assert editor.write("main.pi", 'main => close(open("made", write)).') == []
    assert not (editor.folder / "made").exists()


def test_hover(editor):
    def shown(text):
        return editor.at("hover", 1, column_of(text) + 1).contents.value

    assert shown("area(2))") == "```picat\narea(Side) = Area\n```\nThe area of a square."
    assert shown("area(2, 3)") == "```picat\narea(W, H) = Value\n```"
    assert shown("println(area").count("println(") == 1
    assert shown("to_string").startswith("```picat\nto_string(")
    assert editor.at("hover", 1, column_of("Size")) is None


def test_definitions(editor):
    def places(line, character):
        found = editor.at("definition", line, character)
        return [(each.uri.rpartition("/")[2], each.range.start.line) for each in found]

    assert places(1, column_of("area(2))")) == [("shapes.pi", 5)]
    assert places(1, column_of("area(2, 3)")) == [("shapes.pi", 7)]
    assert places(0, 8) == [("shapes.pi", 0)]
    editor.write("main.pi", "import planner.\nmain => plan(1, _).")
    assert [file for file, _ in places(1, 9)] == ["planner.pi"]
    editor.write("main.pi", "import shapes.\nmain => X = area(")
    assert places(1, 13) == [("shapes.pi", 5), ("shapes.pi", 7)]


def test_completion_in_a_rule_that_is_half_typed(editor):
    def labels(typed):
        editor.write("main.pi", f"import shapes.\nold(Other).\nhalve(Number) = Half => {typed}")
        return {item.label for item in editor.at("completion", 2, 200)}

    assert {"halve", "head", "has_key"} <= labels("h")
    assert "hidden" not in labels("h")
    assert {"area", "abs"} <= labels("Half = a")
    assert labels("Half = shapes.") == {"area"}
    assert labels("Half = Nu") == {"Number", "Half"}
    assert "foreach" in labels("f")


def test_outline(editor):
    which = types.TextDocumentIdentifier(editor.uri("shapes.pi"))
    symbols = editor.ask("textDocument/documentSymbol", types.DocumentSymbolParams(which))
    found = [(each.name, each.range.start.line) for each in symbols]
    assert found == [("area/1", 5), ("area/2", 7), ("hidden/0", 10)]


def test_colours(editor):
    editor.write("main.pi", 'p(X) => /* a\nb */ X = "😀", q.')
    which = types.TextDocumentIdentifier(editor.uri("main.pi"))
    data = editor.ask("textDocument/semanticTokens/full", types.SemanticTokensParams(which)).data
    legend = editor.capabilities.semantic_tokens_provider.legend.token_types
    assert [(*data[n : n + 3], legend[data[n + 3]]) for n in range(0, len(data), 5)] == [
        *[(0, 0, 1, "function"), (0, 2, 1, "variable"), (0, 3, 2, "keyword"), (0, 3, 4, "comment")],
        *[(1, 0, 4, "comment"), (0, 5, 1, "variable"), (0, 2, 1, "operator"), (0, 2, 4, "string")],
        (0, 6, 1, "enumMember"),
    ]


@pytest.mark.parametrize(
    "text", ["", "\0", "module basic.", "p => " + "(" * 2000, "table", "p.\nq.\np."]
)
def test_odd_texts_do_not_stop_it(editor, text):
    assert bool(editor.write("main.pi", text)) == bool(text)
    assert editor.at("hover", 9, 9) is None
    assert editor.at("completion", 0, 0)


@pytest.mark.skipif(PICATLITE[1:] != ["-m", "picatlite"], reason="it needs the plain command")
def test_without_pygls_it_names_the_extra(tmp_path):
    (tmp_path / "pygls.py").write_text("raise ModuleNotFoundError(name='pygls')")
    done = picatlite("--lsp", cwd=tmp_path)
    assert done.returncode == 2
    assert "pip install 'picatlite[editor]'" in done.stderr
