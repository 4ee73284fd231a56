"""The library reference is current and complete, and all that it names is tested."""

import re

import pytest
from support import ROOT

from picatlite import reference
from picatlite.builtins.registry import all_builtins
from picatlite.syntax.parser import parse_program
from picatlite.syntax.tree import Directive, Rule


def public_definitions(source):
    """The name and arity of each definition that is not private, and whether it is a function."""
    is_public, after_private = {}, False
    for item in parse_program(source, "library"):
        if isinstance(item, Rule):
            key = item.head.name, len(getattr(item.head, "args", ())), item.result is not None
            is_public.setdefault(key, not after_private and not key[0].startswith("$"))
            after_private = False
        elif isinstance(item, Directive) and item.keyword == "private":
            after_private = True
    return sorted(key for key in is_public if is_public[key])


def test_the_page_is_up_to_date():
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert page == reference.markdown(), "run: make reference"


def test_a_doc_comment_becomes_an_entry():
    source = "%% About.\nmodule m.\n%% pick(List, Item) is nondet\n%% One.\n%% Two.\npick(_, 1).\n"
    assert list(reference.documented("m", source)) == [
        reference.Entry("m", "pick", "pick(List, Item)", "One. Two.", True)
    ]


def test_every_entry_has_a_sentence():
    assert [entry.signature for entry in reference.entries() if not entry.doc.endswith(".")] == []


@pytest.mark.parametrize("module", reference.library_sources())
def test_every_public_definition_is_documented(module):
    source = reference.library_sources()[module]
    headings = [f"{entry.signature}." for entry in reference.documented(module, source)]
    assert public_definitions("\n".join(headings)) == public_definitions(source)


def test_primitives_are_left_out():
    assert "$cpu_milliseconds" in all_builtins()
    assert "$cpu_milliseconds" not in reference.markdown()


def test_every_entry_is_used_in_a_test():
    files = [
        path for path in (ROOT / "tests").rglob("*") if path.suffix in (".py", ".cases", ".pi")
    ]
    text = "\n".join(path.read_text(encoding="utf-8") for path in files)
    words = set(re.findall(r"\w+", text))
    names = {entry.name for entry in reference.entries()}
    assert sorted(n for n in names if n not in (words if n.isidentifier() else text)) == []
