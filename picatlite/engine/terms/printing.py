"""Terms as text, exactly as Picat's `print` and `write` show them."""

from __future__ import annotations

from picatlite.engine.terms import (
    ARRAY,
    NIL,
    SET_MEMBER,
    Map,
    Structure,
    Term,
    Var,
    cyclic_term,
    deref,
    make_list,
    name_of,
    split_list,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

STREAM = "$stream"  # the name of the structure that `open` returns

# Infix operators by precedence, loosest first. Picat prints those that are missing here, such as
# `++`, as functors.
_INFIX_LEVELS = {
    1100: ";",
    1000: ",",
    760: "#<=>",
    750: "#=>",
    740: "#\\/",
    730: "#^",
    720: "#/\\",
    700: "= != == !== < =< <= > >= in notin #= #!= #< #=< #<= #> #>=",
    560: "\\/",
    550: "^",
    540: "/\\",
    530: "<< >> >>>",
    500: "+ -",
    400: "* / /> /< div mod rem",
    200: "**",
}
_INFIX = {name: level for level, names in _INFIX_LEVELS.items() for name in names.split()}
_PREFIX = {"not": 900, "once": 900, "throw": 900, "#~": 710, "+": 300, "-": 300, "~": 300}
_RIGHT_ASSOCIATIVE = frozenset([";", ",", "#=>", "**"])
_WHOLE_TERM = 1200
_ARGUMENT = 999

_SYMBOLS = "+-*/\\^<>=~:.?@#&!"
_ESCAPES = {ord(c): "\\" + e for c, e in zip("\a\b\t\n\v\f\r'\\", "abtnvfr'\\", strict=True)}


def operator_tables() -> tuple[dict[str, int], dict[str, int], frozenset[str]]:
    """For the twin in C."""
    return _INFIX, _PREFIX, _RIGHT_ASSOCIATIVE


def format_term(term: Term, quoted: bool = False) -> str:
    """What `print` shows for a term or, if `quoted`, what `write` shows."""
    if type(term) is str:
        return quote_atom(term) if quoted else term
    if type(term) is int:
        return str(term)
    if type(term) is tuple and not quoted:
        chars = []
        rest: Term = term
        while type(rest) is tuple:
            char, rest = rest
            if type(char) is not str or len(char) != 1:
                break
            chars.append(char)
        else:
            if rest == NIL:
                return "".join(chars)
    return format_in_style(term, WRITE if quoted else PRINT)


def format_in_style(term: Term, style: Style) -> str:
    printer = _Printer(style)
    printer.term(term, _WHOLE_TERM)
    return "".join(printer.pieces)


def format_real(value: float) -> str:
    """A real in full if that takes at most nine characters, and otherwise to six digits."""
    text = format_real_in_full(value)
    if len(text) <= 9:
        return text
    digits, e, exponent = f"{value:g}".partition("e")
    return f"{digits}{'' if '.' in digits else '.0'}{e}{exponent}"


def format_real_in_full(value: float) -> str:
    """A real to fifteen places, less trailing zeros, as `to_string` gives it."""
    text = f"{value:.15f}".rstrip("0")
    return text + "0" if text[-1] == "." else text


def quote_atom(name: str) -> str:
    if name.isascii() and name.isidentifier() and name[0].islower():
        return name
    return f"'{name.translate(_ESCAPES)}'"


def _written_functor(name: str) -> str:
    """Picat quotes no functor, so what it writes for `'a b'(c)` cannot be read back."""
    is_symbol = name not in ("", ".") and not name.strip(_SYMBOLS) and "/*" not in name
    return name if is_symbol or name.startswith(("$", "_$")) else quote_atom(name)


def _spaced_infix(name: str) -> str:
    return name if name in (",", ";") else f" {name} "


def _plain_variable(variable: Var) -> str:
    return f"_{id(variable) >> 4:x}"


def domain_text(domain: list[tuple[int, int]]) -> str:
    return ",".join([f"{low}..{high}" if low < high else str(low) for low, high in domain])


def _variable_with_domain(variable: Var, form: str, lone_range: str) -> str:
    if not hasattr(variable, "watchers"):
        return _plain_variable(variable)
    from picatlite.engine.terms.watchers import domain_of

    if not (domain := domain_of(variable)):
        return _plain_variable(variable)
    values = domain_text(domain) if domain[1:] else lone_range.format(*domain[0])
    return form.format(_plain_variable(variable), values)


def _printed_variable(variable: Var) -> str:
    return _variable_with_domain(variable, "{}::[{}]", "{} ..{}")


def _variable_in_string(variable: Var) -> str:
    return _variable_with_domain(variable, "DV{}_{}", "{}..{}")


class Style:
    """How the parts of a term are spelt. The defaults are those of `print`."""

    def __init__(
        self,
        *,
        atom: Callable[[str], str] = str,
        functor: Callable[[str], str] = str,
        prefix: Callable[[str], str] = lambda name: f"{name} ",
        infix: Callable[[str], str] = _spaced_infix,
        real: Callable[[float], str] = format_real,
        variable: Callable[[Var], str] = _plain_variable,
        strings_as_text: bool = True,
    ) -> None:
        self.atom = atom
        self.functor = functor
        self.prefix = prefix
        self.infix = infix
        self.real = real
        self.variable = variable
        self.strings_as_text = strings_as_text


PRINT = Style(variable=_printed_variable)
WRITE = Style(
    atom=quote_atom,
    functor=_written_functor,
    prefix=lambda name: f"{quote_atom(name)} ",
    strings_as_text=False,
)
TO_STRING = Style(real=format_real_in_full, variable=_variable_in_string)
PADDED = Style(atom=quote_atom, functor=quote_atom, real=format_real_in_full)  # printf's `%8w`


class _Printer:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.pieces: list[str] = []
        self.enclosing: set[int] = set()  # the compounds now being printed, to detect a cycle

    def term(self, term: Term, level: int) -> None:
        """Add a term, in parentheses if its operator is looser than `level`."""
        if type(term) is Var:
            term = deref(term)
        if type(term) is int:
            self.pieces.append(str(term))
        elif type(term) is str:
            self.pieces.append(self.style.atom(term))
        elif type(term) is float:
            self.pieces.append(self.style.real(term))
        elif type(term) is Var:
            self.pieces.append(self.style.variable(term))
        else:
            identity = id(term)
            if identity in self.enclosing:
                raise cyclic_term()
            self.enclosing.add(identity)
            if type(term) is tuple:
                self.cells(term)
            elif type(term) is list:
                self.structure(term, level)
            elif type(term) is Map:
                self.mapping(term)
            self.enclosing.remove(identity)

    def cells(self, term: Term) -> None:
        items, end = split_list(term)
        if end == NIL and self.style.strings_as_text and _are_characters(items):
            self.pieces.append("".join(items))  # type: ignore[arg-type]
            return
        self.pieces.append("[")
        self.arguments(items)
        if end != NIL:
            self.pieces.append("|")
            self.term(end, _ARGUMENT)
        self.pieces.append("]")

    def arguments(self, terms: Sequence[Term]) -> None:
        pieces = self.pieces
        for term in terms:
            if type(term) is int:
                pieces.append(f"{term},")
            else:
                self.term(term, _ARGUMENT)
                pieces.append(",")
        if terms:
            pieces[-1] = pieces[-1][:-1]

    def structure(self, term: Structure, level: int) -> None:
        name: str = term[0]  # type: ignore[assignment]
        arity = len(term) - 1
        if arity == 2 and name in _INFIX:
            self.infix(name, term[1], term[2], level)
        elif arity == 1 and name in _PREFIX:
            self.prefix(name, deref(term[1]))
        elif name == "$VAR" and arity == 1 and type(n := deref(term[1])) is int and n >= 0:
            self.pieces.append(f"V{n}")
        elif name == STREAM and arity == 1 and type(n := deref(term[1])) is int:
            self.pieces.append(f"(stream)[{9999 + n}]")
        else:
            self.pieces.append("{" if name == ARRAY else f"{self.style.functor(name)}(")
            self.arguments(term[1:])
            self.pieces.append("}" if name == ARRAY else ")")

    def infix(self, name: str, left: Term, right: Term, level: int) -> None:
        own = _INFIX[name]
        to_right = name in _RIGHT_ASSOCIATIVE
        enclose = own > level or (name == "," and level != own)
        if enclose:
            self.pieces.append("(")
        self.term(left, own - 1 if to_right else own)
        self.pieces.append(self.style.infix(name))
        self.term(right, own if to_right else own - 1)
        if enclose:
            self.pieces.append(")")

    def prefix(self, name: str, operand: Term) -> None:
        own = _PREFIX[name]
        self.pieces.append(self.style.prefix(name))
        start = len(self.pieces)
        self.term(operand, own)
        if type(operand) is list and len(operand) == 2 and _PREFIX.get(name_of(operand)) == own:
            self.pieces[start] = f"({operand[0]} "  # here even `write` leaves the name unquoted
            self.pieces.append(")")

    def mapping(self, mapping: Map) -> None:
        self.pieces.append(f"({mapping.kind})[")
        from picatlite.engine.terms.maps import map_pairs  # few programs print a map

        pairs = map_pairs(mapping)
        if mapping.kind == "map":
            self.arguments([pair[1] if deref(pair[2]) == SET_MEMBER else pair for pair in pairs])
        else:
            self.arguments(pairs)
        self.pieces.append("]")


def _are_characters(items: list[Term]) -> bool:
    for item in items:  # noqa: SIM110 - a generator takes twice as long
        if type(item) is not str or len(item) != 1:
            return False
    return True


def abbreviate(term: Term, width: int = 200, quoted: bool = False) -> str:
    """At most `width` characters that show how a term starts, however large or cyclic it is."""
    text = format_term(_Pruner(width + 1).prune(term), quoted)
    return text if len(text) <= width else text[: max(width - 3, 0)] + _ELLIPSIS


_ELLIPSIS = "..."
_DEEPEST = 40  # keeps an error report within Python's default recursion limit
_LONGEST_INTEGER = 2000  # bits; below the least limit that Python may put on `str(int)`


class _Pruner:
    """Copies the first `budget` parts of a term, and puts an ellipsis for the rest."""

    def __init__(self, budget: int) -> None:
        self.budget = budget

    def prune(self, term: Term, depth: int = 0) -> Term:
        term = deref(term)
        self.budget -= 1
        if type(term) is int and term.bit_length() > _LONGEST_INTEGER:
            return f"<integer of {term.bit_length()} bits>"
        if type(term) not in (tuple, list, Map):
            return term
        if self.budget < 0 or depth > _DEEPEST:
            return _ELLIPSIS
        if type(term) is tuple:
            return self.cells(term, depth + 1)
        if type(term) is list:
            return [term[0], *self.each(term[1 : self.budget + 4], depth + 1)]
        assert type(term) is Map
        return self.mapping(term, depth + 1)

    def each(self, terms: list[Term], depth: int) -> list[Term]:
        return [self.prune(term, depth) for term in terms]

    def cells(self, term: Term, depth: int) -> Term:
        items = []
        while type(term) is tuple and self.budget >= 0:
            items.append(self.prune(term[0], depth))
            term = deref(term[1])
        # A list that is cut short fills the width already, so its end is never seen.
        return make_list(items, NIL if type(term) is tuple else self.prune(term, depth))

    def mapping(self, mapping: Map, depth: int) -> Term:
        from picatlite.engine.terms.keys import from_key, to_key
        from picatlite.engine.terms.maps import grown_capacity

        shown = Map({}, grown_capacity(mapping), mapping.kind)
        for key in mapping.keys_as_added():
            if self.budget < 0:
                break
            value = mapping.entries[key]
            shown.entries[to_key(self.prune(from_key(key), depth))] = self.prune(value, depth)
        return shown
