"""The C files call each other in no circle, nor do their folders, and `terms/` is the lowest."""

import re
from graphlib import TopologicalSorter

from support import ROOT

NATIVE = ROOT / "picatlite/engine/native"
COMMENT_OR_STRING = re.compile(r'//.*|"(?:\\.|[^"\\\n])*"')
# A function that starts in the first column, with its body on one line or up to a closing brace.
FUNCTION = re.compile(r"^(\w[\w *]*[ *])(\w+)\([^;{]*\) \{(.*\}$|(?s:.*?)^\})", re.MULTILINE)


def code_of(path):
    return COMMENT_OR_STRING.sub("", path.read_text())


def included_by(path):
    return [NATIVE / name for name in re.findall(r'#include "(\w+/.*)"', path.read_text())]


def calls_between_files():
    """The C files whose functions each one calls, itself or through inline functions."""
    homes, inline_bodies = {}, {}
    for path in NATIVE.rglob("*.[ch]"):
        for start, name, body in FUNCTION.findall(code_of(path)):
            if path.suffix == ".h":
                inline_bodies[name] = body
            elif not start.startswith(("static", "INLINE")):
                homes[name] = path
    graph = {}
    for path in NATIVE.rglob("*.c"):
        parts = [path, *(part for part in included_by(path) if part.suffix == ".inc")]
        unread, called = list(map(code_of, parts)), set()
        own = {name for _, name, _ in FUNCTION.findall(code_of(path))}
        while unread:
            new = set(re.findall(r"(?<![.>])\b(\w+)\(", unread.pop())) - called - own
            called |= new
            unread += [inline_bodies[name] for name in new & inline_bodies.keys()]
        graph[path] = {homes[name] for name in called & homes.keys()}
    return graph


def test_no_files_call_each_other_in_a_circle():
    graph = calls_between_files()
    assert NATIVE / "terms/trail.c" in graph[NATIVE / "terms/comparing.c"]  # through `bind`
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the files


def test_the_folders_are_layers():
    graph, folders = calls_between_files(), {}
    for path in NATIVE.rglob("*.[ch]"):
        used = {other.parent.name for other in [*graph.get(path, ()), *included_by(path)]}
        folders.setdefault(path.parent.name, set()).update(used - {path.parent.name})
    assert folders["terms"] == set()
    TopologicalSorter(folders).prepare()
