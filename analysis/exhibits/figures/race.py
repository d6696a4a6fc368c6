"""The settings of a tuning's race, in the order in which they entered."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.tuning.outcome import outcome_of


@dataclass(frozen=True)
class Race(FigureKind):
    section = "race"
    sees_race = True

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if outcome_of(data).record.entrants:
            yield Shown(20, cls())

    def make(self, data: Dataset) -> Picture:
        outcome = outcome_of(data)
        record, runs = outcome.record, outcome.race
        if not record.entrants:
            raise NoAnswer("The race has not ended.")
        counts = runs["cell"].value_counts().reindex(record.entrants, fill_value=0)
        places = pd.Series(np.arange(1, len(counts) + 1), counts.index)
        figure, axes = canvas.new_axes()
        axes.vlines(places, 0, counts, color=canvas.GREY, linewidth=0.6)
        marked = {
            "winner": [record.winner],
            "default": [record.default],
            "capped": runs["cell"][runs["status"] == "capped"],
            "failed": runs["cell"][~runs["status"].isin(["ok", "no_solution", "capped"])],
        }
        handles = {}
        for position, (label, cells) in enumerate(marked.items()):
            if (own := counts.index.isin(cells)).any():
                style = canvas.look(position)
                style.update(linestyle="none", markersize=5 if position < 2 else 2)
                (handles[label],) = axes.plot(places[own], counts[own], **style)
        axes.set(xlabel="setting, in order of entry", ylabel="runs in the race", ylim=(0, None))
        axes.locator_params(integer=True)
        canvas.add_legend(figure, list(handles.values()), list(handles), "")
        return Picture(
            "Runs given to each setting",
            figure,
            ["The race keeps giving runs to a setting for as long as it may be the best."],
        )
