"""Whether the residuals are as the tests assume."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.diagnostics import diagnose


@dataclass(frozen=True)
class Diagnostics(TableKind):
    section = "checks"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(20, cls())

    def make(self, data: Dataset) -> Table:
        found = diagnose(data.model)
        rows = [
            ("Skewness", words.number(found.skewness, 2), "0 for normal errors"),
            ("Excess kurtosis", words.number(found.excess_kurtosis, 2), "0 for normal errors"),
            (
                "Largest over smallest standard deviation of a cell",
                words.number(found.spread_ratio, 3),
                "near 1 for equal variances",
            ),
            (
                "Equal variances (Brown-Forsythe), p-value",
                words.p_value(found.equal_spread_p),
                "small if the variances differ",
            ),
        ]
        if data.block:
            hint = f"small if the effects change with the {data.block}"
            rows.append((f"Cell by {data.block} interaction, p-value", words.p_value(found.interaction_p), hint))
        return Table("Checks of the residuals", pd.DataFrame(rows, columns=["check", "value", "reading"]))
