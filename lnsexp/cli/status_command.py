"""`lnsexp status`: how far a study has come. It only reads, so it works while the study runs."""

import argparse
import collections
import textwrap

from lnsexp.study import provenance
from lnsexp.study.folder import read_study
from lnsexp.study.records import FAILURES

_MESSAGES_SHOWN = 10


def main(request: argparse.Namespace) -> int:
    contents = read_study(request.folder, ["error"])
    statuses = collections.Counter(run[1] for run in contents.runs.values())
    failed = {status: count for status, count in statuses.items() if status in FAILURES}
    unsolved = f" ({statuses['no_solution']:,} with no solution)" if statuses["no_solution"] else ""
    kinds = f" ({', '.join(f'{count:,} {status}' for status, count in failed.items())})" if failed else ""
    print(f"done       {statuses.total() - sum(failed.values()):,}{unsolved}")
    print(f"failed     {sum(failed.values()):,}{kinds}")
    print(f"remaining  {len(contents.remaining()):,}")
    for sweep in contents.current_sweeps:
        print(f"command    {sweep.command}")
    for difference in provenance.differences(contents.used_environments().values()):
        print(f"mixed      {difference}")
    errors = collections.Counter((run[1], run[-1]) for run in contents.runs.values() if run[1] in FAILURES)
    for (status, error), count in errors.most_common(_MESSAGES_SHOWN):
        print(f"\n{count:,} {status}:\n{textwrap.indent(error, '  ')}")
    if len(errors) > _MESSAGES_SHOWN:
        print(f"\n`lnsexp export` has the other {len(errors) - _MESSAGES_SHOWN:,} messages.")
    return 0
