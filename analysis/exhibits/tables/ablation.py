"""What each change from the default to a tuning's winner gains."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.tuning.outcome import outcome_of


@dataclass(frozen=True)
class Ablation(TableKind):
    section = "ablation"
    sees_race = True

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        outcome_of(data).require_steps()
        yield Shown(20, cls())

    def make(self, data: Dataset) -> Table:
        outcome = outcome_of(data)
        rows = [
            (outcome.spelled(step.changes), *step.these[:3], step.p, *total.these[:3], step.runs, step.lacking[1])
            for step, total in zip(outcome.require_steps(), outcome.totals, strict=True)
        ]
        shares = [f"{name}{end}" for name in ("better_by", "so_far") for end in ("", "_lower", "_upper")]
        frame = pd.DataFrame(rows, columns=["change", *shares[:3], "p_adj", *shares[3:], "runs", "without_result"])
        notes = [
            "Each row adds its change to those above it. “Better by” compares it with the row above, and “so far” "
            f"compares it with the default. Both are percentages of the {outcome.measure}, and positive is better.",
            f"The brackets are individual {words.confidence(data.alpha)} confidence intervals, and the p-values are "
            "adjusted by Holm's method.",
            *outcome.caveats(),
        ]
        return Table(
            "From the default to the winner",
            frame if frame["without_result"].any() else frame.drop(columns="without_result"),
            notes,
            formats={**dict.fromkeys(shares, words.percent), "p_adj": words.p_value},
            headers={"better_by": "better by", "so_far": "so far", "p_adj": "p-value", "without_result": "no result"},
            intervals=["better_by", "so_far"],
        )
