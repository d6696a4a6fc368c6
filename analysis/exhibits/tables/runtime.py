"""The time to reach a target."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.lines import lines
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.exhibits.standard import many_cells, views
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.exhibits.times import QUANTILES, attempts, show_limit, show_time, weighting
from lnsexp.analysis.items import Shown, TableKind, Targeted
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import runtime as rtd
from lnsexp.analysis.statistics.shares import share_interval

_WITH_LIMITS = ("share", "expected", "median")


@dataclass(frozen=True)
class Runtime(Targeted, TableKind):
    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for by in views(data):
            yield Shown(40, cls(by=by), folded=by is not None or many_cells(data))

    def make(self, data: Dataset) -> Table:
        axis = timeline.time_axis(data, self.clock)
        hits = timeline.hits(data, axis, self.target)
        compared = on_shared_instances(data, lines(data, self.factors))
        found = [attempts(data, hits, line) for line in compared.shown]
        rows: list[tuple[Any, ...]] = [
            (line.label, *_row(runs, hits.budgets[line.rows].max(), data.alpha))
            for line, runs in zip(compared.shown, found, strict=True)
        ]
        if not self.factors:
            rows.sort(key=lambda row: row[4])
        limits = [f"{name}_{side}" for name in _WITH_LIMITS for side in ("lower", "upper")]
        columns = [compared.factor or "cell", "runs", "reached", "share", "expected", *QUANTILES, *limits]
        legend = (
            f"Times are in {axis.unit}. The expected time (ERT) is the total time that the runs spent until they "
            "reached the target or ended, divided by the number that reached it. A run that failed or found no "
            "solution is charged its whole budget. The last columns are the times by which that share of all runs had "
            f"reached the target. The brackets are {words.confidence(data.alpha)} confidence intervals, which allow "
            "for unsuccessful runs that are too rare to have been seen."
        )
        return Table(
            f"Time to {hits.goal}{compared.by}",
            pd.DataFrame(rows, columns=columns),
            [*data.notes, legend, *compared.notes, *weighting(found), *axis.notes],
            {
                **dict.fromkeys(limits, show_limit),
                **dict.fromkeys(["share", "share_lower", "share_upper"], words.share),
                **dict.fromkeys(["expected", *QUANTILES], show_time),
            },
            {name: f"{share:.0%}" for name, share in QUANTILES.items()},
            main="expected",
            intervals=_WITH_LIMITS,
        )


def _row(runs: rtd.Attempts, budget: float, alpha: float) -> tuple[float, ...]:
    curve = rtd.distribution(runs)
    share = curve.share[-1]
    return (
        *(len(runs.times), int(np.isfinite(runs.times).sum()), share, rtd.expected_time(runs)),
        *map(curve.quantile, QUANTILES.values()),
        *map(float, share_interval(share * curve.trials, curve.trials, alpha)),
        *rtd.expected_time_limits(runs, budget, alpha),
        *curve.quantile_limits(0.5, alpha),
    )
