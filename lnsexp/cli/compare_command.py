"""`lnsexp compare`: adds seeds until each cell is judged against a baseline."""

from collections.abc import Sequence

from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_study
from lnsexp.app.refereeing import BuildReferee
from lnsexp.app.running import run_study, where_failures_are
from lnsexp.cli.hydra_flags import inspected, refuse_other_sweeper
from lnsexp.cli.study import SOME_FAILED, command_line
from lnsexp.system.files import replacing
from lnsexp.text import printable

WORSE = 3
UNDECIDED = 4

_USAGE = """usage: lnsexp compare [sweep=FILE.yaml] [OVERRIDE...] baseline=LEVEL [margin=0.02]

Compares each cell (one combination of levels) with the baseline, which is the cell that has the given level or name.
It takes the arguments of `lnsexp run`, and adds seeds until every comparison is decided. The margin is how much worse
a cell may be, as a fraction of the baseline's objective or time. effort.runs or effort.cpu_hours limits the whole
study. The results are also written to compare.md in the study's folder, as a table for a pull request.

  lnsexp compare sweep=builds.yaml baseline=old margin=0.02 effort.runs=600

Exit codes:
  0  Every cell is shown to be no worse than the margin allows.
  3  A cell is shown to be worse by more than the margin, or it fails where the baseline does not.
  4  A comparison was still undecided when the study stopped."""


def main(arguments: Sequence[str]) -> int:
    with application("compare", arguments) as app:
        if app.flags.help:
            print(_USAGE)
            return 0
        if inspected(app):
            return 0
        refuse_other_sweeper(app, "compare")
        plan = plan_study(app.hydra.config_loader, app.config_name, app.flags.overrides)
    plan.grow_all()
    referee = BuildReferee(plan)
    tally = run_study(plan, command_line(), referee=referee)
    if tally.remaining or referee.comparison is None:
        print(f"Nothing was compared. {where_failures_are(plan)}")
        return SOME_FAILED

    from lnsexp.analysis import write_report
    from lnsexp.analysis.decisions import build_text

    table = plan.folder() / "compare.md"
    with replacing(table) as draft:
        draft.write_text(build_text.markdown(referee.comparison, tally.ending), "utf-8")
    print(
        *map(printable, [*build_text.lines(referee.comparison), tally.ending]), f"Table: {table}", sep="\n", flush=True
    )
    if plan.options.report and tally.done:
        print(f"Report: {write_report(plan.folder(), response=referee.comparison.response).path}")
    standings = {build.standing for build in referee.comparison.builds}
    return WORSE if "worse" in standings else UNDECIDED if "undecided" in standings else 0
