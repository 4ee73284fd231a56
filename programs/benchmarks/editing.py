"""How long the language server takes from a change in a 1,000-line file to its findings.

The file is made of the planning models, each with its names numbered so that none clash.
"""

import asyncio
import re
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

import psutil
from lsprotocol import types
from measuring import heading, row
from pygls.lsp.client import LanguageClient

MODELS = Path(__file__).resolve().parent.parent / "ipc14"
URI = (MODELS / "unsaved.pi").as_uri()
LINES, CHANGES = 1000, 20
PAUSE = 0.1  # seconds between an answer and the next change
# Each is typed at the top, and gives so many findings. A new line moves all the others.
EDITS = {
    "A sound rule": ("added(X) = X + {n}.", 0),
    "A new line": ("added(X) = X.{lines}", 0),
    "A misspelt call": ("added(X) = lenght(X) + {n}.", 1),
    "A half-typed rule": ("added(X) => println({n}", 1),
}


def long_program() -> str:
    lines: list[str] = []
    imports: set[str] = set()
    for number, model in enumerate(sorted(MODELS.glob("*.pi"))):
        text = model.read_text(encoding="utf-8")
        if len(lines) >= LINES or re.search(r"(?m)^(module|include) ", text):
            continue
        for names in re.findall(r"(?m)^import (.*)\.$", text):
            imports.update(names.split(", "))
        own = set(re.findall(r"(?m)^([a-z]\w*)(?=\(| =|\.)", text))
        if lines:  # the first keeps its `main` and its `action`
            text = re.sub(rf"\b({'|'.join(own)})\b", rf"\1_{number}", text)
        lines += re.sub(r"(?m)^import .*", "", text).splitlines()
    return "\n".join([f"import {', '.join(sorted(imports))}.", *lines])


async def measure() -> None:
    client, text = LanguageClient("benchmark", "1"), long_program()
    published: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda news: published.put_nowait(news))
    await client.start_io(sys.executable, "-m", "picatlite", "--lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    item = types.TextDocumentItem(URI, "picat", 0, text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    usual = (await published.get()).diagnostics
    if any(finding.severity == types.DiagnosticSeverity.Error for finding in usual):
        raise SystemExit(f"the program does not compile: {usual[0].message}")
    print(f"{len(text.splitlines()):,} lines")
    heading("Change", "Median, ms", "Slowest, ms", "Mean CPU, ms")
    [server] = psutil.Process().children()
    for label, (edit, count) in EDITS.items():
        times, cpu = [], sum(server.cpu_times()[:2])
        for n in range(CHANGES):
            which = types.VersionedTextDocumentIdentifier(n + 1, URI)
            whole = types.TextDocumentContentChangeWholeDocument(
                edit.format(n=n, lines="\n" * (n + 1)) + f"\n{text}"
            )
            await asyncio.sleep(PAUSE)
            start = perf_counter()
            client.text_document_did_change(types.DidChangeTextDocumentParams(which, [whole]))
            found = (await published.get()).diagnostics
            times.append((perf_counter() - start) * 1000)
            if sum(finding.range.start.line <= 1 for finding in found) != count:
                raise SystemExit(f"{label}: wrong findings, {found}")
        cpu = (sum(server.cpu_times()[:2]) - cpu) / CHANGES * 1000
        row(label, f"{median(times):.0f}", f"{max(times):.0f}", f"{cpu:.0f}")
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()


if __name__ == "__main__":
    asyncio.run(measure())
