"""`lnsexp status`: how far a study has come. It only reads, so it works while the study runs."""

import argparse
import collections
import textwrap

from lnsexp.study import provenance
from lnsexp.study.folder import read_study
from lnsexp.study.records import FAILURES, INFEASIBLE, UNVERIFIED

_MESSAGES_SHOWN = 10


def main(request: argparse.Namespace) -> int:
    contents = read_study(request.folder, ["error"])
    statuses = collections.Counter(run.status for run in contents.runs.values())
    failed = {status: count for status, count in statuses.items() if status in FAILURES}
    notes = collections.Counter(run.error for run in contents.runs.values())
    remarks = {
        "with no solution": statuses["no_solution"],
        "infeasible": notes[INFEASIBLE],
        "unverified": notes[UNVERIFIED],
    }
    print(f"done       {statuses.total() - sum(failed.values()):,}{_bracketed(remarks)}")
    print(f"failed     {sum(failed.values()):,}{_bracketed(failed)}")
    print(f"remaining  {len(contents.remaining()):,}")
    for sweep in contents.current_sweeps:
        print(f"command    {sweep.command}")
    for difference in provenance.differences(contents.used_environments().values()):
        print(f"mixed      {difference}")
    errors = collections.Counter((run.status, run.error) for run in contents.runs.values() if run.status in FAILURES)
    for (status, error), count in errors.most_common(_MESSAGES_SHOWN):
        print(f"\n{count:,} {status}:\n{textwrap.indent(error, '  ')}")
    if len(errors) > _MESSAGES_SHOWN:
        print(f"\n`lnsexp export` has the other {len(errors) - _MESSAGES_SHOWN:,} messages.")
    return 0


def _bracketed(counts: dict[str, int]) -> str:
    listed = ", ".join(f"{count:,} {label}" for label, count in counts.items() if count)
    return f" ({listed})" if listed else ""
