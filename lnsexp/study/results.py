"""A study's runs as a data frame and arrays."""

import collections
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lnsexp.parameters import spell
from lnsexp.study import factors
from lnsexp.study.folder import KEY_COLUMNS, Contents, read_study
from lnsexp.study.identity import Settings
from lnsexp.study.records import SweepRecord

_COLUMNS = ("cell", "instance", "seed", "objective", "proved_optimal", "cpu_seconds", "work", "error")


@dataclass(frozen=True)
class Points:
    """Points in time for every run, end to end: those of the run in row i are at offsets[i]:offsets[i + 1]."""

    offsets: NDArray[np.int64]
    seconds: NDArray[np.float64]
    work: NDArray[np.float64]
    value: NDArray[np.float64]

    @classmethod
    def unpack(cls, blobs: list[bytes]) -> "Points":
        offsets = np.cumsum([0, *(len(blob) // 24 for blob in blobs)], dtype=np.int64)
        seconds, work, value = np.frombuffer(b"".join(blobs), dtype="<f8").reshape(-1, 3).T
        return cls(offsets, seconds, work, value)


@dataclass(frozen=True)
class Results:
    """A study in memory.

    `runs` has a row a run, numbered from 0 and sorted by cell, instance and seed. Its columns are the export's, and:

    - `cell` and `environment`, keys into `cells` and `environments`;
    - `maximize`;
    - `published`: whether `best_known` is a published value. If not, it is the study's best on that instance.

    `problem`, `instance`, `algorithm` and the factors are categorical, with levels spelled as on the command line.
    A factor is missing (NaN) in the runs of an algorithm that does not have it.
    """

    runs: pd.DataFrame
    factors: dict[str, str]  # column to config key, of every setting that varies, budgets and `algorithm` included
    traces: Points  # the value is the objective; only runs with the status `ok` have points
    series: dict[str, Points]
    cells: dict[str, Settings]  # also those with no run yet
    sweeps: list[SweepRecord]  # oldest first
    environments: dict[str, dict[str, Any]]  # see lnsexp.study.provenance
    remaining: int  # runs that were planned and have not finished

    def setting(self, key: str) -> pd.Series:
        """Any config key as a categorical column of `runs`, whether or not it varies."""
        return _setting(self.runs["cell"], self.cells, key)


def relative_error(objective: ArrayLike, reference: ArrayLike, maximize: ArrayLike) -> NDArray[np.float64]:
    """How much worse than the reference, as a share of its size. Where that is 0, the plain difference."""
    objective, reference = np.asarray(objective, dtype=float), np.asarray(reference, dtype=float)
    gap = np.where(maximize, reference - objective, objective - reference)
    return gap / np.where(reference == 0, 1, np.abs(reference))


def load_results(folder: Path, *, solutions: bool = False) -> Results:
    """Reads every store under the folder. Solutions are bulky, so their column comes only on request."""
    columns = [*_COLUMNS, "trace", "series", *(["solution"] if solutions else [])]
    contents = read_study(folder, columns)
    remaining = len(contents.remaining())
    environments = contents.used_environments()
    runs = pd.DataFrame(list(contents.runs.values()), columns=[*KEY_COLUMNS, *columns], dtype=object)
    contents.runs.clear()

    runs["cell"] = pd.Categorical(runs["cell"], categories=list(contents.cells))
    runs["instance"] = pd.Categorical(runs["instance"], categories=list(contents.instances))
    runs = runs.astype({"seed": int, "objective": float, "cpu_seconds": float, "work": "Int64", "proved_optimal": bool})
    runs = runs.sort_values(["cell", "instance", "seed"], ignore_index=True).rename(columns={"id": "run_id"})
    traces = Points.unpack(runs.pop("trace").tolist())
    series = _series(runs.pop("series").tolist())

    solved = np.diff(traces.offsets) > 0
    runs["time_to_best"] = np.nan
    runs.loc[solved, "time_to_best"] = traces.seconds[traces.offsets[1:][solved] - 1]
    _add_references(runs, contents)

    keys = factors.varying_keys(contents.cells.values())
    named = {factors.column_name(key): key for key in keys}
    for column, key in {"problem": "problem", "algorithm": "algorithm", **named}.items():
        runs[column] = _setting(runs["cell"], contents.cells, key)
    order = [*factors.LEADING_COLUMNS, *named, *factors.RESULT_COLUMNS, "cell", "environment", "maximize", "published"]
    runs = runs[[column for column in dict.fromkeys(order) if column in runs]]
    return Results(runs, named, traces, series, contents.cells, contents.sweeps, environments, remaining)


def _setting(cell: pd.Series, cells: dict[str, Settings], key: str) -> pd.Series:
    names = factors.levels({key: settings[key]} for settings in cells.values() if key in settings).get(key, [])
    code = {name: position for position, name in enumerate(names)}
    codes = np.array([code[spell(settings[key])] if key in settings else -1 for settings in cells.values()], dtype=int)
    return pd.Series(pd.Categorical.from_codes(codes[cell.cat.codes], names), index=cell.index)


def _add_references(runs: pd.DataFrame, contents: Contents) -> None:
    """Adds the columns that depend on the instance, and replaces its hash by its name."""
    instances, codes = list(contents.instances.values()), runs["instance"].cat.codes.to_numpy()
    published = np.array([instance.best_known for instance in instances], dtype=float)[codes]
    maximize = np.array([instance.maximize for instance in instances], dtype=bool)[codes]
    objectives = runs["objective"].groupby(codes)
    study_best = np.where(maximize, objectives.transform("max"), objectives.transform("min"))
    runs["maximize"], runs["published"] = maximize, ~np.isnan(published)
    runs["best_known"] = np.where(runs["published"], published, study_best)
    runs["relative_error"] = relative_error(runs["objective"], runs["best_known"], maximize)

    # Different instances never share a name, as they would after a file is edited.
    uses = collections.Counter(instance.name for instance in instances)
    names = [each.name if uses[each.name] == 1 else f"{each.name}~{each.id[:6]}" for each in instances]
    runs["instance"] = runs["instance"].cat.rename_categories(names).cat.remove_unused_categories()


def _series(texts: list[str | None]) -> dict[str, Points]:
    blobs: dict[str, list[bytes]] = collections.defaultdict(lambda: [b""] * len(texts))
    for row, text in enumerate(texts):
        for name, points in json.loads(text).items() if text else ():
            blobs[name][row] = np.array(points, dtype="<f8").tobytes()
    return {name: Points.unpack(rows) for name, rows in blobs.items()}
