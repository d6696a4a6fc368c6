"""A row for each level of one factor: its mean at each level of another, and the best of those."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.contest import Contest, cells_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import pooled_over
from lnsexp.analysis.exhibits.ranking import rank_cells
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import TableKind
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class BestLevels(TableKind):
    arity = 2

    def make(self, data: Dataset) -> Table:
        """The means are those of `cells`. Levels that tie are all best."""
        rows, columns = self.factors
        if not set(self.factors) <= set(data.factors):
            raise NoAnswer(f"Not run: {rows} and {columns} must each have several levels.")
        pooled = [name for name in data.factors if name not in self.factors]
        data = data.but(candidates=(rows, columns))
        ranking, contest = rank_cells(data), cells_of(data)
        means = ranking.levels.assign(mean=ranking.table["mean"]).pivot_table("mean", rows, columns, observed=True)
        means = means.rename(columns=str)
        scores = data.response.sign * means
        best = [
            ", ".join(means.columns[np.isclose(row, row.min(), rtol=1e-12, atol=0)]) for _, row in scores.iterrows()
        ]
        notes = [pooled_over(pooled)] if pooled else []
        if not contest.regular:
            best = [_unbeaten(contest, rows, str(level), columns) for level in means.index]
            notes.append(
                "To find the best level, each pair is compared on the instances that both ran, and runs with no result "
                "rank last."
            )
        frame = pd.DataFrame({rows: means.index.astype(str), **{name: means[name].to_numpy() for name in means}})
        title = f"Mean {data.response.label} by {rows} and {columns}"
        return Table(title, frame.assign(best=best), notes, dict.fromkeys(means.columns, data.response.show))


def _unbeaten(contest: Contest, rows: str, level: str, columns: str) -> str:
    own = [cell for cell in sorted(contest.order) if contest.arms[cell].levels.get(rows) == level]
    best = [cell for cell in own if not any(contest.ahead(other, cell) for other in own if other != cell)]
    return ", ".join(contest.arms[cell].levels.get(columns, "none") for cell in best) or words.MISSING
