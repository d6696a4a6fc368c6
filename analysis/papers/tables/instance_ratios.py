"""A row an instance: each level's geometric mean of a time or a count, over that of the first level."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import lines
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import TableKind
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class InstanceRatios(TableKind):
    arity = 1

    def make(self, data: Dataset) -> Table:
        """Within a level, each cell has the same weight."""
        compared = lines(data, self.factors)
        if not data.instance or len(compared.shown) < 2 or not (data.values > 0).all():
            raise NoAnswer("This needs two levels, named instances, and a positive value for every run.")
        logs = pd.DataFrame({"instance": data.stored[data.instance].to_numpy(), "cell": data.cell_codes})
        logs["log"] = np.log(data.values)
        means = {
            line.label: logs.iloc[line.rows].pivot_table("log", "instance", "cell", observed=True).mean(axis=1)
            for line in compared.shown
        }
        frame = pd.DataFrame(means).rename(index=str).loc[data.stored[data.instance].sort_values().astype(str).unique()]
        first = frame.columns[0]
        ratios = frame.drop(columns=first).sub(frame[first], axis=0)
        ratios.loc["geometric mean"] = ratios.mean(skipna=False)
        return Table(
            f"The {data.response.quantity} on each instance{compared.by}",
            ratios.map(np.exp).rename_axis("instance").reset_index(),
            [
                f"Each entry is the level's geometric mean divided by that of the level {first}.",
                *_cut_short(data),
                *data.notes,
                *data.response_notes,
                *compared.notes,
            ],
            dict.fromkeys(ratios.columns, "{:.2f}".format),
        )


def _cut_short(data: Dataset) -> list[str]:
    """A penalty has a note of its own, but the effort of an unsolved run may also count as it was measured."""
    if not data.response.effort or data.censored.any() or data.solved is None or len(set(data.solved)) < 2:
        return []
    return [
        "An unsolved run counts with what it had spent, which is less than it would have needed. This applies to "
        f"{(~data.solved).sum():,} of {words.count(len(data.solved), 'run')}."
    ]
