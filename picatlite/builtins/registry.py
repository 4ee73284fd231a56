"""The one registry of built-ins: name, modes, determinism, effects and doc line.

    @function("reverse(Items) = Reversed", PART)
    def reverse(items): ...            # returns the value

    @predicate("arg(Index, Term, -Value)", PART)
    def arg(index, term): ...          # returns Value, or None to fail

    @predicate("atom(Term)")
    def is_atom(term): ...             # returns a bool

    @procedure("println(Term)", effect=OUTPUT)
    def println(machine, term): ...    # never fails; returns nothing

    @relation("statistics(-Key, -Value)", GROUND)
    def statistics(): ...              # returns an iterable of (Key, Value)

An argument marked `-` is not passed: the function returns it, several as a tuple, and the
compiler unifies. One marked `:` is a goal that is stored, to be called later. `can=` gives the
built-in's abilities: see abilities.py. A last argument such as `Args...` takes any number of terms.
Inputs arrive dereferenced, though their parts may not be. A first parameter named `machine` or
`trail` is given that; with `state=Class`, it is given the machine's one instance of the class.
A relation must not bind, as the trail may be undone after it has computed its next answer.
The docstring is the entry in the library reference. A name that starts with `$` is
a primitive, for stdlib/ and the code that picatlite generates. A built-in never calls Picat
code, as that would use C stack.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from picatlite.engine.machine import Machine

    Code = TypeVar("Code", bound=Callable[..., object])

# What a built-in promises about its outputs. The compiler drops checks on the strength of it.
INT = "int"
FLOAT = "float"
NUMBER = "number"
ATOM = "atom"
GROUND = "ground"  # holds no Var, bound or not, and no Map
PART = "part"  # made of its inputs' parts and ground terms, so GROUND if they all are
BUILT = "built"  # as PART, and never itself a Var
SHARED = "shared"  # GROUND, and hash-consed, so never updated
NONVAR = "nonvar"  # not itself a Var
ANY = "any"
NEVER = "never"  # it does not come back, as `throw` does not

# What `makes=` promises: a result that nothing else refers to yet.
NEW_TERM = "new term"
NEW_COLLECTION = "new map or heap"

# What it does besides computing them.
PURE = "pure"
BINDS = "binds"  # may bind variables in its inputs, on the trail
UPDATES = "updates"  # changes a map or a heap in place, on the trail unless the map is global
READS_STORE = "reads store"  # gives a map of the machine's, whose values cannot be changed in place
# Changes only its own machine, as the random seed, or only looks at the world, as at the clock.
STATE = "state"
OUTPUT = "output"  # writes, keeps none of its arguments and gives nothing back
IO = "io"  # does anything else: takes input, changes files, loads code


class Builtin:
    """A declaration. Its family, which is a Python module, is imported only for its code."""

    def __init__(
        self,
        family: str,
        kind: str,
        signature: str,
        returns: str,
        effect: str,
        can: int,
        makes: str | None,
        module: str,
    ) -> None:
        self.declaration = family, kind, signature, returns, effect, can, makes, module
        self.family = family
        self.kind = kind
        self.signature = signature
        self.returns = returns
        self.effect = effect
        self.abilities = can
        self.makes = makes
        self.module = module
        head, _, _ = signature.rpartition(" = ") if kind == "function" else (signature, "", "")
        self.name = signature.partition("(")[0].partition(" = ")[0]
        parameters = head.removesuffix(")").partition("(")[2]
        self.parameters = parameters.split(", ") if parameters else []

    @property
    def code(self) -> Callable[..., Any]:
        return _implementation(self.family, self.signature)[1]

    @property
    def state(self) -> type | None:
        return _implementation(self.family, self.signature)[2]

    @property
    def is_function(self) -> bool:
        return self.kind == "function"

    @property
    def is_variadic(self) -> bool:
        return bool(self.parameters) and self.parameters[-1].endswith("...")

    @property
    def context(self) -> str | None:
        """`machine` or `trail`, if the Python function takes one."""
        first: tuple[str, ...] = self.code.__code__.co_varnames[: self.code.__code__.co_argcount]
        return first[0] if first and first[0] in ("machine", "trail") else None

    @property
    def doc(self) -> str:
        return " ".join((self.code.__doc__ or "").split())

    def accepts(self, arity: int) -> bool:
        if self.is_variadic:
            return arity >= len(self.parameters) - 1
        return arity == len(self.parameters)


_OPTIONAL_FOLDERS = ("constraints",)
# Of the families that have been imported, by family and signature: declaration, code and state.
_DECLARED: dict[tuple[str, str], tuple[Builtin, Callable[..., Any], type | None]] = {}


def _declarer(kind: str) -> Callable[..., Callable[[Code], Code]]:
    def declare(
        signature: str,
        returns: str = ANY,
        *,
        effect: str = PURE,
        can: int = 0,
        makes: str | None = None,
        module: str = "basic",
        state: type | None = None,
    ) -> Callable[[Code], Code]:
        def register(code: Code) -> Code:
            builtin = Builtin(code.__module__, kind, signature, returns, effect, can, makes, module)
            _DECLARED[builtin.family, signature] = builtin, code, state
            return code

        return register

    return declare


function = _declarer("function")
predicate = _declarer("predicate")
procedure = _declarer("procedure")
relation = _declarer("relation")


def _implementation(family: str, signature: str) -> tuple[Builtin, Callable[..., Any], type | None]:
    __import__(family)
    return _DECLARED[family, signature]


def load(family: str, signature: str) -> Builtin:
    """One built-in, for compiled code, without importing any other family."""
    return _implementation(family, signature)[0]


def with_context(machine: Machine, family: str, signature: str) -> tuple[object, ...]:
    """A built-in's function, and then the argument that it takes before its own, if it does."""
    builtin = load(family, signature)
    if builtin.state:
        return builtin.code, machine.part(builtin.state)
    if builtin.context:
        return builtin.code, machine if builtin.context == "machine" else machine.trail
    return (builtin.code,)


def all_builtins(with_optional: bool = True) -> dict[str, list[Builtin]]:
    """Every built-in by name. This imports their families, which catalogue.py avoids.

    The optional ones, which few programs use, are the families in a folder of `_OPTIONAL_FOLDERS`.
    """
    import os

    here = os.path.dirname(__file__)
    by_family: dict[str, list[Builtin]] = {}
    for folder in sorted(os.listdir(here)):
        if folder.isalpha() and (with_optional or folder not in _OPTIONAL_FOLDERS):
            for file in sorted(os.listdir(os.path.join(here, folder))):
                if file.endswith(".py") and not file.startswith("_"):
                    family = f"{__package__}.{folder}.{file.removesuffix('.py')}"
                    __import__(family)
                    by_family[family] = []
    for builtin, _, _ in _DECLARED.values():
        by_family.get(builtin.family, []).append(builtin)
    by_name: dict[str, list[Builtin]] = {}
    for builtins in by_family.values():
        for builtin in builtins:
            by_name.setdefault(builtin.name, []).append(builtin)
    return by_name
