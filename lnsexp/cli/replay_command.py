"""`lnsexp replay`: a stored run again, in this process, so that breakpoints and prints work."""

import argparse

from lnsexp.app.replaying import planned_again
from lnsexp.cli.rows import print_rows
from lnsexp.cli.run_text import clock_name, outcome_rows, print_trace
from lnsexp.cli.study import SOME_FAILED
from lnsexp.execution.meters import LocalMeter
from lnsexp.execution.runner import Runner
from lnsexp.parameters import spell
from lnsexp.study.one_run import find_run
from lnsexp.study.records import FAILURES, Cap, Run, RunRecord, unpack_trace
from lnsexp.study.versions import REVISION
from lnsexp.text import warn


def main(request: argparse.Namespace) -> int:
    run = find_run(request.folder, request.run)
    then = run.record
    with planned_again(run) as plan:
        cell, version = plan.cells[then.cell], run.study.origins[then.cell].version
        # A file that the stored version lacks is one that the solver writes.
        if changes := [name.removeprefix(REVISION) for name in cell.version.changes(version) if name in version.parts]:
            warn(f"Changed since this run: {', '.join(changes)}. The replay uses the code as it is now.")
        runner = Runner(plan.cells, plan.instances, environment="", meter=LocalMeter(echo=True))
        now = runner.run(Run(*then[:4], Cap.of(then)))
    clock = clock_name(cell.settings)
    print_rows([("run", then.id), *outcome_rows(now, clock)])
    print_trace(now, clock)
    print(f"\n{_comparison(then, now, timed=cell.budget.time is not None)}")
    return SOME_FAILED if now.status in FAILURES else 0


def _comparison(then: RunRecord, now: RunRecord, *, timed: bool) -> str:
    ends = [(each.status, each.answer, each.objective) for each in (then, now)]
    paths = [([point[1:] for point in unpack_trace(each.trace)], each.solution) for each in (then, now)]
    if ends[0] == ends[1] and paths[0] == paths[1]:
        return "This is the result that is stored."
    if ends[0] == ends[1]:
        text = "The stored run has the same answer and objective, but another trace or solution."
    else:
        said = f"its status is {then.status}" if then.status in FAILURES else f"its answer is {then.answer}"
        objective = f", with the objective {spell(then.objective)}" * (then.objective is not None)
        text = f"The stored run differs: {said}{objective}."
    return text + " Under a time budget, a run may not repeat exactly." * timed
