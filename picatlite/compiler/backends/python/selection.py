"""Chooses the Python steps for each instruction.

Before:  call Q.1, R.2 <- divide/4, A.3, B.4 else L1
After:   t = divide(A, B); test t is not None else L1; Q, R = t
"""

from collections.abc import Sequence

from picatlite.builtins.registry import Builtin
from picatlite.compiler.backends.python import operations as py
from picatlite.compiler.backends.python import steps, tabled_calls
from picatlite.compiler.ir import instructions as ins
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.instructions import Code, Instruction, Label, Put, Test
from picatlite.compiler.ir.operands import Op, Operand, Register

Steps = list[Instruction]


class Selector:
    def __init__(self, code: Code) -> None:
        # For each loop that an `IsLast` asks about, the register that can tell.
        self._progress = {
            each.loop: Register(kinds.ANY) for each in ins.walk(code) if type(each) is ins.IsLast
        }
        self._is_last: dict[Label, Op] = {}

    def selected(self, code: Code) -> Steps:
        result = []
        for instruction in code:
            body, chosen = instruction.body, self._steps(instruction)
            for step in chosen:
                step.site = instruction.site
            if body is not None:
                chosen[-1].body = _body_start(instruction, chosen[-1]) + self.selected(body)
            result += chosen
        return result

    def _steps(self, instruction: Instruction) -> Steps:
        """If the instruction has a body, the last step is to take it."""
        match instruction:
            case ins.Call():
                operation = op.BUILTIN if isinstance(instruction.callee, Builtin) else py.CALL
                return _received(instruction, operation(instruction.callee, *instruction.inputs))
            case ins.GetList():
                return [steps.Unpack(instruction.parts, instruction.source)]
            case ins.GetStructure():
                name = Register(kinds.ATOM)
                return [steps.Unpack([name, *instruction.parts], instruction.source)]
            case ins.Loop():
                *before, loop = self._loop(instruction)
                assert isinstance(loop, ins.Loop)
                loop.label, loop.tidies = instruction.label, instruction.tidies
                loop.is_trailed = instruction.is_trailed
                return [*before, loop]
            case ins.Bind():
                unified = Register(kinds.ANY)
                bind = steps.TryToBind(unified, *instruction.reads())
                return [bind, Test(unified, instruction.otherwise)]
            case ins.Wake():
                general = op.BUILTIN(instruction.general, instruction.mark)
                return _received(instruction, py.WAKE(instruction.mark, general))
            case ins.GetFirst():
                return _first_item(instruction)
            case ins.Gather():
                return [steps.Evaluate(py.APPEND(instruction.bag, instruction.value))]
            case ins.IsLast():
                return [Test(self._is_last[instruction.loop], instruction.otherwise)]
            case ins.CallCatching():
                return _received(instruction, py.ATTEMPT(*_guarded(instruction)))
        return [instruction]

    def _loop(self, loop: ins.Loop) -> Steps:
        match loop:
            case ins.ForEach():
                return self._for_each(loop)
            case ins.ForItems() if loop.sees_updates:
                return [steps.For([loop.item], py.LIVE_ITEMS(loop.collection), unpacks=False)]
            case ins.ForItems():
                cursor = Register(kinds.ANY)
                walk = steps.WhileCell(loop.item, cursor, py.CELLS(cursor), is_open=False)
                return [Put([cursor], [loop.collection]), walk]
            case ins.ForCells():
                return [steps.WhileCell(loop.item, loop.cursor, None, loop.is_open)]
            case ins.Solve():
                return self._continue(loop, py.CALL(loop.callee, *loop.inputs))
            case ins.SolveTerm():
                call = py.META_CALL(loop.goal, py.TUPLE(*loop.arguments), int(loop.is_function))
                return self._continue(loop, call)
            case ins.SolveCatching():
                return self._continue(loop, py.ATTEMPT_ALL(*_guarded(loop)))
        return [ins.Repeat()]

    def _continue(self, loop: ins.Loop, call: Op) -> Steps:
        flag = self._progress.get(loop.label)
        solve = steps.Continue(call, loop.writes(), flag)
        if not flag:
            return [solve]
        self._is_last[loop.label] = py.HAS_ITEMS(flag)
        return [Put([flag], [op.NEW_BAG()]), solve]

    def _for_each(self, loop: ins.ForEach) -> Steps:
        before, items = tabled_calls.look_up(loop.sequence)
        if iterator := self._progress.get(loop.label):
            is_last = py.NO_FACT_IS_LEFT if _is_of_facts(loop.sequence) else py.NO_ANSWER_IS_LEFT
            self._is_last[loop.label] = is_last(iterator)
            before.append(Put([iterator], [py.ITERATOR(items)]))
            items = iterator
        if not loop.targets or op.may_give_open_answers(loop.sequence):
            return [*before, steps.For([Register(kinds.ANY)], items, unpacks=False)]
        unpacks = len(loop.targets) > 1 or _is_of_facts(loop.sequence)
        return [*before, steps.For(loop.targets, items, unpacks)]


def _body_start(instruction: Instruction, step: Instruction) -> Steps:
    if not isinstance(instruction, ins.ForEach) or not op.may_give_open_answers(
        instruction.sequence
    ):
        return []
    [accepting] = _assigned(instruction.targets, py.ACCEPT(step.writes()[0]))
    accepting.site = instruction.site
    return [accepting]


def _guarded(attempt: ins.Catching) -> list[Operand]:
    return [attempt.callee, py.TUPLE(*attempt.inputs), attempt.pattern]


def _is_of_facts(sequence: Operand) -> bool:
    look_up = op.look_up_in(sequence)
    return look_up is not None and look_up.operation in (op.FACTS, op.FACTS_BY_KEY)


def _received(instruction: Instruction, call: Op) -> Steps:
    """A call gives None if it fails, and otherwise its one result, a tuple of several, or True."""
    results, otherwise = instruction.writes(), instruction.otherwise
    if not otherwise:
        return _assigned(results, call)
    if not results:
        return [Test(call, otherwise)]
    answer = results[0] if len(results) == 1 else Register(kinds.ANY)
    unpacking = [steps.Unpack(results, answer)] if len(results) > 1 else []
    return [Put([answer], [call]), Test(py.SUCCEEDED(answer), otherwise), *unpacking]


def _assigned(targets: Sequence[Register], answer: Op) -> Steps:
    if len(targets) == 1:
        return [Put(targets, [answer])]
    return [steps.Unpack(targets, answer) if targets else steps.Evaluate(answer)]


def _first_item(get: ins.GetFirst) -> Steps:
    before, items = tabled_calls.look_up(get.sequence)
    found = Register(kinds.ANY)
    chosen = [*before, Put([found], [items]), Test(py.HAS_ITEMS(found), get.otherwise)]
    if op.may_give_open_answers(get.sequence):
        offer = Register(kinds.ANY)
        return [*chosen, Put([offer], [py.FIRST(found)]), *_assigned(get.targets, py.ACCEPT(offer))]
    if not get.targets:
        return chosen
    if _is_of_facts(get.sequence):
        return [*chosen, steps.Unpack(get.targets, py.FIRST(found))]
    return [*chosen, *_assigned(get.targets, py.FIRST(found))]
