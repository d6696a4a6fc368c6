"""`lnsexp show`: all that is stored of one run."""

import argparse
import datetime
from collections.abc import Iterator

from lnsexp.algorithms.monitor import Monitor
from lnsexp.cli.rows import Row, print_rows
from lnsexp.cli.run_text import clock_name, outcome_rows, print_output, print_trace
from lnsexp.parameters import spell
from lnsexp.study.one_run import StoredRun, find_run


def main(request: argparse.Namespace) -> int:
    run = find_run(request.folder, request.run)
    clock = clock_name(run.study.cells[run.record.cell])
    print_rows([*_identity(run), *outcome_rows(run.record, clock)])
    print_trace(run.record, clock)
    print_output(run.record)
    return 0


def _identity(run: StoredRun) -> Iterator[Row]:
    record, study = run.record, run.study
    settings, version = study.cells[record.cell], study.origins[record.cell].version
    yield "run", record.id
    if name := study.named_cells()[record.cell].get("name"):
        yield "name", name
    yield "instance", study.instance_names()[record.instance]
    yield "seed", f"{record.seed} (the solver was given the seed {Monitor(run.random_stream).seed})"
    yield "settings", "\n".join(f"{key}={spell(value)}" for key, value in settings.items() if value is not None)
    covered = f", a hash of {', '.join(version.parts)}" if version.label.startswith("v") else ""
    yield "version", version.label + covered + " (not the current version)" * (record.cell in study.superseded())
    when = datetime.datetime.fromtimestamp(record.finished).astimezone()
    yield "finished", f"{when:%Y-%m-%d %H:%M:%S %Z} on {study.environments[record.environment]['host']}"
