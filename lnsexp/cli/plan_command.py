"""`lnsexp plan`: what `run` would do."""

import collections
import dataclasses
from collections.abc import Sequence

from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_study
from lnsexp.app.running import backlog_of
from lnsexp.cli.design_text import design_rows
from lnsexp.cli.hydra_flags import inspected
from lnsexp.cli.pilot import KEYS, Pilot
from lnsexp.cli.rows import print_rows
from lnsexp.design.overrides import parse_overrides
from lnsexp.design.plan import Plan
from lnsexp.design.rounds import MOST_SEEDS
from lnsexp.execution.progress import duration
from lnsexp.phrases import abridged, count


def main(arguments: Sequence[str]) -> int:
    with application("plan", arguments) as app:
        if inspected(app):
            return 0
        loader, given = app.hydra.config_loader, app.flags.overrides
        asked = [each for each in given if each.partition("=")[0] in KEYS]
        pilot, others = Pilot.of(asked, loader), [each for each in given if each not in asked]
        if asked and all(each.startswith("response=") for each in others):
            print_rows(pilot.rows(parse_overrides(others, loader).get("response", [None])[0]))
            return 0
        plan = plan_study(loader, app.config_name, others, counting=True)
    levels, sweep = plan.levels(), plan.sweep
    stored, todo = _count(plan)
    missing, runs = todo.total(), todo.total() + stored
    factors = [("factor", f"{key} = {abridged(levels[key])}") for key in plan.factors()]
    rows = [
        *([("sweep", f"{sweep.name}{f' at scale {sweep.scale}' if sweep.scale else ''}")] if sweep.name else []),
        *(factors if plan.space is None else design_rows(plan, plan.space)),
        ("cells", f"{len(plan.cells):,}"),
        (
            "instances",
            f"{len(plan.instances):,} ({abridged([each.record.name for each in plan.instances.values()], 4)})",
        ),
        ("seeds", _seeds(plan)),
        ("runs", f"{runs:,}" + (f", of which {missing:,} are missing" if stored else "")),
        ("CPU time", _cost(plan, todo)),
        ("out", str(plan.folder())),
        *(pilot.rows(sweep.analysis.get("response")) if asked else []),
    ]
    print_rows(rows)
    return 0


def _seeds(plan: Plan) -> str:
    if not plan.growing:
        return abridged(sorted({str(block.seeds) for block in plan.blocks}))
    effort = plan.options.effort
    limits = [f"{effort.runs:,} runs"] if effort.runs else []
    limits += [f"{effort.cpu_hours:g} CPU hours"] if effort.cpu_hours else []
    return (
        f"auto, up to {' or '.join(limits) or f'{MOST_SEEDS} seeds'}; the runs and the time below are those of the "
        "first round"
    )


def _count(plan: Plan) -> tuple[int, collections.Counter[str]]:
    """The runs that need not be made, and those that are missing from each cell. Stand-ins' runs are not listed."""
    blocks = []
    seeds: dict[tuple[str, str], int] = {}
    for block in sorted(plan.blocks, key=lambda block: block.seeds):
        seeds |= {(block.cell, key): block.seeds for key in block.instances if plan.instances[key].stand_in}
        blocks.append(block._replace(instances=[key for key in block.instances if (block.cell, key) not in seeds]))
    backlog = backlog_of(dataclasses.replace(plan, blocks=blocks) if seeds else plan)
    missing = collections.Counter(run.cell for run in backlog.waiting)
    for (cell, _), runs in seeds.items():
        missing[cell] += runs
    return backlog.tally.done + backlog.tally.failed, missing


def _cost(plan: Plan, todo: collections.Counter[str]) -> str:
    budgets = [seconds for cell, runs in todo.items() for seconds in [plan.cells[cell].budget.time] * runs]
    timed = [seconds for seconds in budgets if seconds is not None]
    parts = []
    if timed:
        workers = min(len(timed), 1 if plan.options.workers == 0 else plan.workers_here() or 1)
        each = duration(sum(timed) / workers)
        parts.append(f"at most {duration(sum(timed))}, or {each} on {count(workers, 'worker')}")
    if len(timed) < len(budgets):
        parts.append(f"not known for {len(budgets) - len(timed):,} runs that have only a work budget")
    return "; ".join(parts) or "none"
