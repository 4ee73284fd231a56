"""Speaks the Language Server Protocol on standard input and output."""

import asyncio
import gc
import os

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path

from picatlite.diagnostics.check.expansions import Expansions
from picatlite.editor import colours
from picatlite.editor.document import Choice, Document, Symbol
from picatlite.engine.cpython.host import picat_settings
from picatlite.installation.version import __version__
from picatlite.reference import Entry
from picatlite.syntax.lexemes import end_of_lexeme
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.tree import Span

_SECONDS_TO_SETTLE = 0.005  # changes that are already waiting are read before a check starts


class Server(LanguageServer):
    def __init__(self, search_path: list[str]) -> None:
        # Whole texts, because pygls ends lines at characters where the protocol does not.
        sync = types.TextDocumentSyncKind.Full
        super().__init__("picatlite", __version__, text_document_sync_kind=sync)
        self.search_path, self.was_shut_down = search_path, False
        self._documents: dict[str, Document] = {}  # by their URIs, since the latest change
        self._unchecked: list[str] = []
        self._changes = 0
        self._expansions: dict[str, Expansions] = {}  # of each open text's program

    def document(self, uri: str) -> Document:
        if uri not in self._documents:
            workspace = self.workspace
            asked = workspace.get_text_document(uri)
            texts = {
                os.path.abspath(each.path): each.source.encode(errors="replace")
                for each in [*workspace.text_documents.values(), asked]
            }
            folders = [*self.search_path, *filter(None, [workspace.root_path])]
            self._documents[uri] = Document(os.path.abspath(asked.path), texts, folders)
        return self._documents[uri]

    def note_change(self, uri: str) -> None:
        """Check this text soon, and then the others, which may import it."""
        self._documents.clear()
        self._changes += 1
        open_now = self.workspace.text_documents
        self._expansions = {each: self._expansions.get(each) or Expansions() for each in open_now}
        self._unchecked = sorted(open_now, key=lambda each: each == uri)
        asyncio.get_running_loop().call_later(_SECONDS_TO_SETTLE, self._check_next, self._changes)

    def place(self, params: types.TextDocumentPositionParams) -> tuple[Document, int, int]:
        document, position = self.document(params.text_document.uri), params.position
        lines = document.lines_of(document.file)
        line = min(position.line, len(lines) - 1)
        units = column = 0
        while column < len(lines[line]) and units < position.character:
            units, column = units + self.width(lines[line][column]), column + 1
        return document, line + 1, column + 1

    def width(self, text: str) -> int:
        return int(self.workspace.position_codec.client_num_units(text))

    def range_of(self, span: Span, lines: list[str]) -> types.Range:
        def position(line: int, column: int) -> types.Position:
            line = min(max(line, 1), len(lines))
            return types.Position(line - 1, self.width(lines[line - 1][: max(column - 1, 0)]))

        return types.Range(position(*span[:2]), position(*span[2:]))

    def publish(self, uri: str, found: list[types.Diagnostic], version: int | None = None) -> None:
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))

    def _check_next(self, changes: int) -> None:
        if changes != self._changes or not self._unchecked:
            return
        asyncio.get_running_loop().call_later(_SECONDS_TO_SETTLE, self._check_next, changes)
        uri, severity = self._unchecked.pop(), types.DiagnosticSeverity
        with picat_settings:  # which also holds the cycle collector back until they are sent
            document = self.document(uri)
            errors, warnings = document.findings(self._expansions[uri])
            found = [self._diagnostic(error, severity.Error, document) for error in errors]
            found += [self._diagnostic(each, severity.Warning, document) for each in warnings]
            self.publish(uri, found, self.workspace.get_text_document(uri).version)

    def _diagnostic(
        self, fault: SourceError, severity: types.DiagnosticSeverity, document: Document
    ) -> types.Diagnostic:
        """It covers the token that the finding points at."""
        lines = document.lines_of(document.file)
        text, start = "".join(lines[fault.line - 1 : fault.line]), max(fault.column - 1, 0)
        end = end_of_lexeme(text, start) if start < len(text) else start
        where = self.range_of(Span(fault.line, start + 1, fault.line, end + 1), lines)
        message = f"{fault.message}\nhint: {fault.hint}" if fault.hint else fault.message
        return types.Diagnostic(where, message, severity, source="picatlite")


def serve(search_path: list[str]) -> int:
    """The result is the exit status, which the protocol wants to be 1 if no `shutdown` came."""
    server = Server(search_path)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(types.TEXT_DOCUMENT_COMPLETION)(_completion)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
    server.feature(types.SHUTDOWN)(_shut_down)
    legend = types.SemanticTokensLegend(colours.TYPES, [])
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(_colours)
    _load_library()
    server.start_io()
    return int(not server.was_shut_down)


def _load_library() -> None:
    """Advice on an undefined name needs all of it, which would hold up the first such check."""
    with picat_settings:
        Document("<start>", {"<start>": b"main => undefined."}, []).findings(Expansions())
    gc.freeze()  # so that the cycle collector does not scan it again and again


# pygls passes the server to a handler whose first parameter is named `ls`.
def _changed(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    ls.note_change(params.text_document.uri)


def _closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.publish(params.text_document.uri, [])
    ls.note_change(params.text_document.uri)


def _shut_down(ls: Server, params: None) -> None:
    ls.was_shut_down = True


def _hover(ls: Server, params: types.TextDocumentPositionParams) -> types.Hover | None:
    with picat_settings:
        document, line, column = ls.place(params)
        entries = document.entries_at(line, column)
    text = "\n\n".join(map(_markdown, entries))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text)) if text else None


def _markdown(entry: Entry) -> str:
    remark = "  % nondet" if entry.nondeterministic else ""
    return f"```picat\n{entry.signature}{remark}\n```\n{entry.doc}".rstrip()


def _definition(ls: Server, params: types.TextDocumentPositionParams) -> list[types.Location]:
    with picat_settings:
        document, line, column = ls.place(params)
        places = document.definitions_at(line, column)
    uris = {document.file: params.text_document.uri}  # it may not be saved under any name
    return [
        types.Location(
            uris.get(file) or str(from_fs_path(os.path.abspath(file))),
            ls.range_of(span, document.lines_of(file)),
        )
        for file, span in places
    ]


def _completion(ls: Server, params: types.TextDocumentPositionParams) -> list[types.CompletionItem]:
    with picat_settings:
        document, line, column = ls.place(params)
        return [_completion_item(choice) for choice in document.choices_at(line, column)]


def _completion_item(choice: Choice) -> types.CompletionItem:
    label, kind, entry = choice
    return types.CompletionItem(
        label,
        kind=types.CompletionItemKind[kind],
        detail=entry.signature if entry else None,
        documentation=entry.doc if entry else None,
    )


def _outline(ls: Server, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    with picat_settings:
        document = ls.document(params.text_document.uri)
    lines = document.lines_of(document.file)

    def described(symbol: Symbol) -> types.DocumentSymbol:
        first, last = symbol.rules[0], symbol.rules[-1]
        whole = ls.range_of(Span(*first.span[:2], *last.span[2:]), lines)
        head = ls.range_of(first.head.span, lines)
        detail = "function" if symbol.name.is_function else "predicate"
        kind = types.SymbolKind.Function
        return types.DocumentSymbol(str(symbol.name), kind, whole, head, detail)

    return [described(symbol) for symbol in document.outline()]


def _colours(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    with picat_settings:
        text = ls.document(params.text_document.uri).text
    return types.SemanticTokens(colours.semantic_tokens(text, ls.width))
