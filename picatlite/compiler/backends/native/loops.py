"""Chooses the steps of loops, and of the look-ups of facts and answers that they may run over."""

from collections import Counter
from collections.abc import Callable, Sequence

from picatlite.compiler.backends.native.jumps import Jumps
from picatlite.compiler.backends.native.operands import Operands
from picatlite.compiler.backends.native.steps import temporary
from picatlite.compiler.ir import instructions as ins
from picatlite.compiler.ir import operations as op
from picatlite.compiler.ir.instructions import Code, Label
from picatlite.compiler.ir.operands import AnswerTable, FactIndex, Op, Operand, Register, Variant

_RANGES = (op.INTEGERS, op.NUMBERS, op.BETWEEN)
_FACTS = (op.FACTS, op.FACTS_BY_KEY)
_LARGEST_STEP = 1 << 30
_FIRST_TIDYING = 1 << 12


class Loops:
    def __init__(
        self,
        operands: Operands,
        jumps: Jumps,
        reads: Counter[Register],
        write: Callable[[Code], None],
    ) -> None:
        self._operands, self._steps, self._jumps = operands, operands.steps, jumps
        self._reads, self._write = reads, write
        # For each loop over facts or answers: the operands that tell whether it is at its last.
        self.positions: dict[Label, tuple[Register, Register, int]] = {}

    def loop(self, loop: ins.Loop) -> None:
        sequence = op.without_shortcuts(loop.sequence) if isinstance(loop, ins.ForEach) else None
        if isinstance(loop, ins.Repeat):
            self._repeat(loop)
        elif isinstance(loop, ins.ForCells):
            self._cells(loop, loop.item, loop.cursor, loop.is_open)
        elif isinstance(loop, ins.ForItems):
            collection, position = self._copy_of(loop.collection), self._copy_of(0)
            item = self.if_read(loop.item)
            self._tested_first(
                loop, lambda done: ("NEXT_ELEMENT", collection, position, done, item)
            )
        elif isinstance(sequence, Op) and sequence.operation in _RANGES:
            self._range(loop, sequence)
        elif isinstance(sequence, Op) and sequence.operation is op.CANDIDATES:
            self._cells(loop, loop.writes()[0], self._copy_of(sequence.args[0]), is_open=False)
        else:
            assert isinstance(sequence, Op)
            self._items(loop, sequence)

    def get_first(self, get: ins.GetFirst) -> None:
        look_up, otherwise = op.look_up_in(get.sequence), self._jumps.target(get.otherwise)
        assert look_up
        if look_up.operation in _FACTS:
            rows, targets = self._sequence(look_up), list(map(self.if_read, get.targets))
            self._steps.add("NEXT_ITEM", rows, self._copy_of(0), otherwise, 1, targets)
        elif len(get.targets) == 1 and not op.may_give_open_answers(look_up):
            self._tabled_call(look_up, get.targets[0], otherwise)
        else:
            self._tabled_call(look_up, answer := temporary(), otherwise)
            self._steps.add("UNPACK_ANSWER", answer, get.targets)

    def if_read(self, register: Register) -> Register | None:
        return register if self._reads[register] else None

    def _copy_of(self, operand: Operand) -> Register:
        self._operands.compute(register := temporary(), operand)
        return register

    def _between_passes(self, loop: ins.Loop, undoes: bool) -> list[tuple[object, ...]]:
        """Prepare to keep the trail in order. Return the steps that do so before each pass."""
        steps: list[tuple[object, ...]] = []
        if undoes or loop.tidies:
            self._steps.add("MARK", mark := temporary())
            steps += [("UNDO", mark)] if undoes else []
            if loop.tidies:
                self._steps.add("ADD", limit := temporary(), mark, _FIRST_TIDYING)
                steps.append(("TIDY", mark, limit, int(loop.is_trailed)))
        return steps

    def _add_all(self, steps: Sequence[tuple[object, ...]]) -> None:
        for opcode, *operands in steps:
            self._steps.add(str(opcode), *operands)

    def _repeat(self, loop: ins.Repeat) -> None:
        upkeep, start = self._between_passes(loop, undoes=False), Label()
        self._steps.place(start)
        self._add_all(upkeep)
        self._jumps.define(loop.label, "JUMP_BACK", start)
        self._write(loop.body)
        self._steps.place(loop.label)
        self._steps.add("JUMP_BACK", start)

    def _tested_first(
        self, loop: ins.Loop, next_item: Callable[[Label], tuple[object, ...]], undoes: bool = True
    ) -> None:
        upkeep, done = self._between_passes(loop, undoes and loop.label.undoes), Label()
        self._jumps.define(loop.label)
        self._steps.place(loop.label)
        self._add_all([*upkeep, next_item(done)])
        self._write(loop.body)
        self._steps.place(done)

    def _cells(self, loop: ins.Loop, item: Register, cursor: Register, is_open: bool) -> None:
        head = self.if_read(item)
        if is_open:  # it undoes the trail itself, but keeps the cells that it has added
            self._steps.add("MARK", mark := temporary())
            self._tested_first(
                loop, lambda done: ("NEXT_OPEN_CELL", cursor, mark, done, head), False
            )
        else:
            self._tested_first(loop, lambda done: ("NEXT_CELL", cursor, done, head))

    def _range(self, loop: ins.Loop, numbers: Op) -> None:
        steps, operands, [number] = self._steps, self._operands, loop.writes()
        if numbers.operation is not op.INTEGERS:
            operands.primitive(numbers, [], None)
        first, step, last = numbers.args
        operands.compute(number, _unboxed(first))
        limit, stride = operands.values([_unboxed(last), step])
        upkeep, start, done = self._between_passes(loop, loop.label.undoes), Label(), Label()
        is_fixed = type(step) is int and 0 < abs(step) < _LARGEST_STEP
        if type(step) is int and is_fixed:
            steps.add("AT_MOST", *[number, limit][:: 1 if step > 0 else -1], done)
            steps.place(start)
            advance: list[tuple[object, ...]] = [("NEXT_INTEGER", number, step, limit, start)]
        else:
            steps.place(start)
            within = operands.pool.function(
                "basic.$within/3", "picatlite.builtins.collections.ranges", "within", True
            )
            steps.add("BUILTIN", within, done, [number, stride, limit], [])
            advance = [("ADD", number, number, stride), ("JUMP_BACK", start)]
        self._jumps.define(loop.label)
        self._write(loop.body)
        steps.place(loop.label)
        steps.site = loop.site
        self._add_all([*upkeep, *advance])
        steps.place(done)

    def _items(self, loop: ins.Loop, sequence: Op) -> None:
        items, position = self._sequence(sequence), self._copy_of(0)
        are_facts, targets = sequence.operation in _FACTS, list(map(self.if_read, loop.writes()))
        self.positions[loop.label] = items, position, int(are_facts)
        are_rows = int(are_facts or len(targets) > 1)
        self._tested_first(
            loop, lambda done: ("NEXT_ITEM", items, position, done, are_rows, targets)
        )

    def _sequence(self, sequence: Op) -> Register:
        items, (source, *keys) = temporary(), sequence.args
        if isinstance(source, FactIndex):
            index = self._operands.pool.index(source)
            self._steps.add("FIND_FACTS", items, *index, self._operands.values(keys))
        elif isinstance(source, AnswerTable):
            self._tabled_call(sequence, items, None)
        else:
            self._operands.primitive(sequence, [items], None)
        return items

    def _tabled_call(self, look_up: Op, found: Register, if_none: Label | None) -> None:
        """With `if_none`, only the first answer is wanted."""
        steps, (table, rules, *given) = self._steps, look_up.args
        assert isinstance(table, AnswerTable) and isinstance(rules, Variant)
        inputs, outputs = [temporary() for _ in given], [temporary() for _ in rules.output_kinds]
        begin, landing, end, done = Label(), Label(), Label(), Label()
        delivery = int(bool(if_none)), found, if_none or self._operands.nowhere
        pooled, values = self._operands.pool.table(table), self._operands.values(given)
        steps.add("TABLE_LOOK_UP", pooled, *delivery, done, rules, values, inputs)
        steps.place(begin)
        if rules.is_nondeterministic:
            steps.add("SOLVE", rules, inputs)
            steps.place(landing)
            steps.add("ANSWERED", end, temporary(), resumed_frame := temporary(), outputs)
            steps.add("TABLE_ADD", outputs)
            steps.add("REDO", resumed_frame, landing)
        else:
            steps.add("CALL", rules, inputs)
            steps.add("RETURNED", end, outputs)
            steps.add("TABLE_ADD", outputs)
        steps.place(end)
        steps.add("TABLE_END_ROUND", *delivery, begin, inputs)
        steps.place(done)


def _unboxed(number: Operand) -> Operand:
    return op.TO_NUMBER(number, "..") if isinstance(number, Register) else number
