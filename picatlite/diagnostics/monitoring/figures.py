"""`--stats-json`: the figures of a run, for scripts."""

from __future__ import annotations

import json
from itertools import pairwise
from time import process_time

from picatlite.diagnostics.monitoring.progress import entry_count
from picatlite.engine.constraints.solving import Solving
from picatlite.engine.limits.memory import peak
from picatlite.engine.machine import Machine
from picatlite.engine.search.planner import NO_LIMIT, Planner
from picatlite.engine.search.workspace import Workspace
from picatlite.engine.tabling.tables import Tables
from picatlite.engine.terms import split_list
from picatlite.engine.terms.printing import format_term


def figures_json(machine: Machine, seconds: float, status: int) -> str:
    planner, tables, solving = machine.part(Planner), machine.part(Tables), machine.part(Solving)
    search = planner.last_search
    best = search.best if search else None
    rounds = [*(search.rounds if search else ()), (NO_LIMIT, planner.expansions)]
    figures = {
        "exit_status": status,
        "seconds": round(seconds, 3),
        "cpu_seconds": round(process_time(), 3),
        "peak_memory_bytes": peak() or None,
        "states_expanded": planner.expansions,
        "table_entries": entry_count(tables) + machine.part(Workspace).states_stored,
        "shared_cells": len(tables.store),
        "bound": search.proven_bound if search else None,
        "cost": best.cost if best else None,
        "plan": [format_term(action) for action in split_list(best.actions)[0]] if best else None,
        "rounds": [
            {"bound": None if bound == NO_LIMIT else bound, "states_expanded": until - since}
            for (bound, since), (_, until) in pairwise(rounds)
        ],
    }
    if solving.is_used:
        figures |= {
            "search_nodes": solving.nodes,
            "failures": solving.failures,
            "best_objective": solving.objective,
        }
    return json.dumps(figures) + "\n"
