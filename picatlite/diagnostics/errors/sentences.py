"""Says in plain words what an error term means."""

from picatlite.diagnostics.errors.backtraces import running_goals
from picatlite.driver.loader import Loader
from picatlite.engine.errors import Thrown
from picatlite.engine.terms import NIL, Term, deref, split_list
from picatlite.engine.terms.descriptions import described, shown, text_start
from picatlite.engine.terms.printing import abbreviate

_LONGEST_MESSAGE = 2000
_PREDICATE_PREFIX, _FUNCTION_PREFIX = "e$$glb$$", "f$$"

# The kinds in `Kind_expected` and `type_error(Kind, _)` that do not read as they are spelt.
_KINDS = {
    "atomic": "an atom or a number",
    "attr_var": "an attributed variable",
    "callable": "an atom or a structure to call",
    "char": "a character",
    "code": "a character code",
    "collection": "a list, an array or a map",
    "compound": "a list, an array or a structure",
    "evaluable": "a number",
    "file_descriptor": "an open file",
    "ground": "a term without variables",
    "groupd_term": "a term without variables",
    "list_matrix": "a list of lists",
    "list_or_struct": "a list, an array or a structure",
    "lists": "lists",
    "map_pairs": "a list of Key = Value pairs",
    "mapset_elms": "a list of a set's elements",
    "no_number_expected": "a list, an array or a structure",
    "nonvar": "a bound value",
    "nonvar_key": "a bound key",
    "nonvariable": "a bound value",
    "not_less_than_zero": "a number that is not negative",
    "pair": "a Key-Value pair",
    "stream_or_alias": "an open file",
    "struct": "a structure",
    "var_or_int": "an integer or an unbound variable",
}
# By a cause's name and arity. `{0}` is its first argument.
_CAUSES = {
    ("compile_time_only", 0): "This primitive cannot be called by name.",
    ("domain_error", 1): "{0} is outside the range of values that this call accepts.",
    ("domain_error", 2): "{1} is outside the range of values that this call accepts.",
    ("empty_heap", 0): "The heap is empty.",
    ("empty_range", 2): "There is no number from {0} up to {1}.",
    ("evaluation_error", 2): "The result for {1} is too large for a real.",
    ("instantiation_error", 0): "An argument that needs a value is an unbound variable.",
    ("invalid_argument", 0): "An argument is not one that this call accepts.",
    ("invalid_argument", 1): "{0} is not an argument that this call accepts.",
    ("invalid_digit", 1): "{0} is not a digit in this base.",
    ("invalid_file_name", 1): "{0} is not the name of a file.",
    ("out_of_bound", 1): "There is no position {0}. Positions count from 1.",
    ("permission_error", 2): "The file is not open for {0}.",
    ("permission_error", 3): "The file is not open for {0}.",
    ("representation_error", 1): "The structure would have too many arguments.",
    ("resource_error", 1): "The result would not fit in memory.",
    ("zero_divisor", 0): "The divisor is zero.",
}
_UNCAUGHT = "The program threw this exception, and nothing caught it."


def sentence(thrown: Thrown, loader: Loader, goal_text: str = "") -> str:
    if known := _undefined(thrown, loader, goal_text) or thrown.note:
        return known
    name, args = parts(thrown.term)
    if name == "unresolved_function_call" and len(args) == 1:
        function, arguments = parts(args[0])
        return f"No rule of {function}/{len(arguments)} matches {shown(args[0])}."
    if name == "error" and len(args) == 2:
        return input_fault(thrown) or _cause(args[0])
    if text := text_start(thrown.term, _LONGEST_MESSAGE):
        return f'The program threw "{text}", and nothing caught it.'
    return _UNCAUGHT


def missing_name(thrown: Thrown) -> tuple[str, int, bool] | None:
    """The name and arity that an error reports as undefined, and whether it is a function's."""
    match parts(cause_of(thrown)):
        case "existence_error", ["procedure", indicator]:
            match parts(indicator):
                case "/", [str(encoded), int(arity)] if encoded.startswith(_PREDICATE_PREFIX):
                    name = encoded.removeprefix(_PREDICATE_PREFIX)
                    is_function = name.startswith(_FUNCTION_PREFIX)
                    return name.removeprefix(_FUNCTION_PREFIX), arity - is_function, is_function
    return None


def cause_of(thrown: Thrown) -> Term:
    """The `Cause` of `error(Cause, Source)`, or else all that was thrown."""
    match parts(thrown.term):
        case "error", [cause, _]:
            return cause
    return thrown.term


def improper_tail(term: Term) -> Term | None:
    """What a list ends in, if that is not `[]`."""
    try:
        items, tail = split_list(term)
    except Thrown:  # it is cyclic, and has no end
        return None
    return tail if items and not (type(tail) is str and tail == NIL) else None


def input_fault(thrown: Thrown) -> str | None:
    """The message of a fault in a PDDL file, which names its own place."""
    match parts(thrown.term):
        case "error", [cause, _]:
            name, args = parts(cause)
            if name == "pddl_error" and len(args) == 1:
                return abbreviate(args[0], _LONGEST_MESSAGE)
    return None


def _undefined(thrown: Thrown, loader: Loader, goal_text: str) -> str | None:
    if not (found := missing_name(thrown)):
        return None
    from picatlite.compiler.core.clauses import Name
    from picatlite.diagnostics.errors.undefined import Explainer, missing
    from picatlite.diagnostics.outline import Outline

    name, site = Name(*found), next(iter(running_goals(thrown)), None)
    advice = Explainer(Outline(loader.builder.program, goal_text)).advice(name, site)
    problem = missing(name)
    return f"{problem[0].upper()}{problem[1:]}. {advice.text}".rstrip()


def _described(term: Term) -> str:
    tail = improper_tail(term)
    if tail is None:
        return described(term)
    return f"{shown(term)}, whose tail is {described(tail)} and not a list"


def _cause(cause: Term) -> str:
    name, args = parts(cause)
    match name, args:
        case "type_args", [inner, *_]:
            return _cause(inner)
        case "existence_error", ["key", key]:
            return f"There is no key {shown(key)}."
        case "domain_error", ["number", culprit]:
            return f"There is no real result for {shown(culprit)}."
        case "type_error", [str(kind), culprit]:
            return f"Expected {_kind(kind)}, but got {_described(culprit)}."
        case "domain_error", [str(kind), culprit] if kind in _KINDS or kind.endswith("_list"):
            return f"Expected {_kind(kind)}, but got {_described(culprit)}."
    if name.endswith("_expected"):
        found = f", but got {' and '.join(map(_described, args[:3]))}" if args else ""
        return f"Expected {_kind(name.removesuffix('_expected'))}{found}."
    template = _CAUSES.get((name, len(args)))
    return template.format(*map(shown, args)) if template else _UNCAUGHT


def _kind(kind: str) -> str:
    def with_article(words: str) -> str:
        return f"{'an' if words.startswith(tuple('aeiou')) else 'a'} {words.replace('_', ' ')}"

    return " or ".join(_KINDS.get(k) or with_article(k) for k in _alternatives(kind))


def _alternatives(kind: str) -> list[str]:
    return [kind] if kind in _KINDS else kind.split("_or_")


def parts(term: Term) -> tuple[str, list[Term]]:
    term = deref(term)
    if type(term) is list:
        return str(term[0]), [deref(arg) for arg in term[1:]]
    return (term if type(term) is str else ""), []
