"""The settings that a tuning's race rates highest, beside the default."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.tuning.outcome import outcome_of
from lnsexp.parameters import spell


@dataclass(frozen=True)
class Elites(TableKind):
    section = "race"
    sees_race = True

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(10, cls())

    def make(self, data: Dataset) -> Table:
        outcome = outcome_of(data)
        record = outcome.record
        if not record.elites or data.space is None:
            raise NoAnswer("The race has not ended.")
        cells = {"default": record.default, "winner": record.winner}
        cells |= {f"no. {place}": cell for place, cell in enumerate(record.elites[1:], 2)}
        settings = {title: record.values[cell] for title, cell in cells.items() if cell}
        rows = [
            [outcome.short_name(name), *(spell(each.get(name, words.MISSING)) for each in settings.values())]
            for name in data.space.names
        ]
        runs = outcome.race["cell"].value_counts()
        rows.append(["runs in the race", *(str(runs.get(cells[title], 0)) for title in settings)])
        note = (
            "The settings are in the race's own order, which has not been tested for significance. A dash marks an "
            "inactive parameter."
        )
        return Table("The best settings of the race", pd.DataFrame(rows, columns=["parameter", *settings]), [note])
