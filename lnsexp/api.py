"""Studies from a script or a notebook."""

import contextlib
import inspect
import os
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_levels
from lnsexp.app.running import run_study, where_failures_are
from lnsexp.design.grammar import is_sweep
from lnsexp.design.grid import Levels, flatten
from lnsexp.design.overrides import levels_argument
from lnsexp.design.plan import Plan
from lnsexp.design.sweep import factor_levels, fixed_levels
from lnsexp.errors import InputError
from lnsexp.study.folder import read_study

if TYPE_CHECKING:
    import pandas as pd

    from lnsexp.analysis import Analysis


Folder = str | os.PathLike[str]


class _Unset:
    def __repr__(self) -> str:
        return "..."


_UNSET: Any = _Unset()
"""A keyword that was left out, so that the sweep file or the default decides. None is a value like any other."""


@dataclass(frozen=True)
class Study:
    """A study folder, as `run` and `load` return it. Each method reads it afresh.

    Args:
        folder: Where its runs are stored.
    """

    folder: Path

    def runs(self, *, all_versions: bool = False) -> "pd.DataFrame":
        """The table that `lnsexp export` writes.

        Args:
            all_versions: Whether to include the runs of the solver's earlier versions.

        Returns:
            A row for each run, failed runs included, with a column for each factor.
        """
        from lnsexp.study.export import table

        return table(self.folder, all_versions=all_versions)

    def traces(self, *, all_versions: bool = False) -> "pd.DataFrame":
        """The table that `lnsexp export --traces` writes.

        Args:
            all_versions: Whether to include the runs of the solver's earlier versions.

        Returns:
            A row for each improving solution, with its run, time, work and objective.
        """
        from lnsexp.study.export import table

        return table(self.folder, traces=True, all_versions=all_versions)

    def analysis(self, **options: Any) -> "Analysis":
        """Opens the study for analysis.

        Args:
            options: Those of `lnsexp.analysis.Analysis`, such as `response`, `alpha` or `cutoff`.

        Returns:
            An object that gives the findings, the tables as data frames, and the figures.
        """
        from lnsexp.analysis import Analysis

        return Analysis(self.folder, **options)

    def report(self, **options: Any) -> Path:
        """Writes the report.

        Args:
            options: Those of `lnsexp.analysis.write_report`, such as `out`, `response` or `alpha`.

        Returns:
            The path of the report's page.
        """
        from lnsexp.analysis import write_report

        return write_report(self.folder, **options).path


@dataclass(frozen=True)
class Tuning(Study):
    """A study as `tune` returns it.

    Args:
        folder: Where its runs are stored, beside best.json and best.yaml.
        best: Each active parameter's value in the best setting, as in best.json.
        gain: The share by which that beats the default on runs that the race never saw, or None if none is confirmed.
        findings: The sentences that `lnsexp tune` prints.
    """

    best: dict[str, Any]
    gain: float | None
    findings: list[str]


def load(folder: Folder) -> Study:
    """Opens a study that has been run before.

    Args:
        folder: The study's folder, which was `out` when it ran.

    Returns:
        The study, with the methods `runs`, `traces`, `analysis` and `report`.

    Raises:
        InputError: If the folder holds no study, or a damaged one.
    """
    read_study(Path(folder))
    return Study(Path(folder))


def run(
    *,
    sweep: Folder | None = _UNSET,
    scale: str = _UNSET,
    problem: str | type = _UNSET,
    algorithm: str | Callable[..., Any] = _UNSET,
    instances: Folder | Sequence[Folder] = _UNSET,
    seeds: int | str = _UNSET,
    budget: Mapping[str, Any] = _UNSET,
    factors: Mapping[str, Iterable[Any]] | None = None,
    out: Folder | None = _UNSET,
    workers: int | None = _UNSET,
    report: bool = _UNSET,
    config_dir: Folder | None = None,
    **settings: Any,
) -> Study:
    """Runs what a study is missing and writes its report, as `lnsexp run` does.

    A keyword that is left out takes its value from the sweep, or else has the default named here.

    Args:
        sweep: A sweep file, or the name of a built-in one. The other keywords override it.
        scale: Which of the sweep's sizes to run: "smoke", "quick" (the default), "matched" or "paper".
        problem: A name from `lnsexp list`, or a subclass of `Problem`. By default "jobshop".
        algorithm: A name from `lnsexp list`, a subclass of `Algorithm`, or a function of
            `(instance, rng, budget, report)` whose further arguments are its settings. By default "sgmpcs".
        instances: A name, range, generator, file, folder or glob, such as "ta11..ta13", or a list of these.
        seeds: How many runs each cell gets on each instance, by default 3. With "auto", seeds are added until the
            sweep's claims or its best cell are decided, or `effort={"runs": ..., "cpu_hours": ...}` is spent.
        budget: What one run may spend, by the keys `seconds` (CPU time, by default 10), `wall_seconds`, `work`
            and `target`.
        factors: Dotted config keys and their levels, which are fully crossed: `{"algorithm.p": [0, 0.25, 1]}`.
            Under `design="sobol"` or `"screening"` a key may have a range, such as `"tag(log, interval(1, 100))"`.
        out: The study's folder. By default it is under outputs/, and named after the sweep or the factors.
        workers: How many runs go at once, by default one for each core. With 0 they run in this process.
        report: Whether to write the report, which is the default.
        config_dir: A folder with Hydra config groups of your own.
        settings: Any other config key, such as `best_known`, `features`, `tolerance`, `on_change="keep"`,
            `retry_failed=True`, `limits={"memory_mb": 2000}`, `ray={"address": "auto"}`, `design`, `cells`,
            `conditions={"cooling": "method == 'anneal'"}` or `forbidden=["low > high"]`. A dotted key fixes one
            setting: `**{"algorithm.elite_size": 4}`.

    Returns:
        The study, with the methods `runs`, `traces`, `analysis` and `report`. Failed runs are rows of its table.

    Raises:
        InputError: For a wrong key, value or file, before anything runs.
    """
    named: dict[str, Any] = {
        "sweep": sweep,
        "scale": scale,
        "problem": problem,
        "algorithm": algorithm,
        "instances": instances,
    }
    named |= {"seeds": seeds, "budget": budget, "out": out, "workers": workers, "report": report}
    with _planned("run", named | settings, factors, config_dir) as (plan, command):
        study = Study(plan.folder())
    if run_study(plan, command).done and plan.options.report:
        study.report()
    return study


def tune(*, factors: Mapping[str, Any] | None = None, config_dir: Folder | None = None, **settings: Any) -> Tuning:
    """Finds the best setting by racing, and confirms it against the default, as `lnsexp tune` does.

    Args:
        factors: Dotted config keys, each with a range or a list of levels: `{"algorithm.p": "interval(0,1)"}`.
        config_dir: A folder with Hydra config groups of your own.
        settings: The other keywords of `run`. `effort` is such as `{"cpu_hours": 2}`, and by default `{"runs": 500}`.
            `response`, `test_instances`, `seed` and `race` are for tuning too.

    Returns:
        The study, which also has `best`, `gain` and `findings`.

    Raises:
        InputError: For a wrong key, value or file, or if all the first runs fail.
    """
    from lnsexp.app import tuned, tuning

    with _planned("tune", settings, factors, config_dir) as (plan, command):
        tally = tuning.tune(plan, command)
        if not tally.ending:
            raise InputError(f"Nothing was tuned, since the runs failed. {where_failures_are(plan)}")
        found = tuned.conclude(plan)
    study = Tuning(plan.folder(), found.best, found.gain, [tally.ending, *found.lines])
    if plan.options.report:
        study.report()
    return study


@contextlib.contextmanager
def _planned(
    name: str, settings: Mapping[str, Any], factors: Mapping[str, Any] | None, config_dir: Folder | None
) -> Iterator[tuple[Plan, str]]:
    """The plan, and the command that would make it."""
    levels = _levels({key: value for key, value in settings.items() if value is not _UNSET}, factors or {})
    flags = [] if config_dir is None else ["--config-dir", os.fspath(config_dir)]
    with application(name, flags) as app:
        plan = plan_levels(app.hydra.config_loader, app.config_name, levels, tuning=name == "tune")
        arguments = (levels_argument(key, values) for key, values in levels.items())
        yield plan, shlex.join(["lnsexp", name, *flags, *arguments])


def _levels(settings: Mapping[str, Any], factors: Mapping[str, Iterable[Any]]) -> Levels:
    levels = {key: fixed_levels(key, _plain(value)) for key, value in flatten(settings).items()}
    for key, values in factors.items():
        listed = list(map(_plain, values)) if isinstance(values, Iterable) and not isinstance(values, str) else []
        if not (listed or is_sweep(values)):
            raise InputError(f'factors: {key} needs a list of levels, or a range such as "interval(0,1)".')
        levels[key] = factor_levels(key, listed or values)
    return levels


def _plain(value: Any) -> Any:
    if inspect.isfunction(value) or inspect.isclass(value):
        if "<" in value.__qualname__:
            raise InputError(
                f"{value.__qualname__}: this cannot be imported by name. Define it with `def` or `class` at the top "
                "level of its module."
            )
        return f"{value.__module__}.{value.__qualname__}"
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value
