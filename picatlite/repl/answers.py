"""Shows a query's bindings."""

from collections.abc import Sequence

from picatlite.engine.errors import Thrown
from picatlite.engine.terms import Term, Var, make_list, split_list
from picatlite.engine.terms.copying import variables_of
from picatlite.engine.terms.printing import WRITE, Style, abbreviate, domain_text, format_in_style
from picatlite.engine.terms.watchers import domain_of, has_domain

# An unbound variable is printed by binding it to an atom made of this mark and its name. The mark
# is a lone surrogate, so no atom of the program starts with it.
_MARK = "\ud800"
_STYLE = Style(
    atom=lambda name: name[1:] if name.startswith(_MARK) and name[1:] else WRITE.atom(name),
    functor=WRITE.functor,
    prefix=WRITE.prefix,
    strings_as_text=False,
)


def is_shown(name: str) -> bool:
    return not name.startswith("_")


def bindings(names: Sequence[str], answer: Term) -> list[str]:
    """A `Name = Value` line for each bound variable. Unbound ones appear in values by name.

    One that has a domain gets a line too, as in `X :: 1..9`.
    """
    values = dict(zip(names, split_list(answer)[0], strict=True))
    unbound: dict[Var, str] = {}
    for name in sorted(names, key=is_shown, reverse=True):
        if type(value := values[name]) is Var:
            unbound.setdefault(value, name)
    shown = [values[name] for name in names if is_shown(name)]
    constrained = [each for each in variables_of(make_list(shown)) if has_domain(each)]
    for n, variable in enumerate([each for each in constrained if each not in unbound], 1):
        unbound[variable] = f"_{n}"
    domains = [f"{unbound[each]} :: {_domain_text(each)}" for each in constrained]
    try:
        for variable, name in unbound.items():
            variable.ref = _MARK + name
        bound = [name for name in names if is_shown(name) and name not in unbound.values()]
        return [f"{name} = {_text(values[name])}" for name in bound] + domains
    finally:
        for variable in unbound:
            variable.ref = None


def _domain_text(variable: Var) -> str:
    domain = domain_of(variable) or []
    return f"[{domain_text(domain)}]" if domain[1:] else domain_text(domain)


def _text(term: Term) -> str:
    try:
        return format_in_style(term, _STYLE)
    except Thrown:  # it is cyclic
        return abbreviate(term).replace(_MARK, "")
