"""From a plan to its finished runs."""

import shlex

from lnsexp.app.refereeing import Referee
from lnsexp.design.plan import Plan
from lnsexp.design.protocol import Design, GridDesign
from lnsexp.design.rounds import Rounds
from lnsexp.errors import InputError
from lnsexp.execution.backlog import Backlog, Tally
from lnsexp.execution.driver import run_missing
from lnsexp.execution.pool import Pool
from lnsexp.execution.ray_pool import on_ray
from lnsexp.execution.recording import open_study, record_ending
from lnsexp.study.folder import read_folder


def design_of(plan: Plan, referee: Referee) -> Design:
    return Rounds(plan, referee) if plan.growing else GridDesign(plan.runs())


def backlog_of(plan: Plan, *, retrying: bool = True) -> Backlog:
    """What is missing of a grid, or of an adaptive study's first round. This only reads the study."""
    retry = retrying and plan.options.retry_failed
    return Backlog(GridDesign(plan.runs()), read_folder(plan.folder()).runs, retry_failed=retry)


def run_study(
    plan: Plan, command: str | None, *, job: str | None = None, pool: Pool = on_ray, referee: Referee | None = None
) -> Tally:
    """The whole job, short of the report. A `job` that another launcher has placed writes to a store of its own."""
    if referee is None and plan.growing and len(plan.cells) < 2 and not plan.sweep.claims:
        raise InputError("seeds=auto needs a question to decide: two cells or more, or a sweep with claims.")
    referee = referee or Referee(plan)
    design = design_of(plan, referee)
    folder = plan.folder() if job is None else plan.folder() / "jobs" / job
    with open_study(plan, folder, command, design.reads) as (store, contents):
        tally = run_missing(plan, design, store, contents, pool)
        if isinstance(design, Rounds) and design.exhausted and command is not None:
            tally.ending = " ".join([design.ending, *referee.findings])
            record_ending(store, plan, command, blocks=design.blocks, ending=tally.ending, verdicts=referee.verdicts())
    return tally


def where_failures_are(plan: Plan) -> str:
    """The sentence that sends the user to the errors of the failed runs."""
    return f"`lnsexp status {shlex.quote(str(plan.folder()))}` shows why runs failed."
