"""A row an instance and a column a level, above the mean relative error."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.by_instance import instance_rows, proofs
from lnsexp.analysis.exhibits.lines import LEADERS, lines
from lnsexp.analysis.exhibits.standard import many_instances
from lnsexp.analysis.exhibits.table import Format, Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset

_DAGGER = "\N{DAGGER}"


@dataclass(frozen=True)
class Instances(TableKind):
    show: Literal["mean", "best", "both"] = "both"

    section = "instances"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(10, cls(), folded=many_instances(data))

    def make(self, data: Dataset) -> Table:
        """Objectives above their mean relative error, as papers print them. Another response stands above its mean."""
        runs, compared = data.runs, lines(data, self.factors, None if self.factors else LEADERS)
        frame = instance_rows(data)
        objectives = data.response.column == "relative_error" and {"objective", "best_known"} <= set(
            runs.select_dtypes("number")
        )
        summary = "MRE" if objectives else "mean"
        values = runs["objective"] if objectives else pd.Series(data.values, runs.index)
        shown: Format = words.objective if objectives else data.response.show

        whole = objectives and bool((values.dropna() % 1 == 0).all())
        formats: dict[str, Format] = {"reference": words.objective}
        marks: dict[tuple[int, str], str] = {}
        columns = {}
        for line in compared.shown:
            own = pd.DataFrame({"value": values, "score": data.values}).iloc[line.rows].reset_index(drop=True)
            own["proved"] = proofs(runs)[line.rows]
            by_instance = own.groupby(data.instance_codes[line.rows])
            best = own.assign(code=data.instance_codes[line.rows], key=data.response.sign * own["score"])
            best = (
                best.sort_values(["key", "proved"], ascending=[True, False]).drop_duplicates("code").set_index("code")
            )
            tables = {"mean": by_instance[["value", "score"]].mean(), "best": best}
            incomplete = (by_instance["score"].count() < by_instance.size()).reindex(frame.index, fill_value=False)
            for statistic in ("mean", "best") if self.show == "both" else (self.show,):
                table = tables[statistic].reindex(frame.index)
                name = f"{line.label} {statistic}"
                columns[name] = [*table["value"], table["score"].mean(skipna=False)]
                formats[name] = "{:.1f}".format if whole and statistic == "mean" else shown
                flagged = incomplete if statistic == "mean" else table["proved"].eq(True)
                marks |= {(int(row), name): _DAGGER if statistic == "mean" else "*" for row in np.flatnonzero(flagged)}

        frame = frame.reset_index(drop=True) if objectives else frame[["instance"]].reset_index(drop=True)
        frame.loc[len(frame), "instance"] = summary
        notes = [*data.notes, *compared.notes]
        notes += data.response_notes
        if objectives:
            notes.append("MRE is the column's mean relative error.")
        legend = {
            "*": "* A run proved this value optimal.",
            _DAGGER: f"{_DAGGER} Some runs have no result and are not in the mean.",
        }
        notes += [text for sign, text in legend.items() if sign in marks.values()]
        return Table(
            f"{'Objective' if objectives else f'The {data.response.quantity}'} on each instance{compared.by}",
            pd.concat([frame, pd.DataFrame(columns)], axis=1),
            notes,
            formats,
            row_formats={summary: data.response.show},
            marks=marks,
        )
