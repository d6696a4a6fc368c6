"""Runs what a design asks for and the study is missing, and stores each run as it finishes."""

import contextlib
import itertools

from lnsexp.design import user_code
from lnsexp.design.plan import Plan
from lnsexp.design.protocol import Design
from lnsexp.execution.backlog import Backlog, Tally
from lnsexp.execution.interruption import uninterrupted
from lnsexp.execution.news import News
from lnsexp.execution.pool import Pool, in_process
from lnsexp.execution.progress import Progress
from lnsexp.execution.recording import record_cells
from lnsexp.phrases import count
from lnsexp.study import provenance
from lnsexp.study.folder import Contents
from lnsexp.study.records import FAILURES
from lnsexp.study.store import Store
from lnsexp.text import printable

FIRST_RUNS = 10
"""If so many runs at the start of a study all fail, the rest would too."""


def run_missing(plan: Plan, design: Design, store: Store, contents: Contents, pool: Pool) -> Tally:
    """The design may add cells to the plan as it goes. Under `workers=0` the runs stay in this process."""
    pool = in_process if plan.options.workers == 0 else pool
    stored = set(plan.cells)
    backlog = Backlog(design, contents.runs, retry_failed=plan.options.retry_failed)
    tally = backlog.tally
    if not tally.remaining:
        return tally
    # Once some runs of a study have worked, a string of failures says nothing about the rest. A race has its own rule.
    untried = not tally.done and tally.remaining > FIRST_RUNS and not plan.tuning
    first = {run.id for run in itertools.islice(backlog.waiting, FIRST_RUNS * untried)}
    code = user_code.collect(part for cell in plan.cells.values() for part in (cell.problem, cell.algorithm))
    replaced = {cell.base for cell in plan.cells.values()}
    earlier = {cell for cell, origin in contents.origins.items() if origin.base in replaced and cell not in plan.cells}

    with Progress(tally.remaining) as progress, contextlib.closing(pool(plan, code, backlog)) as harvests:
        before = f" ({tally.done:,} done before)" * (tally.done > 0)
        until = "the tuning budget is spent" if plan.tuning else "the question is decided"
        first_of = f", and more until {until}," * backlog.may_grow
        progress.say(f"Running {count(tally.remaining, 'run')}{first_of} into {plan.folder()}{before}")
        news = News(plan, progress, contents.without(earlier).used_environments())
        if plan.options.ray.address is None:
            news.check_environments({"here": provenance.environment()})
        for harvest in harvests:
            if harvest.records:
                with uninterrupted():
                    if new := {record.cell for record in harvest.records} - stored:
                        record_cells(store, {key: plan.cells[key] for key in sorted(new)})
                        stored |= new
                    store.add_runs(harvest.records, harvest.environments)
            backlog.finish(harvest.records)
            news.take(harvest)
            failures = {record.id for record in harvest.records if record.status in FAILURES}
            remaining = tally.remaining + design.foreseen
            progress.advance(len(harvest.records), len(failures), remaining, printable(design.news))
            if first and not (first := first - failures):
                progress.say(f"Stopping, since the first {FIRST_RUNS} runs all failed.")
                break
        news.end()
    return tally
