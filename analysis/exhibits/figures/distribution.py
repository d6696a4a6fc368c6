"""Box plots of the runs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.levels import MOST_ROWS
from lnsexp.analysis.exhibits.lines import LEADERS, lines
from lnsexp.analysis.exhibits.standard import views
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class Distribution(FigureKind):
    section = "cells"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for by in views(data)[1:] or [None]:
            yield Shown(20, cls(by=by))

    def make(self, data: Dataset) -> Picture:
        compared = lines(data, self.factors, MOST_ROWS if self.factors else LEADERS)
        figure, axes = canvas.row_axes([line.label for line in compared.shown])
        for row, line in enumerate(compared.shown):
            values = data.sample(line.rows).values
            if len(values):
                low, lower, median, upper, high = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
                colour = canvas.colour(line.colour)
                axes.plot([low, high], [row, row], color=colour, linewidth=0.8, marker="|")
                axes.plot([lower, upper], [row, row], color=colour, linewidth=7, solid_capstyle="butt")
                axes.plot(median, row, "o", color="black", markerfacecolor="white", markeredgewidth=0.7)
        axes.set_ylabel(canvas.fitted(compared.factor, min(20, 8 + 2 * len(compared.shown)), 2))
        canvas.response_axis(axes.xaxis, data.response, data.response.label)
        notes = [
            "The dot is the median of the runs, the bar spans their quartiles, and the line spans their whole range.",
            *compared.notes,
        ]
        if missing := sum(int(np.isnan(data.values[line.rows]).sum()) for line in compared.shown):
            notes.append(f"The figure leaves out {words.count(missing, 'run')} with no result.")
        return Picture(f"Distribution of {data.response.label}{compared.by}", figure, notes)
