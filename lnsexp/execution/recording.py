"""What a study's store is told besides its runs: the sweep, its cells and its instances."""

import contextlib
import dataclasses
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from lnsexp.design.cells import Cell
from lnsexp.design.plan import Plan
from lnsexp.study.folder import Contents, read_folder
from lnsexp.study.identity import to_store
from lnsexp.study.lock import writer_lock
from lnsexp.study.records import InstanceRecord, Origin, SweepRecord
from lnsexp.study.store import FILE_NAME, Store


@contextlib.contextmanager
def open_study(
    plan: Plan, folder: Path, command: str | None, columns: Sequence[str] = (), facts: Mapping[str, Any] = {}
) -> Iterator[tuple[Store, Contents]]:
    """The folder's store, locked and told of the plan, and what the whole study held before.

    With a command, the plan is recorded as the current sweep. `facts` are further fields of that record.
    """
    with writer_lock(folder):
        contents = read_folder(plan.folder(), columns)  # First, so that nothing is written to a damaged study.
        with Store.create(folder / FILE_NAME) as store:
            record = None if command is None else _sweep_record(plan, command, _extends_reported(plan, contents))
            record = record and dataclasses.replace(record, **facts)
            _add(store, record, plan.cells, [instance.record for instance in plan.instances.values()])
            yield store, contents


def record_cells(store: Store, cells: Mapping[str, Cell]) -> None:
    """For those that a design has added since the study was opened."""
    _add(store, None, cells)


def record_ending(store: Store, plan: Plan, command: str, **facts: Any) -> None:
    """Records an adaptive sweep again once it has ended, with the fields that are known only then."""
    _add(store, dataclasses.replace(_sweep_record(plan, command), **facts), {})


def _add(
    store: Store, sweep: SweepRecord | None, cells: Mapping[str, Cell], instances: Sequence[InstanceRecord] = ()
) -> None:
    settings = {key: to_store(cell.settings, cell.added) for key, cell in cells.items()}
    origins = {key: Origin(cell.base, cell.version, cell.config) for key, cell in cells.items()}
    store.add_sweep(sweep, settings, instances, origins)


def _extends_reported(plan: Plan, contents: Contents) -> bool:
    """Finishing what was planned is no extension, and nor are new cells."""
    if plan.growing or not (plan.folder() / "report" / "report.html").is_file():
        return False
    planned: dict[str, dict[str, int]] = {}
    for block in sorted((block for sweep in contents.sweeps for block in sweep.blocks), key=lambda block: block.seeds):
        planned.setdefault(block.cell, {}).update(dict.fromkeys(block.instances, block.seeds))
    blocks = (block for block in plan.blocks if block.cell in planned)
    return any(block.seeds > planned[block.cell].get(key, 0) for block in blocks for key in block.instances)


def _sweep_record(plan: Plan, command: str, extends_reported: bool = False) -> SweepRecord:
    sweep, cells = plan.sweep, plan.cells.values()
    units: dict[str, str] = {}
    for name, unit in dict.fromkeys((cell.shown["algorithm"], cell.algorithm.work_unit) for cell in cells):
        units[name] = f"{units[name]} or {unit}" if name in units else unit  # It can depend on the engine.
    return SweepRecord(
        command=command,
        started=time.time(),
        blocks=plan.blocks,
        name=sweep.name,
        scale=sweep.scale,
        description=sweep.description,
        analysis=sweep.analysis,
        claims=sweep.claims,
        work_units=units,
        tolerance=plan.options.tolerance,
        names={cell.base: cell.name for cell in cells if cell.name is not None},
        kept=plan.kept,
        best_known=plan.best_known,
        features=plan.features,
        adaptive=bool(plan.growing),
        extends_reported=extends_reported,
        design=plan.options.design,
        space=None if plan.space is None else plan.space.as_data(),
        sources=plan.sources,
        working_folder=str(Path.cwd()),
        path=None if sweep.home is None else str(sweep.home),
        data_dir=plan.options.data_dir,
    )
