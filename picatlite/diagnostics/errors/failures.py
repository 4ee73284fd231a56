"""Works out why a query failed, from the failures that compiled code recorded."""

from itertools import pairwise

from picatlite.compiler.core.clauses import Name
from picatlite.compiler.core.modules import Module
from picatlite.diagnostics.errors.hints import failure_hint, head_hint
from picatlite.diagnostics.excerpts import is_library, is_planner
from picatlite.diagnostics.outline import Outline, encloses, nodes_of, span_of
from picatlite.driver.loader import Loader
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.search.planner import Planner
from picatlite.engine.sites import HEAD, Site
from picatlite.engine.terms import NIL
from picatlite.syntax import tree
from picatlite.syntax.parser import parse_goal
from picatlite.syntax.source_error import GOAL_FILE
from picatlite.syntax.traversal import conjuncts_of


def failed_goals(loader: Loader) -> list[Site]:
    """The goal that failed, then each goal that failed because of it."""
    chain: list[Site] = []
    for site in reversed(loader.machine.failures):
        if chain and not _caused(site, chain[-1]):
            break
        chain.append(site)
    chain.reverse()
    # The compiler turns some loops and branches into procedures. The user wrote no call of one, so
    # such a call is shown only if nothing inside it was recorded.
    return chain[:1] + [site for site in chain[1:] if not site.calls_own_part]


def is_cut_short(loader: Loader) -> bool:
    """Whether the chain of failures began before the oldest that is still recorded."""
    failures = loader.machine.failures
    links = pairwise(failures)
    return len(failures) == failures.maxlen and all(_caused(*link) for link in links)


def _caused(inner: Site, outer: Site) -> bool:
    return inner.owner == (outer.owner if outer.calls_own_part else outer.callee)


def from_failed_search(chain: list[Site], loader: Loader, goal_text: str) -> list[Site]:
    """The chain again from the planner's call, if it failed because the last search did."""
    search = loader.machine.part(Planner).last_search
    if search is None or search.ended_at is None or search.plans != NIL:
        return []
    chain = [site for site in chain if not is_library(site.file)]
    callers = [site for site in search.callers if not is_library(site.file)]
    is_call = [site.callee.partition("/")[0] == search.predicate for site in [*callers, *chain]]
    if not any(is_call):
        return []
    call = [*callers, *chain][is_call.index(True)]
    if call in chain:
        return chain[chain.index(call) :]
    # The search failed back into an earlier goal, and that was recorded when it ran out of answers.
    outline = Outline(loader.builder.program, goal_text)
    for caller in callers:
        if is_failure_handled(caller, outline):
            break
        for position, site in enumerate(chain):
            is_same_rule = site.file == caller.file and (
                outline.rule_at(site) is outline.rule_at(caller)
            )
            is_earlier = site.span[2:] <= caller.span[:2] or site.encloses(caller)
            if is_same_rule and is_earlier and (position == 0 or site != caller):
                own = [] if caller.encloses(call) else [caller]
                return [call, *own, *chain[position + 1 :]]
    return []


def is_failure_handled(site: Site, outline: Outline) -> bool:
    """Whether the program has something else to do if this goal fails."""
    tests: list[tree.Node] = []
    for node in outline.nodes_around(site):
        match node:
            case tree.If() | tree.While():
                tests.append(node.condition)
            case tree.Compound("not" | "\\+" | "->" | ";" | "||" | "cond", (first, *_)):
                tests.append(first)
            case tree.Comprehension() | tree.Compound("findall" | "find_all" | "count_all"):
                tests.append(node)
    if found := outline.locate(site):
        _, definition, rule = found
        if rule is not definition.rules[-1]:
            tests += [rule.condition] if rule.condition else []
            tests += [rule.body] if rule.body and rule.arrow != "=>" else []
    return any(encloses(test.span, span_of(site)) for test in tests)


def may_have_conflict(chain: list[Site], loader: Loader, goal_text: str) -> bool:
    """Whether constraints may be to blame. They are not in a loop over solutions, with `fail`."""
    solving = loader.machine.part(Solving)
    if not solving.is_used or not solving.has_answered:
        return solving.is_used
    outline = Outline(loader.builder.program, goal_text)
    rules = [
        rule for site in chain if not is_library(site.file) and (rule := outline.rule_at(site))
    ]
    atoms = [node.name for rule in rules for node in nodes_of(rule) if isinstance(node, tree.Atom)]
    return "fail" not in atoms and "false" not in atoms


def ends_in_fail(goal_text: str) -> bool:
    """Whether a goal is a failure-driven loop, such as `p(X), println(X), fail`."""
    *steps, last = conjuncts_of(parse_goal(goal_text, GOAL_FILE))
    return bool(steps) and isinstance(last, tree.Atom) and last.name in ("fail", "false")


def explain_failure(chain: list[Site], loader: Loader, goal_text: str) -> tuple[str, str]:
    """A sentence on the innermost goal of the user's, and a hint or nothing."""
    site = next((site for site in chain if not is_library(site.file)), None)
    if site is None:
        return "It has no answer.", ""
    search = loader.machine.part(Planner).last_search
    if search and search.plans != NIL and is_planner(chain[0].file):
        if site.callee.partition("/")[0] == search.predicate != "best_plan_nondet":
            hint = "Pass new variables for the plan and its cost."
            return f"This call of {site.callee} found a plan, which its arguments do not fit.", hint
    outline = Outline(loader.builder.program, goal_text)
    if site.callee == HEAD:
        return f"No rule of {site.owner} matches its call.", head_hint(site, outline)
    found = outline.locate(site)
    if found is None:
        return _plain_sentence(site), failure_hint(site, outline)
    module, definition, rule = found
    hint = _shadow_hint(site, rule, module, outline)
    if rule.condition and encloses(rule.condition.span, span_of(site)):
        return f"No rule of {site.owner} applies. The last to be tried stopped here.", hint
    hint = hint or failure_hint(site, outline)
    if any(other.arrow != "=>" and not other.result for other in definition.rules[:-1]):
        return f"No rule of {site.owner} succeeded. The last to be tried failed here.", hint
    return _plain_sentence(site), hint


def _plain_sentence(site: Site) -> str:
    if site.callee == "!":
        return "The goals before this cut have no answer."
    if site.callee and not site.calls_own_part and not site.callee.startswith("$"):
        return f"This call of {site.callee} has no answer."
    return "This goal failed."


def _shadow_hint(site: Site, rule: tree.Rule, module: Module, outline: Outline) -> str:
    for node in nodes_of(rule):
        if isinstance(node, tree.Compound) and node.span == span_of(site):
            name = Name(node.name, len(node.args), is_function=False)
            if outline.is_shadowed(name, module):
                return f"This calls the built-in {name}, not the program's own. Rename that one."
    return ""
