"""Chooses the steps for each instruction of a routine.

Before:  test is_list(L.1) else L1
         get_list X.2, Rest.3 <- L.1
After:   GET_CELL L.1 L1 X.2 Rest.3
"""

from collections import Counter
from collections.abc import Sequence

from picatlite.compiler.backends.native.calls import Calls
from picatlite.compiler.backends.native.jumps import Jumps
from picatlite.compiler.backends.native.loops import Loops
from picatlite.compiler.backends.native.operands import Operands, Value, shape_tested
from picatlite.compiler.backends.native.pool import Pool
from picatlite.compiler.backends.native.steps import Step, Steps, temporary
from picatlite.compiler.ir import instructions as ins
from picatlite.compiler.ir.instructions import Code, Instruction, Label
from picatlite.compiler.ir.operands import Op, Register
from picatlite.compiler.ir.routines import Routine


class Selector:
    def __init__(self, routine: Routine, pool: Pool) -> None:
        self._routine, self._pool, self._steps = routine, pool, Steps()
        instructions = ins.walk(routine.code)
        self._reads = Counter(ins.registers_read(instructions))
        self._writes = Counter([target for each in instructions for target in each.writes()])
        self._operands = Operands(self._steps, pool)
        self._jumps = Jumps(routine, self._steps, pool)
        self._calls = Calls(routine, self._operands, self._jumps, self._write)
        self._loops = Loops(self._operands, self._jumps, self._reads, self._write)

    def steps(self) -> list[Step]:
        self._write(self._routine.code)
        self._jumps.close_routine()
        self._steps.place(self._operands.nowhere)
        self._steps.add("UNREACHABLE")
        return self._steps.all

    def _write(self, code: Code) -> None:
        is_written = False
        for instruction, following in zip(code, [*code[1:], None], strict=True):
            self._steps.site = instruction.site or self._steps.site
            if is_written:
                is_written = False
            elif type(instruction) is ins.Test:
                is_written = self._test(instruction, following)
            else:
                self._instruction(instruction, following)

    def _instruction(self, instruction: Instruction, following: Instruction | None) -> None:
        add, values, jumps = self._steps.add, self._operands.values, self._jumps
        match instruction:
            case ins.Put():
                self._put(instruction)
            case ins.Jump():
                jumps.jump(instruction.otherwise)
            case ins.Call():
                self._calls.call(instruction, following)
            case ins.Block():
                self._block(instruction)
            case ins.Get():
                self._get(instruction, None, self._operands.nowhere)
            case ins.Proceed():
                self._calls.proceed(instruction)
            case ins.Yield():
                self._calls.offer(instruction, following)
            case ins.Solve() | ins.SolveTerm() | ins.SolveCatching():
                self._calls.solve(instruction, following)
            case ins.Loop():
                self._loops.loop(instruction)
            case ins.Bind():
                add("UNIFY", *values(instruction.reads()[:2]), jumps.target(instruction.otherwise))
            case ins.Update():
                general = self._pool.builtin(instruction.general, 3)
                add(
                    "UPDATE", *values(instruction.reads()[:3]), int(instruction.is_trailed), general
                )
            case ins.Wake():
                otherwise = jumps.target(instruction.otherwise)
                inputs, results = instruction.reads(), instruction.writes()
                self._operands.call(instruction.general, inputs, results, otherwise)
            case ins.Gather():
                add("NEW_CELL", instruction.bag, *values([instruction.value, instruction.bag]))
            case ins.GetFirst():
                self._loops.get_first(instruction)
            case ins.IsLast():
                self._is_last(instruction)
            case ins.Switch():
                self._switch(instruction)
            case ins.CallCatching():
                self._calls.call_catching(instruction)
            case ins.Execute():
                self._calls.execute(instruction)
            case _:
                assert isinstance(instruction, ins.Unreachable)
                add("UNREACHABLE")

    def _test(self, test: ins.Test, following: Instruction | None) -> bool:
        """Return whether the instruction after it has been written too."""
        otherwise, shape = self._jumps.target(test.otherwise), shape_tested(test.condition)
        if shape and isinstance(following, ins.Get) and following.source is shape.args[0]:
            self._get(following, shape, otherwise)
            return True
        self._operands.require(test.condition, otherwise)
        return False

    def _get(self, get: ins.Get, shape: Op | None, otherwise: Label) -> None:
        source, parts = self._operands.value(get.source), list(map(self._loops.if_read, get.parts))
        if isinstance(get, ins.GetList):
            self._steps.add("GET_CELL", source, otherwise, *parts)
        elif shape:
            name = self._operands.value(shape.args[1])
            self._steps.add("GET_STRUCTURE", source, name, otherwise, parts)
        else:
            self._steps.add("GET_ARGUMENTS", source, parts)

    def _put(self, put: ins.Put) -> None:
        if len(put.targets) == 1 and type(put.values[0]) is Op:
            self._operands.compute(put.targets[0], put.values[0])
        else:
            self._move_all(put.targets, self._operands.values(put.values))

    def _move_all(self, targets: Sequence[Register], values: Sequence[Value]) -> None:
        """Move each value before its register is overwritten, by way of a spare one in a cycle."""
        moves = dict(zip(targets, values, strict=True))
        while moves:
            needed = set(moves.values())
            if ready := [target for target in moves if target not in needed]:
                for target in ready:
                    self._move(target, moves.pop(target))
            else:
                saved, spare = next(iter(moves)), temporary()
                self._steps.add("MOVE", spare, saved)
                moves = {t: spare if value is saved else value for t, value in moves.items()}

    def _move(self, target: Register, value: Value) -> None:
        is_temporary = type(value) is Register and self._reads[value] == self._writes[value] == 1
        if not (type(value) is Register and is_temporary and self._steps.retarget(value, target)):
            self._steps.add("MOVE", target, value)

    def _block(self, block: ins.Block) -> None:
        mark = temporary()
        if block.label.undoes:
            self._steps.add("MARK", mark)
        self._jumps.define(block.label)
        self._write(block.body)
        self._steps.place(block.label)
        if block.label.undoes:
            self._steps.add("UNDO", mark)

    def _is_last(self, test: ins.IsLast) -> None:
        otherwise = self._jumps.target(test.otherwise)
        if test.loop in self._loops.positions:
            self._steps.add("IS_LAST_ITEM", *self._loops.positions[test.loop], otherwise)
        else:
            [call] = [call for call in self._jumps.calls if call.label is test.loop]
            self._steps.add("IS_LAST_ANSWER", call.resumed_frame, otherwise)

    def _switch(self, switch: ins.Switch) -> None:
        cases = [case for case in switch.body if isinstance(case, ins.Case)]
        labels, no_case = [Label() for _ in cases], Label()
        keys = self._pool.entry("cases", *[case.key for case in cases])
        self._steps.add("SWITCH", self._operands.value(switch.subject), keys, labels)
        self._steps.add("JUMP", no_case)
        for case, label in zip(cases, labels, strict=True):
            self._steps.place(label)
            self._write(case.body)
        self._steps.place(no_case)
