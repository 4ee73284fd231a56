"""The tracer: shows each call as it passes a port, and takes the user's commands.

The ports are those of Byrd's box model: Call, Exit, Redo and Fail. The compiler puts a call to
`debugging` at each of them, in `compiler/expansion/tracing.py`.
"""

from __future__ import annotations

from picatlite.builtins.io.questions import ask
from picatlite.builtins.io.streams import emit
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, deref, make_list, name_of
from picatlite.engine.terms.printing import abbreviate

_PRINT_DEPTH = 10
_WIDEST = 1000
_ELLIPSIS = "..."

_HELP = """\
 c, Enter   creep: go to the next port
 s          skip: go to where this call exits or fails
 l          leap: go to the next spy point
 r          repeat: show the rest without stopping
 n          nodebug: turn the tracer off and go on
 a          abort the query
 t, t N     show the calls that led here, from call N on
 +, -       set or remove a spy point on this call
 <, < N     show terms to a depth of 10, or of N
 h, ?       show these commands
"""


class Aborted(KeyboardInterrupt):
    """The user ended the query. Like Ctrl-C, it passes every `catch`."""


class Box:
    """One call, from its Call port on. `result` is None unless it calls a function."""

    __slots__ = ("caller", "goal", "module", "number", "result")

    def __init__(
        self, module: str, goal: Term, result: Term | None, number: int, caller: Box | None
    ) -> None:
        self.module = module
        self.goal, self.result, self.number, self.caller = goal, result, number, caller

    @property
    def functor(self) -> tuple[str, int]:
        goal = self.goal
        return (name_of(goal), len(goal) - 1) if type(goal) is list else (str(goal), 0)

    @property
    def spy_points(self) -> set[tuple[str | None, str, int | None]]:
        """Those that would stop at it."""
        name, arity = self.functor
        return {(module, name, n) for module in (self.module, None) for n in (arity, None)}


class Tracer:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.is_on = self.has_ports
        self.is_spying = False  # whether a query runs unseen until it comes to a spy point
        self.is_at_prompt = False  # in the REPL, which compiles a query for tracing on demand
        self.spy_points: set[tuple[str | None, str, int | None]] = set()  # module, name, arity
        self.depth = _PRINT_DEPTH
        self.start_query()

    @property
    def has_ports(self) -> bool:
        return self.machine.loader is not None and self.machine.loader.traces

    def start_query(self) -> None:
        self.count = 0
        self.current: Box | None = None
        self.skipped: Box | None = None
        self.leaps, self.repeats = self.is_spying, False

    def switch_on(self, is_spying: bool) -> None:
        self.is_on = True
        self.is_spying = self.leaps = is_spying

    def call(self, module: str, goal: Term, result: Term | None) -> Box:
        self.count += 1
        self.current = box = Box(module, goal, result, self.count, self.current)
        self._show("   Call", box)
        return box

    def redo(self, box: Box) -> None:
        self.current = box
        self._show("   Redo", box)

    def exit(self, box: Box, is_last: bool) -> None:
        self.leave(box)
        self._show("   Exit" if is_last else "?  Exit", box, has_value=True)

    def fail(self, box: Box) -> None:
        self.leave(box)
        self._show("   Fail", box)

    def leave(self, box: Box) -> None:
        self.current = box.caller
        if self.skipped is box:
            self.skipped = None

    def _show(self, port: str, box: Box, has_value: bool = False) -> None:
        if not self.is_on or self.skipped or (self.leaps and not self._is_spied(box)):
            return
        while True:
            line = f"{port}: {self._described(box, has_value)}"
            if self.repeats:
                emit(self.machine.stdout, f"{line}\n")
                return
            reply = ask(self.machine, f"{line} ?")
            if self._obey("r" if reply is None else reply, box):
                return

    def _obey(self, command: str, box: Box) -> bool:
        """Carry out a command. Return whether the program goes on."""
        letter, argument = command[:1], command[1:].strip()
        number = int(argument) if argument.isdecimal() else None
        match letter, argument:
            case "" | "c" | "s", "":
                self.leaps = False
                if letter == "s" and box is self.current:
                    self.skipped = box
            case "l", "":
                self.leaps = True
            case "r", "":
                self.repeats = True
            case "n", "":
                self.is_on = False
            case "a", "":
                raise Aborted
            case _:
                self._adjust(letter if number is not None else command, number, box)
                return False
        return True

    def _adjust(self, command: str, number: int | None, box: Box) -> None:
        if command == "t":
            self._backtrace(box, number or 0)
        elif command == "<":
            self.depth = number or _PRINT_DEPTH
        elif command == "+":
            self.spy_points.add((None, *box.functor))
        elif command == "-":
            self.spy_points -= box.spy_points
        else:
            emit(self.machine.stdout, _HELP)

    def _backtrace(self, box: Box | None, first: int) -> None:
        lines = []
        while box and box.number >= first:
            lines.append(f"   ===>  {self._described(box, has_value=False)}\n")
            box = box.caller
        emit(self.machine.stdout, "".join(reversed(lines)))

    def _is_spied(self, box: Box) -> bool:
        return not self.spy_points.isdisjoint(box.spy_points)

    def _described(self, box: Box, has_value: bool) -> str:
        """A function's result shows before its Exit only if the caller demands a value."""
        text = self._text(box.goal)
        if box.result is not None and (has_value or type(deref(box.result)) is not Var):
            text += f" = {self._text(box.result)}"
        return f"({box.number}) {text}"

    def _text(self, term: Term) -> str:
        text = abbreviate(_to_depth(term, self.depth), _WIDEST, quoted=True)
        return text.replace(f"'{_ELLIPSIS}'", _ELLIPSIS)


def _to_depth(term: Term, depth: int) -> Term:
    """A term cut off below `depth` levels, and after `depth` elements of each list."""
    budget = _WIDEST  # bounds the work on a cyclic or much shared term

    def pruned(term: Term, levels: int) -> Term:
        nonlocal budget
        term, budget = deref(term), budget - 1
        if type(term) is not list and type(term) is not tuple:
            return term
        if levels < 0 or budget < 0:
            return _ELLIPSIS
        if type(term) is list:
            if name_of(term).startswith("$goal "):  # the compiler's stand-in for a goal
                return _ELLIPSIS
            return [term[0], *[pruned(argument, levels - 1) for argument in term[1:_WIDEST]]]
        items: list[Term] = []
        while type(term) is tuple and len(items) < depth:
            items.append(pruned(term[0], levels - 1))
            term = deref(term[1])
        return make_list(items, _ELLIPSIS if type(term) is tuple else pruned(term, levels - 1))

    return pruned(term, depth)
