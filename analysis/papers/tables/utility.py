"""How often, and by how much, each trial improved a solution."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.lines import pooled_over
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.papers.families import TRIALS, recorded_families, tally_trials
from lnsexp.analysis.sources.dataset import Dataset

_MEASURES = ("probability", "average", "utility")


@dataclass(frozen=True)
class Utility(TableKind):
    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if TRIALS in recorded_families(data):
            yield Shown(70, cls())

    def make(self, data: Dataset) -> Table:
        names, tallies = tally_trials(data)
        columns = {measure: tallies.pooled(measure) for measure in _MEASURES}
        frame = pd.DataFrame({"trial": names, "tries": tallies.tries.sum(axis=0).astype(int), **columns})
        notes = [
            f"The table pools all tries on {words.count(len(tallies.tries), 'instance')}. The probability is the share "
            "of tries that improved the solution, the average is the mean size of those improvements, and the utility "
            "is the product of the two."
        ]
        if data.factors:
            notes.append(pooled_over(data.factors))
        return Table(
            "Utility of each trial",
            frame.sort_values("utility", ascending=False, kind="stable", ignore_index=True),
            notes,
            dict.fromkeys(_MEASURES, "{:.2f}".format),
        )
