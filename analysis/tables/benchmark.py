"""Tables that sum up a benchmark set in a row a level. Each instance counts once, however many seeds it had."""

import numpy as np
import pandas as pd

from lnsexp.analysis import kinds, progress, words
from lnsexp.analysis.dataset import Dataset
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.lines import lines
from lnsexp.analysis.statistics import runtime as rtd
from lnsexp.analysis.tables.table import Table

_TIMES = ["cpu_seconds", "time_to_best"]
_QUANTILES = {"q25": 0.25, "median": 0.5, "q75": 0.75, "q90": 0.9}


def summary(item: kinds.Summary, data: Dataset) -> Table:
    """A miss of a reference of 0 has no relative error to speak of, so it is counted and kept out of the mean."""
    runs, compared = data.runs, lines(data, item.factors)
    if not {"relative_error", "best_known", *_TIMES} <= set(runs.select_dtypes("number")):
        raise NoAnswer("This needs the columns relative_error, best_known, cpu_seconds and time_to_best.")
    error = runs["relative_error"]
    missed = (runs["best_known"] == 0) & (error != 0) & error.notna()
    values = runs[_TIMES].assign(error=error.mask(missed), found=error <= 0, missed=missed, no_result=error.isna())
    rows = []
    for line in compared.shown:
        own = values.iloc[line.rows].astype(float).groupby(data.instance_codes[line.rows]).mean()
        counts = own[["found", "missed", "no_result"]].sum().round(9)
        rows.append((line.label, len(own), own["error"].mean(), *counts, *own[_TIMES].mean()))
    columns = [compared.factor or "setting", "instances", "error", "found", "missed_zero", "no_result", *_TIMES]
    frame = pd.DataFrame(rows, columns=columns)
    frame = frame.drop(columns=[name for name in ("missed_zero", "no_result") if not frame[name].any()])
    notes = ["Means over the instances. Found: those at their reference value, each by the share of its runs."]
    if "missed_zero" in frame:
        notes.append("Runs that miss a reference value of 0 are counted in the same way, and left out of the error.")
    return Table(
        f"Error, instances solved and time{compared.by}",
        frame,
        [*data.notes, *notes, *compared.notes],
        {
            "error": words.percent,
            **dict.fromkeys(["found", "missed_zero", "no_result"], words.objective),
            **dict.fromkeys(_TIMES, _time),
        },
        {"missed_zero": "missed 0", "no_result": "no result", "cpu_seconds": "CPU s", "time_to_best": "s to best"},
        main="error",
    )


def solve_times(item: kinds.SolveTimes, data: Dataset) -> Table:
    """How the instances' expected times to a target are distributed."""
    axis = progress.time_axis(data, item.clock)
    target, times, spent = progress.hits(data, axis, item.target)
    compared = lines(data, item.factors)
    rows = []
    for line in compared.shown:
        codes = data.instance_codes[line.rows]
        groups = [line.rows[codes == code] for code in np.unique(codes)]
        own = np.array([rtd.expected_time(times[group], spent[group]) for group in groups])
        always = sum(bool(np.isfinite(times[group]).all()) for group in groups)
        spread = own.std(ddof=1) if len(own) > 1 and np.isfinite(own).all() else np.nan
        quantiles = [rtd.quantile(own, share) for share in _QUANTILES.values()]
        rows.append((line.label, len(own), always, own.mean(), spread, own.min(), own.max(), *quantiles))
    statistics = ["mean", "sd", "min", "max", *_QUANTILES]
    legend = (
        f"In {axis.label}, over the instances. An instance's time is all that its runs spent, up to the target or "
        "their end, for each that reached it. Solved: the instances on which every run did."
    )
    return Table(
        f"Each instance's time to a relative error of {words.percent(target)}{compared.by}",
        pd.DataFrame(rows, columns=[compared.factor or "setting", "instances", "solved", *statistics]),
        [*data.notes, legend, *compared.notes, *axis.notes],
        dict.fromkeys(statistics, _time),
        {name: f"{share:.0%}" for name, share in _QUANTILES.items()},
        main="mean",
    )


def _time(value: float) -> str:
    return "not reached" if np.isinf(value) else words.number(value, 3)
