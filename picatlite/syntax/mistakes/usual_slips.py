"""Explains why the parser stopped, by looking for the usual slips around that token."""

from picatlite.syntax.mistakes.foreign_notation import foreign_notation
from picatlite.syntax.mistakes.surroundings import Surroundings
from picatlite.syntax.scanner import FULL_STOP, WORD
from picatlite.syntax.source_error import SourceError
from picatlite.syntax.vocabulary import (
    ARROWS,
    BLOCK_DIVIDERS,
    BLOCK_OPENERS,
    BRACKETS,
    DECLARATIONS,
    DIRECTIVES,
)

_OPERAND_STARTS = frozenset(
    {"NAME", "VARIABLE", "NUMBER", "STRING", "(", "[", "{", "_END_QUOTE", "_DO_WHILE"}
)


def explain(here: Surroundings) -> SourceError:
    """The error for a text that cannot go on with the token where the parser stopped."""
    for find in (
        _bad_declaration,
        foreign_notation,
        _early_full_stop,
        _comma_before_rule,
        _bad_head,
        _unclosed,
        _stray_closer,
        _bad_statement,
        _bad_operand,
        _missing_separator,
    ):
        if error := find(here):
            return error
    if here.is_after_operand:
        return here.error(f"unexpected {here.found}")
    return here.error(f"expected a goal or a term{here.after_previous}, but found {here.found}")


def _bad_declaration(here: Surroundings) -> SourceError | None:
    keyword = here.roles[here.first]
    if keyword in (*DECLARATIONS, "include") and here.index > here.first:
        if not here.is_after_operand:
            wanted = "a file name in double quotes" if keyword == "include" else "a module's name"
            return here.error(f"expected {wanted}, but found {here.found}")
        if not here.starts_line(here.index):
            hint = "write `module name.` or `import first, second.`"
            return here.error(f"expected a full stop, but found {here.found}", hint)
    elif here.index == here.first > 0 and here.shapes[here.index - 1] != FULL_STOP:
        if here.role == FULL_STOP and not here.word:
            return here.error("a definition must follow this declaration")
        if here.role in (FULL_STOP, ","):
            hint = "remove it: `private`, `table` and `index` stand directly before a definition"
            return here.error(f"{here.found} cannot follow a declaration", hint)
        if here.roles[here.index - 1] in DIRECTIVES:
            keyword = here.roles[here.index - 1]
            wanted = "its modes, as in `index (+,-)`" if keyword == "index" else "a definition"
            return here.error(f"`{keyword}` must be followed by {wanted}")
    return None


def _early_full_stop(here: Surroundings) -> SourceError | None:
    """A full stop in the middle of a rule, which leaves its other goals as a rule of their own."""
    first = here.first
    if here.role == FULL_STOP and here.previous_role in (",", ";"):
        if not here.word:
            return here.error(f"the text ends after `{here.previous_role}`", "", here.index - 1)
        hint = "remove it, or add the goal that should follow it"
        return here.error(
            f"a `{here.previous_role}` stands before the full stop", hint, here.index - 1
        )
    if here.start != "program" or first == 0 or here.roles[first - 1] != FULL_STOP:
        return None
    if here.has_arrow() or here.indentation(first) <= here.indentation(here.item_start(first - 1)):
        return None
    if here.values[first] in BLOCK_DIVIDERS:
        return None
    message = f"this full stop ends the rule, but more goals follow on line {here.line(first)}"
    return here.error(message, "use a comma between goals", first - 1)


def _comma_before_rule(here: Surroundings) -> SourceError | None:
    is_second_arrow = here.role in ARROWS.values() and here.has_arrow()
    lacks_arrow = here.role == FULL_STOP and not here.has_arrow()
    if here.start != "program" or here.unclosed or not (is_second_arrow or lacks_arrow):
        return None
    lines = range(here.first + 1, here.index)
    for index in reversed(lines) if is_second_arrow else lines:
        if here.starts_rule(index) and here.roles[index - 1] in (",", ";"):
            message = (
                f"the rule before line {here.line(index)} ends with `{here.values[index - 1]}`"
            )
            return here.error(message, "end it with a full stop instead", index - 1)
    if is_second_arrow:
        hint = "a rule has one arrow; compare with `>=`, and choose with `if` or `->`"
        return here.error(f"{here.found} cannot stand in a rule's body", hint)
    if here.is_after_operand:
        hint = "write `Head, Condition => Body.`, or end each fact with a full stop"
        return here.error("this rule has a condition, but no `=>`", hint)
    return None


def _bad_head(here: Surroundings) -> SourceError | None:
    if here.start != "program":
        if here.index > 0 and here.roles[here.index - 1] == FULL_STOP and here.start == "query":
            return here.error(f"{here.found} follows the full stop", "join goals with commas")
        if here.role in ARROWS.values():
            return here.error(f"unexpected {here.found}", "a rule cannot be defined here")
        return None
    if here.values[here.first] == ":-" and here.shapes[here.first] == WORD:
        hint = "declare with `module`, `import`, `table` or `index`; goals belong in `main`"
        return here.error("a rule cannot start with `:-`", hint, here.first)
    if here.index == here.first:
        hint = "a rule starts with a name in lower case; goals belong after `=>`"
        return here.error(f"a rule cannot start with {here.found}", hint)
    if here.role in ARROWS.values() and not here.unclosed and here.is_after_operand:
        if "_DEFINES" in here.roles[here.first : here.index]:
            return here.error(f"a function's rule cannot use {here.found}", "use `=>`")
        hint = "use `=>` or `?=>`, or move the condition into the body"
        return here.error(f"a rule with {here.found} cannot have a condition", hint)
    return None


def _unclosed(here: Surroundings) -> SourceError | None:
    if not here.unclosed:
        return None
    opener, word = here.unclosed[-1], here.unclosed_words[-1]
    ends_rule = here.role in (FULL_STOP, *ARROWS.values()) or here.is_at_new_rule()
    if word in BRACKETS:
        if not (ends_rule or _lies_outside(here, opener)):
            return None
        place = f"line {here.line(opener)}, column {here.spans[opener].column}"
        return here.error(f"the `{word}` at {place} is not closed", f"add its `{BRACKETS[word]}`")
    ends_bracket = here.shapes[here.index] in BRACKETS.values()
    if not (ends_rule or (ends_bracket and BRACKETS.keys() & here.unclosed_words)):
        return None
    if word == "do":
        message = f"the `do` on line {here.line(opener)} has no `while`"
        return here.error(message, "write `do Goals while (Condition)`")
    return _missing_end(here)


def _lies_outside(here: Surroundings, bracket: int) -> bool:
    """Whether the token was evidently meant to come after this bracket's partner."""
    if here.shapes[here.index] in BRACKETS.values():
        return here.word != BRACKETS[here.values[bracket]]
    if here.role == ":":
        return here.unclosed_words[-2:-1] in (["["], ["{"])
    operand = here.previous_operand()
    return here.role in BLOCK_DIVIDERS or (
        here.values[operand] in BLOCK_OPENERS
        and here.starts_line(operand)
        and here.indentation(operand) <= here.indentation(bracket)
    )


def _missing_end(here: Surroundings) -> SourceError:
    opener = here.block_without_end()
    hint = "add `end` after its last goal"
    after = here.index + 1
    if (nested := here.if_after_else()) is not None:
        hint = f"`else if` on line {here.line(nested)} needs an `end` of its own: write `elseif`"
    elif here.role == FULL_STOP and after < len(here.roles) and here.continues_rule(after):
        hint = "this full stop ends the whole rule: inside a block, use a comma"
    elif here.previous_role == "_CLOSE_HEADER" and "do" in here.unclosed_words:
        hint = "the `while` that closes a `do` takes no comma before it"
    elif here.opens_with_brace():
        hint = "a block closes with `end`, and needs no braces"
    return here.error(f"the `{here.values[opener]}` on line {here.line(opener)} has no `end`", hint)


def _stray_closer(here: Surroundings) -> SourceError | None:
    index = here.index + (here.role == "_SPARE_SEPARATOR")
    word = here.values[index]
    opener = here.values[here.unclosed[-1]] if here.unclosed else ""
    if here.shapes[index] in BRACKETS.values() and opener not in BRACKETS:
        return here.error(f"this `{word}` closes nothing", "remove it, or add its opening bracket")
    if here.roles[index] not in BLOCK_DIVIDERS:
        return None
    if word == "end" and opener == "do":
        message = f"the `do` on line {here.line(here.unclosed[-1])} has no `while`"
        return here.error(message, "`foreach` takes no `do`; `do` pairs with `while`", index)
    if word == "end" and not opener:
        hint = "remove it: a rule ends with a full stop alone"
        return here.error("this `end` closes no `if`, `foreach` or `while`", hint, index)
    if word != "end" and opener != "if":
        hint = "an `if` has one `end`, after its last branch"
        if opener:
            hint = f"the `{opener}` on line {here.line(here.unclosed[-1])} is still open"
        return here.error(f"this `{word}` belongs to no `if`", hint, index)
    if not here.is_after_operand:
        hint = "write `true` to do nothing"
        return here.error(f"expected a goal{here.after_previous}, but found `{word}`", hint, index)
    if word != "then" and here.last_divider() == "else":
        return here.error(f"this `{word}` follows the `else` of its `if`", "", index)
    if word == "then":
        return here.error(
            "this `then` follows no condition", "is an `if` or `elseif` missing?", index
        )
    return None


def _bad_statement(here: Surroundings) -> SourceError | None:
    if here.previous_role in ("foreach", "while", "_DO_WHILE"):
        keyword = here.values[here.index - 1]
        example = "foreach (X in List)" if keyword == "foreach" else "while (Condition)"
        return here.error(f"expected `(` after `{keyword}`", f"write `{example}`")
    if not here.is_after_operand:
        return None
    operand = here.previous_operand()
    if here.roles[operand] == "NAME" and here.values[operand] in BLOCK_OPENERS:
        hint = "use `cond(Condition, A, B)` for a value, or move the goals to a predicate"
        return here.error(f"`{here.values[operand]}` cannot stand in a term", hint, operand)
    if here.last_divider() in ("if", "elseif"):
        message = f"expected `then` after the condition, but found {here.found}"
        return here.error(message, "`then` is optional only after a condition in parentheses")
    return None


def _bad_operand(here: Surroundings) -> SourceError | None:
    is_adjacent = here.index > 0 and here.spans[here.index - 1][2:] == here.spans[here.index][:2]
    hint = ""
    if here.previous_role == ".":
        hint = "a full stop needs a space or a new line after it"
    elif here.previous_role == "," and here.role in (",", *BRACKETS.values()):
        return here.error("this comma has nothing after it", "remove it", here.index - 1)
    elif here.role == "[" and is_adjacent and here.is_after_operand:
        hint = "only a variable takes a subscript; for two levels, write `X[I,J]`"
    elif here.role == "(" and is_adjacent and here.previous_role == "VARIABLE":
        hint = "names start in lower case; to call a variable, use `call` or `apply`"
    elif is_adjacent and here.previous_role == "NUMBER" and here.role in ("NAME", "VARIABLE"):
        hint = "multiply with `*`; a real number needs a point, as in `1.0e6`"
    elif here.role in (";", "->") or here.word == "&&":
        hint = "in an argument, a compound goal needs parentheses of its own"
        hint = hint if here.unclosed and here.is_after_operand else ""
    elif here.role == "|":
        hint = "`|` comes before a list's tail; `;` or `||` separates alternatives"
    return here.error(f"unexpected {here.found}", hint) if hint else None


def _missing_separator(here: Surroundings) -> SourceError | None:
    if not here.is_after_operand or here.role not in _OPERAND_STARTS:
        return None
    before = f"before {here.found}"
    if here.starts_line(here.index):
        before += f" on line {here.line(here.index)}"
    if here.is_at_new_rule():
        return here.error_after(f"missing full stop {before}", "every rule ends with a full stop")
    if here.start == "program" and not here.unclosed and not here.has_arrow():
        hint = "a rule is `Head => Body.`, and a fact ends with a full stop"
        return here.error_after(f"missing `=>`, comma or full stop {before}", hint)
    return here.error_after(f"missing comma {before}", "separate goals and arguments with commas")
