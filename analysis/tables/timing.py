"""Tables from the traces."""

import math
from typing import Any

import numpy as np
import pandas as pd

from lnsexp.analysis import kinds, progress, words
from lnsexp.analysis.dataset import Dataset
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.lines import lines
from lnsexp.analysis.statistics import runtime as rtd
from lnsexp.analysis.tables.table import Table

_QUANTILES = {"q25": 0.25, "median": 0.5, "q75": 0.75, "q90": 0.9}
_SHARES_OF_BUDGET = (0.01, 0.1, 0.25, 0.5, 1)


def runtime(item: kinds.Runtime, data: Dataset) -> Table:
    axis = progress.time_axis(data, item.clock)
    target, times, spent = progress.hits(data, axis, item.target)
    compared = lines(data, item.factors)
    rows: list[tuple[Any, ...]] = []
    for line in compared.shown:
        own = times[line.rows]
        reached = int(np.isfinite(own).sum())
        quantiles = [rtd.quantile(own, share) for share in _QUANTILES.values()]
        expected = rtd.expected_time(own, spent[line.rows])
        rows.append((line.label, len(own), reached, reached / len(own), expected, *quantiles))
    columns = [compared.factor or "setting", "runs", "reached", "share", "expected", *_QUANTILES]
    legend = (
        f"In {axis.label}. The expected time is all that the runs spent, up to the target or their end, for each "
        "that reached it. The last columns are the times by which that share of all runs had reached it."
    )
    if not item.factors:
        rows.sort(key=lambda row: row[4])
    return Table(
        f"Time to a relative error of {words.percent(target)}{compared.by}",
        pd.DataFrame(rows, columns=columns),
        [*data.notes, legend, *compared.notes, *axis.notes],
        {"share": words.share, **dict.fromkeys(["expected", *_QUANTILES], _time)},
        {name: f"{share:.0%}" for name, share in _QUANTILES.items()},
        main="expected",
    )


def share_of_best(item: kinds.ShareOfBest, data: Dataset) -> Table:
    axis = progress.time_axis(data, None)
    times = [data.require_history().share(share) for share in sorted(set(item.at or []))]
    times = times or [float(f"{share * axis.horizon:.12g}") for share in _SHARES_OF_BUDGET]
    if times[-1] > axis.horizon:
        raise NoAnswer("A time under `at` is after the cut-off.")
    errors = np.nan_to_num(progress.values_at(data, progress.ERROR, axis, times), nan=np.inf)
    compared = lines(data, item.factors)

    instances = data.instance_codes.max() + 1
    means = np.full((len(compared.shown), instances, len(times)), np.nan)
    for position, line in enumerate(compared.shown):
        instance = data.instance_codes[line.rows]
        sizes = np.bincount(instance, minlength=instances)
        for column in range(len(times)):
            sums = np.bincount(instance, errors[line.rows, column], minlength=instances)
            means[position, sizes > 0, column] = sums[sizes > 0] / sizes[sizes > 0]
    means = means[:, ~np.isnan(means).any(axis=(0, 2))]
    if not means.size:
        raise NoAnswer("No instance has runs of every level.")
    leads = np.isfinite(means) & np.isclose(means, means.min(axis=0), rtol=1e-12, atol=1e-15)

    names = [f"{time:g}" for time in times]
    rows = [(line.label, *shares) for line, shares in zip(compared.shown, leads.mean(axis=1), strict=True)]
    if not item.factors:
        rows.sort(key=lambda row: row[:0:-1], reverse=True)
    legend = (
        f"The share of {words.count(means.shape[1], 'instance')} on which each has the best mean at that time, in "
        f"{axis.label}. Ties count for all, and none can lead while one of its runs has no solution."
    )
    return Table(
        f"Share of best solutions over time{compared.by}",
        pd.DataFrame(rows, columns=[compared.factor or "setting", *names]),
        [*data.notes, legend, *compared.notes, *axis.notes],
        dict.fromkeys(names, words.share),
        {name: f"at {name}" for name in names},
    )


def _time(value: float) -> str:
    return "not reached" if math.isinf(value) else words.number(value, 3)
