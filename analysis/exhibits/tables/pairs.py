"""Tukey's test of every two levels of each factor."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import compare, coverage, factor_parts
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import tukey


@dataclass(frozen=True)
class Pairs(TableKind):
    section = "effects"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(60, cls(name="tukey"), folded=True)

    def make(self, data: Dataset) -> Table:
        frames, notes = [], []
        for factor, part in factor_parts(self, data):
            try:
                frames.append(compare(part, factor)[1])
                notes += coverage(part, [factor])
            except NoAnswer as reason:
                notes.append(str(reason))
        return Table(
            "Tukey's comparisons of marginal means",
            pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=tukey.COLUMNS),
            [
                f"Each difference is level b minus level a. The {words.confidence(data.alpha)} confidence intervals "
                "are simultaneous within each factor.",
                *notes,
            ],
            {**dict.fromkeys(["diff", "lower", "upper"], data.response.show), "p_adj": words.p_value},
            {"level_a": "level a", "level_b": "level b", "diff": "difference", "p_adj": "adjusted p-value"},
        )
