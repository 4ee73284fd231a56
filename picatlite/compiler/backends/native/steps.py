"""The machine's instructions before they are words: an opcode, with registers and labels."""

from __future__ import annotations

from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.instructions import Label
from picatlite.compiler.ir.operands import Register
from picatlite.engine.native.opcodes import OPCODES
from picatlite.engine.sites import Site

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STEPS_SEARCHED = 8


class Step:
    """Its operands are flat, as its words will be, and `formats` has a letter for each."""

    __slots__ = ("formats", "labels", "last_uses", "opcode", "operands", "site")

    def __init__(self, opcode: str, operands: tuple[Any, ...], site: Site | None) -> None:
        self.opcode, self.site = opcode, site
        self.labels: list[Label] = []  # those that lead to it
        self.last_uses: list[Register] = []  # the registers that may give up their references
        self.formats = formats = OPCODES[opcode]
        if formats.islower() or not formats:
            self.operands = list(operands)
            return
        self.formats, self.operands = "", []
        for letter, operand in zip(formats, operands, strict=True):
            if letter.isupper():
                self.formats += "i" + letter.lower() * len(operand)
                self.operands += [len(operand), *operand]
            else:
                self.formats += letter
                self.operands.append(operand)


class Steps:
    """The steps of one routine, as they are written."""

    def __init__(self) -> None:
        self.all: list[Step] = []
        self.site: Site | None = None
        self._labels: list[Label] = []

    def add(self, opcode: str, *operands: object) -> None:
        step = Step(opcode, operands, self.site)
        step.labels, self._labels = self._labels, []
        self.all.append(step)

    def place(self, label: Label) -> None:
        """Have a label lead to the next step. A jump just before it is then needless."""
        last = self.all[-1] if self.all else None
        if last and last.opcode == "JUMP" and last.operands[0] is label:
            self._labels += self.all.pop().labels
        self._labels.append(label)

    def retarget(self, temporary: Register, target: Register) -> bool:
        """Have a recent step set `target` in place of `temporary`, if nothing since could tell."""
        if self._labels:
            return False
        for step in self.all[: -_STEPS_SEARCHED - 1 : -1]:
            if step.formats[:1] == "w" and step.operands[0] is temporary:
                step.operands[0] = target
                return True
            if step.labels or "l" in step.formats or target in step.operands:
                return False
        return False


def temporary() -> Register:
    return Register(kinds.ANY)
