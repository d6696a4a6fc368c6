"""A row a level: its mean error, the instances at their reference value, and its mean times."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import lines
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.exhibits.times import show_time
from lnsexp.analysis.items import TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.traces import pick
from lnsexp.parameters import parameter

_TIMES = ["cpu_seconds", "time_to_best"]


@dataclass(frozen=True)
class Summary(TableKind):
    unit: float | None = parameter(None, "So much work counts as a second, in place of the CPU time.", above=0)

    def make(self, data: Dataset) -> Table:
        """Each instance counts once. A miss of a reference of 0 has no relative error, so it is counted apart."""
        runs, compared = data.runs, lines(data, self.factors)
        if not {"relative_error", "best_known", *_TIMES} <= set(runs.select_dtypes("number")):
            raise NoAnswer("This needs the columns relative_error, best_known, cpu_seconds and time_to_best.")
        if self.unit:
            traces = data.require_history().traces
            starts, stops = data.spans(traces)
            to_best = pick(traces.work, np.where(stops > starts, stops - 1, -1))
            runs = runs.assign(cpu_seconds=runs["work"] / self.unit, time_to_best=to_best / self.unit)
        error = runs["relative_error"]
        missed = (runs["best_known"] == 0) & (error != 0) & error.notna()
        values = runs[_TIMES].assign(error=error.mask(missed), found=error <= 0, missed=missed, no_result=error.isna())
        rows = []
        for line in compared.shown:
            own = values.iloc[line.rows].astype(float).groupby(data.instance_codes[line.rows]).mean()
            counts = own[["found", "missed", "no_result"]].sum().round(9)
            rows.append((line.label, len(own), own["error"].mean(), *counts, *own[_TIMES].mean()))
        columns = [compared.factor or "cell", "instances", "error", "found", "missed_zero", "no_result", *_TIMES]
        frame = pd.DataFrame(rows, columns=columns)
        frame = frame.drop(columns=[name for name in ("missed_zero", "no_result") if not frame[name].any()])
        notes = [
            "Errors and times are means over the instances. “Found” counts the instances where the reference value was "
            "reached, each weighted by the share of its runs that reached it."
        ]
        if self.unit:
            notes.append(f"One second stands for {self.unit:,.10g} units of work.")
        if "missed_zero" in frame:
            notes.append(
                "“Missed 0” counts in the same way the runs that miss a reference value of 0. They are left out of the "
                "error."
            )
        return Table(
            f"Error, instances solved and time{compared.by}",
            frame,
            [*data.notes, *notes, *compared.notes],
            {
                "error": words.percent,
                **dict.fromkeys(["found", "missed_zero", "no_result"], words.objective),
                **dict.fromkeys(_TIMES, show_time),
            },
            {"missed_zero": "missed 0", "no_result": "no result", "time_to_best": "s to best"}
            | {"cpu_seconds": "s" if self.unit else "CPU s"},
            main="error",
        )
