"""The share of instances on which a level leads, at given times."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import Line, lines
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.exhibits.standard import many_cells
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Floats
from lnsexp.analysis.statistics.shares import share_interval
from lnsexp.parameters import ParameterError, parameter

_SHARES_OF_BUDGET = (0.01, 0.1, 0.25, 0.5, 1)


@dataclass(frozen=True)
class ShareOfBest(TableKind):
    at: list[float] | None = parameter(None, "Shares of the budget.")
    unit: float = parameter(1.0, "So much of the clock counts as one.", above=0)

    section = "time"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not all(type(share) in (int, float) and 0 < share <= 1 for share in self.at or []):
            raise ParameterError("at", self.at, "each must be a share of the budget, above 0 and up to 1.")

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if data.factors and timeline.has_objectives(data):
            yield Shown(50, cls(), folded=many_cells(data))

    def make(self, data: Dataset) -> Table:
        history, axis = data.require_history(), timeline.time_axis(data, None)
        times = [history.share(share) for share in sorted(set(self.at or []))]
        times = times or [float(f"{share * axis.horizon:.12g}") for share in _SHARES_OF_BUDGET]
        if times[-1] > axis.horizon:
            raise NoAnswer("A time under `at` is after the cut-off.")
        errors = np.nan_to_num(timeline.tied_errors(data, axis, times), nan=np.inf)
        compared = on_shared_instances(data, lines(data, self.factors), required=True)
        means = np.array([_means(data, line, errors) for line in compared.shown])
        leads = (np.isfinite(means) & np.isclose(means, means.min(axis=0), rtol=1e-12, atol=1e-15)).sum(axis=1)
        instances = means.shape[1]
        limits = np.stack(share_interval(leads, instances, data.alpha), axis=-1).reshape(len(leads), -1)

        names = [f"{time / self.unit:g}" for time in times]
        columns = [*names, *(f"{name}_{side}" for name in names for side in ("lower", "upper"))]
        rows = [(line.label, *own) for line, own in zip(compared.shown, np.c_[leads / instances, limits], strict=True)]
        if not self.factors:
            rows.sort(key=lambda row: row[len(times) : 0 : -1], reverse=True)
        legend = (
            f"Each entry is the share of the {words.count(instances, 'instance')} on which the row has the best mean "
            f"at that time, in {axis.unit_of(self.unit)}. A tie counts for every row in it, and a row cannot lead on "
            "an instance while one of its runs there has no solution. The brackets are "
            f"{words.confidence(data.alpha)} confidence intervals for new instances."
        )
        return Table(
            f"Share of best solutions over time{compared.by}",
            pd.DataFrame(rows, columns=[compared.factor or "cell", *columns]),
            [*data.notes, legend, *compared.notes, *axis.notes],
            dict.fromkeys(columns, words.share),
            {name: f"at {name}" for name in names},
            intervals=names,
        )


def _means(data: Dataset, line: Line, errors: Floats) -> Floats:
    """Instance x time."""
    instance = np.unique(data.instance_codes[line.rows], return_inverse=True)[1]
    return np.column_stack([np.bincount(instance, own) / np.bincount(instance) for own in errors[line.rows].T])
