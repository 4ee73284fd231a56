"""What instructions compute with: registers, constants, operations and the program's resources."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, Flag, auto

from picatlite.builtins.registry import Builtin
from picatlite.compiler.core.clauses import Facts, ListTerm, Placeholder, Procedure, StructTerm
from picatlite.compiler.ir import kinds
from picatlite.compiler.ir.kinds import NOTHING, Kind
from picatlite.syntax.named_tuples import NamedTuple


class Representation(Enum):
    """How a value is held. A small integer or a real may stand wherever a term is wanted."""

    TERM = auto()
    SMALL_INTEGER = auto()  # a count or a position, which always fits in a machine word
    REAL = auto()
    FLAG = auto()  # true or false
    SEQUENCE = auto()  # items that a loop can visit, each of any number of terms
    BAG = auto()  # the terms that a `findall` has gathered so far
    # The rest are resources: no register holds one.
    BUILTIN = auto()
    VARIANT = auto()
    FACT_INDEX = auto()
    ANSWER_TABLE = auto()


class Effect(Flag):
    """What an operation may do besides giving its result."""

    NONE = 0
    FAILS = auto()  # a false flag or an empty sequence stands for the failure of a goal
    THROWS = auto()
    BINDS = auto()  # adds to the trail
    ALLOCATES = auto()


class Register(Placeholder):
    """A procedure has as many as it needs. Most are set once; those that a loop carries are not."""

    __slots__ = ("is_shared", "kind", "name", "representation")

    def __init__(
        self,
        kind: Kind,
        name: str = "",
        is_shared: bool = False,
        representation: Representation = Representation.TERM,
    ) -> None:
        self.kind, self.name, self.representation = kind, name, representation
        self.is_shared = is_shared  # known to be hash-consed, unless it is an integer or an atom


class Operation:
    """The declaration of something that computes a value, with no control flow of its own.

    `more` is the representation of any further operands. A `result` of None means that of the
    last operand, or for a built-in, the one that its own declaration implies.
    """

    __slots__ = ("effects", "more", "name", "operands", "result")

    def __init__(
        self,
        name: str,
        operands: Sequence[Representation | None],
        result: Representation | None,
        effects: Effect = Effect.NONE,
        more: Representation | None = None,
    ) -> None:
        self.name, self.operands, self.result = name, operands, result
        self.effects, self.more = effects, more

    def __call__(self, *args: Operand) -> Op:
        return Op(self, args)


class Op:
    """An operation applied to operands. It is an operand itself."""

    __slots__ = ("args", "operation")

    def __init__(self, operation: Operation, args: Sequence[Operand]) -> None:
        self.operation, self.args = operation, args


class Constant(NamedTuple):
    """A ground compound term, built once when the code is loaded."""

    term: ListTerm | StructTerm


class FactIndex(NamedTuple):
    """A fact table's hash index on some of its columns."""

    facts: Facts
    columns: tuple[int, ...]


class AnswerTable(NamedTuple):
    """The calls of a tabled predicate that have the same arguments unbound."""

    procedure: Procedure
    outputs: tuple[bool, ...]
    may_replay: bool  # whether a call in a cycle may skip its rules if all that it read is the same


class Signature(NamedTuple):
    """How a procedure is called. An input's mode is its kind; an output's is None."""

    procedure: Procedure
    modes: tuple[Kind | None, ...]
    wants_one: bool = False  # the caller commits to the first answer
    is_entry: bool = False  # the engine calls it: for a query, for a table or for a `catch`


_MODE_NAMES = {
    None: "out",
    kinds.INT: "integer",
    kinds.ATOM: "atom",
    kinds.NUMBER: "number",
    kinds.GROUND: "ground",
    kinds.NONVAR: "bound",
    kinds.ANY: "any",
}


class Variant:
    """A procedure specialised for one signature, and what its callers may rely on."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.output_kinds = [NOTHING for mode in signature.modes if mode is None]
        self.can_succeed = False
        self.can_fail = False
        self.binds = False  # whether it may leave entries on the trail
        self.is_nondeterministic = False

    @property
    def title(self) -> str:
        procedure, modes, wants_one, _ = self.signature
        names = [*[_MODE_NAMES[mode] for mode in modes], *(["once"] if wants_one else [])]
        return f"{procedure.name}<{','.join(names)}>"


Resource = Builtin | Variant | Constant | FactIndex | AnswerTable
Operand = Register | Op | int | float | str | Resource


def leaves(operands: Sequence[Operand]) -> list[Operand]:
    """The operands, with each operation replaced by its own."""
    found = []
    for operand in operands:
        if type(operand) is Op:
            found += leaves(operand.args)
        else:
            found.append(operand)
    return found
