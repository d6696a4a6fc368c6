"""Each cell's mean across the levels of a feature of the instances."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.by_feature import MOST_LEVELS, leading, split
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.parameters import parameter


@dataclass(frozen=True)
class Feature(FigureKind):
    feature: str | None = parameter(None, "Which one, if the instances have several.")

    section = "features"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for name in leading(data):
            yield Shown(20, cls(feature=name, name=f"by-{name}"))

    def make(self, data: Dataset) -> Picture:
        found = split(data, self.feature, self.factors)
        if len(found.levels) > MOST_LEVELS:
            raise NoAnswer(
                f"The feature {found.feature} has too many levels to draw. See its table, or choose some with `where`."
            )
        if np.isnan(found.means).all():
            raise NoAnswer(f"At every level of {found.feature}, some run of each cell has no result.")
        figure, axes = canvas.new_axes()
        handles = []
        for line, means in zip(found.compared.shown, found.means, strict=True):
            handles += axes.plot(means, **canvas.look(line.colour, line.dash))
        canvas.level_axis(axes, found.levels, found.feature)
        canvas.response_axis(axes.yaxis, data.response, f"mean {data.response.label}")
        if data.response.effort and 0 < 20 * np.nanmin(found.means) < np.nanmax(found.means):
            axes.set_yscale("log")
            canvas.log_ticks(axes.yaxis, *axes.get_ylim())
        canvas.add_legend(figure, handles, [line.label for line in found.compared.shown], found.compared.heading)
        return Picture(f"Mean {data.response.label} by {found.feature}", figure, found.notes)
