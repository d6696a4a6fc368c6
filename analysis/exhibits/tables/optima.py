"""How many runs reached the reference value, and how many proved their solution optimal."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.by_instance import instance_rows, proofs
from lnsexp.analysis.exhibits.lines import LEADERS, lines
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class Optima(TableKind):
    section = "instances"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if (
            "relative_error" in data.runs
            and "proved_optimal" in data.runs
            and data.runs["relative_error"].notna().any()
        ):
            yield Shown(20, cls(), folded=True)

    def make(self, data: Dataset) -> Table:
        runs, compared = data.runs, lines(data, self.factors, None if self.factors else LEADERS)
        if not {"relative_error", "proved_optimal"} <= set(runs.select_dtypes("number")):
            raise NoAnswer("This needs the columns relative_error and proved_optimal.")
        frame = instance_rows(data)
        flags = pd.DataFrame({"found": (runs["relative_error"] <= 0).to_numpy(), "proved": proofs(runs), "runs": 1})
        columns = {}
        for line in compared.shown:
            counts = flags.iloc[line.rows].groupby(data.instance_codes[line.rows]).sum().reindex(frame.index)
            for name in ("found", "proved", "runs"):
                columns[f"{line.label} {name}"] = pd.array([*counts[name], counts[name].sum()], dtype="Int64")
        sizes = {
            int(size) for name, column in columns.items() if name.endswith(" runs") for size in column[:-1].dropna()
        }
        notes = [
            "“Found” counts the runs that reached the reference value, and “proved” counts those that proved their "
            "solution optimal."
        ]
        if len(sizes) == 1:
            columns = {name: column for name, column in columns.items() if not name.endswith(" runs")}
            notes.append(f"Each count is out of {words.count(sizes.pop(), 'run')}.")
        frame = frame.reset_index(drop=True)
        frame.loc[len(frame), "instance"] = "total"
        return Table(
            "Runs that found the reference value, and that proved optimality",
            pd.concat([frame, pd.DataFrame(columns)], axis=1),
            [*data.notes, *compared.notes, *notes],
            {"reference": words.objective},
        )
