"""How the instances' expected times to a target are distributed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.lines import lines
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.exhibits.times import QUANTILES, expected_by_instance, show_limit, show_time
from lnsexp.analysis.items import TableKind, Targeted
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import runtime as rtd
from lnsexp.parameters import parameter


@dataclass(frozen=True)
class SolveTimes(Targeted, TableKind):
    unit: float = parameter(1.0, "So much of the clock counts as one.", above=0)

    def make(self, data: Dataset) -> Table:
        axis = timeline.time_axis(data, self.clock)
        hits = timeline.hits(data, axis, self.target)
        compared = on_shared_instances(data, lines(data, self.factors))
        rows = []
        for line in compared.shown:
            own = expected_by_instance(data, hits, line) / self.unit
            always = len(own) - len(np.unique(data.instance_codes[line.rows[np.isinf(hits.times[line.rows])]]))
            spread = own.std(ddof=1) if len(own) > 1 and np.isfinite(own).all() else np.nan
            curve = rtd.distribution(rtd.unweighted(own))
            quantiles = map(curve.quantile, QUANTILES.values())
            summary = (own.mean(), spread, own.min(), own.max(), *quantiles, *curve.quantile_limits(0.5, data.alpha))
            rows.append((line.label, len(own), always, *summary))
        statistics, limits = ["mean", "sd", "min", "max", *QUANTILES], ["median_lower", "median_upper"]
        unit = axis.unit_of(self.unit)
        legend = (
            f"The statistics are over the instances, in {unit}. An instance's time is the total that its runs spent "
            "until they reached the target or ended, divided by the number that reached it. “Solved” counts the "
            f"instances on which every run reached it. The brackets are a {words.confidence(data.alpha)} confidence "
            "interval for the median on new instances."
        )
        return Table(
            f"Each instance's time to {hits.goal}{compared.by}",
            pd.DataFrame(rows, columns=[compared.factor or "cell", "instances", "solved", *statistics, *limits]),
            [*data.notes, legend, *compared.notes, *axis.notes],
            dict.fromkeys(statistics, show_time) | dict.fromkeys(limits, show_limit),
            {name: f"{share:.0%}" for name, share in QUANTILES.items()},
            main="mean",
            intervals=["median"],
        )
