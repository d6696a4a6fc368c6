"""A row a factor: its levels in order, by Tukey's test."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import compare, coverage, factor_parts
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class Orderings(TableKind):
    section = "effects"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(20, cls(name="orderings"))

    def make(self, data: Dataset) -> Table:
        rows, notes = [], []
        for factor, part in factor_parts(self, data):
            try:
                means, pairs = compare(part, factor)
                if part.model.obstacle:
                    raise NoAnswer(f"No test is possible, since {part.model.obstacle}.")
                apart = pairs.loc[pairs["p_adj"] < part.alpha, ["level_a", "level_b"]].to_numpy()
                levels = list(means["mean"].sort_values(kind="stable").index)
                rows.append((factor, words.ordering(levels, set(map(frozenset, apart)))))
                notes += coverage(part, [factor])
            except NoAnswer as reason:
                rows.append((factor, str(reason)))
        legend = (
            f"The lowest mean comes first. The sign < marks a significant difference at the level {data.alpha:g}, and "
            "= means that none was detected."
        )
        frame = pd.DataFrame(rows, columns=["factor", "ordering"])
        return Table(f"Levels in order of {data.response.label}, by Tukey's HSD", frame, [legend, *notes])
