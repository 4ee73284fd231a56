"""Reads a domain file: STRIPS and ADL, with types, constants and action costs."""

from __future__ import annotations

from picatlite.pddl.definitions import TRUE, Action, Atom, Domain, Effect, Junction, Type
from picatlite.pddl.expressions import Expression, Group, Word, expected, fault, unsupported
from picatlite.pddl.formulas import (
    NUMERIC,
    FormulaReader,
    Scope,
    declare_objects,
    definition,
    number,
    operands_of,
    typed_list,
    typed_variables,
)

_SECTIONS = (":requirements", ":types", ":constants", ":predicates", ":functions", ":action")
_FIELDS = (":parameters", ":precondition", ":effect")
_NUMERIC_EFFECTS = ("increase", "decrease", "assign", "scale-up", "scale-down")


def read_domain(file: str) -> Domain:
    """What the file uses decides whether it is supported, and not what its requirements say."""
    name, sections = definition(file, "domain", _SECTIONS)
    domain = Domain(file, name)
    items = {section.head: section[1:] for section in sections}
    for child, parents in typed_list(items.get(":types", []), None):
        domain.parents.setdefault(str(child), []).extend(parents if child != "object" else ())
        for parent in parents:
            domain.parents.setdefault(parent, [])
    declare_objects(items.get(":constants", []), domain, domain.constants)
    for item in items.get(":predicates", []):
        _declare(item, domain, domain.predicates)
    functions = iter(items.get(":functions", []))
    for item in functions:
        if item == "-" and next(functions, "number") != "number":
            raise unsupported("object fluents", item)
        if item not in ("-", "-number"):
            _declare(item, domain, domain.functions)

    def presume(name: Word, types: Type) -> None:
        if name not in domain.constants:
            domain.presumed_objects.setdefault(str(name), name.place)

    reader = FormulaReader(domain, presume)
    domain.actions = [_action(each, reader) for each in sections if each.head == ":action"]
    return domain


def _declare(item: Expression, domain: Domain, known: dict[str, list[tuple[str, Type]]]) -> None:
    if not isinstance(item, Group) or not item.head:
        raise expected("a declaration such as (at ?x ?y)", item)
    arguments = typed_variables(item[1:], domain)
    if len(known.setdefault(str(item.head), arguments)) != len(arguments):
        raise fault(item, f"{item.head} is already declared with another number of arguments")


def _action(section: Group, reader: FormulaReader) -> Action:
    if len(section) < 2 or not isinstance(section[1], Word) or section[1].startswith(":"):
        raise fault(section, "expected a name after :action")
    fields: dict[str, Expression] = {}
    rest = iter(section[2:])
    for keyword in rest:
        if not isinstance(keyword, Word) or keyword not in _FIELDS:
            raise expected(":parameters, :precondition or :effect", keyword)
        if keyword in fields:
            raise fault(keyword, f"a second {keyword}")
        if (value := next(rest, None)) is None:
            raise fault(keyword, f"expected a list after {keyword}")
        fields[keyword] = value
    parameters, scope = reader.variables(fields.get(":parameters", Group()), {})
    precondition = reader.formula(fields.get(":precondition", Group()), scope)
    effects = [Effect({}, TRUE, [], [], [])]
    _add_effects(fields.get(":effect", Group()), effects[0], effects, reader, scope)
    effects = [effect for effect in effects if effect.adds or effect.deletes or effect.costs]
    return Action(str(section[1]), parameters, precondition, effects)


def _add_effects(
    written: Expression, into: Effect, effects: list[Effect], reader: FormulaReader, scope: Scope
) -> None:
    """Each `forall` and `when` starts an effect of its own, with all that encloses it."""
    if not isinstance(written, Group):
        raise expected("an effect in brackets", written)
    head = written.head
    if not written or head == "and":
        for part in written[1:]:
            _add_effects(part, into, effects, reader, scope)
    elif head in ("forall", "when"):
        first, body = operands_of(written, 2)
        variables, condition = into.variables, into.condition
        if head == "forall":
            more, scope = reader.variables(first, scope)
            variables = variables | more
        else:
            condition = Junction(True, [condition, reader.formula(first, scope)])
        effects.append(Effect(variables, condition, [], [], []))
        _add_effects(body, effects[-1], effects, reader, scope)
    elif head == "not":
        into.deletes.append(reader.atom(operands_of(written, 1)[0], scope))
    elif head in _NUMERIC_EFFECTS and not _is_fact(written, reader.domain):
        into.costs.append(_cost(written, reader, scope))
    else:
        into.adds.append(reader.atom(written, scope))


def _is_fact(written: Group, domain: Domain) -> bool:
    return written.head in domain.predicates and all(isinstance(each, Word) for each in written)


def _cost(written: Group, reader: FormulaReader, scope: Scope) -> Atom | float:
    target, amount = operands_of(written, 2)
    if written.head != "increase" or target not in ("total-cost", ["total-cost"]):
        raise unsupported(NUMERIC, written)
    if (constant := number(amount)) is not None:
        if constant < 0:
            raise fault(amount, "the cost of an action cannot be negative")
        return constant
    if (amount.head if isinstance(amount, Group) else amount) in (*"+-*/", "total-cost"):
        raise unsupported(NUMERIC, amount)
    return reader.atom(amount, scope, "function")
