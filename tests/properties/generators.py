"""Every generator of programs, by name.

Each takes a `random` and `is_portable`, and gives a Fragment whose text defines `go`. A portable
program avoids what Picat 3.9 refuses, or itself gets wrong.
"""

from properties.random_delays import delays_program
from properties.random_lookups import walks_program
from properties.random_programs import random_program
from properties.random_shapes import branches_program, modes_program, nesting_program
from properties.random_spellings import spellings_program
from properties.templates import program_from_templates

# Programs about a few sorts each meet more faults than programs about them all.
_UPDATED_SORTS = [
    ["list"],
    ["list", "row"],
    ["list", "row", "grid"],
    ["list", "row", "grid"],
    ["list", "row", "grid", "map", "key"],
    ["text", "char", "key", "list"],
    ["text", "char", "format"],
    ["format", "char"],
    ["sum", "adder"],
    ["list", "heap"],
]


def updates_program(random, is_portable):
    """Updates in place, among loops, choices and calls of the library."""
    statements = ["values", "values", "updates", "updates", "repeated_uses", "unusual_updates"]
    statements += random.sample(["loops", "loops", "choices", "control", "assignments"], 3)
    return program_from_templates(random, is_portable, random.choice(_UPDATED_SORTS), statements)


def higher_order_program(random, is_portable):
    sorts = ["list", "closure", *random.sample(["adder", "binary", "check", "row"], 2)]
    statements = ["values", "calls", "calls"]
    statements += random.sample(
        ["loops", "control", "assignments", "updates", "unusual_updates"], 2
    )
    return program_from_templates(random, is_portable, sorts, statements)


def numbers_program(random, is_portable):
    """Reals, and integers near the sizes at which a machine word overflows."""
    sorts = ["key", *random.choice([["big"], ["big"], ["real", "list"], ["big", "real"]])]
    statements = ["values", "assignments", *random.sample(["loops", "control", "choices"], 1)]
    return program_from_templates(random, is_portable, sorts, statements)


def errors_program(random, is_portable):
    """Operations on operands of any type, which mostly throw."""
    statements = ["errors", "errors", "errors", random.choice(["values", "loops", "control"])]
    return program_from_templates(random, is_portable, ["any", "big", "real"], statements)


def lookups_program(random, is_portable):
    """Loops around look-ups in tables and in the facts of `cl_facts`."""
    statements = ["lookups", "lookups", "values"]
    statements += random.sample(["loops", "control", "assignments", "updates"], 2)
    return program_from_templates(random, is_portable, ["key", "list"], statements)


def partial_lists_program(random, is_portable):
    """The relations on lists that become loops, over lists whose ends are unbound."""
    statements = ["partial_lists", "partial_lists", "values"]
    statements += random.sample(["loops", "control", "choices", "updates"], 1)
    return program_from_templates(random, is_portable, ["list", "key"], statements)


def long_program(random, is_portable):
    """A clause long enough for the compiler to forget, as it goes, what it no longer needs."""
    statements = ["values", "values", "assignments", "assignments"]
    statements += random.sample(["loops", "control", "updates", "unusual_updates", "choices"], 2)
    sorts = ["list", *random.sample(["row", "key", "sum", "adder"], 2)]
    return program_from_templates(random, is_portable, sorts, statements, is_long=True)


GENERATORS = {
    "control": random_program,
    "updates": updates_program,
    "higher_order": higher_order_program,
    "numbers": numbers_program,
    "errors": errors_program,
    "lookups": lookups_program,
    "walks": walks_program,
    "partial_lists": partial_lists_program,
    "long": long_program,
    "nesting": nesting_program,
    "spellings": spellings_program,
    "modes": modes_program,
    "branches": branches_program,
    "delays": delays_program,
}
# Picat names other sources in many errors, so a portable program of these would test little.
# It also wakes a goal only at the next call, and so after a cut that we put later.
NEVER_PORTABLE = {"errors", "delays"}
