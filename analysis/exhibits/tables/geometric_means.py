"""Shifted geometric means of the time to solve, and of counts such as nodes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import solving
from lnsexp.analysis.exhibits.standard import many_cells
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import METRIC, column, response_named
from lnsexp.analysis.statistics import measures
from lnsexp.analysis.statistics.model import Floats
from lnsexp.parameters import parameter

_LARGEST_SHIFT = 10  # seconds, as in the MIP benchmarks, whose limits are hours


@dataclass(frozen=True)
class GeometricMeans(TableKind):
    shift: float | None = parameter(None, "Of times. By default, about a hundredth of the limit.", above=0)
    count_shift: float = parameter(100, "Of counts, such as nodes.", above=0)

    section = "solving"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if solving.has_times(data):
            yield Shown(20, cls(), folded=many_cells(data))

    def make(self, data: Dataset) -> Table:
        data = solving.timed(data)
        compared, finished = solving.fair_lines(data, self.factors), np.isfinite(solving.finish_times(data))
        if not finished.any() or data.values[finished].min() < 0:
            raise NoAnswer("A geometric mean needs times of 0 or more.")
        longest = data.time_limit or float(data.values[finished].max()) or 1
        shift = self.shift or min(10.0 ** math.floor(math.log10(longest) - 2), _LARGEST_SHIFT)
        present = solving.ran(data, compared.shown)
        easy = ~(solving.per_instance(data, compared.shown, ~finished) > 0).any(axis=0) & present.any(axis=0)

        def mean(values: Floats, shift: float, on: np.ndarray) -> Floats:
            logs = solving.per_instance(data, compared.shown, measures.shifted_logs(np.maximum(values, 0), shift))
            sizes = np.where(on.any(axis=1), on.sum(axis=1), np.nan)
            return measures.from_shifted_logs(np.where(on, logs, 0).sum(axis=1) / sizes, shift)

        times = np.where(np.isnan(data.values), longest, data.values)
        columns = {"time": mean(times, shift, present)}
        unit = f" in {data.history.unit('seconds')}" if data.history else ""
        notes = [
            f"The shifted geometric mean is exp(mean(log(t + s))) \N{MINUS SIGN} s, where t is the time{unit} and the "
            f"shift s is {shift:g}."
        ]
        if not finished.all():
            notes.append(f"An unsolved run counts as {words.objective(times[~finished].max())}.")
        if solving.have_virtual_best(present) and columns["time"].min() > 0:
            columns["ratio"] = columns["time"] / columns["time"].min()
            notes.append("The ratio divides each time by the lowest.")
        if 0 < easy.sum() < present.any(axis=0).sum():
            columns["time_all_solved"] = mean(times, shift, present & easy)
            notes.append(
                f"“Time where all solved” covers only the instances that every run solved: {easy.sum():,} of "
                f"{present.any(axis=0).sum():,}."
            )
        if easy.any() and (counts := _counts(data)):
            for name in counts:
                columns[name.removeprefix(METRIC)] = mean(column(data.runs, name), self.count_shift, present & easy)
            notes.append(
                f"The counts cover only the instances that every run solved, and use a shift of {self.count_shift:g}."
            )
        frame = solving.named_rows(compared.factor, [line.label for line in compared.shown], columns)
        return Table(
            f"Shifted geometric means{compared.by}",
            frame if self.factors else frame.sort_values("time", kind="stable", ignore_index=True),
            [*data.notes, *notes, *compared.notes],
            dict.fromkeys(frame.columns[1:], lambda value: words.number(value, 3)),
            {"time_all_solved": "time where all solved"},
            main="time",
        )


def _counts(data: Dataset) -> list[str]:
    """The solver's own counts of effort. `work` has a different unit in each algorithm."""
    numeric = [name for name in data.stored.select_dtypes("number") if name not in ("work", *data.features)]
    reported = [name for name in numeric if name.startswith(METRIC) or not data.history]
    return [
        name
        for name in reported
        if response_named(name, data.stored).effort == "count" and data.stored[name].notna().any()
    ]
