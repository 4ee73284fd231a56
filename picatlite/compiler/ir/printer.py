"""Instructions as text, for `--dump wam` and the tests of the passes."""

import re
from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.printer import CorePrinter
from picatlite.compiler.ir import instructions as ins
from picatlite.compiler.ir.instructions import Code, Instruction, Label
from picatlite.compiler.ir.operands import (
    AnswerTable,
    Constant,
    FactIndex,
    Op,
    Operand,
    Register,
    Variant,
)
from picatlite.compiler.ir.routines import Routine


def routine_text(routine: Routine) -> str:
    printer, variant = _Printer(routine), routine.variant
    determinism = (
        "nondet" if variant.is_nondeterministic else "semidet" if variant.can_fail else "det"
    )
    heading = [f"{variant.title} is {determinism}"]
    heading += [f"given {printer.operands(routine.inputs)}"] if routine.inputs else []
    heading += ["recording failures"] if routine.records_failures and variant.can_fail else []
    return "\n".join([", ".join(heading), *printer.code(routine.code, 1)])


class _Printer:
    def __init__(self, routine: Routine) -> None:
        self._labels: dict[Label, str] = {routine.failure: "fail"}
        self._registers: dict[Register, str] = {}

    def code(self, code: Code, depth: int) -> list[str]:
        lines = []
        for instruction in code:
            lines.append("    " * depth + self._instruction(instruction))
            lines += self.code(instruction.body or (), depth + 1)
        return lines

    def operands(self, operands: Sequence[Operand]) -> str:
        return ", ".join([self._operand(operand) for operand in operands])

    def _instruction(self, instruction: Instruction) -> str:
        words = [re.sub(r"(?<!^)(?=[A-Z])", "_", type(instruction).__name__).lower()]
        if targets := instruction.writes():
            words += [self.operands(targets), "<-"]
        if isinstance(instruction, ins.Update):
            words.append(self.operands(instruction.reads()[:3]))
        elif isinstance(instruction, ins.Case):
            words.append(self._operand(instruction.key))
        elif isinstance(instruction, ins.IsLast):
            words.append(self._label(instruction.loop))
        else:
            words.append(self.operands(instruction.reads()))
        if instruction.otherwise:
            words += ["" if isinstance(instruction, ins.Jump) else "else"]
            words += [self._label(instruction.otherwise)]
        if isinstance(instruction, (ins.Block, ins.Loop)):
            words.insert(0, f"{self._label(instruction.label)}:")
        words += [f"({remark})" for remark in _remarks(instruction)]
        return " ".join(word for word in words if word)

    def _label(self, label: Label) -> str:
        return self._labels.setdefault(label, f"L{len(self._labels)}")

    def _operand(self, operand: Operand) -> str:
        match operand:
            case Register():
                name = f"{operand.name.partition('$')[0] or 'X'}.{len(self._registers) + 1}"
                return self._registers.setdefault(operand, name)
            case Op():
                return f"{operand.operation.name}({self.operands(operand.args)})"
            case Variant():
                return operand.title
            case Builtin():
                return operand.name
            case FactIndex():
                return f"{operand.facts.name}{[column + 1 for column in operand.columns]}"
            case AnswerTable():
                return str(operand.procedure.name)
        return CorePrinter().term(operand.term if isinstance(operand, Constant) else operand)


def _remarks(instruction: Instruction) -> list[str]:
    remarks = []
    if isinstance(instruction, ins.ForCells) and instruction.is_open:
        remarks.append("open")
    if isinstance(instruction, (ins.Block, ins.Loop)) and instruction.label.undoes:
        remarks.append("undoes the trail")
    if isinstance(instruction, ins.Loop) and instruction.tidies:
        remarks.append("tidies the trail" if instruction.is_trailed else "drops its trail")
    if isinstance(instruction, ins.Update) and not instruction.is_trailed:
        remarks.append("not trailed")
    return remarks
