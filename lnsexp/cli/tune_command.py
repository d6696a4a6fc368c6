"""`lnsexp tune`: races settings, and confirms the winner against the default."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_study
from lnsexp.app.running import where_failures_are
from lnsexp.app.scenario import plan_scenario
from lnsexp.cli.hydra_flags import inspected, refuse_other_sweeper
from lnsexp.cli.study import SOME_FAILED, command_line
from lnsexp.errors import InputError
from lnsexp.text import printable

_USAGE = """usage: lnsexp tune [sweep=FILE.yaml] [OVERRIDE...] [effort.runs=500]
       lnsexp tune --scenario scenario.txt [OVERRIDE...]

Finds the best parameter setting by racing. It takes the arguments of `lnsexp run` with ranges for the parameters, or
else an irace scenario. It then tests the winner against the default on new runs, and an ablation shows which changes
account for the gain. The study's folder gets best.json, and best.yaml, which is a sweep that runs that setting.

  lnsexp tune instances=ta11..ta20 budget.seconds=1 effort.runs=300 \\
      'algorithm.p=interval(0,1)' 'algorithm.elite_size=int(interval(1,20))'

effort.runs or effort.cpu_hours is the tuning budget. To continue a tuning, repeat the command with a higher one.
response=NAME chooses the measure to improve, and test_instances names the instances on which the winner is tested."""


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="lnsexp tune", add_help=False, allow_abbrev=False)
    parser.add_argument("--scenario", type=Path)
    own, arguments = parser.parse_known_args(arguments)
    with application("tune", arguments) as app:
        if app.flags.help:
            print(_USAGE)
            return 0
        if own.scenario is None and inspected(app, tuning=True):
            return 0
        refuse_other_sweeper(app, "tune")
        loader, name, overrides = app.hydra.config_loader, app.config_name, app.flags.overrides
        if own.scenario and (app.flags.cfg or app.flags.info or app.flags.hydra_help):
            raise InputError("--scenario: --cfg, --info and --hydra-help do not work with irace's files.")
        scenario = own.scenario and plan_scenario(loader, name, own.scenario, overrides)
        plan = scenario.plan if scenario else plan_study(loader, name, overrides, tuning=True)

        from lnsexp.app.tuned import conclude  # These take seconds, so a refusal comes first.
        from lnsexp.app.tuning import tune

        tally = tune(plan, command_line(), scenario)
        status = where_failures_are(plan)
        if not tally.ending:
            print(f"Nothing was tuned. {status}")
            return SOME_FAILED
        lines = [tally.ending, *conclude(plan).lines, *[status] * bool(tally.failed)]
    print(*map(printable, lines), f"Best setting: {plan.folder() / 'best.json'}, and best.yaml", sep="\n", flush=True)
    if plan.options.report:
        from lnsexp.analysis import write_report

        print(f"Report: {write_report(plan.folder()).path.resolve()}")
    return 0
