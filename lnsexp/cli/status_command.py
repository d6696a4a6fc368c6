"""`lnsexp status`: how far a study has come. It only reads, so it works while the study runs."""

import argparse
import collections
import textwrap
from collections.abc import Iterator

from lnsexp.cli.rows import Row, print_rows
from lnsexp.study import provenance
from lnsexp.study.contradictions import COLUMNS, contradictions
from lnsexp.study.folder import Contents, read_study
from lnsexp.study.records import FAILURES, UNCHECKED, UNVERIFIED
from lnsexp.study.remarks import remarks
from lnsexp.text import printable

_SHOWN = 10


def main(request: argparse.Namespace) -> int:
    everything = read_study(request.folder, [*COLUMNS, "error"])
    contents = everything.without(everything.superseded())
    _print_contradictions(contents)
    print_rows([*_counts(contents), *_history(contents), *(("note", each) for each in remarks(everything, contents))])
    _print_failures(contents)
    return 0


def _print_contradictions(contents: Contents) -> None:
    if found := contradictions(contents):
        print(f"Runs contradict each other or a known solution, on {len(found):,} of the instances:")
        print(*(f"  {printable(each.text)}" for each in found[:_SHOWN]), sep="\n")
        print(f"  The report has the other {len(found) - _SHOWN:,}.\n" if len(found) > _SHOWN else "")


def _counts(contents: Contents) -> Iterator[Row]:
    runs = contents.runs.values()
    statuses = collections.Counter(run.status for run in runs)
    failed = {status: count for status, count in statuses.items() if status in FAILURES}
    kinds = {
        "with no solution": statuses["no_solution"],
        "capped": statuses["capped"],
        "infeasible": sum(run.answer == "infeasible" for run in runs),
        "unverified": sum(run.error in (UNVERIFIED, UNCHECKED) for run in runs),
    }
    yield "done", f"{statuses.total() - sum(failed.values()):,}{_bracketed(kinds)}"
    yield "failed", f"{sum(failed.values()):,}{_bracketed(failed)}"
    yield "remaining", f"{len(contents.remaining()):,}"


def _history(contents: Contents) -> Iterator[Row]:
    """The commands that the study last ran under, and how the machines and libraries of its runs differ."""
    for sweep in contents.current_sweeps:
        yield "command", sweep.command
        if sweep.verdicts:
            yield "verdicts", "\n".join(sweep.verdicts)
        if sweep.adaptive:
            yield "adaptive", sweep.ending or "The study has not ended, so more runs may follow."
    for difference in provenance.differences(contents.used_environments().values()):
        yield "mixed", f"The runs differ in {difference}."


def _print_failures(contents: Contents) -> None:
    """Each message once, the most frequent first."""
    errors = collections.defaultdict(list)
    for run in contents.runs.values():
        if run.status in FAILURES:
            errors[run.status, run.error].append(run.id)
    for (status, error), ids in sorted(errors.items(), key=lambda each: -len(each[1]))[:_SHOWN]:
        print(f"\n{len(ids):,} {status}:\n{textwrap.indent(printable(error), '  ')}")
        print(f"  ({'One of them is' if len(ids) > 1 else 'This is'} run {min(ids)}.)")
    if len(errors) > _SHOWN:
        print(f"\n`lnsexp export` has the other {len(errors) - _SHOWN:,} messages.")


def _bracketed(counts: dict[str, int]) -> str:
    listed = ", ".join(f"{count:,} {label}" for label, count in counts.items() if count)
    return f" ({listed})" if listed else ""
