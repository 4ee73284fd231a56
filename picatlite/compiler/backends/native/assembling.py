"""Turns an entry and all that it calls into words, for engine/native/linking.py to load."""

from array import array
from collections.abc import Sequence

from picatlite.compiler.backends.native.allocation import Allocation
from picatlite.compiler.backends.native.pool import Pool, Pooled
from picatlite.compiler.backends.native.selection import Selector
from picatlite.compiler.backends.native.steps import Step, Steps, temporary
from picatlite.compiler.ir.instructions import Call, Label, Proceed
from picatlite.compiler.ir.operands import Register, Variant
from picatlite.compiler.ir.routines import Bundle, Routine
from picatlite.engine.native.opcodes import (
    DETERMINISTIC_HEADER,
    IN_REGISTER,
    LAST_USE,
    NONDETERMINISTIC_HEADER,
    OPCODES,
    WORD_BYTES,
)

_NUMBERS = {name: number for number, name in enumerate(OPCODES)}


class Assembler:
    def __init__(self, bundle: Bundle) -> None:
        self._pool, self._bundle = Pool(), bundle
        self._words: list[int] = []
        self._places: dict[Label | Variant, int] = {}
        self._references: list[tuple[int, Label | Variant]] = []
        self._site_starts: list[int] = []
        self._site_numbers: list[int] = []
        self._routines: list[tuple[str, list[Step], dict[Register, int]]] = []
        routines = bundle.routines
        if not bundle.entry.is_nondeterministic:
            routines = [_nondeterministic(routines[0]), *routines]
        self._entry = routines[0].variant
        inputs = [temporary() for _ in routines[0].inputs]
        self._add_routine("start", _start(self._entry, inputs), inputs, DETERMINISTIC_HEADER)
        for routine in routines:
            variant, steps = routine.variant, Selector(routine, self._pool).steps()
            header = (
                NONDETERMINISTIC_HEADER if variant.is_nondeterministic else DETERMINISTIC_HEADER
            )
            self._places[variant] = len(self._words)
            self._add_routine(variant.title, steps, routine.inputs, header)
        for word, target in self._references:
            self._words[word] = self._places[target]

    def image(self) -> tuple[object, ...]:
        """What `NativeUnit` loads, as data that `marshal` can write."""
        return (
            array("q", self._words).tobytes(),
            self._places[self._entry],
            [entry.description for entry in self._pool.entries.values()],
            self._pool.facts,
            (array("q", self._site_starts).tobytes(), self._site_numbers, self._pool.sites),
            self._bundle.changes_terms,
        )

    def listing(self) -> str:
        """For `--dump native`. A register is shown by its slot, and with `!` at its last use."""
        lines = []
        for name, steps, slots in self._routines:
            lines += ["", f"{name}:"]
            for step in steps:
                lines += [f"  @{self._places[step.labels[0]]}"] if step.labels else []
                operands = [self._text(operand, step, slots) for operand in step.operands]
                lines.append(" ".join(["   ", step.opcode, *operands]))
        return "\n".join(lines[1:])

    def _add_routine(
        self, name: str, steps: list[Step], inputs: Sequence[Register], header: int
    ) -> None:
        allocation, words = Allocation(steps, inputs), self._words
        slots = {register: header + slot for register, slot in allocation.slots.items()}
        self._routines.append((name, steps, slots))
        words += [_NUMBERS["ROUTINE"], header + allocation.slot_count]
        site: object = ()
        for step in steps:
            for label in step.labels:
                self._places[label] = len(words)
            if step.site is not site:
                site = step.site
                self._site_starts.append(len(words))
                self._site_numbers.append(self._pool.site_number(step.site))
            words.append(_NUMBERS[step.opcode])
            for letter, operand in zip(step.formats, step.operands, strict=True):
                kind = type(operand)
                if kind is Register:
                    word = slots[operand] * WORD_BYTES
                    if letter == "t" and operand in step.last_uses:
                        word |= LAST_USE
                    words.append(word | IN_REGISTER if letter in "vt" else word)
                elif kind is int:
                    words.append(operand if letter == "i" else operand << 1 | 1)
                elif kind is Pooled:
                    words.append(operand.number * WORD_BYTES)
                else:
                    if operand is not None:
                        self._references.append((len(words), operand))
                    words.append(0)

    def _text(self, operand: object, step: Step, slots: dict[Register, int]) -> str:
        if isinstance(operand, Register):
            return f"r{slots[operand]}{'!' if operand in step.last_uses else ''}"
        if isinstance(operand, Pooled):
            return ascii(operand.description[1])[:60]
        if isinstance(operand, Label):
            return f"@{self._places[operand]}"
        return (
            operand.title
            if isinstance(operand, Variant)
            else "_"
            if operand is None
            else str(operand)
        )


def _nondeterministic(routine: Routine) -> Routine:
    """The machine calls every entry as one that may have many answers."""
    callee, failure = routine.variant, Label()
    variant = Variant(callee.signature)
    variant.is_nondeterministic, variant.output_kinds = True, callee.output_kinds
    inputs = [temporary() for _ in routine.inputs]
    results = [temporary() for _ in callee.output_kinds]
    return Routine(
        variant, inputs, [Call(callee, inputs, results, failure), Proceed(results)], failure
    )


def _start(entry: Variant, inputs: list[Register]) -> list[Step]:
    """The first frame of a run, which hands each answer of the entry to Python."""
    steps, landing, exhausted, resumed_frame = Steps(), Label(), Label(), temporary()
    results = [temporary() for _ in entry.output_kinds]
    steps.add("SOLVE", entry, inputs)
    steps.place(landing)
    steps.add("ANSWERED", exhausted, temporary(), resumed_frame, results)
    steps.add("HAND_OVER", results, resumed_frame)
    steps.add("REDO", resumed_frame, landing)
    steps.place(exhausted)
    steps.add("FINISH")
    return steps.all
