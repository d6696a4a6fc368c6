"""A study under Hydra's own sweeper and any launcher: one job for each cell, each with a store of its own."""

from pathlib import Path
from typing import Any, cast

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf

from lnsexp.app.hydra_app import App
from lnsexp.app.hydra_settings import compose, own_choices
from lnsexp.app.planning import joined, plan_study
from lnsexp.app.running import backlog_of, run_study
from lnsexp.cli.study import command_line, conclude
from lnsexp.design.components import TARGET
from lnsexp.design.configs import choice_overrides, is_default_group, is_import_path, nested
from lnsexp.design.expansion import Point
from lnsexp.design.grid import Assignment
from lnsexp.design.overrides import as_argument, for_hydra
from lnsexp.design.plan import plan_points
from lnsexp.design.sweep import Sweep
from lnsexp.errors import InputError
from lnsexp.execution.pool import supervised
from lnsexp.execution.recording import open_study
from lnsexp.study.identity import digest
from lnsexp.study.records import Block


def launch(app: App) -> int:
    """Hydra can only cross overrides, so each cell becomes one option of a config group, `cell`, and it sweeps that."""
    arguments = app.flags.overrides
    plan = plan_study(app.hydra.config_loader, app.config_name, arguments)
    if plan.options.ray.address is not None:
        raise InputError("ray.address: under another sweeper, Hydra's launcher places the jobs and Ray is not used.")
    if plan.growing:
        raise InputError(
            "seeds=auto chooses its runs as it goes, which Hydra's launchers cannot do. Give a number of seeds."
        )
    folder = plan.folder().resolve()
    with open_study(plan, plan.folder(), command_line()):
        unfinished = {run.cell for run in backlog_of(plan).waiting}
        shared = {"out": str(folder), "sweep": plan.sweep.home and str(plan.sweep.home.resolve())}
        # A choice that all cells share is made for the whole sweep, so that its launcher settings hold.
        common = {
            key: option
            for key, option in own_choices(plan.points[0].choices).items()
            if all(point.choices.get(key) == option for point in plan.points)
        }
        names = [
            _register(_job_name(block), point, shared, common)
            for block, point in zip(plan.blocks, plan.points, strict=True)
            if block.cell in unfinished
        ]
        if names:
            jobs_folder = [
                as_argument("hydra.sweep.dir", str(folder / "jobs")),
                "hydra.sweep.subdir=${hydra:runtime.choices.cell}",
            ]
            own = ["hydra.mode=MULTIRUN", *choice_overrides(common), f"+cell={','.join(names)}"]
            if compose(app.hydra.config_loader, app.config_name, arguments, common).hydra.sweeper.get("params"):
                own.insert(0, "hydra.sweeper.params=null")  # The cells hold these already.
            overrides = [*jobs_folder, *for_hydra(arguments), *own]
            app.hydra.multirun(app.config_name, run_job, overrides)
    return conclude(plan, backlog_of(plan, retrying=False).tally)


def run_job(config: DictConfig) -> None:
    """Hydra's task function: one cell on all its instances and seeds."""
    plain = cast(dict[str, Any], OmegaConf.to_container(config, resolve=True))
    sweep = Sweep(path=plain["sweep"] and Path(plain["sweep"]))
    sweep.make_importable()
    plan = joined(plan_points(sweep, [Point({}, {}, plain)]))
    (block,) = plan.blocks
    run_study(plan, None, job=_job_name(block), pool=supervised)


def _job_name(block: Block) -> str:
    return f"c{digest([block.cell, block.seeds])[:12]}"


def _register(name: str, point: Point, shared: dict[str, Any], common: Assignment) -> str:
    added = [{f"/{key}": option} for key, option in own_choices(point.choices).items() if key not in common]
    named = {key: path for key, path in point.choices.items() if is_import_path(key, path)}
    changed = [
        {f"override /{key}": None if key in named else option}
        for key, option in point.choices.items()
        if is_default_group(key)
    ]
    targets = {f"{key}.{TARGET}": path for key, path in named.items()}
    node = nested(targets | point.values | shared, {"defaults": [*added, "_self_", *changed]})
    ConfigStore.instance().store(name, node, group="cell", package="_global_")
    return name
