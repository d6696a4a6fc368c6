"""The plan of a stored run, made again from the code and the files that are there now."""

import contextlib
import dataclasses
import shlex
from collections.abc import Iterator
from pathlib import Path

from lnsexp.app.hydra_app import application
from lnsexp.design.components import refresh
from lnsexp.design.expansion import Expander, Point
from lnsexp.design.overrides import parse_overrides
from lnsexp.design.plan import Plan, make_plan, plan_points
from lnsexp.design.sweep import Sweep
from lnsexp.errors import InputError
from lnsexp.study.one_run import StoredRun
from lnsexp.study.records import SweepRecord


@contextlib.contextmanager
def planned_again(run: StoredRun) -> Iterator[Plan]:
    """A plan with the run's cell, under its stored ID, and its instance.

    Paths count from the working folder. If they lead nowhere, the block runs in the folder that the study ran in.
    """
    record = run.record
    sweeps = [
        sweep
        for sweep in run.study.sweeps
        if any(
            (sweep.tuning or block.cell == record.cell) and record.instance in block.instances for block in sweep.blocks
        )
    ]
    if not sweeps:
        raise InputError(
            f"This folder has no record of the command that made run {record.id}. Name the whole study's folder, and "
            "not a folder inside it."
        )
    sweep, then = sweeps[-1], sweeps[-1].working_folder
    with contextlib.ExitStack() as stack:
        try:
            plan = _plan(run, sweep)
        except InputError:
            if then is None or not Path(then).is_dir() or Path(then) == Path.cwd():
                raise
            stack.enter_context(contextlib.chdir(then))
            plan = _plan(run, sweep)
        yield plan


def _plan(run: StoredRun, sweep: SweepRecord) -> Plan:
    record, study = run.record, run.study
    origin, name = study.origins[record.cell], study.instances[record.instance].name
    refresh()
    plan = _from_config(run, sweep) if sweep.sources else _from_command(run, sweep)
    cell = next((each for each in plan.cells.values() if each.base == origin.base), None)
    if cell is None:
        raise InputError(
            f"Run {record.id} cannot be replayed: a default or a sweep file has changed, so its settings cannot be "
            "rebuilt."
        )
    if record.instance not in plan.instances:
        raise InputError(f"The instance {name} has changed or is gone, so run {record.id} cannot be replayed.")
    loaded = plan.instances[record.instance]
    reference = loaded.record._replace(best_known=study.best_known().get(record.instance))
    plan.cells = {record.cell: dataclasses.replace(cell, id=record.cell)}
    plan.instances = {record.instance: dataclasses.replace(loaded, record=reference)}
    return plan


def _from_config(run: StoredRun, sweep: SweepRecord) -> Plan:
    file = Sweep(path=None if sweep.path is None else Path(sweep.path))
    file.make_importable()
    config = run.study.origins[run.record.cell].config
    if "'__main__." in str(config):
        raise InputError(
            f"Run {run.record.id} ran a function or class of a script or a notebook, which this command cannot import. "
            "To make runs that can be replayed, move it into a module."
        )
    source = next(spec for spec, instances in sweep.sources.items() if run.record.instance in instances)
    others = {"instances": source, "seeds": 1, "data_dir": sweep.data_dir, "tolerance": sweep.tolerance}
    return plan_points(file, [Point({}, {}, config | others | {"out": str(run.folder)})])


def _from_command(run: StoredRun, sweep: SweepRecord) -> Plan:
    """Format 1 has only the command line."""
    with application("replay", shlex.split(sweep.command)[2:]) as app:
        loader = app.hydra.config_loader
        overrides = parse_overrides(app.flags.overrides, loader) | {"out": [str(run.folder)]}
        return make_plan(Expander(loader, app.config_name), overrides)
