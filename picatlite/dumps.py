"""The printed forms of the compiler's stages, for `--dump`."""

from picatlite.building import Builder
from picatlite.compiler.core import Reference
from picatlite.compiler.core_text import callee_text
from picatlite.compiler.emission.units import write_unit
from picatlite.compiler.instruction_text import variant_text
from picatlite.compiler.reachability import CallGraph


def dumped(builder: Builder, stage: str, goal: str | None, has_arguments: bool) -> str:
    """The core of the user's definitions, or the later stages of all that the entry calls."""
    program = builder.program
    if stage == "core":
        modules = [module for module in program.modules.values() if not module.is_library]
        references = [Reference(m.name, name) for m in modules for name in m.definitions]
        return "\n\n".join(callee_text(program.expanded(r)) for r in references)
    if goal is None:
        entry = builder.lowered_main(has_arguments)
    else:
        entry, _ = builder.lowered_query(goal, (), True)
    if stage == "wam":
        return "\n\n".join(variant_text(v) for v in CallGraph(entry, program.survey).variants)
    return write_unit(entry, program.survey).source.rstrip()
