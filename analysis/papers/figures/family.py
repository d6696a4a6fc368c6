"""The series FAMILY/MEMBER over time, a line a member."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.lines import lines
from lnsexp.analysis.items import FigureKind, Shown, Timed
from lnsexp.analysis.papers.descents import FAMILY as DESCENTS
from lnsexp.analysis.papers.families import TRIALS, members, recorded_families
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset

_TIMES = 80
_MOST_PANELS = 6
_PANEL_HEIGHT = 1.3  # inches


@dataclass(frozen=True)
class Family(Timed, FigureKind):
    family: str = "weight"

    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for name in recorded_families(data):
            if name not in (DESCENTS, TRIALS):  # Those have kinds of their own.
                yield Shown(80, cls(family=name, name=f"{name}-family"))

    def make(self, data: Dataset) -> Picture:
        """A panel for each cell that recorded the family, and in it a line for each member."""
        axis, series = timeline.time_axis(data, self.clock), members(data, self.family)
        if len(series) > canvas.MOST_LINES:
            raise NoAnswer(f"The family {self.family} has {len(series)} series, which is too many for one figure.")
        times = np.linspace(0, axis.horizon, _TIMES + 1)
        values = {name: timeline.values_at(data, response, axis, list(times)) for name, response in series.items()}
        recorded = np.isfinite(list(values.values())).any(axis=(0, 2))
        if not recorded.any():
            raise NoAnswer(f"Not run: none of these runs recorded {self.family}.")
        compared = lines(data.but(stored=data.stored[recorded]), self.factors, _MOST_PANELS)

        figure = canvas.new_figure(max(canvas.HEIGHT, 0.4 + _PANEL_HEIGHT * len(compared.shown)))
        panels = figure.subplots(len(compared.shown), sharex=True, sharey=True, squeeze=False)[:, 0]
        for axes, line in zip(panels, compared.shown, strict=True):
            for position, each in enumerate(values.values()):
                means = each[recorded][line.rows].mean(axis=0)
                axes.plot(times, means, markevery=(4 * position % 20, 20), **canvas.look(position))
            axes.set_ylabel(canvas.fitted(f"mean {self.family}", 20, 2))
            if len(panels) > 1:
                axes.set_title(canvas.fitted(line.label, 60, 2), fontsize=8)
        panels[-1].set(xlim=(0, axis.horizon * 1.02), xlabel=axis.label)
        canvas.add_legend(figure, panels[0].get_lines(), list(series), "")
        runs = words.count(sum(len(line.rows) for line in compared.shown), "run")
        note = (
            f"The means are over the {runs} that recorded these series. A line starts once all of its runs have a "
            "value."
        )
        return Picture(f"Mean {self.family} over time", figure, [note, *compared.notes, *axis.notes])
