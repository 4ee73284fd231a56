"""The module-level part of the code: imports, constants, built-ins, facts and tables.

Text from the program reaches the code only through `repr`, or stripped to an identifier.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from picatlite.builtins.registry import Builtin
from picatlite.compiler.backends.python.operations import BINDINGS, RUNTIME
from picatlite.compiler.core.clauses import Facts, ListTerm, StructTerm, Term
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.operands import (
    AnswerTable,
    Constant,
    FactIndex,
    Operand,
    Resource,
    Variant,
)

# Python's parser limits how deep a literal may be.
_MAX_NESTING = 30
_MAX_NESTED_CELLS = 8


@lru_cache(maxsize=1024)
def identifier(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]


def atomic_literal(value: int | float | str) -> str:
    if isinstance(value, str):
        return ascii(value)
    if isinstance(value, float) and value - value != 0:
        return f"float('{value}')"
    text = hex(value) if isinstance(value, int) and value.bit_length() > 4000 else repr(value)
    return f"({text})" if text.startswith("-") else text


def list_literal(items: Sequence[str], tail: str) -> str:
    if len(items) > _MAX_NESTED_CELLS:
        return f"make_list([{', '.join(items)}], {tail})"
    return "".join(f"({item}, " for item in items) + tail + ")" * len(items)


class Globals:
    def __init__(self, cells_may_change: bool) -> None:
        self._cells_may_change = cells_may_change
        self._lines: list[str] = []
        self._names: dict[object, str] = {}
        self._counts: dict[str, int] = {}

    def name(self, resource: Resource | Facts) -> str:
        if resource not in self._names:
            self._names[resource] = self._define(resource)
        return self._names[resource]

    def context(self, builtin: Builtin) -> list[str]:
        """The argument that a built-in takes before its own, if it does."""
        if builtin.state is None:
            return [builtin.context] if builtin.context else []
        if builtin.state not in self._names:
            value = f"machine.part(load({builtin.family!r}, {builtin.signature!r}).state)"
            self._names[builtin.state] = self.assign(
                f"state_{identifier(builtin.state.__name__)}", value
            )
        return [self._names[builtin.state]]

    def tail(self, operand: Operand, text: str) -> str:
        """Python would build a list of constants only once, unless its tail is a variable."""
        if not self._cells_may_change or not isinstance(operand, (int, float, str)):
            return text
        if text not in self._names:
            self._names[text] = self.assign("tail", text)
        return self._names[text]

    def assign(self, stem: str, value: str) -> str:
        name = self._unique(stem)
        self._lines.append(f"{name} = {value}")
        return name

    def header(self, functions: str) -> list[str]:
        """The lines that must precede the functions."""
        words = set(re.findall(r"\w+", "\n".join([functions, *self._lines])))
        bindings = [f"{name} = {value}" for name, value in BINDINGS.items() if name in words]
        words |= set(re.findall(r"\w+", " ".join(bindings)))
        imports = []
        for module, names in RUNTIME.items():
            if used := [name for name in names if name in words]:
                imports.append(f"from {module} import {', '.join(used)}")
        return [*imports, *bindings, *self._lines]

    def _define(self, resource: Resource | Facts) -> str:
        if isinstance(resource, Variant):
            return self._unique(_function_name(resource))
        if isinstance(resource, Builtin):
            family, stem = resource.family, identifier(resource.name)
            value = f"load({family!r}, {resource.signature!r}).code"
            return self.assign(f"builtin_{stem or identifier(resource.code.__name__)}", value)
        if isinstance(resource, Constant):
            return self.assign("constant", self._literal(resource.term, 0))
        if isinstance(resource, FactIndex):
            value = f"{self.name(resource.facts)}.index({resource.columns})"
            return self.assign(f"index_{identifier(resource.facts.name.name)}", value)
        if isinstance(resource, AnswerTable):
            procedure = resource.procedure
            key = (procedure.module, *procedure.name)
            arguments = (
                f"{key!a}, {procedure.table_modes}, {resource.outputs}, {resource.may_replay}"
            )
            value = f"machine.part(Tables).table({arguments})"
            return self.assign(f"table_{identifier(procedure.name.name)}", value)
        return self._facts(resource)

    def _facts(self, facts: Facts) -> str:
        key = (facts.module, *facts.name)
        name = self.assign(
            f"facts_{identifier(facts.name.name)}", f"machine.part(FactBase).relation({key!a})"
        )
        if facts.rows is not None:
            rows = ["".join(f"{self._literal(term, 0)}, " for term in row) for row in facts.rows]
            self._lines.append(f"{name}.provide([{', '.join(f'({row})' for row in rows)}])")
        return name

    def _literal(self, term: Term, depth: int) -> str:
        if isinstance(term, (int, float, str)):
            return atomic_literal(term)
        if depth > _MAX_NESTING:
            return self.assign("constant", self._literal(term, 0))
        if isinstance(term, StructTerm):
            args = [self._literal(arg, depth + 1) for arg in term.args]
            return f"[{term.name!a}, {', '.join(args)}]"
        assert isinstance(term, ListTerm)
        depth += min(len(term.items), _MAX_NESTED_CELLS)
        tail = self._literal(term.tail, depth)
        characters = [item for item in term.items if isinstance(item, str) and len(item) == 1]
        if len(characters) == len(term.items) > 1:
            return f"make_list({''.join(characters)!a}, {tail})"
        return list_literal([self._literal(item, depth) for item in term.items], tail)

    def _unique(self, stem: str) -> str:
        """Two underscores in a row occur in no stem, so a numbered name clashes with none."""
        count = self._counts[stem] = self._counts.get(stem, 0) + 1
        return stem if count == 1 else f"{stem}__{count}"


def _function_name(variant: Variant) -> str:
    """The predicate, its arity and a letter for each mode, as in `action_4_gooo`."""
    procedure, modes, wants_one, _ = variant.signature
    stem = identifier(procedure.name.name)
    letters = "".join(kinds.CALL_KINDS[mode] if mode else "o" for mode in modes)
    parts = [stem if stem[:1].islower() else f"p{stem}", str(procedure.name.arity), letters[:20]]
    return "_".join(part for part in [*parts, "once" if wants_one else ""] if part)
