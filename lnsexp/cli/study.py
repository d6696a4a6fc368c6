"""The steps that `lnsexp run` takes under any sweeper."""

import shlex
import sys

from lnsexp.app.running import run_study, where_failures_are
from lnsexp.design.plan import Plan
from lnsexp.execution.backlog import Tally
from lnsexp.text import printable

SOME_FAILED = 1


def command_line() -> str:
    return shlex.join(["lnsexp", *sys.argv[1:]])


def run_and_report(plan: Plan) -> int:
    return conclude(plan, run_study(plan, command_line()))


def conclude(plan: Plan, tally: Tally) -> int:
    """Says how the runs went, writes the report and returns the exit code."""
    print(f"{plan.folder()}: {tally.done:,} done, {tally.failed:,} failed, {tally.remaining:,} remaining.", flush=True)
    if tally.ending and not plan.options.report:  # Otherwise the report says it.
        print(printable(tally.ending))
    if tally.failed:
        print(f"{where_failures_are(plan)} To repeat them, add retry_failed=true.")
    if plan.options.report and tally.done:
        from lnsexp.cli.report_command import report

        report(plan.folder())
    return SOME_FAILED if tally.failed or tally.remaining else 0
