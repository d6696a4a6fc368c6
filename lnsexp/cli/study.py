"""The steps that `lnsexp run` takes under any sweeper."""

import shlex
import sys
from collections.abc import Sequence

from hydra.core.config_loader import ConfigLoader

from lnsexp.analysis import spec
from lnsexp.execution.driver import Tally, run_study
from lnsexp.study.expansion import Expander
from lnsexp.study.factors import column_name
from lnsexp.study.grid import Levels
from lnsexp.study.overrides import parse_overrides
from lnsexp.study.plan import Plan, make_plan

SOME_FAILED = 1


def plan_study(loader: ConfigLoader, config_name: str, arguments: Sequence[str]) -> Plan:
    return plan_levels(loader, config_name, parse_overrides(arguments, loader))


def plan_levels(loader: ConfigLoader, config_name: str, overrides: Levels) -> Plan:
    plan = make_plan(Expander(loader, config_name), overrides)
    levels = {column_name(key): values for key, values in plan.levels().items()}
    spec.check(plan.sweep.analysis, plan.sweep.claims, levels, str(plan.sweep.path))
    return plan


def command_line() -> str:
    return shlex.join(["lnsexp", *sys.argv[1:]])


def run_and_report(plan: Plan) -> int:
    return conclude(plan, run_study(plan, command_line()))


def conclude(plan: Plan, tally: Tally) -> int:
    """Says how the runs went, writes the report and returns the exit code."""
    print(f"{plan.folder()}: {tally.done:,} done, {tally.failed:,} failed, {tally.remaining:,} remaining.", flush=True)
    if tally.failed:
        print(
            f"`lnsexp status {shlex.quote(str(plan.folder()))}` shows why runs failed; retry_failed=true repeats them."
        )
    if plan.options.report and tally.done:
        from lnsexp.cli.report_command import report

        report(plan.folder())
    return SOME_FAILED if tally.failed or tally.remaining else 0
